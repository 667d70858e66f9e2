//! The work that can wait for a node: measuring a post, and recording each pool's history.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;
use tokio::sync::watch;
use tracing::{debug, info, warn};
use uamm_sdk::program::constants::HISTORY_INTERVAL;
use uamm_sdk::{address, decode_history, instruction, GuardQuote, History, KeyedPool};

use crate::cluster::{Endpoint, Fault, Limits, Sender, View};
use crate::guard::Halt;
use crate::LAMPORTS_PER_SOL;

/// An upgrade of the program can change what a post needs.
const MEASURING_PERIOD: Duration = Duration::from_secs(60);
/// The seconds after which a record that was sent, or could not be, is looked at again.
const RETRY: i64 = 60;

/// What a post to this pool needs, from the first endpoint that can tell.
pub async fn measure(sender: &Sender, pool: &KeyedPool) -> Result<Limits, Fault> {
    let quote = GuardQuote {
        bid: 1,
        ask: 1,
        exponent: 0,
    };
    // The highest sequence takes the whole path. The transaction is never signed.
    let (keeper, quotes) = (sender.address(), vec![quote; pool.assets().len()]);
    let post = instruction::post_guard(pool, &keeper, u64::MAX, 0, quotes);
    let mut result = Err(Fault::new("every endpoint is limiting requests (HTTP 429)"));
    for endpoint in sender.endpoints() {
        result = Limits::measure(endpoint, &keeper, post.clone()).await;
        if result.is_ok() {
            break;
        }
    }
    result
}

pub async fn keep_measuring(
    sender: Arc<Sender>,
    views: watch::Receiver<Arc<View>>,
    limits: watch::Sender<Vec<Limits>>,
) {
    loop {
        tokio::time::sleep(MEASURING_PERIOD).await;
        let view = views.borrow().clone();
        for (index, pool) in view.pools.iter().map(|view| &view.pool).enumerate() {
            if Halt::of_pool(pool, &sender.address()).is_some() {
                continue;
            }
            match measure(&sender, pool).await {
                Ok(measured) => limits.send_modify(|limits| limits[index] = measured),
                Err(fault) => warn!(pool = %pool.address, "cannot try a post: {fault}"),
            }
        }
        sender.reserve_for(limits.borrow().iter());
    }
}

pub async fn keep_recording(sender: Arc<Sender>, mut views: watch::Receiver<Arc<View>>) {
    // For each pool, the cluster's time of the next look, and the last fault.
    let mut records = vec![(i64::MIN, None); views.borrow().pools.len()];
    while views.changed().await.is_ok() {
        for (index, (due, last_fault)) in records.iter_mut().enumerate() {
            let view = views.borrow().clone();
            let pool = &view.pools[index].pool;
            if view.time < *due || pool.keeper != sender.address() {
                continue;
            }
            *due = view.time.saturating_add(RETRY);
            let mut fault = None;
            for endpoint in sender.endpoints() {
                match record(&sender, endpoint, pool, &views).await {
                    Ok(next) => {
                        (*due, fault) = (next.max(*due), None);
                        break;
                    }
                    Err(found) => fault = Some(found),
                }
            }
            match (&fault, last_fault.is_some()) {
                (Some(fault), false) => {
                    warn!(pool = %pool.address, "cannot record history: {fault}")
                }
                (Some(fault), true) => {
                    debug!(pool = %pool.address, "cannot record history: {fault}")
                }
                (None, _) => {}
            }
            *last_fault = fault;
        }
    }
}

/// Sends `record_history` if it is due and would succeed. Returns when it was or will be due.
async fn record(
    sender: &Arc<Sender>,
    endpoint: &Endpoint,
    pool: &KeyedPool,
    views: &watch::Receiver<Arc<View>>,
) -> Result<i64, Fault> {
    let address = address::history(&pool.program_id, &pool.address);
    let account = endpoint.accounts(&[address]).await?.pop().flatten();
    let history = account.and_then(|account| decode_history(address, &account.content.data).ok());
    let latest = history.and_then(|history| Some(history.latest()?.time));
    let due = latest.map_or(i64::MIN, |time| {
        time.saturating_add(HISTORY_INTERVAL.into())
    });
    if views.borrow().time < due {
        return Ok(due);
    }
    let rent = match latest {
        Some(_) => 0,
        None => {
            let rent = endpoint.call("getMinimumBalanceForRentExemption", json!([History::LEN]));
            rent.await?.as_u64().ok_or_else(Fault::malformed)?
        }
    };
    let keeper = sender.address();
    let instruction = instruction::record_history(pool, &keeper);
    let limits = Limits::measure(endpoint, &keeper, instruction.clone()).await?;
    let view = views.borrow().clone();
    // The guard comes first, so a record leaves as much again as it takes.
    let cost = rent.saturating_add(sender.least_fee(&limits));
    if sender.spare(&view, Instant::now()) / 2 < cost {
        let sol = cost as f64 / LAMPORTS_PER_SOL;
        return Err(Fault::new(format!(
            "its {sol} SOL is over half of what the budget and the key have left; \
             `uamm pool record-history` pays from another key"
        )));
    }
    sender.send(sender.sign(instruction, &limits, &view, 0.0, rent));
    info!(pool = %pool.address, "recording history");
    Ok(due)
}
