//! Any other usual swap: of Token-2022 tokens, of tokens with rates, or of two that share a feed.

use anchor_lang::prelude::*;
use anchor_lang::solana_program::entrypoint::SUCCESS;

use super::load_pool;
use super::runtime::{self, Account, GeneralInput, ReadOnly};
use super::swap_parts::{
    self, have_their_roles, is_usual, read_order, report, transfer_both, EventBytes,
};
use crate::bytes::same_key;
use crate::external::{require_arrival, Reading, Vault};
use crate::plan::{form, Chain};
use crate::state::{Asset, Pool, PoolSigner};
use crate::token_calls::{has_batch, tag};
use crate::{Checked, UammError};

// Positions among the accounts that follow the vaults.
const TOKEN_PROGRAM: usize = 2;
const SELL_MINT: usize = 3;
const BUY_TOKEN_PROGRAM: usize = 5;
const RATES: usize = 6;

/// How one token moves.
#[derive(Clone, Copy)]
struct Token<'a> {
    program: &'a Account,
    /// A Token-2022 mint, and its decimals.
    mint: Option<(&'a Account, u8)>,
}

/// The accounts that the plan reads for one asset.
#[derive(Clone, Copy)]
struct Side<'a> {
    vault: &'a Account,
    mint: &'a [u8],
    price: &'a Account,
    rate: Option<&'a Account>,
}

struct SwapAccounts<'a> {
    now: i64,
    epoch: u64,
    sell: usize,
    sides: [Side<'a>; 2],
}

impl SwapAccounts<'_> {
    #[inline(always)]
    fn side(&self, index: usize) -> Side<'_> {
        let [selling, buying] = self.sides;
        if index == self.sell {
            selling
        } else {
            buying
        }
    }
}

impl Chain for SwapAccounts<'_> {
    #[inline(always)]
    fn now(&self) -> i64 {
        self.now
    }

    #[inline(always)]
    fn vault(&self, index: usize, asset: &Asset) -> Checked<Vault> {
        let side = self.side(index);
        Vault::read(asset, side.vault.data(), side.mint, self.epoch)
    }

    #[inline(always)]
    fn reading(&self, index: usize, asset: &Asset) -> Checked<Reading> {
        read_price(asset, self.side(index).price)
    }

    #[inline(always)]
    fn rate(&self, index: usize, rate: &Asset) -> Checked<Reading> {
        read_price(
            rate,
            self.side(index).rate.ok_or(UammError::WrongRateAccount)?,
        )
    }
}

#[inline(always)]
fn read_price(asset: &Asset, account: &Account) -> Checked<Reading> {
    Reading::read(asset, account.owner(), account.data())
}

/// An optional account, unless it is left out or the program's id stands in its place.
#[inline(always)]
fn optional(later: &[ReadOnly], position: usize) -> Option<&Account> {
    let account = later.get(position)?;
    (!same_key(account.key(), &crate::ID)).then_some(account)
}

impl<'a> Token<'a> {
    /// `None` unless the program is the asset's, and the mint is given exactly where it is needed.
    #[inline(always)]
    fn of(asset: &Asset, program: &'a Account, mint: Option<&'a Account>) -> Option<Self> {
        let is_right = match mint {
            Some(mint) => asset.is_token_2022 != 0 && same_key(mint.key(), &asset.mint),
            None => asset.is_token_2022 == 0,
        };
        let mint = mint.map(|mint| (mint, asset.decimals));
        (is_right && same_key(program.key(), asset.token_program()))
            .then_some(Self { program, mint })
    }

