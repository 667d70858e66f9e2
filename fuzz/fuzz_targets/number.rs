//! Amounts for the fuzzers.

use arbitrary::{Arbitrary, Result, Unstructured};

/// Any `u64`, with every length as likely: eight raw bytes are nearly always a huge number.
#[derive(Clone, Copy, Debug)]
pub struct Number(pub u64);

impl<'a> Arbitrary<'a> for Number {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        let (word, shift): (u64, u8) = input.arbitrary()?;
        Ok(Self(word >> (shift % 64)))
    }
}
