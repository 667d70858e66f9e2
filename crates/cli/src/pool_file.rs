//! The TOML file that describes a pool. `docs/pools.md` gives its format.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use anyhow::{anyhow, Error, Result};
use serde::Deserialize;
use toml::{Spanned, Value};
use uamm_sdk::program::constants::{MAX_ASSETS, MAX_TIMELOCK, MIN_ASSETS};
use uamm_sdk::program::Detail;
use uamm_sdk::{known, NewAsset, PriceSettings, Pubkey, Refusal, Settings, Symbol};

use crate::amount::Amount;
use crate::text_file;

/// A pool as its file describes it, checked as far as that needs no network.
pub struct PoolFile {
    pub index: u16,
    pub timelock: u32,
    pub settings: Settings,
    pub assets: Vec<FileAsset>,
}

pub struct FileAsset {
    pub mint: Pubkey,
    pub new: NewAsset,
    /// The first deposit.
    pub amount: Amount,
    /// Where `amount` stands, for an error that only the mint's decimals can show.
    pub amount_place: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PoolKeys {
    #[serde(default)]
    index: u16,
    timelock: Spanned<u32>,
    fee_ppm: Spanned<u32>,
    manager_share_ppm: Option<Spanned<u32>>,
    depth: Option<Spanned<u8>>,
    #[serde(default)]
    input_slippage: bool,
    assets: Vec<AssetKeys>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AssetKeys {
    symbol: Spanned<String>,
    mint: Spanned<String>,
    feed_id: Spanned<String>,
    price_account: Spanned<String>,
    amount: Spanned<Value>,
    max_age: Spanned<u32>,
    max_confidence_ppm: Spanned<u32>,
    confidence_multiple_ppm: Spanned<u32>,
    drift_ppm: Spanned<u32>,
    #[serde(default)]
    allow_issuer_powers: bool,
}

impl PoolFile {
    pub fn read(path: &Path) -> Result<Self> {
        // Text that is copied from a page often has no-break spaces, which TOML refuses.
        let text = text_file::read(path)?.replace('\u{a0}', " ");
        let source = Source { path, text: &text };
        let keys = toml::from_str(&text).map_err(|error| source.syntax(&error))?;
        source.pool(keys)
    }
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
            _ => message,
        };
        let line: String = line.trim().chars().take(100).collect();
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
        let timelock = *keys.timelock.get_ref();
        if timelock > MAX_TIMELOCK {
            let message = format!("timelock is {timelock}; it must be from 0 to {MAX_TIMELOCK}");
            return Err(self.fault(&keys.timelock, message));
        }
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
        Ok(PoolFile {
            index: keys.index,
            timelock,
            settings,
            assets,
        })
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
