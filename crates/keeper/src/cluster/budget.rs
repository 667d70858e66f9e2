//! What may be spent in any 24 hours.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

pub const DAY: Duration = Duration::from_secs(86_400);
/// Fees are kept as sums over this long, and each sum counts until a day after its end.
const GRAIN: Duration = Duration::from_secs(600);

/// In lamports.
pub struct Budget {
    limit: u64,
    /// Each sum with its start, oldest first.
    sums: VecDeque<(Instant, u64)>,
    spent: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self {
            limit,
            sums: VecDeque::new(),
            spent: 0,
        }
    }

    pub fn left(&mut self, now: Instant) -> u64 {
        while let Some(&(_, sum)) =
            (self.sums.front()).filter(|(start, _)| now > *start + GRAIN + DAY)
        {
            self.spent -= sum;
            self.sums.pop_front();
        }
        self.limit.saturating_sub(self.spent)
    }

    pub fn spend(&mut self, lamports: u64, now: Instant) {
        match self.sums.back_mut() {
            Some((start, sum)) if now < *start + GRAIN => *sum += lamports,
            _ => self.sums.push_back((now, lamports)),
        }
        self.spent += lamports;
    }

    /// Takes back what was spent at `then`, on a transaction that no endpoint took.
    pub fn refund(&mut self, lamports: u64, then: Instant) {
        if let Some((_, sum)) = self.sums.iter_mut().rfind(|(start, _)| *start <= then) {
            let lamports = lamports.min(*sum);
            *sum -= lamports;
            self.spent -= lamports;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fee_counts_for_a_day_and_at_most_ten_minutes_more() {
        let (start, mut budget) = (Instant::now(), Budget::new(100));
        let minute = |minutes: u64| start + Duration::from_secs(60 * minutes);
        budget.spend(60, minute(0));
        budget.spend(10, minute(9));
        budget.spend(30, minute(600));
        assert_eq!(budget.left(minute(601)), 0);
        budget.refund(10, minute(9));
        assert_eq!(budget.left(minute(1_449)), 10);
        assert_eq!(budget.left(minute(1_451)), 70);
        assert_eq!(budget.left(minute(2_051)), 100);
    }
}