    #[inline(always)]
    fn side(&self, vault: &'a Account, price: &'a Account, rate: Option<&'a Account>) -> Side<'a> {
        Side {
            vault,
            mint: self.mint.map_or(&[], |(mint, _)| mint.data()),
            price,
            rate,
        }
    }

    #[inline(never)]
    fn transfer(
        &self,
        [from, to]: [&mut Account; 2],
        authority: &Account,
        amount: u64,
        signer: &PoolSigner,
    ) {
        let (program, seeds) = (self.program.key(), &signer.seeds());
        let (from, to, authority) = (from.written(), to.written(), authority.signing());
        let mut data = [tag::TRANSFER; 10];
        data[1..9].copy_from_slice(&amount.to_le_bytes());
        match self.mint {
            Some((mint, decimals)) => {
                (data[0], data[9]) = (tag::TRANSFER_CHECKED, decimals);
                runtime::invoke(program, [from, mint.read(), to, authority], &data, seeds);
            }
            None => runtime::invoke(program, [from, to, authority], &data[..9], seeds),
        }
    }
}

#[inline(never)]
fn balance_of(account: &Account, asset: &Asset, pool: &Pubkey) -> Option<u64> {
    swap_parts::balance_of(account, asset, pool)
}

/// The accounts of the rates of the assets sold and bought, where exactly those are given.
#[inline(always)]
fn rate_accounts<'a>(
    pool: &Pool,
    (sell, buy): (usize, usize),
    later: &'a [ReadOnly],
) -> Option<[Option<&'a Account>; 2]> {
    let given = later.get(RATES..).unwrap_or_default();
    match (pool.rate(sell), pool.rate(buy), given) {
        (None, None, []) => Some([None, None]),
        (Some(_), None, [sold]) => Some([Some(sold), None]),
        (None, Some(_), [bought]) => Some([None, Some(bought)]),
        (Some(_), Some(_), [sold, bought]) => Some([Some(sold), Some(bought)]),
        _ => None,
    }
}

/// Makes the swap and returns the program's status, or returns `None` having changed nothing.
#[inline(always)]
pub fn attempt(mut input: GeneralInput) -> Option<u64> {
    let (input, later) = input.parts();
    let order = read_order(input.data)?;
    let [trader, pool_account, source, destination, sell_vault, buy_vault] = &mut input.accounts;
    let parties = [
        &*trader,
        pool_account,
        source,
        destination,
        sell_vault,
        buy_vault,
    ];
    if !same_key(input.program_id, &crate::ID) || !have_their_roles(parties) {
        return None;
    }

    let pool_key = pool_account.key();
    let pool = load_pool(pool_account)?;
    let sell = pool.index_of_vault(sell_vault.key()).ok()?;
    let buy = pool.index_of_vault(buy_vault.key()).ok()?;
    let (sold, bought) = (pool.asset(sell).ok()?, pool.asset(buy).ok()?);
    let [sell_rate, buy_rate] = rate_accounts(pool, (sell, buy), later)?;
    let [sell_price, buy_price, program] = later.first_chunk::<{ TOKEN_PROGRAM + 1 }>()?;
    let other_program = optional(later, BUY_TOKEN_PROGRAM);
    let selling = Token::of(sold, program, optional(later, SELL_MINT))?;
    let buying = Token::of(
        bought,
        other_program.unwrap_or(program),
        optional(later, SELL_MINT + 1),
    )?;
    let funds = balance_of(source, sold, pool_key)?;
    balance_of(destination, bought, pool_key)?;
    let (epoch, now) = runtime::epoch_and_time()?;
    let chain = SwapAccounts {
        now,
        epoch,
        sell,
        sides: [
            selling.side(sell_vault, sell_price, sell_rate),
            buying.side(buy_vault, buy_price, buy_rate),
        ],
    };
    let plan = &pool
        .plan_swap_in::<{ form::GENERAL }>(&chain, sell, buy, order)
        .ok()?;
    if !is_usual(plan, sold, funds) {
        return None;
    }

    let (symbol, signer) = (sold.symbol, pool.signer());
    pool.apply_swap(plan);
    // Naming both token programs asks for two plain calls, which any version of them takes.
    if other_program.is_none() && has_batch(program.key(), program.owner()) {
        let parties = [
            &mut *trader,
            pool_account,
            source,
            destination,
            sell_vault,
            buy_vault,
        ];
        transfer_both(program.key(), parties, plan, &signer);
    } else {
        let (input, output) = (plan.input.transfer, plan.output.transfer);
        let before = Vault::balance_in(sell_vault.data());
        selling.transfer([source, sell_vault], trader, input.sent, &signer);
        let arrival = require_arrival(&symbol, before, sell_vault.data(), input.received);
        if let Err(refusal) = arrival {
            return Some(status_of(refusal.into()));
        }
        buying.transfer([buy_vault, destination], pool_account, output.sent, &signer);
    }
    report(
        &EventBytes::new(plan.event(*pool_key, *trader.key())),
        plan.result(),
    );
    Some(SUCCESS)
}

/// Tokens have moved, so this refusal cannot be left to Anchor's handler.
#[cold]
#[inline(never)]
fn status_of(error: Error) -> u64 {
    error.log();
    ProgramError::from(error).into()
}
