//! One pool's guard: when to post, when to post again, and when to withdraw.

mod halt;
mod posted;
mod quote;
mod sequence;
mod sight;
mod stake;
mod unconfirmed;

use std::sync::Arc;
use std::time::{Instant, SystemTime};

pub use halt::Halt;
use posted::{Fate, Posted};
use prometheus_client::metrics::counter::Counter;
use sequence::Sequence;
pub use sight::Sight;
use tokio::sync::mpsc;
use tracing::{debug, info, warn};
use uamm_policy::{decide, decide_on_move, Memory, Policy, Post, Seen};
use uamm_sdk::{instruction, Pubkey};
use unconfirmed::{Settled, Unconfirmed};

use crate::cluster::{Limits, PoolView, Sender, View, EXHAUSTED, LEAST_BALANCE, OLDEST_VIEW};
use crate::lag::Sample;
use crate::metrics::{Metrics, Status};
use crate::prices::Books;

/// The dollars that a post bids for after a lost one, beside half of that one's stake.
const RETRY_STAKE: f64 = 0.05;
/// For a dry run on a pool that has no guard yet.
const USUAL_LIFE: u16 = 10;

/// What all guards share, at one moment.
pub struct Moment<'a> {
    pub now: Instant,
    pub view: &'a View,
    pub books: &'a Books,
    pub sender: &'a Arc<Sender>,
    pub metrics: &'a Metrics,
    pub is_stopping: bool,
    /// When the move that calls for this step was heard of, if one does.
    pub moved: Option<Instant>,
    pub samples: &'a mpsc::Sender<Sample>,
}

pub struct Guard {
    /// Its place in a view.
    index: usize,
    address: Pubkey,
    policy: Policy,
    sights: Vec<Sight>,
    started: Instant,
    memory: Memory,
    sequence: Sequence,
    /// This keeper's latest post, while it may be live.
    posted: Option<Posted>,
    unconfirmed: Unconfirmed,
    /// The least stake of the next post.
    owed: f64,
    /// Whether it has been said that posts are being lost.
    is_unheard: bool,
    halt: Option<Halt>,
    /// Kept from the first post, since finding it by its labels would delay each one.
    sent: Option<Counter>,
    /// Whether its losses have stopped it.
    pub is_stopped: bool,
}

impl Guard {
    pub fn new(index: usize, address: Pubkey, policy: Policy, sights: Vec<Sight>) -> Self {
        let started = Instant::now();
        Self {
            index,
            address,
            policy,
            sights,
            started,
            memory: Memory::default(),
            sequence: Sequence::new(SystemTime::now(), started),
            posted: None,
            unconfirmed: Unconfirmed::default(),
            owed: 0.0,
            is_unheard: false,
            halt: None,
            sent: None,
            is_stopped: false,
        }
    }

    /// Whether a post of this keeper's may be live.
    pub fn has_post(&self) -> bool {
        self.posted.is_some()
    }

    pub fn status(&self, moment: &Moment) -> Status {
        let (is_live, dry_run) = (moment.view.pools[self.index].is_live, moment.sender.dry_run);
        match self.halt {
            Some(halt) => Status::Unguarded(halt.to_string()),
            None if self.has_post() && (is_live || dry_run) => Status::Guarded,
            None => Status::Unguarded("no post has landed".into()),
        }
    }

    /// The market's price of a whole token, while its sources agree.
    pub fn market_price(&self, moment: &Moment, asset: usize) -> Option<f64> {
        let view = &moment.view.pools[self.index];
        self.sights[asset].price(moment.books, view, asset, moment.now)
    }

    /// Learns from a new view what became of the posts.
    pub fn observe(&mut self, moment: &Moment) {
        let view = &moment.view.pools[self.index];
        // A pool whose numbers have run out takes any post that starts them again.
        if view.sure_sequence >= EXHAUSTED {
            if self.sequence.is_exhausted() {
                self.sequence = Sequence::new(SystemTime::now(), moment.now);
                self.unconfirmed = Unconfirmed::default();
            }
            self.memory.forget_post();
        }
        // A standby whose clock is ahead may have shut the latest post out.
        if self.sequence.catch_up(view.sure_sequence, moment.now) {
            self.memory.forget_post();
        }
        let Settled { lost, last } = self.unconfirmed.settle(view.sequence, view.asked);
        last.inspect(|&(signed, has_landed)| moment.sender.learn(signed, has_landed));
        if lost > 0 {
            (moment.metrics.posts(&self.address, "lost")).inc_by(lost as u64);
        }
        let Some(posted) = self.posted.as_ref().filter(|_| !moment.sender.dry_run) else {
            return;
        };
        match posted.fate(view, lost > 0) {
            Fate::Pending => {}
            Fate::Live => {
                if std::mem::take(&mut self.is_unheard) {
                    info!(pool = %self.address, "posts are landing again");
                }
            }
            Fate::Lost => {
                self.owed = posted.stake / 2.0 + RETRY_STAKE;
                self.memory.forget_post();
                if !view.is_live && !std::mem::replace(&mut self.is_unheard, true) {
                    warn!(pool = %self.address, "posts are not landing; add an endpoint, or raise priority_fee");
                }
            }
            Fate::Ended => self.memory.forget_post(),
            Fate::Withdrawn => self.posted = None,
        }
    }

