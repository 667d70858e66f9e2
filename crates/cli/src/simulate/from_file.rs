//! What a replay takes from a pool file.

use std::path::Path;

use anyhow::{ensure, Context, Result};
use uamm_sdk::known;
use uamm_sim::{Guard, History, Settings};

use crate::output::{note, warn};
use crate::pool_file::{FileAsset, PoolFile};

/// A pool file, with its assets in the order of a replay.
pub struct Matched<'a> {
    path: &'a Path,
    pool: PoolFile,
    /// The index of each history's asset.
    tokens: Vec<usize>,
    dollar: usize,
}

impl<'a> Matched<'a> {
    pub fn read(path: &'a Path, histories: &[History]) -> Result<Self> {
        let pool = PoolFile::read(path)?;
        let dollar = dollar_index(&pool);
        let others = Vec::from_iter((0..pool.assets.len()).filter(|&index| index != dollar));
        let symbols = Vec::from_iter(others.iter().map(|&it| &*pool.assets[it].new.symbol));
        ensure!(
            symbols.len() == histories.len(),
            "{}: {} stands for the dollar, so give one price file for each of: {}",
            path.display(),
            pool.assets[dollar].new.symbol,
            symbols.join(", ")
        );
        let tokens = assign(histories, &symbols).into_iter();
        let matched = Self {
            tokens: tokens.map(|token| others[token]).collect(),
            path,
            pool,
            dollar,
        };
        for (token, history) in matched.tokens().zip(histories) {
            matched.explain_rate(token, history)?;
        }
        Ok(matched)
    }

    fn tokens(&self) -> impl Iterator<Item = &FileAsset> {
        self.tokens.iter().map(|&index| &self.pool.assets[index])
    }

    fn dollar(&self) -> &FileAsset {
        &self.pool.assets[self.dollar]
    }

    /// Whether a token's price in the dollar is its rate alone, since their shared feed cancels.
    fn is_rate(&self, token: &FileAsset) -> bool {
        let dollar = self.dollar();
        token.rate.is_some() && dollar.rate.is_none() && token.new.feed_id == dollar.new.feed_id
    }

    /// Whether every price file holds a rate.
    pub fn has_only_rates(&self) -> bool {
        self.tokens().all(|token| self.is_rate(token))
    }

    /// Says what the price file of a token with a rate is taken for, and refuses one in dollars.
    fn explain_rate(&self, token: &FileAsset, history: &History) -> Result<()> {
        let (symbol, unit, file) = (&token.new.symbol, &self.dollar().new.symbol, history.name());
        if !self.is_rate(token) {
            if token.rate.is_some() || self.dollar().rate.is_some() {
                note(format!(
                    "{file}: read as the price of {symbol} in {unit}, rates included"
                ));
            }
            return Ok(());
        }
        let (mut peak, mut fall) = (0.0, 0.0);
        for &price in history.prices() {
            peak = price.max(peak);
            fall = (1.0 - price / peak).max(fall);
        }
        let moves_freely = fall > 0.005;
        ensure!(
            !moves_freely || (0.1..10.0).contains(&peak),
            "{file}: this looks like a price in dollars. {symbol} has a rate, so its price file is \
             that rate: the {unit} for which one {symbol} can be redeemed"
        );
        if moves_freely {
            warn(format!(
                "{file}: it falls by {:.1}%, as a market price does and a rate seldom does. The pool \
                 follows it here, where the real one would go on paying the rate",
                100.0 * fall
            ));
        }
        note(format!(
            "{file}: read as the rate of {symbol} in {unit}, which stands for the dollar. Its rise \
             comes to a holder too, so it is no part of the pool's gain"
        ));
        Ok(())
    }

    /// The feed that moves a token's price in a replay, and the oldest reading that the pool takes.
    fn feed(&self, token: &FileAsset) -> ([u8; 32], u32, &'static str) {
        match token.rate.as_ref().filter(|_| self.is_rate(token)) {
            Some(rate) => (rate.feed_id, rate.max_age, "rate_max_age"),
            None => (
                token.new.feed_id,
                token.new.price_settings.max_age,
                "max_age",
            ),
        }
    }

