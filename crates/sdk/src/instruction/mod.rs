//! A builder for each instruction, for any deployment of the program.

mod manage;
mod trade;
mod upkeep;

use anchor_lang::{system_program, InstructionData, ToAccountMetas};
pub use manage::{
    accept_manager, apply_settings, cancel_settings, collect_fees, propose_changes,
    propose_manager, propose_settings, set_keeper, set_lookup_table, set_paused,
};
pub use trade::{liquidity, swap, LiquidityAccounts, SwapAccounts};
use uamm::{accounts, instruction as data};
pub use upkeep::{add_share_metadata, post_guard, record_history};

use crate::{address, Instruction, NewAsset, Pubkey, Settings};

fn build(
    program_id: &Pubkey,
    accounts: impl ToAccountMetas,
    data: impl InstructionData,
) -> Instruction {
    Instruction {
        program_id: *program_id,
        accounts: accounts.to_account_metas(None),
        data: data.data(),
    }
}

/// Makes an empty pool at [`address::pool`]. `timelock` is in seconds.
pub fn create_pool(
    program_id: &Pubkey,
    creator: &Pubkey,
    index: u16,
    settings: Settings,
    timelock: u32,
) -> Instruction {
    let pool = address::pool(program_id, creator, index);
    let accounts = accounts::CreatePool {
        creator: *creator,
        pool,
        share_mint: address::share_mint(program_id, &pool),
        token_program: anchor_spl::token::ID,
        system_program: system_program::ID,
    };
    build(
        program_id,
        accounts,
        data::CreatePool {
            index,
            settings,
            timelock,
        },
    )
}

/// Adds a token to a pool that is not yet open. `token_program` is the mint's owner.
pub fn add_asset(
    program_id: &Pubkey,
    creator: &Pubkey,
    pool: &Pubkey,
    mint: &Pubkey,
    token_program: &Pubkey,
    asset: NewAsset,
) -> Instruction {
    let accounts = accounts::AddAsset {
        creator: *creator,
        pool: *pool,
        mint: *mint,
        vault: address::vault(program_id, pool, mint),
        token_program: *token_program,
        system_program: system_program::ID,
    };
    build(program_id, accounts, data::AddAsset { asset })
}
