//! The instructions that mean the same to LLVM's BPF back end and to Solana's virtual machine.

use anyhow::{bail, Result};

/// Bytes in an instruction.
pub const SIZE: usize = 8;
/// Loads a 64-bit constant, half of it from the slot that follows.
pub const LOAD_WIDE: u8 = 0x18;
pub const CALL: u8 = 0x85;
/// The register byte of a call that is not a syscall.
pub const CALL_WITHIN_PROGRAM: u8 = 0x10;

fn is_shared(opcode: u8) -> bool {
    const MEMORY: u8 = 0x60;
    let (class, operation) = (opcode & 0x07, opcode >> 4);
    match class {
        // Loads and stores, but neither atomic nor sign-extending ones.
        1..=3 => opcode & 0xe0 == MEMORY,
        // Of 32-bit arithmetic only moves and byte swaps: SBPF sign-extends sums, BPF zero-extends.
        4 => matches!(operation, 0xb | 0xd),
        // Jumps, calls and `exit`.
        5 => operation <= 0xd && !matches!(opcode, 0x0d | 0x9d),
        // 64-bit arithmetic.
        7 => operation <= 0xc,
        _ => opcode == LOAD_WIDE,
    }
}

/// Refuses a function that holds any other instruction.
pub fn check(function: &str, code: &[u8]) -> Result<()> {
    let mut instructions = code.chunks_exact(SIZE);
    while let Some(instruction) = instructions.next() {
        let opcode = instruction[0];
        // On arithmetic, an offset selects a signed form that SBPF would run as the unsigned one.
        let is_signed = matches!(opcode & 0x07, 4 | 7) && instruction[2..4] != [0, 0];
        if !is_shared(opcode) || is_signed {
            bail!("`{function}` holds the instruction {opcode:#04x} in a form that SBPF lacks");
        }
        if opcode == LOAD_WIDE {
            instructions.next();
        }
    }
    Ok(())
}
