//! The program as a cluster receives it: through the loader, over its first release, and by its IDL.

mod first_release;
mod idl;
mod loader;
mod upgrade;

use std::fs;

use anchor_lang::prelude::Rent;
use anchor_lang::solana_program::sysvar::SysvarId;
use loader::Deployer;
use uamm_harness::{program_file, PoolSpec};

const SOL: u64 = 1_000_000_000;
const USDC: u64 = 1_000_000;

fn current_build() -> Vec<u8> {
    fs::read(program_file("uamm")).unwrap()
}

#[test]
fn the_loader_deploys_the_build_for_the_manuals_deposit_and_it_trades() {
    // The second step of SIMD-0437, so that nothing can rely on the old rate.
    let rate = 5_080;
    let (mut world, deployer) = Deployer::on_an_empty_chain();
    world.edit(Rent::id(), |rent| {
        rent[..8].copy_from_slice(&u64::to_le_bytes(rate))
    });
    let (file, before) = (current_build(), world.account(deployer.key).lamports);
    deployer.deploy(&mut world, &file).unwrap();
    let paid = before - world.account(deployer.key).lamports;
    assert_eq!(paid, (file.len() as u64 + 45 + 36 + 2 * 128) * rate);

    // 250 SOL at $150, into 150,000 USDC: 150,000 · 37,500 / 187,500.
    let pool = PoolSpec::sol_usdc().open(&mut world);
    let trader = pool.new_user(&mut world);
    let before = pool.balances(&world, trader)[1];
    world
        .send(&pool.swap_exact_in(trader, 0, 1, 250 * SOL, 0))
        .unwrap();
    assert_eq!(pool.balances(&world, trader)[1] - before, 30_000 * USDC);
}

#[test]
fn the_loader_refuses_a_file_that_is_cut_short() {
    let (mut world, deployer) = Deployer::on_an_empty_chain();
    let failure = deployer
        .deploy(&mut world, &current_build()[..20_000])
        .unwrap_err();
    failure.logged("ELF");
}
