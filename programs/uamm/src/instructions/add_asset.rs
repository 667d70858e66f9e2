use anchor_lang::prelude::*;
use anchor_lang::system_program::{self, Allocate, Assign};
use anchor_spl::token_interface::{self, GetAccountDataSize, InitializeAccount3, TokenInterface};
use bytemuck::Zeroable;

use crate::constants::VAULT_SEED;
use crate::events::AssetAdded;
use crate::external::{admit_mint, Reading};
use crate::state::{Asset, Pool, PriceSettings, Symbol};
use crate::{Detail, UammError};

/// What a creator says of a token.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Debug, PartialEq, Eq)]
pub struct NewAsset {
    /// A name for it: 1 to 12 printable ASCII characters, with no space.
    pub symbol: String,
    /// Its Pyth feed. All feeds of a pool must share one quote currency, which nothing can check.
    pub feed_id: [u8; 32],
    /// The usual account of that feed, for routers and wallets.
    pub price_account: Pubkey,
    /// Which prices the pool accepts, and its spread.
    pub price_settings: PriceSettings,
    /// Accepts a permanent delegate, a close authority, a pausable mint or a default account state.
    pub allow_issuer_powers: bool,
}

#[derive(Accounts)]
pub struct AddAsset<'info> {
    /// The pool's creator, who pays the vault's rent.
    #[account(mut)]
    pub creator: Signer<'info>,
    /// The pool.
    #[account(mut, dup, has_one = creator @ UammError::NotCreator)]
    pub pool: AccountLoader<'info, Pool>,
    /// The token's mint.
    /// CHECK: the token program must own it, and `admit_mint` reads it.
    pub mint: UncheckedAccount<'info>,
    /// The new vault.
    /// CHECK: its address is derived. It is made only after the mint is admitted, so that a mint is
    /// refused by name and not by the token program.
    #[account(mut, seeds = [VAULT_SEED, pool.key().as_ref(), mint.key().as_ref()], bump)]
    pub vault: UncheckedAccount<'info>,
    /// The mint's token program.
    pub token_program: Interface<'info, TokenInterface>,
    /// The system program.
    pub system_program: Program<'info, System>,
}

impl AddAsset<'_> {
    fn validate(&self, new: &NewAsset) -> Result<Asset> {
        self.pool.load()?.require_unopened()?;
        let symbol = Symbol::new(&new.symbol)?;
        if self.mint.owner != self.token_program.key {
            let programs = Detail::Keys {
                found: self.token_program.key(),
                expected: *self.mint.owner,
            };
            return Err(UammError::WrongTokenProgram.of(symbol, programs).into());
        }
        let allowed_powers = if new.allow_issuer_powers { u8::MAX } else { 0 };
        let mint = admit_mint(&symbol, &self.mint.try_borrow_data()?, allowed_powers)?;
        Ok(Asset {
            mint: self.mint.key(),
            vault: self.vault.key(),
            feed_id: new.feed_id,
            price_account: new.price_account,
            reading: Reading::NONE,
            price_settings: new.price_settings,
            symbol,
            decimals: mint.decimals,
            is_token_2022: (self.token_program.key() == anchor_spl::token_2022::ID).into(),
            issuer_powers: mint.issuer_powers,
            ..Zeroable::zeroed()
        })
    }

    /// Takes three steps where `create_account` would fail on an address that someone has funded.
    #[inline(never)]
    fn create_vault(&self, bump: u8) -> Result<()> {
        let (pool, mint, vault) = (
            self.pool.to_account_info(),
            self.mint.to_account_info(),
            self.vault.to_account_info(),
        );
        let (system, token) = (self.system_program.key(), self.token_program.key());
        let query = CpiContext::new(token, GetAccountDataSize { mint: mint.clone() });
        let size = token_interface::get_account_data_size(query, &[])?;

        let rent = Rent::get()?
            .minimum_balance(size as usize)
            .saturating_sub(vault.lamports());
        let funding = system_program::Transfer {
            from: self.creator.to_account_info(),
            to: vault.clone(),
        };
        system_program::transfer(CpiContext::new(system, funding), rent)?;
        let seeds: &[&[&[u8]]] = &[&[VAULT_SEED, pool.key.as_ref(), mint.key.as_ref(), &[bump]]];
        let allocation = Allocate {
            account_to_allocate: vault.clone(),
        };
        system_program::allocate(CpiContext::new_with_signer(system, allocation, seeds), size)?;
        let assignment = Assign {
            account_to_assign: vault.clone(),
        };
        system_program::assign(
            CpiContext::new_with_signer(system, assignment, seeds),
            &token,
        )?;

        let accounts = InitializeAccount3 {
            account: vault,
            mint,
            authority: pool,
        };
        token_interface::initialize_account3(CpiContext::new(token, accounts))
    }
}

pub fn handle(ctx: Context<AddAsset>, new: NewAsset) -> Result<()> {
    let asset = ctx.accounts.validate(&new)?;
    let mut pool = ctx.accounts.pool.load_mut()?;
    let index = pool.asset_count;
    pool.push_asset(&asset)?;
    pool.invariant()?;
    drop(pool);
    ctx.accounts.create_vault(ctx.bumps.vault)?;

    let Asset {
        mint,
        feed_id,
        price_account,
        price_settings,
        issuer_powers,
        ..
    } = asset;
    let pool = ctx.accounts.pool.key();
    emit!(AssetAdded {
        pool,
        asset: index,
        mint,
        feed_id,
        price_account,
        price_settings,
        issuer_powers
    });
    Ok(())
}
