use bytemuck::Zeroable;

use super::fixture::{limit, Fixture, Refused, NOW};
use crate::state::{Basket, History, HistoryEntry};
use crate::Checked;
use crate::UammError::*;

const HOUR: i64 = 3_600;
const DOLLAR: u64 = 1_000_000_000;

impl Fixture {
    /// Records an entry so many seconds later, with A at this many dollars.
    fn record(&mut self, history: &mut History, later: i64, dollars: i64) -> Checked<HistoryEntry> {
        self.now += later;
        self.tokens[0].reading.price = dollars * 1_000_000;
        for token in &mut self.tokens {
            token.reading.publish_time = self.now;
        }
        let (reserves, prices) = self.pool.valuation(self)?;
        history.record(&self.pool, &reserves, &prices, self.now)?;
        Ok(*history.latest().unwrap())
    }
}

#[test]
fn an_entry_has_a_shares_worth_its_baskets_and_the_running_totals() {
    let (mut fixture, history) = (Fixture::new(), &mut History::zeroed());
    fixture.pool.settings.fee_ppm = 3_000;
    // The counter of A wraps before the second entry.
    fixture.pool.assets[0].volume = u64::MAX;
    history.volumes[0] = u64::MAX - 500;
    let first = HistoryEntry {
        time: NOW,
        share_value: DOLLAR,
        basket_value: DOLLAR,
        volume: 1_000,
        fees: 3,
    };
    assert_eq!(fixture.record(history, 0, 2), Ok(first));

    fixture = fixture.with_reserves(&[1_100_000, 1_900_000]);
    (fixture.pool.assets[0].volume, fixture.pool.assets[1].volume) = (9_999, 20_000);
    let second = HistoryEntry {
        time: NOW + HOUR,
        share_value: DOLLAR * (4_400 + 1_900) / 4_000,
        basket_value: DOLLAR * (4_000 + 2_000) / 4_000,
        volume: 1_000 + 60_000,
        fees: 3 + 180,
    };
    assert_eq!(fixture.record(history, HOUR, 4), Ok(second));
    assert_eq!(history.entries(), [first, second]);
}

#[test]
fn a_new_basket_takes_over_at_the_old_ones_worth() {
    let (mut fixture, history) = (Fixture::new(), &mut History::zeroed());
    fixture.record(history, 0, 2).unwrap();
    let (amounts, shares) = (vec![3, 4], 5);
    fixture
        .pool
        .set_basket(&Basket { amounts, shares })
        .unwrap();
    // The old basket gains a half as A goes to $4, and the new one goes from 16 to 28 at $8.
    let values = [4, 8].map(|dollars| fixture.record(history, HOUR, dollars).unwrap().basket_value);
    assert_eq!(values[0], DOLLAR * 3 / 2);
    assert!(
        values[1].abs_diff(DOLLAR * 3 / 2 * 28 / 16) <= 1,
        "{values:?}"
    );
}

#[test]
fn entries_are_an_hour_apart_and_of_a_known_layout() {
    let (mut fixture, history) = (Fixture::new(), &mut History::zeroed());
    fixture.record(history, 0, 2).unwrap();
    let early = fixture.record(history, HOUR - 1, 2);
    assert_eq!(early.refused(HistoryTooSoon, ""), limit(3_599, 3_600));
    history.version = 2;
    fixture
        .record(history, 1, 2)
        .refused(UnsupportedVersion, "");
    assert_eq!(History::LEN, 8 + 256 + 40 * (48 + 180));
}

#[test]
fn the_rings_keep_the_latest_48_entries_and_the_first_of_180_days() {
    let (mut fixture, history) = (Fixture::new(), &mut History::zeroed());
    assert_eq!((history.latest(), history.entries()), (None, vec![]));
    // Two entries a day, from a midnight.
    fixture.now -= NOW % (24 * HOUR);
    let mut times = vec![];
    for _ in 0..2 * 200 {
        times.push(
            fixture
                .record(history, 12 * HOUR * i64::from(!times.is_empty()), 2)
                .unwrap()
                .time,
        );
    }
    let (older, latest) = times[2 * 20..].split_at(2 * 180 - 48);
    let kept = older.iter().step_by(2).chain(latest).copied();
    assert!(history.entries().iter().map(|entry| entry.time).eq(kept));
}