    /// Posts or withdraws, if either is due.
    pub fn step(&mut self, moment: &Moment, limits: &Limits) {
        let outcome = self.look(moment, limits);
        let (pool, halt) = (self.address, outcome.as_ref().err().copied());
        if halt != std::mem::replace(&mut self.halt, halt) {
            let has_post = (self.posted.as_ref()).is_some_and(|post| !post.is_being_withdrawn());
            match halt {
                None => info!(%pool, "guarding"),
                Some(halt) if has_post => {
                    warn!(%pool, "cancelling the post: {halt}");
                    moment.metrics.withdrawal(&pool, halt.name());
                }
                Some(halt) => info!(%pool, "not guarding: {halt}"),
            }
        }
        match outcome {
            Ok(seen) => self.guard(moment, limits, &seen),
            Err(halt) => self.withdraw(moment, limits, halt),
        }
    }

    fn look(&mut self, moment: &Moment, limits: &Limits) -> Result<Vec<Seen>, Halt> {
        let Moment {
            now, view, sender, ..
        } = *moment;
        let (pool, sends) = (&view.pools[self.index], !sender.dry_run);
        let faults = [
            moment.is_stopping.then_some(Halt::Stopping),
            self.is_stopped.then_some(Halt::Losses),
            sender.store.is_failing().then_some(Halt::Unsaved),
            (view.age(now) > OLDEST_VIEW).then_some(Halt::NoChain),
            Halt::of_pool(&pool.pool, &sender.address()).filter(|_| sends),
            (sends && view.balance < LEAST_BALANCE).then_some(Halt::LowBalance),
            (sender.store.left(now) < sender.least_fee(limits)).then_some(Halt::BudgetSpent),
        ];
        if let Some(halt) = faults.into_iter().flatten().next() {
            return Err(halt);
        }
        // Each asset is looked at, even after one that fails, so that each keeps its own record.
        let (mut seen, mut halt) = (Vec::with_capacity(self.sights.len()), None);
        for (asset, sight) in self.sights.iter_mut().enumerate() {
            match sight.look(moment.books, pool, asset, now) {
                Ok(price) => seen.push(price),
                Err(fault) => halt = halt.or(Some(fault)),
            }
        }
        halt.map_or(Ok(seen), Err)
    }

    fn guard(&mut self, moment: &Moment, limits: &Limits, seen: &[Seen]) {
        let Moment {
            now, view, sender, ..
        } = *moment;
        let pool = &view.pools[self.index];
        let life = match pool.pool.options.guard_life {
            0 => USUAL_LIFE,
            life => life,
        };
        if let Some(posted) = (self.posted.as_ref()).filter(|post| post.is_worth_repeating(now)) {
            self.unconfirmed.miss(posted.sequence);
            self.memory.forget_post();
        }
        let seconds = now.duration_since(self.started).as_secs_f64();
        let decision = match moment.moved {
            Some(_) => decide_on_move(&self.policy, &self.memory, seconds, seen),
            None => decide(&self.policy, life, &self.memory, seconds, seen),
        };
        self.memory = decision.memory;
        let Some(post) = decision.post else { return };
        let (keeper, sequence) = (sender.address(), self.sequence.next(now));
        let Some(room) = sender.room() else {
            // The next price or tick tries again.
            self.unconfirmed.miss(sequence);
            return self.memory.forget_post();
        };
        let quotes: Vec<_> = post.quotes().iter().copied().map(quote::encode).collect();
        let expires = view.time_at(now).saturating_add(life.into());
        let instruction =
            instruction::post_guard(&pool.pool, &keeper, sequence, expires, quotes.clone());
        let mut overrun = post.overrun;
        if self.unconfirmed.has_missed(pool.sequence) {
            overrun = overrun.max(stake::shown_overrun(pool, seen));
        }
        let stake = stake::dollars(pool, overrun).max(std::mem::take(&mut self.owed));
        let signed = sender.sign(instruction, limits, (view, now), stake, Some(self.index));
        let receipt = sender.send(room, signed);
        self.posted = Some(Posted::new(sequence, quotes, life, stake, receipt, now));
        if !sender.dry_run {
            self.unconfirmed.add(sequence, now);
        }
        let find = || moment.metrics.posts(&self.address, "sent");
        self.sent.get_or_insert_with(find).inc();
        if let Some((moved, place)) = moment.moved.zip(moment.samples.try_reserve().ok()) {
            place.send(Sample {
                pool: self.address,
                sequence,
                moved,
            });
        }
        match sender.dry_run {
            true => info!(pool = %self.address, "would post {}", describe(pool, &post)),
            false => debug!(pool = %self.address, sequence, "posted {}", describe(pool, &post)),
        }
    }

    fn withdraw(&mut self, moment: &Moment, limits: &Limits, halt: Halt) {
        let (view, sender) = (moment.view, moment.sender);
        self.memory.forget_post();
        // Naming another keeper has ended the post.
        let is_over = sender.dry_run || halt == Halt::NotKeeper;
        self.posted
            .take_if(|posted| is_over || posted.has_lapsed(moment.now));
        if let Some(posted) = &mut self.posted {
            posted.withdraw(sender, (view, moment.now), self.index, limits);
        }
    }
}

fn describe(view: &PoolView, post: &Post) -> String {
    let quotes = view.pool.assets().iter().zip(post.quotes());
    let quotes = quotes.map(|(asset, quote)| {
        format!(
            "{} {} to {}",
            asset.symbol, quote.bid as f32, quote.ask as f32
        )
    });
    quotes.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests;
