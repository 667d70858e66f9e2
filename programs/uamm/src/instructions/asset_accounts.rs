//! The accounts through which one asset moves, and their checks.

use anchor_lang::prelude::*;

use super::account_data::{read_price, with_data};
use super::rate_accounts::RateAccounts;
use crate::bytes::same_key;
use crate::events::{Transfer, VaultWrittenDown};
use crate::external::{require_arrival, require_balance, user_balance, Reading, Vault};
use crate::plan::{AssetChange, Chain};
use crate::state::{Asset, Symbol};
use crate::token_calls::{tag, Call, TokenCalls};
use crate::{Checked, Detail, UammError};

/// The accounts for the asset at `index`. Each is checked where it is first used.
#[derive(Clone, Copy)]
pub struct AssetAccounts<'a, 'info> {
    pub index: usize,
    pub mint: Option<&'a AccountInfo<'info>>,
    pub vault: &'a AccountInfo<'info>,
    pub user: &'a AccountInfo<'info>,
    pub price: Option<&'a AccountInfo<'info>>,
    pub token_program: &'a AccountInfo<'info>,
}

/// The user who signed, and the pool.
#[derive(Clone, Copy)]
pub struct Parties<'a, 'info> {
    pub user: &'a AccountInfo<'info>,
    pub pool: &'a AccountInfo<'info>,
}

#[inline(always)]
pub fn require_key(
    error: UammError,
    symbol: &Symbol,
    found: &Pubkey,
    expected: &Pubkey,
) -> Checked<()> {
    if !same_key(found, expected) {
        return Err(error.of(
            *symbol,
            Detail::Keys {
                found: *found,
                expected: *expected,
            },
        ));
    }
    Ok(())
}

/// The balance of a user's account for a token, given as its symbol, mint and program.
#[inline(never)]
pub fn balance_of(
    token: (&Symbol, &Pubkey, &Pubkey),
    pool: &Pubkey,
    account: &AccountInfo,
) -> Checked<u64> {
    with_data(account, |data| {
        user_balance(token, pool, account.owner, data)
    })
}

impl<'info> AssetAccounts<'_, 'info> {
    #[inline(never)]
    fn read_vault(&self, asset: &Asset, epoch: u64) -> Checked<Vault> {
        let Asset { symbol, .. } = asset;
        require_key(UammError::WrongVault, symbol, self.vault.key, &asset.vault)?;
        require_key(
            UammError::WrongTokenProgram,
            symbol,
            self.token_program.key,
            asset.token_program(),
        )?;
        match self.mint {
            Some(mint) => require_key(UammError::WrongMint, symbol, mint.key, &asset.mint)?,
            None if asset.is_token_2022 != 0 => return Err(asset.refusal(UammError::MissingMint)),
            None => {}
        }
        with_data(self.vault, |vault| match self.mint {
            Some(mint) if asset.is_token_2022 != 0 => {
                with_data(mint, |mint| Vault::read(asset, vault, mint, epoch))
            }
            _ => Vault::read(asset, vault, &[], epoch),
        })
    }

    /// Moves a planned transfer from the user to the vault.
    #[inline(never)]
    pub fn pay_in(
        &self,
        calls: &mut TokenCalls<'info>,
        parties: Parties<'_, 'info>,
        asset: &Asset,
        change: &AssetChange,
    ) -> Result<()> {
        let Transfer { sent, received } = self.report_loss(parties, change);
        if sent == 0 {
            return Ok(());
        }
        require_balance(&asset.symbol, self.user_balance(parties, asset)?, sent)?;
        let call = self.transfer(asset, sent, [self.user, self.vault], parties.user);
        if asset.is_token_2022 == 0 {
            return calls.make(&call);
        }
        let before = with_data(self.vault, Vault::balance_in);
        calls.make(&call)?;
        let arrival = |vault: &[u8]| require_arrival(&asset.symbol, before, vault, received);
        Ok(with_data(self.vault, arrival)?)
    }

    /// Moves a planned transfer from the vault to the user.
    #[inline(never)]
    pub fn pay_out(
        &self,
        calls: &mut TokenCalls<'info>,
        parties: Parties<'_, 'info>,
        asset: &Asset,
        change: &AssetChange,
    ) -> Result<()> {
        let Transfer { sent, .. } = self.report_loss(parties, change);
        if sent == 0 {
            return Ok(());
        }
        self.user_balance(parties, asset)?;
        calls.make(&self.transfer(asset, sent, [self.vault, self.user], parties.pool))
    }

    /// Emits the write-down that a change includes, if any, and returns its transfer.
    fn report_loss(&self, parties: Parties, change: &AssetChange) -> Transfer {
        let lost = change.holding.lost;
        if lost > 0 {
            emit!(VaultWrittenDown {
                pool: *parties.pool.key,
                asset: self.index as u8,
                lost
            });
        }
        change.transfer
    }

    fn user_balance(&self, parties: Parties, asset: &Asset) -> Checked<u64> {
        balance_of(
            (&asset.symbol, &asset.mint, asset.token_program()),
            parties.pool.key,
            self.user,
        )
    }

    /// Token-2022 needs the mint for most extensions. SPL Token never does.
    fn transfer<'a>(
        &'a self,
        asset: &Asset,
        amount: u64,
        written: [&'a AccountInfo<'info>; 2],
        authority: &'a AccountInfo<'info>,
    ) -> Call<'a, 'info> {
        let mint = self
            .mint
            .filter(|_| asset.is_token_2022 != 0)
            .map(|mint| (mint, asset.decimals));
        let tag = if mint.is_some() {
            tag::TRANSFER_CHECKED
        } else {
            tag::TRANSFER
        };
        Call {
            program: self.token_program,
            tag,
            amount,
            written,
            mint,
            authority,
        }
    }
}

/// An instruction's accounts, as the chain that its plan reads.
pub struct AssetGroups<'a, 'info> {
    pub assets: Vec<AssetAccounts<'a, 'info>>,
    rates: RateAccounts<'a, 'info>,
    clock: Clock,
}

impl<'a, 'info> AssetGroups<'a, 'info> {
    pub fn new(
        assets: Vec<AssetAccounts<'a, 'info>>,
        rates: RateAccounts<'a, 'info>,
    ) -> Result<Self> {
        Ok(Self {
            assets,
            rates,
            clock: Clock::get()?,
        })
    }

    fn of(&self, index: usize) -> Checked<&AssetAccounts<'a, 'info>> {
        // Liquidity instructions give every asset in order, and the others give one or two.
        let in_place = self
            .assets
            .get(index)
            .filter(|accounts| accounts.index == index);
        let found =
            in_place.or_else(|| self.assets.iter().find(|accounts| accounts.index == index));
        Ok(found.ok_or(UammError::WrongAccountCount)?)
    }
}

impl Chain for AssetGroups<'_, '_> {
    fn now(&self) -> i64 {
        self.clock.unix_timestamp
    }

    fn vault(&self, index: usize, asset: &Asset) -> Checked<Vault> {
        self.of(index)?.read_vault(asset, self.clock.epoch)
    }

    fn reading(&self, index: usize, asset: &Asset) -> Checked<Reading> {
        let account = self.of(index)?.price.ok_or(UammError::WrongAccountCount)?;
        read_price(asset, account)
    }

    fn rate(&self, index: usize, rate: &Asset) -> Checked<Reading> {
        self.rates.read(index, rate)
    }
}