    /// The usual seconds between updates of the slowest token's feed, where all are known.
    pub fn usual_gap(&self) -> Option<u32> {
        let gaps = (self.tokens()).map(|token| Some(known::feed(&self.feed(token).0)?.usual_gap));
        gaps.collect::<Option<Vec<_>>>()?.into_iter().max()
    }

    /// Puts the file's settings into `settings`, whose oracle is already set.
    pub fn set(&self, settings: &mut Settings) -> Result<()> {
        let pool = &self.pool;
        settings.fee_ppm = pool.settings.fee_ppm;
        settings.manager_share_ppm = pool.settings.manager_share_ppm;
        settings.depth = pool.settings.depth;
        settings.input_slippage = pool.settings.input_slippage;
        settings.fixed_targets = pool.fixed_targets;
        let drifts = self.tokens().map(|it| it.new.price_settings.drift_ppm);
        settings.drift_ppm = drifts.collect();
        settings.floor_ppm = self.bounds(|asset| asset.floor_ppm);
        settings.ceiling_ppm = self.bounds(|asset| asset.ceiling_ppm);
        if let Some(keys) = &pool.guard {
            let policy = keys.read_policy();
            let policy = policy.with_context(|| self.path.display().to_string())?;
            let guard = settings.guard.insert(Guard::default());
            (guard.depth, guard.life, guard.policy) = (keys.depth, keys.life, policy);
        }
        self.tokens().for_each(|it| self.warn_of_age(it, settings));
        Ok(())
    }

    /// One for each asset, or none where all are zero.
    fn bounds(&self, ppm: fn(&FileAsset) -> u32) -> Vec<u32> {
        let all = Vec::from_iter(self.tokens().chain([self.dollar()]).map(ppm));
        match all.iter().any(|&ppm| ppm > 0) {
            true => all,
            false => Vec::new(),
        }
    }

    fn warn_of_age(&self, token: &FileAsset, settings: &Settings) {
        let (symbol, (_, max_age, key)) = (&token.new.symbol, self.feed(token));
        let period = settings.oracle_period.unwrap_or(1);
        let (which, cause) = if settings.oracle_lag > max_age {
            ("every", "the oracle lag is")
        } else if settings.oracle_lag.saturating_add(period - 1) > max_age {
            ("an ageing", "the oracle's period and lag together are")
        } else {
            return;
        };
        warn(format!(
            "the real pool would refuse {which} {symbol} price, for {cause} over its {key} of \
             {max_age} s; the replay accepts them"
        ));
    }
}

/// The asset in which the others are priced: the last with USD in its symbol and no rate, or else
/// one to which another's rate refers, or else the last with USD in its symbol, or else the last.
pub fn dollar_index(pool: &PoolFile) -> usize {
    let rank = |asset: &FileAsset| {
        let is_dollar = asset.new.symbol.to_uppercase().contains("USD");
        let is_based =
            |other: &FileAsset| other.rate.is_some() && other.new.feed_id == asset.new.feed_id;
        let is_plain = asset.rate.is_none();
        (
            is_plain && is_dollar,
            is_plain && pool.assets.iter().any(is_based),
            is_dollar,
        )
    };
    let best = pool.assets.iter().enumerate().max_by_key(|it| rank(it.1));
    best.map_or(0, |(index, _)| index)
}

/// The index of each file's token: the longest symbol in the file's name, or else the first left.
fn assign(files: &[History], symbols: &[&str]) -> Vec<usize> {
    let mut left: Vec<usize> = (0..symbols.len()).collect();
    let by_name = files.iter().map(|file| {
        // The name of joined files has other words in it.
        let name = file
            .sources()
            .first()
            .map_or(file.name(), |(first, _)| first);
        let name = name.to_uppercase();
        let named = left
            .iter()
            .filter(|&&token| name.contains(&symbols[token].to_uppercase()));
        let token = *named.max_by_key(|&&token| symbols[token].len())?;
        left.retain(|&other| other != token);
        Some(token)
    });
    let by_name: Vec<Option<usize>> = by_name.collect();
    let mut left = left.into_iter();
    by_name
        .into_iter()
        .filter_map(|token| token.or_else(|| left.next()))
        .collect()
}
