//! A replay with what a provider needs beside it: the keeper's failures, and a verdict.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use crate::replay::{replay, Wanted};
use crate::rivals::rivals;
use crate::venue::Observer;
use crate::{Error, Keeper, Market, Outcome, PoolOutcome, Rivals, Settings, Verdict};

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
    /// The UAMM pool against ever cheaper rivals, where the market has recorded swaps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rivals: Option<Rivals>,
    /// Whether to deposit.
    pub verdict: Verdict,
}

/// Replays a market as [`simulate`](crate::simulate) does, and judges the result. A pool with a
/// keeper is also replayed with the keeper gone and with it hostile, and recorded swaps against
/// rivals of each cost, on all cores.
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
    let is_recorded = !market.swaps.is_empty();
    let total = (market.times.len() * (1 + failures.len() + usize::from(is_recorded))) as u64;
    let advance = |rows| progress(done.fetch_add(rows, Ordering::Relaxed) + rows, total);
    let failed = |&keeper: &Keeper| {
        let mut settings = settings.clone();
        (settings.guard.iter_mut()).for_each(|guard| guard.keeper = keeper);
        Ok(replay(market, &settings, Wanted::Uamm, &mut (), &advance)?.uamm)
    };
    let rivals = || is_recorded.then(|| rivals(market, settings, &advance));
    let failed = || -> Result<Vec<_>, Error> { failures.par_iter().map(failed).collect() };
    let (outcome, (rivals, failed)) = rayon::join(
        || replay(market, settings, Wanted::Both, observer, &advance),
        || rayon::join(rivals, failed),
    );
    let (outcome, rivals, failed) = (outcome?, rivals.transpose()?, failed?);
    let keeper_gone = failed.first().copied();
    let keeper_hostile = keeper_gone.map(|_| *failed.get(1).unwrap_or(&outcome.uamm));
    Ok(Assessment {
        verdict: Verdict::of(market, settings, &outcome, rivals.as_ref()),
        outcome,
        keeper_gone,
        keeper_hostile,
        rivals,
    })
}
