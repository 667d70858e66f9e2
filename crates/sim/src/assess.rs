//! A replay with what a provider needs beside it: the keeper's failures, and a verdict.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use crate::replay::{replay, Observer};
use crate::{Error, Keeper, Market, Outcome, PoolOutcome, Settings, Verdict};

/// A replay, the same pool under a keeper that fails, and what they mean for a provider.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The replay that the settings ask for.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The UAMM pool with no posts. `None` where the replay has no keeper.
    pub keeper_gone: Option<PoolOutcome>,
    /// The UAMM pool with a keeper that takes away its spread. `None` likewise.
    pub keeper_hostile: Option<PoolOutcome>,
    /// Whether to deposit.
    pub verdict: Verdict,
}

/// Replays a market as [`simulate`](crate::simulate) does, and judges the result. A pool with a
/// keeper is also replayed with the keeper gone and with it hostile, on all cores.
///
/// `progress` is told now and then how many rows are done, and of how many.
pub fn assess(
    market: &Market,
    settings: &Settings,
    progress: impl Fn(u64, u64) + Sync,
) -> Result<Assessment, Error> {
    assess_observed(market, settings, &mut (), progress)
}

/// `observer` watches the replay that the settings ask for.
pub fn assess_observed(
    market: &Market,
    settings: &Settings,
    observer: &mut (impl Observer + Send),
    progress: impl Fn(u64, u64) + Sync,
) -> Result<Assessment, Error> {
    let failures: &[Keeper] = match settings.live_guard().map(|guard| guard.keeper) {
        Some(Keeper::Honest) => &[Keeper::None, Keeper::Hostile],
        Some(_) => &[Keeper::None],
        None => &[],
    };
    let done = AtomicU64::new(0);
    let total = (market.times.len() * (1 + failures.len())) as u64;
    let advance = |rows| progress(done.fetch_add(rows, Ordering::Relaxed) + rows, total);
    let failed = |&keeper: &Keeper| {
        let mut settings = settings.clone();
        (settings.guard.iter_mut()).for_each(|guard| guard.keeper = keeper);
        Ok(replay(market, &settings, &mut (), &advance)?.uamm)
    };
    let (outcome, failed) = rayon::join(
        || replay(market, settings, observer, &advance),
        || failures.par_iter().map(failed).collect(),
    );
    let (outcome, failed): (_, Result<Vec<_>, Error>) = (outcome?, failed);
    let failed = failed?;
    let keeper_gone = failed.first().copied();
    let keeper_hostile = keeper_gone.map(|_| *failed.get(1).unwrap_or(&outcome.uamm));
    Ok(Assessment {
        verdict: Verdict::of(market, settings, &outcome),
        outcome,
        keeper_gone,
        keeper_hostile,
    })
}
