//! `record_history` on any history bytes.

use bytemuck::Zeroable;
use uamm::plan::Chain;
use uamm::state::{History, Pool};

use crate::{code, Damage};

/// Records twice in one second: the first entry is the latest, and the second is refused.
pub fn check(pool: &Pool, chain: &impl Chain, damage: &Damage) {
    let Ok((reserves, prices)) = code(pool.valuation(chain)) else {
        return;
    };
    let mut bytes = damage.apply(bytemuck::bytes_of(&History::zeroed()).to_vec());
    bytes.resize(size_of::<History>(), 0);
    let mut history: History = bytemuck::pod_read_unaligned(&bytes);
    // At one entry an hour, a count cannot come near its limit.
    history.hourly_count %= 1 << 31;
    history.daily_count %= 1 << 31;
    let expected = code(history.entry_at(pool, &reserves, &prices, chain.now()));
    if code(history.record(pool, &reserves, &prices, chain.now())).is_ok() {
        assert_eq!(history.entries().last(), expected.ok().as_ref());
        assert!(code(history.record(pool, &reserves, &prices, chain.now())).is_err());
    }
}
