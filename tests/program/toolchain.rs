//! The compiler that builds the program, tested on a probe: on the chain it must answer as it does natively.

use anchor_lang::prelude::Pubkey;
use litesvm::types::{FailedTransactionMetadata, TransactionMetadata};
use litesvm::LiteSVM;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use solana_compute_budget_interface::ComputeBudgetInstruction;
use solana_instruction::error::InstructionError;
use solana_instruction::Instruction;
use solana_keypair::Keypair;
use solana_signer::Signer;
use solana_transaction::Transaction;
use solana_transaction_error::TransactionError;
use toolchain_probe::{answer, cases, PANICS};
use uamm_harness::program_file;

const PROBE: Pubkey = Pubkey::new_from_array([7; 32]);
/// As many as fit a transaction, and whose allocations fit a heap that never frees.
const PAIRS_PER_CALL: usize = 25;
const CALLS_PER_CASE: usize = 16;

struct Probe {
    svm: LiteSVM,
    payer: Keypair,
}

impl Probe {
    fn new() -> Self {
        let mut svm = LiteSVM::new()
            .with_sigverify(false)
            .with_transaction_history(0);
        svm.add_program_from_file(PROBE, program_file("toolchain_probe"))
            .unwrap();
        let payer = Keypair::new();
        svm.airdrop(&payer.pubkey(), 1_000_000_000).unwrap();
        Self { svm, payer }
    }

    fn run(&mut self, data: &[u8]) -> Result<TransactionMetadata, Box<FailedTransactionMetadata>> {
        let instructions = [
            ComputeBudgetInstruction::set_compute_unit_limit(1_400_000),
            Instruction::new_with_bytes(PROBE, data, Vec::new()),
        ];
        let mut transaction =
            Transaction::new_with_payer(&instructions, Some(&self.payer.pubkey()));
        transaction.message.recent_blockhash = self.svm.latest_blockhash();
        self.svm.send_transaction(transaction).map_err(Box::new)
    }
}

fn instruction(case: u8, inputs: &[u128]) -> Vec<u8> {
    [case]
        .into_iter()
        .chain(inputs.iter().flat_map(|it| it.to_le_bytes()))
        .collect()
}

/// Mostly values at the edges, where carries, signs and overflows go wrong.
fn input(rng: &mut ChaCha8Rng) -> u128 {
    let value: u128 = match rng.random_range(0..5) {
        0 => rng.random(),
        1 => rng.random::<u128>() >> rng.random_range(0..128),
        2 => (1_u128 << rng.random_range(0..128)).wrapping_sub(rng.random_range(0..2)),
        3 => [0, 1 << 7, 1 << 15, 1 << 31, 1 << 63, 1 << 64, 1 << 127][rng.random_range(0..7)],
        _ => (0..4).fold(0, |value, _| {
            let digits = [0, 1, 1 << 31, u32::MAX - 1, u32::MAX, rng.random()];
            value << 32 | u128::from(digits[rng.random_range(0..6)])
        }),
    };
    if rng.random_ratio(1, 4) {
        !value
    } else {
        value
    }
}

#[test]
fn every_case_answers_on_the_chain_as_it_does_natively() {
    let mut probe = Probe::new();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (number, (name, _)) in cases().enumerate() {
        for _ in 0..CALLS_PER_CASE {
            let inputs: Vec<u128> = (0..2 * PAIRS_PER_CALL).map(|_| input(&mut rng)).collect();
            let data = instruction(number.try_into().unwrap(), &inputs);
            let result = probe
                .run(&data)
                .unwrap_or_else(|it| panic!("{name}: {:#?}", it.meta.logs));
            let (compiled, native) = (result.return_data.data, answer(&data));
            assert_eq!(compiled.len(), native.len(), "{name}");
            for (at, pair) in inputs.chunks(2).enumerate() {
                assert_eq!(
                    compiled[16 * at..][..16],
                    native[16 * at..][..16],
                    "{name} of {pair:#x?}"
                );
            }
        }
    }
}

#[test]
fn an_overflow_ends_the_transaction() {
    let mut probe = Probe::new();
    let fits = probe.run(&instruction(PANICS, &[3, 9])).unwrap();
    assert_eq!(fits.return_data.data, 5_u128.to_le_bytes());

    let failure = probe.run(&instruction(PANICS, &[9, 3])).unwrap_err();
    let aborted = TransactionError::InstructionError(1, InstructionError::ProgramFailedToComplete);
    assert_eq!(failure.err, aborted);
    assert!(
        failure
            .meta
            .logs
            .iter()
            .any(|it| it.to_lowercase().contains("panicked")),
        "{:#?}",
        failure.meta.logs
    );
}
