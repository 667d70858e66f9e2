//! Signs transactions within the budget, and hands them to every endpoint without waiting.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use futures_util::future::join_all;
use serde_json::json;
use tokio::sync::Semaphore;
use tracing::warn;
use uamm_sdk::rpc::{Keypair, Signer};
use uamm_sdk::{Instruction, Pubkey};

use super::{Budget, Endpoint, Limits, View};
use crate::metrics::Metrics;

/// The key keeps this much, for its own rent and for the posts since its balance was read.
pub const LEAST_BALANCE: u64 = 2_000_000;
/// What is bid for each dollar at stake: a hundredth of it, with SOL at $200.
const LAMPORTS_PER_DOLLAR: f64 = 50_000.0;
/// Bids get one part in this many of the budget, so that a crash cannot spend what posts need.
const BIDS_PART: u64 = 4;
/// One post bids at most one part in this many of what is left for bids.
const LARGEST_BID: u64 = 100;
/// What a withdrawal bids, in lamports.
const WITHDRAWAL_BID: u64 = 5_000;
/// Requests to an endpoint that hangs would otherwise use up the process's sockets.
const MOST_IN_FLIGHT: usize = 64;
/// The seconds between two warnings of one endpoint.
const WARNING_PERIOD: u64 = 60;

struct Route {
    endpoint: Arc<Endpoint>,
    in_flight: Semaphore,
    /// In seconds from the start.
    quiet_until: AtomicU64,
}

pub struct Sender {
    key: Keypair,
    routes: Vec<Route>,
    budget: Mutex<Budget>,
    bids: Mutex<Budget>,
    /// The least price of a unit, in millionths of a lamport.
    least_price: u64,
    /// The lamports of the budget that only withdrawals may use.
    reserve: AtomicU64,
    pub dry_run: bool,
    started: Instant,
    metrics: Arc<Metrics>,
}

/// A signed transaction. Sending it twice costs no more.
#[derive(Clone)]
pub struct Signed {
    encoded: String,
    /// Its fee and when that was counted, if it is sent only once.
    refundable: Option<(u64, Instant)>,
}

impl Sender {
    pub fn new(
        key: Keypair,
        endpoints: &[Arc<Endpoint>],
        settings: &crate::Settings,
        metrics: Arc<Metrics>,
    ) -> Self {
        let route = |endpoint: &Arc<Endpoint>| Route {
            endpoint: endpoint.clone(),
            in_flight: Semaphore::new(MOST_IN_FLIGHT),
            quiet_until: 0.into(),
        };
        Self {
            key,
            routes: endpoints.iter().map(route).collect(),
            budget: Budget::new(settings.daily_budget).into(),
            bids: Budget::new(settings.daily_budget / BIDS_PART).into(),
            least_price: settings.priority_fee,
            reserve: 0.into(),
            dry_run: settings.dry_run,
            started: Instant::now(),
            metrics,
        }
    }

    pub fn address(&self) -> Pubkey {
        self.key.pubkey()
    }

    /// The endpoints that are not resting, in the file's order.
    pub fn endpoints(&self) -> impl Iterator<Item = &Endpoint> {
        let all = self.routes.iter().map(|route| &*route.endpoint);
        all.filter(|endpoint| !endpoint.is_resting())
    }

    fn budget(&self) -> MutexGuard<'_, Budget> {
        self.budget.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Holds back enough of the budget to withdraw posts with these limits.
    pub fn reserve_for<'a>(&self, posts: impl Iterator<Item = &'a Limits>) {
        let fees = posts.map(|limits| limits.fee(self.price(limits, WITHDRAWAL_BID)));
        self.reserve.store(fees.sum(), Ordering::Relaxed);
    }

    /// The lamports of the budget that posts and records can still use.
    pub fn left(&self, now: Instant) -> u64 {
        (self.budget().left(now)).saturating_sub(self.reserve.load(Ordering::Relaxed))
    }

    /// What both the budget and the key can spare.
    pub fn spare(&self, view: &View, now: Instant) -> u64 {
        self.left(now)
            .min(view.balance.saturating_sub(LEAST_BALANCE))
    }

    /// The fee of a transaction with nothing at stake.
    pub fn least_fee(&self, limits: &Limits) -> u64 {
        limits.fee(self.least_price)
    }

    fn price(&self, limits: &Limits, bid: u64) -> u64 {
        self.least_price.saturating_add(limits.unit_price(bid))
    }

    /// Signs for a fee that rises with the dollars at stake. The caller has seen that
    /// [`Sender::left`] covers the least fee and the `rent`.
    pub fn sign(
        &self,
        instruction: Instruction,
        limits: &Limits,
        view: &View,
        stake: f64,
        rent: u64,
    ) -> Signed {
        let now = Instant::now();
        let mut bids = self.bids.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = (self.spare(view, now)).saturating_sub(self.least_fee(limits) + rent);
        let bid =
            ((stake * LAMPORTS_PER_DOLLAR) as u64).min(spare.min(bids.left(now)) / LARGEST_BID);
        bids.spend(bid, now);
        let price = self.price(limits, bid);
        let cost = limits.fee(price) + rent;
        self.budget().spend(cost, now);
        Signed {
            encoded: limits.sign(&self.key, instruction, price, &view.blockhash),
            refundable: Some((cost, now)),
        }
    }

    /// Signs from the reserve.
    pub fn sign_withdrawal(
        &self,
        instruction: Instruction,
        limits: &Limits,
        view: &View,
    ) -> Signed {
        let price = self.price(limits, WITHDRAWAL_BID);
        self.budget().spend(limits.fee(price), Instant::now());
        self.metrics.spent.inc_by(limits.fee(price));
        Signed {
            encoded: limits.sign(&self.key, instruction, price, &view.blockhash),
            refundable: None,
        }
    }

    /// Returns at once. Whether it landed is learnt from a later [`View`].
    pub fn send(self: &Arc<Self>, signed: Signed) {
        if self.dry_run {
            return self.count(&signed);
        }
        let sender = self.clone();
        tokio::spawn(async move {
            let tries = sender
                .routes
                .iter()
                .map(|route| sender.send_by(route, &signed));
            let may_land = join_all(tries).await.contains(&true);
            match signed.refundable.filter(|_| !may_land) {
                Some((cost, then)) => sender.budget().refund(cost, then),
                None => sender.count(&signed),
            }
        });
    }

    fn count(&self, signed: &Signed) {
        let cost = signed.refundable.map_or(0, |(cost, _)| cost);
        self.metrics.spent.inc_by(cost);
    }

    /// Returns whether the endpoint may have taken it.
    async fn send_by(&self, route: &Route, signed: &Signed) -> bool {
        let (place, is_withdrawal) = (route.in_flight.try_acquire(), signed.refundable.is_none());
        if !is_withdrawal && (place.is_err() || route.endpoint.is_resting()) {
            return false;
        }
        // A node's own retries would pay for posts that newer ones have replaced.
        let options = json!({ "encoding": "base64", "skipPreflight": true, "maxRetries": 0 });
        let params = json!([signed.encoded, options]);
        let Err(fault) = route.endpoint.call("sendTransaction", params).await else {
            return true;
        };
        // A withdrawal is repeated, and another endpoint can have passed a post on first.
        if fault.to_string().contains("already been processed") {
            return true;
        }
        let now = self.started.elapsed().as_secs();
        if route.quiet_until.load(Ordering::Relaxed) <= now {
            (route.quiet_until).store(now + WARNING_PERIOD, Ordering::Relaxed);
            warn!(endpoint = route.endpoint.number, "cannot send: {fault}");
        }
        !fault.is_refusal
    }
}
