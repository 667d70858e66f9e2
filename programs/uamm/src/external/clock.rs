use anchor_lang::prelude::*;

use crate::bytes::{field, same_key};

/// The clock sysvar.
pub(crate) static CLOCK: Pubkey = pubkey!("SysvarC1ock11111111111111111111111111111111");

// It is five words: the slot, the epoch's start, the epoch, the next epoch and the time.
#[allow(dead_code, reason = "only the lean entries read it")]
pub(crate) const EPOCH: usize = 16;
pub(crate) const UNIX_TIME: usize = 32;
const LEN: usize = 40;

/// The cluster's Unix time, where this account is the clock. That costs a tenth of asking the runtime.
#[inline(always)]
pub(crate) fn clock_time(key: &Pubkey, data: &[u8]) -> Option<i64> {
    let data: &[u8; LEN] = data.first_chunk().filter(|_| same_key(key, &CLOCK))?;
    Some(i64::from_le_bytes(*field(data, UNIX_TIME)))
}
