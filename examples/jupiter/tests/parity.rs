//! Jupiter's own kit, on the pool that `UAMM_POOL` names, which must hold SOL and USDC.
//! The kit saves the pool and the program from the node that `RPC` names, and then runs offline.

use jupiter_amm_interface::solana::pubkey::{pubkey, Pubkey};
use jupiter_amm_test_kit::{assert_pool_parity, PoolTest};
use uamm_jupiter::{encode_swap, Uamm};

const SOL: Pubkey = pubkey!("So11111111111111111111111111111111111111112");
const USDC: Pubkey = pubkey!("EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v");

#[test]
fn small_and_large_swaps_pay_what_was_quoted_both_ways() {
    let pool = std::env::var("UAMM_POOL").expect("a pool's address in UAMM_POOL");
    let mut test = PoolTest::new(pool.parse().expect("an address"));
    for atoms in [1_000, 1_000_000, 1_000_000_000] {
        test = test.add_swap(SOL, USDC, atoms).add_swap(USDC, SOL, atoms);
    }
    assert_pool_parity::<Uamm>(&test, |swap, amount| encode_swap(swap, amount).unwrap());
}
