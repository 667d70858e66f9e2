//! What someone should know before trusting a pool. Its symbols and feeds are its creator's word.

use uamm_sdk::known::{self, format_feed_id};
use uamm_sdk::{Asset, Breakdown, IssuerPower, KeyedPool, PriceSettings, Pubkey};

use super::settings::Change;
use crate::output;

/// Why a symbol, a mint and a feed are not known to belong together, if they are not.
pub fn doubt(symbol: &str, mint: &Pubkey, feed_id: &[u8; 32]) -> Option<String> {
    let feed = format_feed_id(feed_id);
    Some(match (known::by_mint(mint), known::by_symbol(symbol)) {
        (_, Some(named)) if named.mint != *mint => {
            let real = named.mint;
            format!("{symbol} here is mint {mint}, NOT the well-known {real}")
        }
        (Some(token), _) if token.feed_id != *feed_id => {
            let usual = format_feed_id(&token.feed_id);
            format!("{symbol} is priced by feed {feed}, NOT by its usual {usual}")
        }
        // A wrapped token often goes by the name of what it wraps, and the other way round.
        (Some(token), None) if !is_alike(token.symbol, symbol) => {
            format!("the token named {symbol} here is really {}", token.symbol)
        }
        (Some(_), _) => return None,
        (None, _) => {
            format!("{symbol} is not a known token; check its mint {mint} and its feed {feed}")
        }
    })
}

fn is_alike(usual: &str, given: &str) -> bool {
    let bare = usual.trim_start_matches(|c: char| c.is_ascii_lowercase());
    given.eq_ignore_ascii_case(bare) || given.eq_ignore_ascii_case(&format!("w{usual}"))
}

pub fn asset_doubt(asset: &Asset) -> Option<String> {
    doubt(&asset.symbol.to_string(), &asset.mint, &asset.feed_id)
}

pub fn issuer_powers(asset: &Asset) -> Vec<&'static str> {
    let powers = IssuerPower::all_in(asset.issuer_powers);
    powers.map(IssuerPower::name).collect()
}

/// A trade that keeps less than this part of its fair amount is more likely a slip than a wish.
const USUAL_PERCENT_KEPT: u128 = 95;

fn costly(costs: Breakdown) -> Option<String> {
    let lost = costs.spread + costs.fee + costs.slippage;
    let percent = 100.0 * lost as f64 / costs.fair as f64;
    (u128::from(costs.fair - lost) * 100 < u128::from(costs.fair) * USUAL_PERCENT_KEPT)
        .then(|| format!("this gives {percent:.1}% less than the fair amount"))
}

/// Warns about the assets that an action depends on, pending settings and high costs, and returns
/// the warnings.
pub fn warn<'a>(
    pool: &KeyedPool,
    assets: impl IntoIterator<Item = &'a Asset>,
    costs: Option<Breakdown>,
) -> Vec<String> {
    let mut warnings = Vec::new();
    for asset in assets {
        warnings.extend(asset_doubt(asset));
        let (symbol, powers) = (asset.symbol, issuer_powers(asset).join(", "));
        if !powers.is_empty() {
            warnings.push(format!("{symbol}'s issuer has powers over it: {powers}"));
        }
    }
    if let Some(proposal) = pool.proposal() {
        let changes = Change::between(pool, &proposal);
        let changes: Vec<_> = changes.iter().map(Change::to_string).collect();
        let from = super::time(pool.pending.effective_at);
        let changes = changes.join("; ");
        warnings.push(format!(
            "new settings can be applied from {from}: {changes}"
        ));
    }
    warnings.extend(costs.and_then(costly));
    warnings.iter().for_each(output::warn);
    warnings
}

/// A price older than this moves enough, on a volatile pair, to be worth trading against.
const FRESH_SECONDS: u32 = 10;

/// Depth multiplies what a stale price loses. Tokens that are named as dollars count as stable.
pub fn deep_and_stale(
    depth: u8,
    assets: impl IntoIterator<Item = (String, PriceSettings)>,
) -> Option<String> {
    let is_dollar = |symbol: &str| symbol.to_uppercase().contains("USD");
    let (symbol, prices) = (assets.into_iter())
        .find(|(symbol, prices)| prices.max_age > FRESH_SECONDS && !is_dollar(symbol))?;
    (depth > 1).then(|| {
        format!(
            "depth {depth} with a max_age of {} s for {symbol}: unless these tokens move together, \
             depth multiplies what a stale price loses to arbitrage. Try the settings with \
             `uamm simulate`, and see docs/economics.md",
            prices.max_age
        )
    })
}
