//! A post that was sent: what became of it, and its withdrawal.

use std::sync::Arc;
use std::time::{Duration, Instant};

use uamm_sdk::{instruction, GuardQuote};

use super::unconfirmed::LANDING;
use crate::cluster::{Limits, PoolView, Receipt, Sender, Signed, View, OLDEST_VIEW};

const RESEND_PERIOD: Duration = Duration::from_millis(500);
/// A post can live for 60 s, but a blockhash lasts about 30 s, and is some seconds old when it is used.
const RENEWAL_PERIOD: Duration = Duration::from_secs(15);

pub struct Posted {
    pub sequence: u64,
    quotes: Vec<GuardQuote>,
    at: Instant,
    life: Duration,
    /// The dollars that it bid for.
    pub stake: f64,
    receipt: Receipt,
    withdrawal: Option<Withdrawal>,
}

struct Withdrawal {
    transaction: Signed,
    signed: Instant,
    sent: Instant,
}

pub enum Fate {
    /// It, or its withdrawal, may still land.
    Pending,
    /// It is live, or a standby's later post is.
    Live,
    /// It, or an earlier post, is overdue.
    Lost,
    /// It expired, or a standby's later post was withdrawn.
    Ended,
    /// It was being withdrawn, and no longer stands.
    Withdrawn,
}

impl Posted {
    pub fn new(
        sequence: u64,
        quotes: Vec<GuardQuote>,
        life: u16,
        stake: f64,
        receipt: Receipt,
        at: Instant,
    ) -> Self {
        Self {
            sequence,
            quotes,
            at,
            life: Duration::from_secs(life.into()),
            stake,
            receipt,
            withdrawal: None,
        }
    }

    pub fn is_being_withdrawn(&self) -> bool {
        self.withdrawal.is_some()
    }

    /// Whether it has expired, if the cluster's clock has run.
    pub fn has_lapsed(&self, now: Instant) -> bool {
        now > self.at + self.life + LANDING
    }

    /// Whether no endpoint took it, and long enough ago to try another.
    pub fn is_worth_repeating(&self, now: Instant) -> bool {
        self.receipt.is_refused() && now >= self.at + RESEND_PERIOD
    }

    pub fn fate(&self, view: &PoolView, has_lost_any: bool) -> Fate {
        match (self.is_being_withdrawn(), view.sequence) {
            (true, shown) if shown > self.sequence => Fate::Withdrawn,
            (false, shown) if shown >= self.sequence && view.is_live => Fate::Live,
            (false, shown) if shown >= self.sequence => Fate::Ended,
            (false, _) if has_lost_any || view.asked > self.at + LANDING => Fate::Lost,
            _ => Fate::Pending,
        }
    }

    /// Sends the withdrawal, unless it has just been sent.
    ///
    /// It takes the number after this post. So it ends this post and any earlier one that is still
    /// on its way, and leaves a standby's later post alone.
    pub fn withdraw(
        &mut self,
        sender: &Arc<Sender>,
        (view, now): (&View, Instant),
        index: usize,
        limits: &Limits,
    ) {
        let expired = || {
            let (pool, quotes) = (&view.pools[index].pool, self.quotes.clone());
            instruction::post_guard(pool, &sender.address(), self.sequence + 1, 0, quotes)
        };
        let fresh = match &self.withdrawal {
            None => Some(sender.sign_withdrawal(expired(), limits, (view, now), index)),
            Some(old) if now < old.sent + RESEND_PERIOD => return,
            // An old view has no newer blockhash.
            Some(old) if now < old.signed + RENEWAL_PERIOD || view.age(now) > OLDEST_VIEW => None,
            Some(old) => {
                sender.renew_withdrawal(expired(), limits, (view, now), (index, old.signed))
            }
        };
        let fresh = fresh.map(|transaction| Withdrawal {
            transaction,
            signed: now,
            sent: now,
        });
        self.withdrawal = fresh.or(self.withdrawal.take());
        if let Some(withdrawal) = &mut self.withdrawal {
            withdrawal.sent = now;
            sender.send(sender.urgent_room(), withdrawal.transaction.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::testing::{blockhash_of, dry_sender, view_at};

    /// 5,000 lamports for the signature, 5,000 of bid, and 1,000 units at the least price.
    const FEE: u64 = 10_100;

    /// For a withdrawal that never lands: the second of its blockhash at each tenth second of a minute,
    /// and the lamports spent. `seen` gives the second of the newest view.
    fn withdraw_for_a_minute(lamports: u64, seen: fn(u8) -> u8) -> (Vec<u8>, u64) {
        let (start, sender) = (Instant::now(), dry_sender(1.0));
        let at = |second: u8| start + Duration::from_secs(second.into());
        sender.store.charge(1_000_000_000 - lamports, 0, start);
        let mut posted = Posted::new(2, Vec::new(), 60, 0.0, Receipt::default(), start);
        let used = Vec::from_iter((0..60).map(|second| {
            let view = view_at(at(seen(second)), seen(second));
            posted.withdraw(&sender, (&view, at(second)), 0, &Limits::GUESS);
            blockhash_of(&posted.withdrawal.as_ref().unwrap().transaction)
        }));
        let spent = lamports - sender.store.left(at(60));
        (used.into_iter().step_by(10).collect(), spent)
    }

    #[tokio::test]
    async fn a_withdrawal_gets_a_new_blockhash_well_before_the_old_one_is_30_seconds_old() {
        let expected = (vec![0, 0, 15, 30, 30, 45], 4 * FEE);
        assert_eq!(withdraw_for_a_minute(100 * FEE, |second| second), expected);
    }

    #[tokio::test]
    async fn a_withdrawal_is_not_signed_again_past_the_budget_nor_during_an_outage() {
        let short = withdraw_for_a_minute(3 * FEE - 1, |second| second);
        assert_eq!(short, (vec![0, 0, 15, 15, 15, 15], 2 * FEE));
        let outage =
            withdraw_for_a_minute(100 * FEE, |second| if second < 47 { 0 } else { second });
        assert_eq!(outage, (vec![0, 0, 0, 0, 0, 47], 2 * FEE));
    }

    #[test]
    fn only_a_refused_post_is_repeated_and_at_most_twice_a_second() {
        let (start, receipt) = (Instant::now(), Receipt::default());
        let posted = Posted::new(2, Vec::new(), 10, 0.0, receipt.clone(), start);
        let is_due = |millis| posted.is_worth_repeating(start + Duration::from_millis(millis));
        assert_eq!([0, 499, 500].map(is_due), [false; 3]);
        receipt.refuse();
        assert_eq!([0, 499, 500].map(is_due), [false, false, true]);
    }
}
