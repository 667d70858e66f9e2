//! Signs transactions within the budget, and hands them to every endpoint without waiting.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use futures_util::future::join_all;
use solana_system_interface::instruction::transfer;
use uamm_sdk::rpc::{Keypair, Signer};
use uamm_sdk::{Instruction, Pubkey};

use super::blockhashes::Blockhashes;
use super::route::{Delivery, Place, Route};
use super::{Endpoint, Fault, Lane, Limits, View};
use crate::metrics::Metrics;
use crate::state::{Charge, Store};
use crate::{locked, Settings};

/// The key keeps this much, for its own rent and for the posts since its balance was read.
pub const LEAST_BALANCE: u64 = 2_000_000;
/// What is bid for each dollar at stake: a hundredth of it, with SOL at $200.
const LAMPORTS_PER_DOLLAR: f64 = 50_000.0;
/// One post bids at most one part in this many of what is left for bids.
const LARGEST_BID: u64 = 100;
/// What a withdrawal bids, in lamports.
const WITHDRAWAL_BID: u64 = 5_000;

pub struct Sender {
    key: Keypair,
    /// Those that also serve reads come first.
    routes: Vec<Arc<Route>>,
    readers: usize,
    pub store: Arc<Store>,
    blockhashes: Mutex<Blockhashes>,
    /// For each pool, the posts and their lamports that its ledger does not have yet.
    costs: Mutex<Vec<(u64, u64)>>,
    /// Every transaction has all the tips, so that it has one signature and lands once.
    tips: Vec<Instruction>,
    tip_lamports: u64,
    /// The least price of a unit, in millionths of a lamport.
    least_price: u64,
    pub dry_run: bool,
    metrics: Arc<Metrics>,
}

/// A signed transaction. Sending it twice costs no more.
#[derive(Clone)]
pub struct Signed {
    pub(super) encoded: String,
    charge: Charge,
    purpose: Purpose,
    /// The place of the pool that it is a post to.
    pool: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// It is sent once, and is free if it never leaves.
    Once,
    /// It is sent many times. The state's file always allows for it, so it waits for nothing.
    Withdrawal,
    /// A withdrawal with a newer blockhash, which the file must first allow for.
    Renewal,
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
    /// `endpoints` are those of `rpc`, and then those of `senders`.
    pub fn new(
        key: Keypair,
        endpoints: &[Arc<Endpoint>],
        settings: &Settings,
        store: Arc<Store>,
        metrics: Arc<Metrics>,
    ) -> Self {
        let route = |endpoint: &Arc<Endpoint>| Route::new(endpoint.clone(), settings.pools.len());
        let tips = settings.tips();
        let tip = |(account, lamports): (_, &u64)| transfer(&key.pubkey(), account, *lamports);
        Self {
            routes: endpoints.iter().map(route).collect(),
            readers: settings.rpc.len(),
            store,
            blockhashes: Mutex::default(),
            costs: vec![(0, 0); settings.pools.len()].into(),
            tips: tips.iter().map(tip).collect(),
            tip_lamports: tips.values().sum(),
            least_price: settings.priority_fee,
            dry_run: settings.dry_run,
            key,
            metrics,
        }
    }

    pub fn address(&self) -> Pubkey {
        self.key.pubkey()
    }

    /// The endpoints that can be read now, in the file's order.
    pub fn readers(&self) -> impl Iterator<Item = &Endpoint> {
        let all = self.routes[..self.readers].iter().map(|it| &*it.endpoint);
        all.filter(|endpoint| !endpoint.is_resting(Lane::Reads))
    }

    fn with_tips(&self, instruction: Instruction) -> Vec<Instruction> {
        self.tips.iter().cloned().chain([instruction]).collect()
    }

    /// What a transaction needs, by the endpoints' median. None is believed past `most_units`.
    pub async fn measure(
        &self,
        instruction: Instruction,
        most_units: u32,
    ) -> Result<Limits, Fault> {
        let instructions = self.with_tips(instruction);
        let readers = Vec::from_iter(self.readers());
        Limits::measure(&readers, &self.address(), &instructions, most_units).await
    }

