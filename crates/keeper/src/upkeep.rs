//! Measures what a post needs, away from the path that sends one.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tracing::warn;
use uamm_sdk::{instruction, GuardQuote, KeyedPool};

use crate::cluster::{Fault, Limits, Sender, View};
use crate::guard::Halt;

/// An upgrade of the program can change what a post needs.
const MEASURING_PERIOD: Duration = Duration::from_secs(60);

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
