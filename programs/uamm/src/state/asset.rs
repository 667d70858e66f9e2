use anchor_lang::prelude::*;
use uamm_math::{Atoms, Shares};

use crate::reading::Reading;
use crate::state::{AssetOptions, PendingAssetSettings, PriceSettings, Symbol};
use crate::{Checked, Detail, Refusal, UammError};

/// One token of a pool. Amounts are in atoms.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct Asset {
    /// The token's mint.
    pub mint: Pubkey,
    /// The pool's token account for it.
    pub vault: Pubkey,
    /// Its Pyth feed, which never changes.
    pub feed_id: [u8; 32],
    /// The usual price account, for routers and wallets. Any update of the feed serves as well.
    pub price_account: Pubkey,
    /// What the shareholders own (`R`). A gift to the vault does not count.
    pub reserve: u64,
    /// The reserve below which buyers pay slippage (`T`): the basket, scaled to the supply and
    /// raised as the pool earns.
    pub target: u64,
    /// The amount that the pool's `basket_shares` stand for, as deposited or last proposed.
    pub basket: u64,
    /// What the vault holds for the manager, beside the reserve.
    pub manager_fees: u64,
    /// The newest price that the pool has used.
    pub reading: Reading,
    /// Which prices the pool accepts, and its spread.
    pub price_settings: PriceSettings,
    /// This asset's part of the pending proposal.
    pub pending: PendingAssetSettings,
    /// The name that the creator gave it.
    pub symbol: Symbol,
    /// The mint's decimals.
    pub decimals: u8,
    /// 1 for a Token-2022 mint, and 0 for an SPL Token one.
    pub is_token_2022: u8,
    /// The issuer's powers that the creator allowed: 1 for a permanent delegate, 2 for a close
    /// authority, 4 for a pausable mint and 8 for a default account state.
    pub issuer_powers: u8,
    /// The power of ten that scales `guard_bid` and `guard_ask`.
    pub guard_exponent: i8,
    /// The keeper's latest bid for a whole token.
    pub guard_bid: u64,
    /// The keeper's latest ask for a whole token.
    pub guard_ask: u64,
    /// All that swaps have sold of it to the pool. It wraps around at 2⁶⁴.
    pub volume: u64,
    /// The options in force.
    pub options: AssetOptions,
    /// The options that the pending proposal would put into force.
    pub pending_options: AssetOptions,
}

/// How a vault's balance is divided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Holding {
    /// The shareholders' part.
    pub reserve: u64,
    /// The manager's part.
    pub manager_fees: u64,
    /// How much less the vault holds than the pool had recorded.
    pub lost: u64,
}

impl Asset {
    /// The program that owns the mint and the vault.
    #[inline(always)]
    pub fn token_program(&self) -> &'static Pubkey {
        match self.is_token_2022 {
            0 => &anchor_spl::token::ID,
            _ => &anchor_spl::token_2022::ID,
        }
    }

    /// The recorded amounts, cut to what the vault really holds. The manager's fees go first.
    #[inline(always)]
    pub fn holding(&self, balance: u64) -> Holding {
        let Self {
            reserve,
            manager_fees,
            ..
        } = *self;
        if balance >= reserve && balance - reserve >= manager_fees {
            return Holding {
                reserve,
                manager_fees,
                lost: 0,
            };
        }
        let left = reserve.min(balance);
        let lost = reserve.saturating_add(manager_fees).saturating_sub(balance);
        Holding {
            reserve: left,
            manager_fees: balance - left,
            lost,
        }
    }

    /// The target at `supply`, for a basket that has `amount` of this token for `basket_shares`.
    pub(crate) fn target_of(&self, amount: u64, basket_shares: u64, supply: u64) -> Checked<u64> {
        match uamm_math::target(Atoms(amount), Shares(basket_shares), Shares(supply)) {
            Ok(target) => Ok(target.0),
            Err(error) => Err(self.refusal(error)),
        }
    }

    /// An error that concerns this token.
    #[inline(always)]
    pub(crate) fn refusal(&self, error: impl Into<UammError>) -> Refusal {
        error.into().of(self.symbol, Detail::None)
    }
}

impl Symbol {
    /// Takes 1 to 12 printable ASCII characters, with no space.
    pub fn new(text: &str) -> Checked<Self> {
        let mut symbol = Self::NONE;
        let printable = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic());
        match symbol.bytes.get_mut(..text.len()) {
            Some(bytes) if printable => bytes.copy_from_slice(text.as_bytes()),
            _ => return Err(UammError::InvalidSymbol.into()),
        }
        Ok(symbol)
    }
}
