//! What pricing needs to know of a pool.

use crate::{Atoms, Price};

/// The most tokens that a pool holds.
pub const MAX_ASSETS: usize = 8;

/// One token of a pool, at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Asset {
    /// What the pool holds (`R`).
    pub reserve: Atoms,
    /// The reserve below which buyers pay slippage (`T`).
    pub target: Atoms,
    /// The fair price (`f`), with its bid and ask.
    pub price: Price,
}
