//! The account bytes that the program parses itself. Its readers must agree with Pyth's SDK and
//! with Token-2022, and no bytes may make a reader or a plan panic.

#![cfg_attr(not(test), no_main)]

mod guard;
mod history;
mod mint;
#[path = "../number.rs"]
mod number;
mod plans;
mod price;
#[cfg(test)]
#[path = "../seeded.rs"]
mod seeded;

use arbitrary::Arbitrary;

/// Changes to a sound account. Enough of them make any bytes, and a few stay near the real layout.
#[derive(Arbitrary, Debug)]
struct Damage {
    length: Option<u16>,
    writes: Vec<(u16, u8)>,
}

impl Damage {
    /// Resizes the account to at most twice its length, and overwrites bytes of it.
    fn apply(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        if let Some(length) = self.length {
            bytes.resize(usize::from(length) % (2 * bytes.len() + 1), 0);
        }
        for &(offset, byte) in &self.writes {
            if let Some(offset) = usize::from(offset).checked_rem(bytes.len()) {
                bytes[offset] = byte;
            }
        }
        bytes
    }
}

#[derive(Arbitrary, Debug)]
enum Case {
    Price(price::Case),
    Mint(mint::Case),
    Plans(plans::Case),
}

/// The error code of a result. Wording the refusal, as the program does to log it, must not panic.
fn code<T>(result: uamm::Checked<T>) -> Result<T, uamm::UammError> {
    result.map_err(|refusal| {
        assert!(!refusal.to_string().contains(char::is_control));
        refusal.error
    })
}

fn check(case: Case) {
    match case {
        Case::Price(case) => case.check(),
        Case::Mint(case) => case.check(),
        Case::Plans(case) => case.check(),
    }
}

#[test]
fn seeded_inputs_pass() {
    for bytes in seeded::inputs(20_000) {
        check(Case::arbitrary_take_rest(arbitrary::Unstructured::new(&bytes)).unwrap());
    }
}

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|case: Case| check(case));
