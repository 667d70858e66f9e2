//! Swaps and a keeper's post, ahead of Anchor's dispatch.
//!
//! Each makes the same checks through the same functions as its Anchor handler, on accounts read in
//! place. Whatever is unusual or wrong is passed on before anything changes, so the errors and
//! their logs are Anchor's by construction.

mod entry;
mod general_swap;
mod post_guard;
mod runtime;
mod swap;
mod swap_parts;

use anchor_lang::Discriminator;
use runtime::Account;

use crate::bytes::same_key;
use crate::state::Pool;

#[inline(always)]
fn word(bytes: &[u8]) -> Option<u64> {
    bytes.first_chunk().copied().map(u64::from_le_bytes)
}

#[inline(always)]
fn load_pool(account: &mut Account) -> Option<&mut Pool> {
    if !same_key(account.owner(), &crate::ID) {
        return None;
    }
    let data: &mut [u8; Pool::LEN] = account.data_mut().try_into().ok()?;
    if word(data) != word(Pool::DISCRIMINATOR) {
        return None;
    }
    bytemuck::try_from_bytes_mut(&mut data[8..]).ok()
}
