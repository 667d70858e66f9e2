//! The instructions that `solana program deploy` sends.

use anchor_lang::prelude::Pubkey;
use litesvm::LiteSVM;
use solana_account::Account;
use solana_loader_v3_interface::state::UpgradeableLoaderState as State;
use solana_loader_v3_interface::{get_program_data_address, instruction as loader};
use uamm_harness::{Outcome, World};

/// About as much as fits a transaction.
const WRITE_BYTES: usize = 1_000;

/// The payer, who becomes the upgrade authority.
pub struct Deployer {
    pub key: Pubkey,
}

impl Deployer {
    /// A chain without the program. It has mainnet's features, and deploys nothing older than SBPF v3.
    pub fn on_an_empty_chain() -> (World, Self) {
        let mut world = World::new();
        let mut features = LiteSVM::mainnet_feature_set();
        features.activate(&agave_feature_set::disable_sbpf_v0_v1_v2_deployment::ID, 0);
        world.svm = world.svm.with_feature_set(features);
        for key in [uamm::ID, get_program_data_address(&uamm::ID)] {
            world.svm.set_account(key, Account::default()).unwrap();
        }
        let key = world.new_wallet();
        (world, Self { key })
    }

    /// Writes a file to a new buffer.
    pub fn upload(&self, world: &mut World, file: &[u8]) -> Pubkey {
        let buffer = world.new_key();
        let rent = world
            .svm
            .minimum_balance_for_rent_exemption(State::size_of_buffer(file.len()));
        let creation = loader::create_buffer(&self.key, &buffer, &self.key, rent, file.len());
        let writes = (0..).step_by(WRITE_BYTES).zip(file.chunks(WRITE_BYTES));
        let writes =
            writes.map(|(at, bytes)| loader::write(&buffer, &self.key, at, bytes.to_vec()));
        for instruction in creation.unwrap().into_iter().chain(writes) {
            world.send(&instruction).unwrap();
        }
        buffer
    }

    pub fn deploy(&self, world: &mut World, file: &[u8]) -> Outcome {
        let buffer = self.upload(world, file);
        let rent = world
            .svm
            .minimum_balance_for_rent_exemption(State::size_of_program());
        #[allow(deprecated, reason = "it is what `solana program deploy` sends")]
        let steps = loader::deploy_with_max_program_len(
            &self.key,
            &uamm::ID,
            &buffer,
            &self.key,
            rent,
            file.len(),
        )
        .unwrap();
        world.send(&steps[0]).unwrap();
        then_a_slot(world, &steps[1])
    }

    pub fn extend(&self, world: &mut World, bytes: u32) -> Outcome {
        then_a_slot(
            world,
            &loader::extend_program(&uamm::ID, Some(&self.key), bytes),
        )
    }

    pub fn upgrade(&self, world: &mut World, buffer: Pubkey) -> Outcome {
        then_a_slot(
            world,
            &loader::upgrade(&uamm::ID, &buffer, &self.key, &self.key),
        )
    }
}

/// A program can be changed once in a slot, and runs from the next.
fn then_a_slot(world: &mut World, instruction: &solana_instruction::Instruction) -> Outcome {
    let outcome = world.send(instruction);
    world.svm.warp_to_slot(world.clock().slot + 1);
    outcome
}
