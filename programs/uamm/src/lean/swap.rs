//! The common swap: two SPL tokens, moved by p-token in one call.

use anchor_lang::prelude::*;
use bytemuck::{bytes_of, Pod, Zeroable};

use super::runtime::{self, Account, Role, SwapInput};
use super::{load_pool, word};
use crate::events::Swapped;
use crate::external::{require_balance, same_key, user_balance, Reading, Vault};
use crate::instruction::{SwapExactIn, SwapExactOut};
use crate::plan::{Chain, Order, SwapPlan, SwapResult};
use crate::state::Asset;
use crate::token_calls::{has_batch, tag, BATCHED_CALL};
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

#[inline(always)]
fn read_order(data: &[u8]) -> Option<Order> {
    let data: &[u8; 24] = data.try_into().ok()?;
    let (name, amount, limit) = (word(data), word(&data[8..])?, word(&data[16..])?);
    if name == word(SwapExactIn::DISCRIMINATOR) {
        Some(Order::ExactIn {
            amount_in: amount,
            min_out: limit,
        })
    } else if name == word(SwapExactOut::DISCRIMINATOR) {
        Some(Order::ExactOut {
            amount_out: amount,
            max_in: limit,
        })
    } else {
        None
    }
}

/// The balance of a user's account for an asset that is an SPL token.
#[inline(never)]
fn balance_of(account: &Account, asset: &Asset, pool: &Pubkey) -> Option<u64> {
    if asset.is_token_2022 != 0 {
        return None;
    }
    let token = (&asset.symbol, &asset.mint, asset.token_program());
    user_balance(token, pool, account.owner(), account.data()).ok()
}

/// Makes the swap, or returns `None` having changed nothing.
#[inline(always)]
pub fn attempt(input: SwapInput) -> Option<()> {
    let order = read_order(input.data)?;
    let [trader, mut pool_account, source, destination, sell_vault, buy_vault, sell_price, buy_price, token_program] =
        input.accounts;
    let usual = same_key(input.program_id, &crate::ID)
        && trader.is_signer()
        && pool_account.is_writable()
        && source.is_writable()
        && destination.is_writable()
        && sell_vault.is_writable()
        && buy_vault.is_writable()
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
    let plan = pool.plan_swap(&chain, sell, buy, order).ok()?;
    require_balance(&sold.symbol, funds, plan.input.transfer.sent).ok()?;
    // A write-down has an event of its own.
    if plan.input.holding.lost != 0 || plan.output.holding.lost != 0 {
        return None;
    }

    pool.apply_swap(&plan);
    let signer = pool.signer();
    let event = EventBytes::new(plan.event(*pool_key, *trader.key()));
    let accounts = [
        (source, Role::Written),
        (sell_vault, Role::Written),
        (trader, Role::Signer),
        (buy_vault, Role::Written),
        (destination, Role::Written),
        (pool_account, Role::Signer),
    ];
    runtime::invoke(
        token_program,
        accounts,
        &both_transfers(&plan),
        &signer.seeds(),
    );
    anchor_lang::solana_program::log::sol_log_data(&[bytes_of(&event)]);
    let SwapResult {
        amount_in,
        amount_out,
    } = plan.result();
    anchor_lang::solana_program::program::set_return_data(bytes_of(&[amount_in, amount_out]));
    Some(())
}

/// A `Swapped` as Anchor logs it, without the cost of a writer. A test holds the two equal.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct EventBytes {
    discriminator: u64,
    pool: Pubkey,
    trader: Pubkey,
    assets: [u8; 2],
    amounts: [u64; 5],
}

impl EventBytes {
    #[inline(always)]
    fn new(
        Swapped {
            pool,
            trader,
            sell,
            buy,
            input,
            output,
            manager_fee,
        }: Swapped,
    ) -> Self {
        Self {
            discriminator: word(Swapped::DISCRIMINATOR).unwrap_or_default(),
            pool,
            trader,
            assets: [sell, buy],
            amounts: [
                input.sent,
                input.received,
                output.sent,
                output.received,
                manager_fee,
            ],
        }
    }
}

/// A batch of two transfers.
#[inline(always)]
fn both_transfers(plan: &SwapPlan) -> [u8; 23] {
    let (mut data, [accounts, length]) = ([0; 23], BATCHED_CALL);
    data[..4].copy_from_slice(&[tag::BATCH, accounts, length, tag::TRANSFER]);
    data[4..12].copy_from_slice(&plan.input.transfer.sent.to_le_bytes());
    data[12..15].copy_from_slice(&[accounts, length, tag::TRANSFER]);
    data[15..].copy_from_slice(&plan.output.transfer.sent.to_le_bytes());
    data
}
