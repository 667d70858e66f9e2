//! A short run on seeded bytes, so that the tests notice when a target no longer fits the program.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Inputs of up to 1,024 bytes. Half of the bytes are small, as the choices that reach furthest are.
pub fn inputs(count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    (0..count).map(move |_| {
        let length = random.random_range(0..=1_024);
        let byte = |_| random.random::<u8>() & if random.random() { 0xFF } else { 0x03 };
        (0..length).map(byte).collect()
    })
}