    /// Holds back enough of the budget to withdraw posts with these limits.
    pub fn reserve_for<'a>(&self, posts: impl Iterator<Item = &'a Limits>) {
        let fees = posts.map(|limits| self.fee(limits, WITHDRAWAL_BID));
        self.store.set_reserve(fees.sum());
    }

    /// Counts a cost that is not a fee, before its transaction is signed.
    pub fn charge(&self, lamports: u64, now: Instant) {
        self.store.charge(lamports, 0, now);
        self.count(lamports, None);
    }

    /// The fee and the tips of a transaction with nothing at stake.
    pub fn least_fee(&self, limits: &Limits) -> u64 {
        self.fee(limits, 0)
    }

    fn fee(&self, limits: &Limits, bid: u64) -> u64 {
        limits.fee(self.price(limits, bid)) + self.tip_lamports
    }

    fn price(&self, limits: &Limits, bid: u64) -> u64 {
        self.least_price.saturating_add(limits.unit_price(bid))
    }

    fn encode(
        &self,
        sent: Instruction,
        limits: &Limits,
        bid: u64,
        view: &View,
        now: Instant,
    ) -> String {
        let blockhash = locked(&self.blockhashes).choose(&view.blockhashes, now);
        let (instructions, price) = (self.with_tips(sent), self.price(limits, bid));
        limits.sign(&self.key, instructions, price, &blockhash)
    }

    /// Takes in whether a post that was signed then has landed.
    pub fn learn(&self, signed: Instant, has_landed: bool) {
        locked(&self.blockhashes).learn(signed, has_landed);
    }

    /// Signs for a fee that rises with the dollars at stake, which is a cost of `pool` if that is
    /// given. The caller has seen that the budget covers the least fee.
    pub fn sign(
        &self,
        instruction: Instruction,
        limits: &Limits,
        (view, now): (&View, Instant),
        stake: f64,
        pool: Option<usize>,
    ) -> Signed {
        let spare = (self
            .store
            .left(now)
            .min(view.balance.saturating_sub(LEAST_BALANCE)))
        .saturating_sub(self.least_fee(limits));
        let most = spare.min(self.store.left_for_bids(now)) / LARGEST_BID;
        let bid = ((stake * LAMPORTS_PER_DOLLAR) as u64).min(most);
        Signed {
            charge: self.store.charge(self.fee(limits, bid), bid, now),
            purpose: Purpose::Once,
            encoded: self.encode(instruction, limits, bid, view, now),
            pool,
        }
    }

    /// Signs from the reserve.
    pub fn sign_withdrawal(
        &self,
        instruction: Instruction,
        limits: &Limits,
        (view, now): (&View, Instant),
        pool: usize,
    ) -> Signed {
        let charge = self.store.charge(self.fee(limits, WITHDRAWAL_BID), 0, now);
        self.count(charge.lamports, Some(pool));
        Signed {
            encoded: self.encode(instruction, limits, WITHDRAWAL_BID, view, now),
            charge,
            purpose: Purpose::Withdrawal,
            pool: Some(pool),
        }
    }

    /// Signs a withdrawal again, if the budget can pay for that without its reserve. The one that was
    /// signed at `first` has not landed, so its blockhash counts as a failure.
    pub fn renew_withdrawal(
        &self,
        instruction: Instruction,
        limits: &Limits,
        (view, now): (&View, Instant),
        (pool, first): (usize, Instant),
    ) -> Option<Signed> {
        if self.store.is_failing() || self.store.left(now) < self.fee(limits, WITHDRAWAL_BID) {
            return None;
        }
        self.learn(first, false);
        Some(Signed {
            purpose: Purpose::Renewal,
            ..self.sign_withdrawal(instruction, limits, (view, now), pool)
        })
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
        let (sender, receipt) = (self.clone(), Receipt::default());
        let answer = receipt.clone();
        tokio::spawn(async move { sender.dispatch(room, &signed, &answer).await });
        receipt
    }

    /// Gives the charge back only if no endpoint has seen the transaction, as a refusal can be false.
    async fn dispatch(&self, room: Room, signed: &Signed, receipt: &Receipt) {
        let delivery = match self.dry_run {
            true => Delivery::Taken,
            false => self.deliver(room, signed).await,
        };
        if delivery != Delivery::Taken {
            receipt.refuse();
        }
        match (signed.purpose, delivery) {
            (Purpose::Once, Delivery::Unsent) => self.store.refund(signed.charge),
            (Purpose::Once, _) => self.count(signed.charge.lamports, signed.pool),
            (Purpose::Withdrawal | Purpose::Renewal, _) => {}
        }
    }

    /// Returns the most that happened at any endpoint.
    async fn deliver(&self, room: Room, signed: &Signed) -> Delivery {
        if signed.purpose != Purpose::Withdrawal && !self.store.covers(signed.charge).await {
            return Delivery::Unsent;
        }
        let tries = room.0.into_iter().map(|place| place.send(&signed.encoded));
        let deliveries = join_all(tries).await;
        deliveries.into_iter().max().unwrap_or(Delivery::Unsent)
    }

    fn count(&self, lamports: u64, pool: Option<usize>) {
        self.metrics.spent.inc_by(lamports);
        if let Some(pool) = pool {
            let (posts, cost) = &mut locked(&self.costs)[pool];
            (*posts, *cost) = (*posts + 1, *cost + lamports);
        }
    }

    /// A pool's posts since the last call, and their lamports.
    pub fn take_costs(&self, pool: usize) -> (u64, u64) {
        std::mem::take(&mut locked(&self.costs)[pool])
    }
}

#[cfg(test)]
mod tests;
