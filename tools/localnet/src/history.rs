//! A made-up past for a pool, so that the dApp has something to show.

use solana_signer::Signer;
use uamm_sdk::{address, instruction, History, HistoryEntry, Pubkey, Value, PROGRAM_ID};

use crate::{Error, Localnet, Result};

const HOUR: i64 = 3_600;
const DAY: i64 = 86_400;
/// The days that the account's ring holds, less today.
const MAX_DAYS: u16 = 179;
/// The mean fees of an hour, as a part of the pool: 0.02% a day.
const HOURLY_FEES: f64 = 0.000_2 / 24.0;
/// The largest move of the basket in an hour.
const HOURLY_MOVE: f64 = 0.004;

impl Localnet {
    /// Calls `record_history`.
    pub fn record_history(&self, pool: &Pubkey) -> Result<()> {
        let (pool, payer) = (self.snapshot(pool)?, self.issuer());
        let record = instruction::record_history(pool.pool(), &payer.pubkey());
        self.send(&[record], &[payer])?.success().map(drop)
    }

    /// Records a pool's first entry, and writes up to 179 days of made-up ones before it. It
    /// returns the time of that real entry, whose totals are made up too.
    pub fn make_up_history(&self, pool: &Pubkey, days: u16) -> Result<i64> {
        if !(1..=MAX_DAYS).contains(&days) {
            return Err(Error::Invalid(format!(
                "a made-up history is 1 to {MAX_DAYS} days long, not {days}"
            )));
        }
        self.record_history(pool)?;
        let snapshot = self.snapshot(pool)?;
        let worth = snapshot.report().map_err(Error::invalid)?.total_value;
        let fee = f64::from(snapshot.pool().settings.fee_ppm.max(1)) / 1e6;

        let address = address::history(&PROGRAM_ID, pool);
        let mut account = self.account(&address).unwrap_or_default();
        let data = &mut account.data[History::LEN - size_of::<History>()..];
        let mut history: History = bytemuck::pod_read_unaligned(data);
        let real = history.latest().copied().unwrap_or_default();
        let entries = past(real, days, worth.0 as f64 / Value::ONE.0 as f64, fee);
        let days = entries.chunk_by(|a, b| a.time / DAY == b.time / DAY);
        history.daily_count = fill(&mut history.daily, days.map(|day| day[0]));
        history.hourly_count = fill(&mut history.hourly, entries.into_iter());
        data.copy_from_slice(bytemuck::bytes_of(&history));
        self.set_account(&address, account)?;
        Ok(real.time)
    }
}

/// An entry for each hour, oldest first, which ends at the values of `last`.
fn past(last: HistoryEntry, days: u16, worth: f64, fee: f64) -> Vec<HistoryEntry> {
    let hours = i64::from(days) * 24;
    let (mut basket, mut against_holding, mut fees) = (1.0, 1.0, 0.0);
    let mut path = vec![(basket, against_holding, fees)];
    for _ in 0..hours {
        let earned = HOURLY_FEES * rand::random_range(0.2..1.8);
        // Arbitrage takes 30% of the fees in the mean, and more than all of them in some hours.
        let lost = HOURLY_FEES * 1.2 * rand::random::<f64>().powi(3);
        basket *= 1.0 + HOURLY_MOVE * rand::random_range(-1.0..1.0);
        against_holding *= 1.0 + earned - lost;
        fees += earned * worth;
        path.push((basket, against_holding, fees));
    }
    let scaled = |value: u64, by: f64| (value as f64 * by).round() as u64;
    let entry = |(hour, (then, gain, fees)): (i64, (f64, f64, f64))| HistoryEntry {
        time: last.time + hour * HOUR,
        share_value: scaled(last.share_value, then / basket * gain / against_holding),
        basket_value: scaled(last.basket_value, then / basket),
        volume: (fees / fee * 1e6) as u64,
        fees: (fees * 1e6) as u64,
    };
    (-hours..).zip(path).map(entry).collect()
}

/// Fills a ring as the program would have, and returns its count.
fn fill(ring: &mut [HistoryEntry], entries: impl Iterator<Item = HistoryEntry>) -> u32 {
    let mut count = 0;
    for entry in entries {
        ring[count % ring.len()] = entry;
        count += 1;
    }
    count as u32
}
