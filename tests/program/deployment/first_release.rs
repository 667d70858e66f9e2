//! Version 0.1.0, as the Debian compiler built it, for any program id.

use std::io::Read;

use anchor_lang::error::ErrorCode;
use anchor_lang::prelude::Pubkey;
use flate2::read::GzDecoder;
use solana_instruction::Instruction;
use uamm_harness::World;

/// The file, as if it declared `id`. It holds its id once as data, and else as the operands of
/// `lddw`, which has each half of a word at the end of 8 bytes.
pub fn at(id: &Pubkey) -> Vec<u8> {
    let mut file = Vec::new();
    GzDecoder::new(&include_bytes!("uamm-0.1.0.so.gz")[..])
        .read_to_end(&mut file)
        .unwrap();
    let released = include_str!("../behaviour/released/program-id.txt");
    let released: Pubkey = released.trim().parse().unwrap();
    let forms = |id: &Pubkey| {
        let operand = |word: &[u8]| [&word[..4], &[0; 4], &word[4..]].concat();
        let operands = id.as_ref().chunks(8).map(operand);
        operands.chain([id.as_ref().to_vec()]).collect::<Vec<_>>()
    };
    for (old, new) in forms(&released).iter().zip(forms(id)) {
        for start in 0..=file.len() - old.len() {
            if file[start..].starts_with(old) {
                file[start..][..old.len()].copy_from_slice(&new);
            }
        }
    }
    file
}

#[test]
fn the_first_release_runs_only_at_the_id_that_it_is_given() {
    let mut world = World::new();
    let (own, other) = (world.new_key(), world.new_key());
    let refusals = [own, other].map(|program_id| {
        world.svm.add_program(program_id, &at(&own)).unwrap();
        let unknown = Instruction::new_with_bytes(program_id, &[0; 8], Vec::new());
        world.send(&unknown).unwrap_err().code()
    });
    let expected = [
        ErrorCode::InstructionFallbackNotFound,
        ErrorCode::DeclaredProgramIdMismatch,
    ];
    assert_eq!(refusals, expected.map(|code| Some(code.into())));
}
