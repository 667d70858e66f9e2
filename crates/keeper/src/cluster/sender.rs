//! Signs transactions within the budget, and hands them to every endpoint without waiting.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use futures_util::future::join_all;
use uamm_sdk::rpc::{Keypair, Signer};
use uamm_sdk::{Instruction, Pubkey};

use super::route::{Place, Route};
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

pub struct Sender {
    key: Keypair,
    routes: Vec<Arc<Route>>,
    budget: Mutex<Budget>,
    bids: Mutex<Budget>,
    /// The least price of a unit, in millionths of a lamport.
    least_price: u64,
    /// The lamports of the budget that only withdrawals may use.
    reserve: AtomicU64,
    pub dry_run: bool,
    metrics: Arc<Metrics>,
}

/// A signed transaction. Sending it twice costs no more.
#[derive(Clone)]
pub struct Signed {
    encoded: String,
    /// `None` for a withdrawal, which is sent many times.
    refundable: Option<Charge>,
}

/// In lamports.
#[derive(Clone, Copy)]
struct Charge {
    fee: u64,
    /// The part of the fee that counts as a bid.
    bid: u64,
    at: Instant,
}

/// A place for one transaction, with each endpoint that can take it.
pub struct Room(Vec<Place>);

/// Tells, once the endpoints have answered, whether all refused a transaction.
#[derive(Clone, Default)]
pub struct Receipt(Arc<AtomicBool>);

impl Receipt {
    pub fn refuse(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_refused(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Sender {
    pub fn new(
        key: Keypair,
        endpoints: &[Arc<Endpoint>],
        settings: &crate::Settings,
        metrics: Arc<Metrics>,
    ) -> Self {
        let route = |endpoint: &Arc<Endpoint>| Route::new(endpoint.clone(), settings.pools.len());
        Self {
            key,
            routes: endpoints.iter().map(route).collect(),
            budget: Budget::new(settings.daily_budget).into(),
            bids: Budget::new(settings.daily_budget / BIDS_PART).into(),
            least_price: settings.priority_fee,
            reserve: 0.into(),
            dry_run: settings.dry_run,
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

    fn bids(&self) -> MutexGuard<'_, Budget> {
        self.bids.lock().unwrap_or_else(PoisonError::into_inner)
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
    fn spare(&self, view: &View, now: Instant) -> u64 {
        self.left(now)
            .min(view.balance.saturating_sub(LEAST_BALANCE))
    }

    /// Counts a cost that is not a fee.
    pub fn charge(&self, lamports: u64, now: Instant) {
        self.budget().spend(lamports, now);
        self.metrics.spent.inc_by(lamports);
    }

    /// The fee of a transaction with nothing at stake.
    pub fn least_fee(&self, limits: &Limits) -> u64 {
        limits.fee(self.least_price)
    }

    fn price(&self, limits: &Limits, bid: u64) -> u64 {
        self.least_price.saturating_add(limits.unit_price(bid))
    }

    /// Signs for a fee that rises with the dollars at stake. The caller has seen that
    /// [`Sender::left`] covers the least fee.
    pub fn sign(
        &self,
        instruction: Instruction,
        limits: &Limits,
        view: &View,
        stake: f64,
    ) -> Signed {
        let now = Instant::now();
        let mut bids = self.bids();
        let spare = (self.spare(view, now)).saturating_sub(self.least_fee(limits));
        let bid =
            ((stake * LAMPORTS_PER_DOLLAR) as u64).min(spare.min(bids.left(now)) / LARGEST_BID);
        bids.spend(bid, now);
        let price = self.price(limits, bid);
        let fee = limits.fee(price);
        self.budget().spend(fee, now);
        Signed {
            encoded: limits.sign(&self.key, instruction, price, &view.blockhash),
            refundable: Some(Charge { fee, bid, at: now }),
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
        self.charge(limits.fee(price), Instant::now());
        Signed {
            encoded: limits.sign(&self.key, instruction, price, &view.blockhash),
            refundable: None,
        }
    }

    /// `None` while no endpoint can take a transaction, which is then not worth signing.
    pub fn room(&self) -> Option<Room> {
        let places = Vec::from_iter(self.routes.iter().filter_map(Route::place));
        (self.dry_run || !places.is_empty()).then_some(Room(places))
    }

    /// For a withdrawal, which goes to every endpoint.
    pub fn urgent_room(&self) -> Room {
        Room(self.routes.iter().map(Route::urgent_place).collect())
    }

    /// Returns at once. Whether it landed is learnt from a later [`View`].
    pub fn send(self: &Arc<Self>, room: Room, signed: Signed) -> Receipt {
        let receipt = Receipt::default();
        if self.dry_run {
            self.count(&signed);
            return receipt;
        }
        let (sender, answer) = (self.clone(), receipt.clone());
        tokio::spawn(async move {
            let tries = room.0.into_iter().map(|place| place.send(&signed.encoded));
            if join_all(tries).await.contains(&true) {
                return sender.count(&signed);
            }
            answer.refuse();
            if let Some(Charge { fee, bid, at }) = signed.refundable {
                sender.budget().refund(fee, at);
                sender.bids().refund(bid, at);
            }
        });
        receipt
    }

    fn count(&self, signed: &Signed) {
        let fee = signed.refundable.map_or(0, |charge| charge.fee);
        self.metrics.spent.inc_by(fee);
    }
}
