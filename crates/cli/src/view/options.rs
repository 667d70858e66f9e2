//! The settings that a `Change` sets, by name and in words. A new one is shown from here alone.

use serde_json::json;
use uamm_sdk::{Asset, Change, Pool};

use super::{row, Named};
use crate::amount::percent;

pub fn of_pool(pool: &Pool) -> Named {
    vec![
        ("guard_depth", json!(pool.options.guard_depth)),
        ("guard_life", json!(pool.options.guard_life)),
        ("fixed_targets", json!(pool.options.fixed_targets != 0)),
    ]
}

pub fn of_asset(asset: &Asset) -> Named {
    vec![("ceiling_ppm", json!(asset.options.ceiling_ppm))]
}

/// A line for each of `changes` that is not a default. `symbols` has one for each asset.
pub fn rows(changes: &[Change], symbols: &[String]) -> Vec<[String; 2]> {
    let line = |change: &Change| match *change {
        Change::Guard {
            depth,
            life: life @ 1..,
        } => {
            let terms =
                format!("depth {depth} while a keeper's post is live, for up to {life} s each");
            Some(row("Guard", terms))
        }
        Change::FixedTargets(true) => Some(row("Targets", "fixed: they do not rise with earnings")),
        Change::Ceiling {
            asset,
            ppm: ppm @ 1..,
        } => {
            let (symbol, part) = (symbols.get(usize::from(asset))?, percent(ppm));
            Some(row("Ceiling", format!("{symbol} at {part} of its target")))
        }
        _ => None,
    };
    changes.iter().filter_map(line).collect()
}
