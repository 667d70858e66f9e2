use anchor_lang::prelude::*;
use anchor_spl::token::{Mint, Token};
use uamm_math::SHARE_DECIMALS;

use crate::constants::{POOL_SEED, POOL_VERSION, SHARE_MINT_SEED};
use crate::events::PoolCreated;
use crate::state::{Pool, Settings};

#[derive(Accounts)]
#[instruction(index: u16)]
pub struct CreatePool<'info> {
    /// Pays the rent, and becomes the manager.
    #[account(mut)]
    pub creator: Signer<'info>,
    /// The new pool.
    #[account(
        init,
        payer = creator,
        space = Pool::LEN,
        seeds = [POOL_SEED, creator.key().as_ref(), &index.to_le_bytes()],
        bump,
    )]
    pub pool: AccountLoader<'info, Pool>,
    /// Its share mint. The pool is the only authority, and nobody can freeze a share.
    #[account(
        init,
        payer = creator,
        seeds = [SHARE_MINT_SEED, pool.key().as_ref()],
        bump,
        mint::decimals = SHARE_DECIMALS,
        mint::authority = pool,
    )]
    pub share_mint: Account<'info, Mint>,
    /// SPL Token.
    pub token_program: Program<'info, Token>,
    /// The system program.
    pub system_program: Program<'info, System>,
}

pub fn handle(
    ctx: Context<CreatePool>,
    index: u16,
    settings: Settings,
    timelock: u32,
) -> Result<()> {
    let creator = ctx.accounts.creator.key();
    let mut pool = ctx.accounts.pool.load_init()?;
    pool.version = POOL_VERSION;
    pool.bump = ctx.bumps.pool;
    pool.index = index;
    pool.creator = creator;
    pool.manager = creator;
    pool.share_mint = ctx.accounts.share_mint.key();
    pool.timelock = timelock;
    pool.settings = settings.into();
    pool.invariant()?;
    emit!(PoolCreated {
        pool: ctx.accounts.pool.key(),
        creator,
        index,
        settings,
        timelock
    });
    Ok(())
}
