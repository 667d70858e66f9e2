//! The compiled program on a local validator, with signed transactions sent over JSON-RPC.

mod network;
mod real_prices;

use anchor_lang::solana_program::instruction::error::InstructionError;
use solana_keypair::Keypair;
use solana_signer::Signer;
use solana_transaction_error::TransactionError;
use uamm_localnet::{Localnet, Receipt};
use uamm_sdk::instruction::{self, SwapAccounts};
use uamm_sdk::{KeyedPool, Order, UammError};

const ONE_SOL: u64 = 1_000_000_000;

/// Sells 1 SOL, the pool's first asset, for its second, and gives the rise in the trader's balance.
fn sell_one_sol(
    net: &Localnet,
    pool: &KeyedPool,
    trader: &Keypair,
    min_out: u64,
) -> (Receipt, u64) {
    let owner = trader.pubkey();
    let (sol, usdc) = (pool.assets[0].mint, pool.assets[1].mint);
    net.fund(&owner, &sol, ONE_SOL).unwrap();
    net.fund(&owner, &usdc, 0).unwrap();
    let before = net.balance(&owner, &usdc).unwrap();
    let accounts = SwapAccounts::associated(pool, &owner, 0, 1).unwrap();
    let order = Order::ExactIn {
        amount_in: ONE_SOL,
        min_out,
    };
    let swap = instruction::swap(pool, &accounts, 0, 1, order).unwrap();
    let receipt = net.send(&[swap], &[trader]).unwrap();
    (receipt, net.balance(&owner, &usdc).unwrap() - before)
}

#[track_caller]
fn assert_refused((receipt, received): (Receipt, u64), error: UammError, logged: &str) {
    let expected = TransactionError::InstructionError(0, InstructionError::Custom(error.into()));
    assert_eq!(
        (receipt.error, received),
        (Some(expected), 0),
        "{:#?}",
        receipt.logs
    );
    assert!(
        receipt.logs.iter().any(|line| line.contains(logged)),
        "{:#?}",
        receipt.logs
    );
}
