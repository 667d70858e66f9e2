//! What a replay takes from a pool file.

use std::path::Path;

use anyhow::{anyhow, ensure, Result};
use uamm_sim::{Guard, History, Policy, Settings};

use crate::output::warn;
use crate::pool_file::{FileAsset, FileGuard, PoolFile};

/// Puts a pool file's settings into `settings`, whose oracle is already set.
pub fn take(path: &Path, histories: &[History], settings: &mut Settings) -> Result<()> {
    let pool = PoolFile::read(path)?;
    let mut tokens: Vec<&FileAsset> = pool.assets.iter().collect();
    let dollar = tokens.remove(dollar_index(&pool));
    let symbols: Vec<&str> = tokens.iter().map(|token| &*token.new.symbol).collect();
    ensure!(
        symbols.len() == histories.len(),
        "{}: {} stands for the dollar, so give one price file for each of: {}",
        path.display(),
        dollar.new.symbol,
        symbols.join(", ")
    );
    let tokens = assign(histories, &symbols)
        .into_iter()
        .map(|index| tokens[index]);
    let tokens: Vec<&FileAsset> = tokens.collect();
    settings.fee_ppm = pool.settings.fee_ppm;
    settings.manager_share_ppm = pool.settings.manager_share_ppm;
    settings.depth = pool.settings.depth;
    settings.input_slippage = pool.settings.input_slippage;
    settings.fixed_targets = pool.fixed_targets;
    settings.drift_ppm = (tokens
        .iter()
        .map(|token| token.new.price_settings.drift_ppm))
    .collect();
    if pool.assets.iter().any(|asset| asset.ceiling_ppm > 0) {
        let assets = tokens.iter().chain([&dollar]);
        settings.ceiling_ppm = assets.map(|asset| asset.ceiling_ppm).collect();
    }
    if let Some(keys) = &pool.guard {
        let fault = |error| anyhow!("{}: in [guard.policy], {error}", path.display());
        settings.guard = Some(guard(keys).map_err(fault)?);
    }
    tokens.iter().for_each(|token| warn_of_age(token, settings));
    Ok(())
}

/// The last asset with USD in its symbol, or else the last.
pub fn dollar_index(pool: &PoolFile) -> usize {
    let is_dollar = |asset: &FileAsset| asset.new.symbol.to_uppercase().contains("USD");
    (pool.assets.iter().rposition(is_dollar)).unwrap_or(pool.assets.len() - 1)
}

fn guard(keys: &FileGuard) -> Result<Guard, String> {
    let policy = keys.policy.clone().unwrap_or_default().try_into::<Policy>();
    let one_line = |error: toml::de::Error| error.to_string().trim().replace('\n', " ");
    let policy = policy.map_err(|error| one_line(error).replace("field", "key"))?;
    policy.check().map_err(|error| error.to_string())?;
    let mut guard = Guard::default();
    (guard.depth, guard.life, guard.policy) = (keys.depth, keys.life, policy);
    Ok(guard)
}

fn warn_of_age(token: &FileAsset, settings: &Settings) {
    let (symbol, max_age) = (&token.new.symbol, token.new.price_settings.max_age);
    let period = settings.oracle_period.unwrap_or(1);
    let (which, cause) = if settings.oracle_lag > max_age {
        ("every", "the oracle lag is")
    } else if settings.oracle_lag.saturating_add(period - 1) > max_age {
        ("an ageing", "the oracle's period and lag together are")
    } else {
        return;
    };
    warn(format!(
        "the real pool would refuse {which} {symbol} price, for {cause} over its max_age of \
         {max_age} s; the replay accepts them"
    ));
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
