//! Random histories, of pools that are new, old, recorded hourly and recorded now and then.

use bytemuck::Zeroable;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use uamm::constants::HISTORY_VERSION;
use uamm_sdk::{History, HistoryEntry};

use super::Dice;

const HOUR: i64 = 3_600;
const DAY: i64 = 24 * HOUR;

/// An endless series of histories, each with a time at which to read it.
pub fn histories(seed: u64) -> impl Iterator<Item = (History, i64)> {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
    std::iter::repeat_with(move || history(&mut dice))
}

fn history(dice: &mut Dice) -> (History, i64) {
    let mut history = History {
        version: HISTORY_VERSION,
        ..Zeroable::zeroed()
    };
    let mut entry = HistoryEntry {
        time: dice.between(1_700_000_000, 1_800_000_000),
        share_value: dice.bits(28, 62),
        basket_value: dice.bits(28, 62),
        ..Default::default()
    };
    let (longest_gap, trade_bits) = (
        dice.pick(&[HOUR, HOUR + 90, DAY, 9 * DAY]),
        dice.pick(&[1, 40, 40, 60]),
    );
    let mut day = None;
    for _ in 0..dice.pick(&[1, 2, 5, 24, 25, 26, 60, 300, 800]) {
        entry.time += dice.between(HOUR, longest_gap);
        entry.share_value = dice.part(entry.share_value, 990_000, 1_010_100);
        entry.basket_value = dice.part(entry.basket_value, 990_000, 1_010_000);
        let sold = dice.bits(1, trade_bits) - 1;
        entry.volume = entry.volume.saturating_add(sold);
        entry.fees = entry.fees.saturating_add(sold / 333);
        let mut kept = entry;
        kept.share_value *= u64::from(!dice.chance(0.01));
        kept.basket_value *= u64::from(!dice.chance(0.01));
        push(&mut history.hourly, &mut history.hourly_count, kept);
        if day.replace(entry.time / DAY) != day {
            push(&mut history.daily, &mut history.daily_count, kept);
        }
    }
    (
        history,
        entry.time + dice.pick(&[-5, 0, 60, HOUR, HOUR, DAY, DAY + 1]),
    )
}

fn push(ring: &mut [HistoryEntry], count: &mut u32, entry: HistoryEntry) {
    ring[*count as usize % ring.len()] = entry;
    *count += 1;
}
