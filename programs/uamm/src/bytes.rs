//! Reads and compares bytes in place, for few compute units.

use anchor_lang::prelude::Pubkey;

/// The `N` bytes at `offset` of an account whose length is already known.
#[inline(always)]
pub(crate) fn field<const N: usize, const LEN: usize>(data: &[u8; LEN], offset: usize) -> &[u8; N] {
    data.get(offset..)
        .and_then(<[u8]>::first_chunk)
        .unwrap_or(&[0; N])
}

/// Compares a word at a time, where `==` would call the runtime's `memcmp`.
#[inline(always)]
pub(crate) fn same_bytes(a: &[u8; 32], b: &[u8; 32]) -> bool {
    let same = |at| u64::from_le_bytes(*field(a, at)) == u64::from_le_bytes(*field(b, at));
    same(0) && same(8) && same(16) && same(24)
}

#[inline(always)]
pub(crate) fn same_key(a: &Pubkey, b: &Pubkey) -> bool {
    same_bytes(a.as_array(), b.as_array())
}
