//! A chain with the compiled program on it.

use std::path::{Path, PathBuf};

use anchor_lang::prelude::{Clock, Pubkey};
use litesvm::types::{FailedTransactionMetadata, TransactionMetadata};
use litesvm::LiteSVM;
use solana_account::Account;
use solana_compute_budget_interface::ComputeBudgetInstruction;
use solana_instruction::Instruction;
use solana_message::Message;
use solana_transaction::Transaction;

use crate::{Failure, Outcome, Success};

/// The Unix time at which a [`World`] starts.
pub const START_TIME: i64 = 1_800_000_000;

const FEE_PAYER: Pubkey = Pubkey::new_from_array([0xFE; 32]);
const MAX_UNITS: u32 = 1_400_000;
/// What the runtime charges for the instruction that raises the limit.
const BUDGET_INSTRUCTION_UNITS: u64 = 150;

/// The root of the checkout.
pub fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .expect("the tests are inside the project")
}

/// Where `cargo xtask build` writes the program with this library name.
pub fn program_file(name: &str) -> PathBuf {
    let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
    let file = project_root()
        .join(target)
        .join("deploy")
        .join(format!("{name}.so"));
    assert!(
        file.exists(),
        "{} is missing; run `cargo xtask build`",
        file.display()
    );
    file
}

/// LiteSVM with mainnet's features and the program. Signatures are not checked: an account that an
/// instruction marks as a signer has signed. Cloning it forks the chain.
#[derive(Clone)]
pub struct World {
    /// The VM, for whatever the methods here do not cover.
    pub svm: LiteSVM,
    keys: u64,
}

impl Default for World {
    fn default() -> Self {
        Self::new()
    }
}

impl World {
    /// A fresh chain, on which SPL Token is p-token, as on mainnet.
    pub fn new() -> Self {
        thread_local! {
            // Loading the programs takes far longer than copying them.
            static FRESH: World = World::starting_from(LiteSVM::new());
        }
        FRESH.with(Self::clone)
    }

    /// A fresh chain with the original SPL Token program, which has no `batch`.
    pub fn with_classic_token() -> Self {
        let mut features = LiteSVM::mainnet_feature_set();
        features.deactivate(&agave_feature_set::replace_spl_token_with_p_token::ID);
        let svm = LiteSVM::default()
            .with_feature_set(features)
            .with_builtins();
        Self::starting_from(svm.with_sysvars().with_default_programs())
    }

    fn starting_from(svm: LiteSVM) -> Self {
        let svm = svm
            .with_sigverify(false)
            .with_blockhash_check(false)
            .with_transaction_history(0);
        let mut world = Self { svm, keys: 0 };
        world.add_program(uamm::ID, "uamm");
        world.set_lamports(FEE_PAYER, u64::MAX / 4);
        world.set_time(START_TIME);
        world
    }

    /// Deploys a compiled program of this workspace.
    pub fn add_program(&mut self, id: Pubkey, name: &str) {
        self.svm
            .add_program_from_file(id, program_file(name))
            .expect("a valid program");
    }

    /// A new address. The sequence is the same in every run.
    pub fn new_key(&mut self) -> Pubkey {
        self.keys += 1;
        Pubkey::find_program_address(&[&self.keys.to_le_bytes()], &FEE_PAYER).0
    }

    /// A new address that holds 100 SOL.
    pub fn new_wallet(&mut self) -> Pubkey {
        let wallet = self.new_key();
        self.set_lamports(wallet, 100_000_000_000);
        wallet
    }

    /// Sets an account's lamports, making a system account where there is none.
    pub fn set_lamports(&mut self, key: Pubkey, lamports: u64) {
        let account = self.svm.get_account(&key).unwrap_or_default();
        self.svm
            .set_account(
                key,
                Account {
                    lamports,
                    ..account
                },
            )
            .expect("a plain account");
    }

    /// Writes a rent-exempt account.
    pub fn put(&mut self, key: Pubkey, owner: Pubkey, data: Vec<u8>) {
        let lamports = self.svm.minimum_balance_for_rent_exemption(data.len());
        let account = Account {
            lamports,
            data,
            owner,
            ..Account::default()
        };
        self.svm.set_account(key, account).expect("a plain account");
    }

    /// An account that exists.
    #[track_caller]
    pub fn account(&self, key: Pubkey) -> Account {
        self.svm
            .get_account(&key)
            .unwrap_or_else(|| panic!("no account at {key}"))
    }

    /// Changes an account's data in place.
    pub fn edit(&mut self, key: Pubkey, change: impl FnOnce(&mut Vec<u8>)) {
        let mut account = self.account(key);
        change(&mut account.data);
        self.svm.set_account(key, account).expect("a plain account");
    }

    /// The clock.
    pub fn clock(&self) -> Clock {
        self.svm.get_sysvar()
    }

    /// The Unix time.
    pub fn now(&self) -> i64 {
        self.clock().unix_timestamp
    }

    /// Sets the Unix time.
    pub fn set_time(&mut self, unix_timestamp: i64) {
        self.svm.set_sysvar(&Clock {
            unix_timestamp,
            ..self.clock()
        });
    }

    /// Lets time pass.
    pub fn wait(&mut self, seconds: i64) {
        self.set_time(self.now() + seconds);
    }

    /// Sets the epoch, which selects a token's transfer fee.
    pub fn set_epoch(&mut self, epoch: u64) {
        self.svm.set_sysvar(&Clock {
            epoch,
            ..self.clock()
        });
    }

    /// Runs an instruction. Its signers pay no transaction fee.
    pub fn send(&mut self, instruction: &Instruction) -> Outcome {
        self.svm
            .send_transaction(transaction(instruction))
            .map(success)
            .map_err(failure)
    }

    /// Runs an instruction and keeps none of its changes.
    pub fn simulate(&self, instruction: &Instruction) -> Outcome {
        let simulated = self.svm.simulate_transaction(transaction(instruction));
        simulated
            .map(|simulated| success(simulated.meta))
            .map_err(failure)
    }
}

fn transaction(instruction: &Instruction) -> Transaction {
    let budget = ComputeBudgetInstruction::set_compute_unit_limit(MAX_UNITS);
    Transaction::new_unsigned(Message::new(
        &[budget, instruction.clone()],
        Some(&FEE_PAYER),
    ))
}

fn success(meta: TransactionMetadata) -> Success {
    let units = meta.compute_units_consumed - BUDGET_INSTRUCTION_UNITS;
    Success {
        units,
        logs: meta.logs,
        return_data: meta.return_data.data,
    }
}

fn failure(failed: FailedTransactionMetadata) -> Failure {
    Failure {
        error: failed.err,
        logs: failed.meta.logs,
    }
}
