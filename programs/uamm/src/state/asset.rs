use anchor_lang::prelude::*;
use uamm_math::{Atoms, Error as MathError, OraclePrice, Price, Shares, PPM};

use crate::external::Reading;
use crate::state::{PendingAssetSettings, PriceSettings, Symbol};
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
    /// The reserve below which buyers pay slippage (`T`): the basket, scaled to the supply.
    pub target: u64,
    /// The target at a supply of the pool's `basket_shares`.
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
    /// Zero, kept for later versions.
    pub padding: u8,
    /// Zeros, kept for later versions.
    pub reserved: [u64; 5],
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

    /// The offered reading if it is newer than the stored one, so that nobody steps back in time.
    #[inline(always)]
    pub fn newest(&self, offered: Reading) -> Reading {
        if offered.publish_time > self.reading.publish_time {
            offered
        } else {
            self.reading
        }
    }

    /// Checks a reading at the Unix time `now`, and adds this asset's spread.
    #[inline(always)]
    pub fn price(&self, reading: &Reading, now: i64) -> Checked<Price> {
        let Reading {
            price,
            confidence,
            exponent,
            publish_time,
            ..
        } = *reading;
        let age = now.saturating_sub(publish_time);
        let oracle = OraclePrice {
            price,
            confidence,
            exponent,
        };
        match Price::new(oracle, self.decimals, age, &self.price_settings.into()) {
            Ok(price) => Ok(price),
            Err(error) => Err(self.price_refusal(error, oracle, age)),
        }
    }

    #[inline(always)]
    fn price_refusal(&self, error: MathError, oracle: OraclePrice, age: i64) -> Refusal {
        let PriceSettings {
            max_age,
            max_confidence_ppm,
            ..
        } = self.price_settings;
        let detail = match error {
            MathError::PriceStale | MathError::PriceInFuture => Detail::Limit {
                found: age.unsigned_abs(),
                limit: max_age.into(),
            },
            MathError::PriceUncertain | MathError::SpreadTooWide => {
                let scaled = u128::from(oracle.confidence) * u128::from(PPM);
                let found = scaled.div_ceil(oracle.price.unsigned_abs().max(1).into());
                let found = found.try_into().unwrap_or(u64::MAX);
                match error {
                    MathError::SpreadTooWide => Detail::Spread {
                        confidence_ppm: found,
                        age,
                    },
                    _ => Detail::Limit {
                        found,
                        limit: max_confidence_ppm.into(),
                    },
                }
            }
            MathError::PriceExponentOutOfRange => Detail::Found(oracle.exponent.into()),
            _ => Detail::Found(oracle.price),
        };
        UammError::from(error).of(self.symbol, detail)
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
