use anchor_lang::prelude::Pubkey;
use anchor_lang::{InstructionData, ToAccountMetas};
use solana_instruction::Instruction;
use uamm::UammError;
use uamm_harness::{PoolSpec, Refused};

use crate::{open, SOL, USDC};

#[test]
fn another_program_swaps_with_a_pda_as_the_trader_and_reads_the_return_data() {
    let (mut world, pool, owner) = open(PoolSpec::sol_usdc());
    world.add_program(cpi_example::ID, "cpi_example");
    let (treasury, _) = Pubkey::find_program_address(
        &[cpi_example::TREASURY_SEED, owner.as_ref()],
        &cpi_example::ID,
    );
    let (sol, usdc) = (pool.assets[0], pool.assets[1]);
    let accounts = cpi_example::accounts::Sell {
        owner,
        treasury,
        pool: pool.address,
        source: world.fund(treasury, sol.token, 300 * SOL),
        destination: world.fund(treasury, usdc.token, 0),
        sell_vault: sol.vault,
        buy_vault: usdc.vault,
        sell_price: sol.price_account,
        buy_price: usdc.price_account,
        token_program: sol.token.program,
        uamm_program: uamm::ID,
    };
    let sell = |min_out| Instruction {
        program_id: cpi_example::ID,
        accounts: accounts.to_account_metas(None),
        data: cpi_example::instruction::Sell {
            amount_in: 250 * SOL,
            min_out,
        }
        .data(),
    };
    world
        .send(&sell(30_000 * USDC + 1))
        .refused(UammError::OutputBelowMinimum);
    let sold = world
        .send(&sell(30_000 * USDC))
        .unwrap()
        .event::<cpi_example::Sold>();
    assert_eq!(
        (sold.amount_in, sold.amount_out),
        (250 * SOL, 30_000 * USDC)
    );
    assert_eq!(pool.balances(&world, treasury), [50 * SOL, 30_000 * USDC]);
}
