//! The changes that wait for the pool's timelock.

use anchor_lang::prelude::*;

use super::manage::{load_known, Manage};
use crate::events::{SettingsApplied, SettingsCancelled, SettingsProposed};
use crate::state::Proposal;

pub fn propose(ctx: Context<Manage>, proposal: Proposal) -> Result<()> {
    let mut pool = load_known(&ctx.accounts.pool)?;
    pool.propose(&proposal, Clock::get()?.unix_timestamp)?;
    let effective_at = pool.pending.effective_at;
    emit!(SettingsProposed {
        pool: ctx.accounts.pool.key(),
        proposal,
        effective_at
    });
    Ok(())
}

pub fn apply(ctx: Context<Manage>) -> Result<()> {
    let mut pool = load_known(&ctx.accounts.pool)?;
    let proposal = pool.apply_proposal(Clock::get()?.unix_timestamp)?;
    pool.invariant()?;
    emit!(SettingsApplied {
        pool: ctx.accounts.pool.key(),
        proposal
    });
    Ok(())
}

pub fn cancel(ctx: Context<Manage>) -> Result<()> {
    load_known(&ctx.accounts.pool)?.take_proposal()?;
    emit!(SettingsCancelled {
        pool: ctx.accounts.pool.key()
    });
    Ok(())
}
