//! The way to one endpoint, which carries only so many transactions at once.

use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tracing::warn;

use super::{Endpoint, Lane};

/// Requests to an endpoint that hangs would otherwise use up the process's sockets.
const SHARED_IN_FLIGHT: usize = 64;
/// One move can call for a post to every pool, while those of the last move are unanswered.
const IN_FLIGHT_PER_POOL: usize = 2;
/// The seconds between two warnings of one endpoint.
const WARNING_PERIOD: u64 = 60;

/// A node's own retries would pay for posts that newer ones have replaced.
const OPTIONS: SendOptions = SendOptions {
    encoding: "base64",
    skip_preflight: true,
    max_retries: 0,
};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SendOptions {
    encoding: &'static str,
    skip_preflight: bool,
    max_retries: u8,
}

pub struct Route {
    pub endpoint: Arc<Endpoint>,
    in_flight: Arc<Semaphore>,
    started: Instant,
    /// In seconds from the start.
    quiet_until: AtomicU64,
}

/// What became of a transaction, from the least that can have happened to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Delivery {
    /// It did not leave this process.
    Unsent,
    /// The endpoint says that it did not take it, but has it, and could still land it.
    Refused,
    /// The endpoint took it, or did not say.
    Taken,
}

/// The right to send one transaction by a route.
pub struct Place {
    route: Arc<Route>,
    permit: Option<OwnedSemaphorePermit>,
}

impl Route {
    pub fn new(endpoint: Arc<Endpoint>, pools: usize) -> Arc<Self> {
        Arc::new(Self {
            endpoint,
            in_flight: Semaphore::new(SHARED_IN_FLIGHT + IN_FLIGHT_PER_POOL * pools).into(),
            started: Instant::now(),
            quiet_until: 0.into(),
        })
    }

    /// `None` while the endpoint rests, or has too much to answer.
    pub fn place(self: &Arc<Self>) -> Option<Place> {
        if self.endpoint.is_resting(Lane::Sends) {
            return None;
        }
        let place = self.urgent_place();
        if place.permit.is_none() {
            self.warn("it has not answered the earlier posts");
            return None;
        }
        Some(place)
    }

    /// For a withdrawal, which goes whatever the endpoint's state.
    pub fn urgent_place(self: &Arc<Self>) -> Place {
        Place {
            route: self.clone(),
            permit: self.in_flight.clone().try_acquire_owned().ok(),
        }
    }

    fn warn(&self, fault: impl Display) {
        let now = self.started.elapsed().as_secs();
        if self.quiet_until.load(Ordering::Relaxed) <= now {
            (self.quiet_until).store(now + WARNING_PERIOD, Ordering::Relaxed);
            warn!(endpoint = self.endpoint.number, "cannot send: {fault}");
        }
    }
}

impl Place {
    pub async fn send(self, encoded: &str) -> Delivery {
        let params = (encoded, OPTIONS);
        let Err(fault) = self.route.endpoint.call("sendTransaction", params).await else {
            return Delivery::Taken;
        };
        // A withdrawal is repeated, and another endpoint can have passed a post on first.
        if fault.to_string().contains("already been processed") {
            return Delivery::Taken;
        }
        self.route.warn(&fault);
        match (fault.is_unsent, fault.is_refusal) {
            (true, _) => Delivery::Unsent,
            (false, true) => Delivery::Refused,
            (false, false) => Delivery::Taken,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::metrics::Metrics;
    use crate::secret_url::SecretUrl;

    #[test]
    fn there_is_room_for_two_posts_to_each_pool_and_a_limit() {
        for (pools, most) in [(1, 66), (100, 264)] {
            let url = SecretUrl::parse("http://127.0.0.1", ["http", "https"]).unwrap();
            let endpoint = Endpoint::new(1, url, Metrics::new().into()).unwrap();
            let route = Route::new(endpoint.into(), pools);
            let mut places = Vec::from_iter(std::iter::from_fn(|| route.place()).take(1_000));
            assert_eq!(places.len(), most);
            places.pop();
            assert!(route.place().is_some());
        }
    }
}
