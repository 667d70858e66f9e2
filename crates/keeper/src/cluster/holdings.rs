//! A pool's reserves, and which of the endpoints' reports of them are true.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use uamm_policy::MAX_ASSETS;
use uamm_sdk::Pool;

use super::PERIOD;

/// How long a report waits for other endpoints to make the same one.
const PATIENCE: Duration = Duration::from_secs(20);
/// A deposit or a withdrawal in proportion rounds each amount by less than this many atoms.
const DUST: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holdings {
    supply: u64,
    reserves: [u64; MAX_ASSETS],
}

impl Holdings {
    pub fn of(pool: &Pool) -> Self {
        let mut reserves = [0; MAX_ASSETS];
        for (reserve, asset) in reserves.iter_mut().zip(pool.assets()) {
            *reserve = asset.reserve;
        }
        Self {
            supply: pool.supply,
            reserves,
        }
    }

    /// The atoms that trades have added to the shares that were held throughout, if there were any
    /// trades. A deposit or a withdrawal counts as one as far as it is out of proportion.
    pub fn traded_since(&self, before: &Self) -> Option<[f64; MAX_ASSETS]> {
        let most = self.supply.max(before.supply) as f64;
        let change = |index: usize| {
            let now = u128::from(self.reserves[index]) * u128::from(before.supply);
            let then = u128::from(before.reserves[index]) * u128::from(self.supply);
            let size = now.abs_diff(then) as f64 / most;
            if now < then {
                -size
            } else {
                size
            }
        };
        let changes: [f64; MAX_ASSETS] = std::array::from_fn(change);
        (changes.iter().any(|change| change.abs() >= DUST)).then_some(changes)
    }
}

struct Report {
    holdings: Holdings,
    first: Instant,
    /// A bit for each endpoint that has made it.
    endpoints: u32,
}

/// Reserves are believed once most endpoints have shown just those. A median would not do, as it
/// could take one token's reserve from before a swap and the other's from after it.
#[derive(Default)]
pub struct Reports {
    /// Oldest first.
    open: VecDeque<Report>,
    pub believed: Option<(Holdings, Instant)>,
}

impl Reports {
    /// Takes in what one of `witnesses` endpoints showed, when it was asked then.
    pub fn hear(&mut self, endpoint: usize, holdings: Holdings, asked: Instant, witnesses: usize) {
        if self.believed.is_some_and(|(known, _)| known == holdings) {
            return;
        }
        self.open.retain(|report| asked < report.first + PATIENCE);
        let found = self.open.iter().position(|it| it.holdings == holdings);
        let place = found.unwrap_or(self.open.len());
        self.open.extend(found.is_none().then_some(Report {
            holdings,
            first: asked,
            endpoints: 0,
        }));
        let report = &mut self.open[place];
        report.endpoints |= 1 << endpoint;
        if 2 * report.endpoints.count_ones() as usize > witnesses {
            // It happened at some time since the reading before.
            let about = report.first.checked_sub(PERIOD / 2).unwrap_or(report.first);
            self.believed = Some((holdings, about));
            self.open.drain(..=place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holdings(supply: u64, first: u64, second: u64) -> Holdings {
        let mut reserves = [0; MAX_ASSETS];
        (reserves[0], reserves[1]) = (first, second);
        Holdings { supply, reserves }
    }

    #[test]
    fn only_what_is_out_of_proportion_is_a_trade() {
        let before = holdings(1_000, 5_000, 8_000);
        let traded = |after: Holdings| after.traded_since(&before).map(|it| (it[0], it[1]));
        assert_eq!(traded(before), None);
        assert_eq!(traded(holdings(1_000, 5_100, 7_850)), Some((100.0, -150.0)));
        assert_eq!(traded(holdings(3_000, 15_001, 24_001)), None);
        assert_eq!(traded(holdings(100, 500, 801)), None);
        // The old shares own half of 17,000 and 8,000, where they owned 5,000 and 8,000.
        assert_eq!(
            traded(holdings(2_000, 17_000, 8_000)),
            Some((3_500.0, -4_000.0))
        );
        // The shares that stay owned 4,500 and 7,200.
        assert_eq!(traded(holdings(900, 5_000, 6_400)), Some((500.0, -800.0)));
        let most = holdings(u64::MAX, u64::MAX, 0);
        assert_eq!(most.traded_since(&most), None);
    }

    #[test]
    fn reserves_are_believed_when_most_have_shown_them_even_at_different_times() {
        let (start, mut reports) = (Instant::now(), Reports::default());
        let mut hear = |second: u64, endpoint, reserve| {
            let asked = start + Duration::from_secs(second);
            reports.hear(endpoint, holdings(1, reserve, 0), asked, 3);
            let (believed, at) = reports.believed?;
            Some((believed.reserves[0], (at - start).as_millis()))
        };
        // The third lies, and the second is a reading behind the first.
        assert_eq!([hear(1, 3, 99), hear(1, 1, 10), hear(2, 3, 99)], [None; 3]);
        assert_eq!([hear(2, 1, 11), hear(2, 2, 10)], [None, Some((10, 500))]);
        assert_eq!(hear(3, 1, 12), Some((10, 500)));
        assert_eq!(hear(3, 2, 11), Some((11, 1_500)));
        assert_eq!(hear(4, 3, 10), Some((11, 1_500)));
    }
}
