//! The checks of a pool file, whose errors name a line and a column.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use anyhow::{anyhow, Error, Result};
use toml::{Spanned, Table, Value};
use uamm_math::{MAX_DEPTH, PPM};
use uamm_sdk::program::constants::{
    MAX_ASSETS, MAX_GUARD_LIFE, MAX_RATE_AGE, MAX_TIMELOCK, MIN_ASSETS,
};
use uamm_sdk::program::{Detail, NewRate};
use uamm_sdk::{known, redact, NewAsset, PriceSettings, Pubkey, Refusal, Settings, Symbol};

use super::keys::{AssetKeys, GuardKeys, PoolKeys};
use super::{FileAsset, FileGuard, PoolFile};
use crate::amount::Amount;
use crate::text_file;

impl PoolFile {
    /// Reads the text of the file at `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let text = &plain(text);
        let source = Source { path, text };
        let keys = toml::from_str(text).map_err(|error| source.syntax(&error))?;
        source.pool(keys)
    }

    /// Reads a file, and also gives its keys as they are written, for a copy with some changed.
    pub fn read_with_keys(path: &Path) -> Result<(Self, Table)> {
        let text = text_file::read(path)?;
        let (file, mut keys) = (Self::parse(path, &text)?, plain(&text).parse::<Table>()?);
        let assets = keys.get_mut("assets").and_then(Value::as_array_mut);
        for (keys, asset) in assets.into_iter().flatten().zip(&file.assets) {
            // As a float it could lose digits.
            if keys["amount"].is_float() {
                keys["amount"] = asset.amount.to_string().into();
            }
        }
        Ok((file, keys))
    }
}

/// Text that is copied from a page often has no-break spaces, which TOML refuses.
fn plain(text: &str) -> String {
    text.replace('\u{a0}', " ")
}

