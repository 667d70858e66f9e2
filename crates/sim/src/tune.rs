//! Chooses a fee, a drift and a depth on one part of a history, and tries them on the rest.

use rayon::prelude::*;
use serde::Serialize;

use crate::{simulate, Error, Market, Outcome, Settings};

const FEES_PPM: [u32; 8] = [100, 200, 500, 1_000, 2_000, 3_000, 5_000, 10_000];
const DRIFTS_PPM: [u32; 7] = [0, 25, 50, 100, 200, 400, 800];
const DEPTHS: [u8; 6] = [1, 2, 5, 10, 25, 100];

/// How many settings [`tune`] tries.
pub const CANDIDATES: usize = FEES_PPM.len() * DRIFTS_PPM.len() * DEPTHS.len();

/// The best settings that [`tune`] found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tuning {
    /// The settings given, with the chosen fee, drift and depth.
    pub settings: Settings,
    /// Whether any setting beat holding on the first part, with a gain from trading.
    pub beats_holding: bool,
    /// The chosen settings on the first part, where they were chosen.
    pub train: Outcome,
    /// The chosen settings on the rest, in a new pool.
    pub test: Outcome,
}

/// Tries each candidate on the first `split_percent` of the rows, on all cores, and calls
/// `progress` after each.
///
/// A candidate scores the lesser of its `lp_vs_hold` and its `trading_gain`, so it earns nothing
/// for holding the right token by luck, and still pays for holding the wrong one. Of equal
/// scores, the lowest depth wins, then the lowest fee, then the lowest drift.
pub fn tune(
    market: &Market,
    given: &Settings,
    split_percent: u8,
    progress: impl Fn() + Sync,
) -> Result<Tuning, Error> {
    given.check(market)?;
    let rows = market.times.len();
    let split = rows * usize::from(split_percent) / 100;
    if split < 2 || split + 2 > rows {
        return Err(Error::TooShort(rows));
    }
    let first = market.part(0..split);
    let mut tried = (0..CANDIDATES)
        .into_par_iter()
        .map(|index| {
            let settings = candidate(given, index);
            let outcome = simulate(&first, &settings)?;
            progress();
            Ok((settings, outcome))
        })
        .collect::<Result<Vec<_>, Error>>()?;
    // The sort is stable, so ties keep the candidates' order.
    tried.sort_by(|a, b| score(&b.1).total_cmp(&score(&a.1)));
    let (settings, train) = tried.swap_remove(0);
    Ok(Tuning {
        beats_holding: score(&train) > 0.0,
        test: simulate(&market.part(split..rows), &settings)?,
        settings,
        train,
    })
}

fn candidate(given: &Settings, index: usize) -> Settings {
    let (rest, drift) = (index / DRIFTS_PPM.len(), index % DRIFTS_PPM.len());
    Settings {
        fee_ppm: FEES_PPM[rest % FEES_PPM.len()],
        drift_ppm: vec![DRIFTS_PPM[drift]],
        depth: DEPTHS[rest / FEES_PPM.len()],
        ..given.clone()
    }
}

fn score(outcome: &Outcome) -> f64 {
    outcome.uamm.lp_vs_hold.min(outcome.uamm.trading_gain)
}
