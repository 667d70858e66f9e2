//! The common swap: two SPL tokens in a pool with no rate, moved by p-token in one call.

use anchor_lang::prelude::*;

use super::load_pool;
use super::runtime::{self, Account, SwapInput};
use super::swap_parts::{
    self, have_their_roles, is_usual, read_order, report, transfer_both, EventBytes,
};
use crate::bytes::same_key;
use crate::external::{Reading, Vault};
use crate::plan::{form, Chain};
use crate::state::Asset;
use crate::token_calls::has_batch;
use crate::Checked;

/// One side of the swap.
#[derive(Clone, Copy)]
struct Side<'a> {
    vault: &'a Account,
    price: &'a Account,
}

struct SwapAccounts<'a> {
    now: i64,
    sell: usize,
    selling: Side<'a>,
    buying: Side<'a>,
}

impl SwapAccounts<'_> {
    #[inline(always)]
    fn side(&self, index: usize) -> Side<'_> {
        if index == self.sell {
            self.selling
        } else {
            self.buying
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
        Vault::read(asset, self.side(index).vault.data(), &[], 0)
    }

    #[inline(always)]
    fn reading(&self, index: usize, asset: &Asset) -> Checked<Reading> {
        let price = self.side(index).price;
        Reading::read(asset, price.owner(), price.data())
    }
}

/// The balance of a user's account for an asset that is an SPL token.
#[inline(never)]
fn balance_of(account: &Account, asset: &Asset, pool: &Pubkey) -> Option<u64> {
    if asset.is_token_2022 != 0 {
        return None;
    }
    swap_parts::balance_of(account, asset, pool)
}

/// Makes the swap, or returns `None` having changed nothing.
#[inline(always)]
pub fn attempt(input: SwapInput) -> Option<()> {
    let order = read_order(input.data)?;
    let [mut trader, mut pool_account, mut source, mut destination, mut sell_vault, mut buy_vault, sell_price, buy_price, token_program] =
        input.accounts;
    let usual = same_key(input.program_id, &crate::ID)
        && have_their_roles([
            &trader,
            &pool_account,
            &source,
            &destination,
            &sell_vault,
            &buy_vault,
        ])
        && has_batch(token_program.key(), token_program.owner());
    if !usual {
        return None;
    }

    let pool_key = pool_account.key();
    let pool = load_pool(&mut pool_account)?;
    let sell = pool.index_of_vault(sell_vault.key()).ok()?;
    let buy = pool.index_of_vault(buy_vault.key()).ok()?;
    let (sold, bought) = (pool.asset(sell).ok()?, pool.asset(buy).ok()?);
    let funds = balance_of(&source, sold, pool_key)?;
    balance_of(&destination, bought, pool_key)?;
    let chain = SwapAccounts {
        now: runtime::unix_time()?,
        sell,
        selling: Side {
            vault: &sell_vault,
            price: &sell_price,
        },
        buying: Side {
            vault: &buy_vault,
            price: &buy_price,
        },
    };
    let plan = pool
        .plan_swap_in::<{ form::COMMON }>(&chain, sell, buy, order)
        .ok()?;
    if !is_usual(&plan, sold, funds) {
        return None;
    }

    pool.apply_swap(&plan);
    let signer = pool.signer();
    let event = EventBytes::new(plan.event(*pool_key, *trader.key()));
    let parties = [
        &mut trader,
        &mut pool_account,
        &mut source,
        &mut destination,
        &mut sell_vault,
        &mut buy_vault,
    ];
    transfer_both(token_program.key(), parties, &plan, &signer);
    report(&event, plan.result());
    Some(())
}
