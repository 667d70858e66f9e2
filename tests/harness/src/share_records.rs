//! The accounts that describe a pool's shares: their history and their name.

use anchor_lang::prelude::{pubkey, AccountMeta, Pubkey};
use anchor_lang::system_program;
use solana_instruction::Instruction;
use uamm::state::History;
use uamm::{accounts, instruction as data};

use crate::instructions::instruction;
use crate::{real_data, TestPool, World};

const METAPLEX: Pubkey = pubkey!("metaqbxxUerdq28cj1RbAWkYQm3ybzjb6a8bt518x1s");

impl World {
    /// Deploys Metaplex's Token Metadata program from the real data.
    pub fn add_metaplex(&mut self) {
        let file = real_data::path("programs/mpl_token_metadata.so");
        let added = self.svm.add_program_from_file(METAPLEX, file);
        added.expect("a valid program");
    }
}

impl TestPool {
    /// The address of the pool's history.
    pub fn history_address(&self) -> Pubkey {
        Pubkey::find_program_address(&[b"history", self.address.as_ref()], &uamm::ID).0
    }

    /// The history account's contents.
    pub fn history(&self, world: &World) -> History {
        bytemuck::pod_read_unaligned(&world.account(self.history_address()).data[8..])
    }

    /// `record_history`.
    pub fn record_history(&self, payer: Pubkey) -> Instruction {
        let accounts = accounts::RecordHistory {
            payer,
            pool: self.address,
            history: self.history_address(),
            system_program: system_program::ID,
        };
        let mut record = instruction(accounts, data::RecordHistory {});
        let pairs = self
            .assets
            .iter()
            .flat_map(|it| [it.vault, it.price_account]);
        let remaining = pairs.map(|key| AccountMeta::new_readonly(key, false));
        record.accounts.extend(remaining);
        record
            .accounts
            .extend(self.rate_accounts(0..self.assets.len()));
        record
    }

    /// The address of the share mint's metadata.
    pub fn metadata_address(&self) -> Pubkey {
        let seeds = [b"metadata", METAPLEX.as_ref(), self.shares.mint.as_ref()];
        Pubkey::find_program_address(&seeds, &METAPLEX).0
    }

    /// `add_share_metadata`.
    pub fn add_share_metadata(&self, payer: Pubkey) -> Instruction {
        let accounts = accounts::AddShareMetadata {
            payer,
            pool: self.address,
            share_mint: self.shares.mint,
            metadata: self.metadata_address(),
            metadata_program: METAPLEX,
            system_program: system_program::ID,
        };
        instruction(accounts, data::AddShareMetadata {})
    }
}
