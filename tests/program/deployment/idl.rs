//! `tests/idl-program` is compiled from the IDL alone.

use anchor_lang::prelude::{pubkey, AccountMeta, Pubkey};
use solana_instruction::Instruction;
use uamm_harness::{PoolSpec, World};

use crate::{SOL, USDC};

const CALLER: Pubkey = pubkey!("id1Ca11er1111111111111111111111111111111111");

#[test]
fn a_program_that_knows_only_the_idl_swaps_and_reads_the_pool() {
    let mut world = World::new();
    world.add_program(CALLER, "idl_caller");
    let spec = PoolSpec::sol_usdc().with(|spec| spec.assets[0].price_settings.max_age = 77);
    let pool = spec.open(&mut world);
    let trader = pool.new_user(&mut world);
    let own = [uamm::ID, pool.address].map(|key| AccountMeta::new_readonly(key, false));
    let swap = pool.swap_exact_in(trader, 0, 1, 0, 0).accounts;
    let sell = Instruction {
        program_id: CALLER,
        accounts: [&own, &swap[..9]].concat(),
        data: [&[0][..], &(250 * SOL).to_le_bytes()].concat(),
    };
    let returned: [u64; 3] = world.send(&sell).unwrap().returned();
    assert_eq!(returned, [30_000 * USDC, 1_250 * SOL, 77]);
}
