use anchor_lang::prelude::*;

use super::mint::TransferRules;
use crate::bytes::{field, same_bytes, same_key};
use crate::constants::MAX_TRANSFER_FEE_BPS;
use crate::events::Transfer;
use crate::state::{Asset, Symbol};
use crate::{Checked, Detail, UammError};

// The layout that both token programs share.
const MINT: usize = 0;
const AUTHORITY: usize = 32;
const AMOUNT: usize = 64;
const STATE: usize = 108;
const LEN: usize = 165;

const FROZEN: u8 = 2;

/// A vault's balance, and what its token does to a transfer now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vault {
    /// What the vault holds, gifts included.
    pub balance: u64,
    rules: TransferRules,
}

impl Vault {
    /// Reads an asset's vault and mint in `epoch`. An SPL Token mint is not read, and can be empty.
    #[inline(always)]
    pub fn read(asset: &Asset, vault: &[u8], mint: &[u8], epoch: u64) -> Checked<Self> {
        let vault: &[u8; LEN] = vault
            .first_chunk()
            .ok_or_else(|| asset.refusal(UammError::MalformedToken))?;
        let mut rules = TransferRules::default();
        if asset.is_token_2022 != 0 && !mint.is_empty() {
            rules = TransferRules::read(&asset.symbol, mint, epoch)?;
        }
        if vault[STATE] == FROZEN {
            rules.obstacle = Some(UammError::VaultFrozen);
        }
        Ok(Self {
            balance: u64::from_le_bytes(*field(vault, AMOUNT)),
            rules,
        })
    }

    /// The balance in the data of a vault that has been read.
    #[inline(always)]
    pub(crate) fn balance_in(vault: &[u8]) -> u64 {
        let vault: Option<&[u8; LEN]> = vault.first_chunk();
        vault.map_or(0, |vault| u64::from_le_bytes(*field(vault, AMOUNT)))
    }

    /// Refuses a token that cannot move: a frozen vault, a paused mint or a live hook.
    #[inline(always)]
    pub fn require_movable(&self, asset: &Asset) -> Checked<()> {
        self.rules
            .obstacle
            .map_or(Ok(()), |error| Err(asset.refusal(error)))
    }

    /// Refuses a token that its transfer fee has all but stranded. Shares count it at its full
    /// price, so whoever took another token for theirs would leave it to the rest.
    pub fn require_modest_fee(&self, asset: &Asset) -> Checked<()> {
        let Some(fee) = self.rules.fee else {
            return Ok(());
        };
        match u16::from(fee.transfer_fee_basis_points) {
            ..=MAX_TRANSFER_FEE_BPS => Ok(()),
            _ if u64::from(fee.maximum_fee) == 0 => Ok(()),
            found => Err(UammError::TransferFeeTooHigh.limit(
                asset.symbol,
                found.into(),
                MAX_TRANSFER_FEE_BPS.into(),
            )),
        }
    }

    /// A transfer of `sent`.
    #[inline(always)]
    pub fn sending(&self, asset: &Asset, sent: u64) -> Checked<Transfer> {
        let Some(fee) = self.rules.fee else {
            return Ok(Transfer {
                sent,
                received: sent,
            });
        };
        let received = fee.calculate_post_fee_amount(sent);
        Ok(Transfer {
            sent,
            received: received.ok_or_else(|| asset.refusal(UammError::Overflow))?,
        })
    }

    /// The least transfer of which `received` arrives.
    #[inline(always)]
    pub fn delivering(&self, asset: &Asset, received: u64) -> Checked<Transfer> {
        let Some(fee) = self.rules.fee else {
            return Ok(Transfer {
                sent: received,
                received,
            });
        };
        let sent = fee.calculate_pre_fee_amount(received);
        self.sending(
            asset,
            sent.ok_or_else(|| asset.refusal(UammError::Overflow))?,
        )
    }
}

/// The balance of a user's token account, once it is known to hold `mint` and not to be the pool's.
/// Who may spend from it is the token program's to check, so a delegate can trade.
#[inline(always)]
pub(crate) fn user_balance(
    (symbol, mint, token_program): (&Symbol, &Pubkey, &Pubkey),
    pool: &Pubkey,
    owner: &Pubkey,
    data: &[u8],
) -> Checked<u64> {
    let account: &[u8; LEN] = match data.first_chunk() {
        Some(account) if same_key(owner, token_program) => account,
        _ => {
            let owners = Detail::Keys {
                found: *owner,
                expected: *token_program,
            };
            return Err(UammError::WrongTokenAccount.of(*symbol, owners));
        }
    };
    let found = field(account, MINT);
    if !same_bytes(found, mint.as_array()) {
        let mints = Detail::Keys {
            found: (*found).into(),
            expected: *mint,
        };
        return Err(UammError::WrongTokenAccount.of(*symbol, mints));
    }
    if same_bytes(field(account, AUTHORITY), pool.as_array()) {
        return Err(UammError::TokenAccountIsPools.of(*symbol, Detail::None));
    }
    Ok(u64::from_le_bytes(*field(account, AMOUNT)))
}

#[inline(always)]
pub(crate) fn require_balance(symbol: &Symbol, balance: u64, needed: u64) -> Checked<()> {
    if balance < needed {
        return Err(UammError::InsufficientBalance.limit(*symbol, balance, needed));
    }
    Ok(())
}

/// A plan takes a transfer's fee from the mint. Crediting the rest is safe only if the vault agrees.
#[inline(always)]
pub(crate) fn require_arrival(
    symbol: &Symbol,
    before: u64,
    vault: &[u8],
    planned: u64,
) -> Checked<()> {
    match Vault::balance_in(vault).saturating_sub(before) {
        arrived if arrived == planned => Ok(()),
        arrived => Err(UammError::TransferMismatch.limit(*symbol, arrived, planned)),
    }
}
