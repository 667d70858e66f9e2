//! The accounts that the manager's instructions share.

use std::cell::RefMut;

use anchor_lang::prelude::*;

use crate::state::Pool;
use crate::UammError;

#[derive(Accounts)]
pub struct Manage<'info> {
    /// The pool's manager.
    pub manager: Signer<'info>,
    /// The pool.
    #[account(mut, dup, has_one = manager @ UammError::NotManager)]
    pub pool: AccountLoader<'info, Pool>,
}

/// The pool, for a change that needs nothing of it but a layout that this code knows.
pub(super) fn load_known<'a>(pool: &'a AccountLoader<Pool>) -> Result<RefMut<'a, Pool>> {
    let pool = pool.load_mut()?;
    pool.require_known_version()?;
    Ok(pool)
}
