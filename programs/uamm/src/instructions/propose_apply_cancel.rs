//! The changes that wait for the pool's timelock.

use anchor_lang::prelude::*;

use super::manager_accounts::{load_known, Manage};
use crate::events::{
    ChangesApplied, ChangesProposed, SettingsApplied, SettingsCancelled, SettingsProposed,
};
use crate::state::{Change, Proposal};
use crate::{Detail, UammError};

pub fn propose_settings(ctx: Context<Manage>, proposal: Proposal) -> Result<()> {
    let mut pool = load_known(&ctx.accounts.pool)?;
    pool.propose(&proposal, &[], Clock::get()?.unix_timestamp)?;
    let effective_at = pool.pending.effective_at;
    emit!(SettingsProposed {
        pool: ctx.accounts.pool.key(),
        proposal,
        effective_at
    });
    Ok(())
}

pub fn propose_changes(ctx: Context<Manage>, changes: Vec<Change>) -> Result<()> {
    let (address, signer) = (ctx.accounts.pool.key(), ctx.accounts.manager.key());
    let mut pool = load_known(&ctx.accounts.pool)?;
    // With no timelock to wait for, another manager could change the terms just before the
    // creator's first deposit.
    if !pool.is_open() && signer != pool.creator {
        let signers = Detail::Keys {
            found: signer,
            expected: pool.creator,
        };
        return Err(UammError::NotCreator.with(signers).into());
    }
    pool.propose_changes(&changes, Clock::get()?.unix_timestamp)?;
    if pool.is_open() {
        let effective_at = pool.pending.effective_at;
        emit!(ChangesProposed {
            pool: address,
            changes,
            effective_at
        });
    } else {
        emit!(ChangesApplied {
            pool: address,
            changes
        });
    }
    Ok(())
}

pub fn apply(ctx: Context<Manage>) -> Result<()> {
    let mut pool = load_known(&ctx.accounts.pool)?;
    let (proposal, changes) = pool.apply_proposal(Clock::get()?.unix_timestamp)?;
    pool.invariant()?;
    emit!(SettingsApplied {
        pool: ctx.accounts.pool.key(),
        proposal
    });
    if !changes.is_empty() {
        emit!(ChangesApplied {
            pool: ctx.accounts.pool.key(),
            changes
        });
    }
    Ok(())
}

pub fn cancel(ctx: Context<Manage>) -> Result<()> {
    load_known(&ctx.accounts.pool)?.cancel_proposal()?;
    emit!(SettingsCancelled {
        pool: ctx.accounts.pool.key()
    });
    Ok(())
}