/// The file's text, which turns a span into a place.
struct Source<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Source<'_> {
    fn place(&self, span: Range<usize>) -> String {
        let before = self.text.get(..span.start).unwrap_or(self.text);
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("{}:{line}:{column}", self.path.display())
    }

    fn fault<T>(&self, at: &Spanned<T>, message: impl Display) -> Error {
        anyhow!("{}: {message}", self.place(at.span()))
    }

    /// TOML's own error, with the line that it concerns.
    fn syntax(&self, error: &toml::de::Error) -> Error {
        let message = error.message().replace("field", "key");
        let Some(span) = error.span().filter(|span| span.end > 0) else {
            return anyhow!("{}: {message}", self.path.display());
        };
        let before = self.text.get(..span.start).unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or_default();
        let value = line.split(['=', '#']).nth(1).unwrap_or_default().trim();
        let number = value.starts_with(|c: char| c.is_ascii_digit());
        let message = match value.parse::<Amount>() {
            Err(comma) if number && value.contains(',') => comma.to_string(),
            _ if uamm_policy::ratio::parse(value).is_ok() && line.contains("_ppm") => {
                format!("put a number with a unit in quotes, as in \"{value}\"")
            }
            _ => message,
        };
        // A secret that is cut short can no longer be recognised.
        let line: String = redact::text(line.trim()).chars().take(100).collect();
        anyhow!("{}: {message}\n    {line}", self.place(span))
    }

    /// Places the program's refusal of a setting at the key that it names.
    fn bounds(&self, refusal: Refusal, keys: &[(&str, Option<Range<usize>>)]) -> Error {
        if let Detail::Setting {
            name,
            found,
            min,
            max,
        } = refusal.detail
        {
            if let Some((_, Some(span))) = keys.iter().find(|(key, _)| *key == name) {
                let place = self.place(span.clone());
                return anyhow!("{place}: {name} is {found}; it must be from {min} to {max}");
            }
        }
        anyhow!("{}: {refusal}", self.path.display())
    }

    fn within(&self, name: &str, key: &Spanned<u32>, bounds: RangeInclusive<u32>) -> Result<u32> {
        let (found, min, max) = (*key.get_ref(), bounds.start(), bounds.end());
        match bounds.contains(&found) {
            true => Ok(found),
            false => Err(self.fault(
                key,
                format!("{name} is {found}; it must be from {min} to {max}"),
            )),
        }
    }

    fn pool(&self, keys: PoolKeys) -> Result<PoolFile> {
        let (share, depth) = (keys.manager_share_ppm.as_ref(), keys.depth.as_ref());
        let settings = Settings {
            fee_ppm: *keys.fee_ppm.get_ref(),
            manager_share_ppm: share.map_or(0, |share| *share.get_ref()),
            depth: depth.map_or(1, |depth| *depth.get_ref()),
            input_slippage: keys.input_slippage,
        };
        let spans = [
            ("fee_ppm", Some(keys.fee_ppm.span())),
            ("manager_share_ppm", share.map(Spanned::span)),
            ("depth", depth.map(Spanned::span)),
        ];
        (settings.validate()).map_err(|refusal| self.bounds(refusal, &spans))?;
        let timelock = self.within("timelock", &keys.timelock, 0..=MAX_TIMELOCK)?;
        let guard = keys.guard.as_ref().map(|guard| self.guard(guard));
        let guard = guard.transpose()?;
        let count = keys.assets.len();
        if !(MIN_ASSETS..=MAX_ASSETS).contains(&count) {
            let path = self.path.display();
            let rule = format!("a pool has {MIN_ASSETS} to {MAX_ASSETS} [[assets]]");
            return Err(anyhow!("{path}: {rule}, and this file has {count}"));
        }
        let mut assets = Vec::new();
        for asset in &keys.assets {
            assets.push(self.asset(asset, &assets)?);
        }
        self.rates_fit(&keys.assets, &assets)?;
        Ok(PoolFile {
            index: keys.index,
            timelock,
            settings,
            fixed_targets: keys.fixed_targets,
            guard,
            assets,
        })
    }

    fn guard(&self, keys: &GuardKeys) -> Result<FileGuard> {
        let keeper = keys.keeper.as_ref().map(|keeper| self.address(keeper));
        Ok(FileGuard {
            keeper: keeper.transpose()?,
            depth: (self.within("depth", &keys.depth, 1..=MAX_DEPTH.into())?).try_into()?,
            life: (self.within("life", &keys.life, 1..=MAX_GUARD_LIFE.into())?).try_into()?,
            policy: keys.policy.clone(),
        })
    }

    fn ceiling(&self, key: Option<&Spanned<u32>>) -> Result<u32> {
        match key.map(|key| (key, *key.get_ref())) {
            Some((key, ppm @ 1..PPM)) => {
                let rule = format!("it must be at least {PPM}, which is the target, or 0 for none");
                Err(self.fault(key, format!("ceiling_ppm is {ppm}; {rule}")))
            }
            given => Ok(given.map_or(0, |(_, ppm)| ppm)),
        }
    }

    fn floor(&self, key: Option<&Spanned<u32>>) -> Result<u32> {
        key.map_or(Ok(0), |key| self.within("floor_ppm", key, 0..=PPM - 1))
    }

    fn rate(&self, keys: &AssetKeys) -> Result<Option<NewRate>> {
        let given = (
            &keys.rate_feed_id,
            &keys.rate_price_account,
            &keys.rate_max_age,
        );
        match given {
            (None, None, None) => Ok(None),
            (Some(feed_id), Some(account), Some(max_age)) => Ok(Some(NewRate {
                feed_id: self.feed_id(feed_id)?,
                price_account: self.address(account)?,
                max_age: self.within("rate_max_age", max_age, 1..=MAX_RATE_AGE)?,
            })),
            (feed_id, account, max_age) => {
                let absent = [
                    feed_id.is_none().then_some("rate_feed_id"),
                    account.is_none().then_some("rate_price_account"),
                    max_age.is_none().then_some("rate_max_age"),
                ];
                let absent = Vec::from_iter(absent.into_iter().flatten()).join(" and ");
                Err(self.fault(&keys.symbol, format!("a rate needs {absent} too")))
            }
        }
    }

    /// Each rate takes one of the pool's places for assets, and a feed that no asset has.
    fn rates_fit(&self, keys: &[AssetKeys], assets: &[FileAsset]) -> Result<()> {
        let count = assets.len() + assets.iter().filter(|it| it.rate.is_some()).count();
        if count > MAX_ASSETS {
            let path = self.path.display();
            let rule = format!("a pool's tokens and their rates number at most {MAX_ASSETS}");
            return Err(anyhow!("{path}: {rule}, and this file has {count}"));
        }
        for key in keys.iter().filter_map(|keys| keys.rate_feed_id.as_ref()) {
            let feed_id = self.feed_id(key)?;
            if let Some(priced) = assets.iter().find(|it| it.new.feed_id == feed_id) {
                let clash = format!("rate_feed_id is {}'s feed_id", priced.new.symbol);
                return Err(self.fault(key, format!("{clash}; a rate needs a feed of its own")));
            }
        }
        Ok(())
    }

    fn asset(&self, keys: &AssetKeys, earlier: &[FileAsset]) -> Result<FileAsset> {
        let name = keys.symbol.get_ref().trim();
        let symbol = Symbol::new(name).map_err(|refusal| self.fault(&keys.symbol, refusal))?;
        let mint = self.address(&keys.mint)?;
        for other in earlier {
            let other_name = &other.new.symbol;
            if other_name.eq_ignore_ascii_case(name) {
                return Err(self.fault(&keys.symbol, format!("two assets are named {name}")));
            }
            if other.mint == mint {
                return Err(self.fault(&keys.mint, format!("{other_name} has this mint too")));
            }
        }
        let price_settings = PriceSettings {
            max_age: *keys.max_age.get_ref(),
            max_confidence_ppm: *keys.max_confidence_ppm.get_ref(),
            confidence_multiple_ppm: *keys.confidence_multiple_ppm.get_ref(),
            drift_ppm: *keys.drift_ppm.get_ref(),
        };
        let spans = [
            ("max_age", &keys.max_age),
            ("max_confidence_ppm", &keys.max_confidence_ppm),
            ("confidence_multiple_ppm", &keys.confidence_multiple_ppm),
            ("drift_ppm", &keys.drift_ppm),
        ]
        .map(|(name, value)| (name, Some(value.span())));
        (price_settings.validate(&symbol)).map_err(|refusal| self.bounds(refusal, &spans))?;
        Ok(FileAsset {
            mint,
            new: NewAsset {
                symbol: name.into(),
                feed_id: self.feed_id(&keys.feed_id)?,
                price_account: self.address(&keys.price_account)?,
                price_settings,
                allow_issuer_powers: keys.allow_issuer_powers,
            },
            rate: self.rate(keys)?,
            floor_ppm: self.floor(keys.floor_ppm.as_ref())?,
            ceiling_ppm: self.ceiling(keys.ceiling_ppm.as_ref())?,
            amount: self.amount(&keys.amount)?,
            amount_place: self.place(keys.amount.span()),
        })
    }

    fn address(&self, key: &Spanned<String>) -> Result<Pubkey> {
        let text = key.get_ref().trim();
        let fault = |_| self.fault(key, format!("{text:?} is not a Solana address"));
        text.parse().map_err(fault)
    }

    fn feed_id(&self, key: &Spanned<String>) -> Result<[u8; 32]> {
        known::parse_feed_id(key.get_ref()).map_err(|error| self.fault(key, error))
    }

    /// A bare number is read from the file's own digits, which a float could not all hold.
    fn amount(&self, key: &Spanned<Value>) -> Result<Amount> {
        let text = key.get_ref().as_str().unwrap_or(&self.text[key.span()]);
        match text.parse::<Amount>() {
            Ok(amount) if amount.is_zero() => {
                Err(self.fault(key, "the first deposit needs some of every token"))
            }
            amount => amount.map_err(|error| self.fault(key, error)),
        }
    }
}
