//! A program that tests the compiler: it must answer on the chain as it does natively.
//!
//! An instruction is the number of a case, then pairs of 128-bit inputs. The return data holds one
//! 128-bit answer for each pair.

mod arithmetic;
mod calls;
mod memory;
#[cfg(target_os = "solana")]
mod on_chain;

/// A named calculation.
pub type Case = (&'static str, fn(u128, u128) -> u128);

/// The number of the case that panics unless its first input is below its second.
pub const PANICS: u8 = u8::MAX;

/// Every case that always answers, in the order of their numbers.
pub fn cases() -> impl Iterator<Item = &'static Case> {
    [arithmetic::CASES, calls::CASES, memory::CASES]
        .into_iter()
        .flatten()
}

/// The return data for an instruction.
pub fn answer(instruction: &[u8]) -> Vec<u8> {
    let case = match instruction[0] {
        PANICS => |a, b| b - a - 1,
        number => cases().nth(number.into()).expect("a case").1,
    };
    let (inputs, _) = instruction[1..].as_chunks();
    let answer =
        |pair: &[[u8; 16]]| case(u128::from_le_bytes(pair[0]), u128::from_le_bytes(pair[1]));
    inputs
        .chunks(2)
        .flat_map(|pair| answer(pair).to_le_bytes())
        .collect()
}

/// Folds values into one, so that any change to any of them shows.
fn digest(values: impl IntoIterator<Item = impl Into<u128>>) -> u128 {
    values.into_iter().fold(1, |sum: u128, value| {
        sum.rotate_left(11).wrapping_add(sum >> 3) ^ value.into()
    })
}
