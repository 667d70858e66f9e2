//! Why a history cannot be replayed.

use crate::text::count;

/// The most synthetic trades in one replay.
pub const MAX_TRADES: u64 = 100_000_000;

/// Why a history cannot be replayed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no histories, or more than a pool has room for.
    #[error("a pool holds the dollar and 1 to {most} tokens, one for each price file; {0} files were given", most = uamm_math::MAX_ASSETS - 1)]
    TokenCount(usize),
    /// The histories share fewer than two times.
    #[error("the files have fewer than two times in common ({0}); use files of the same period and interval")]
    NoOverlap(String),
    /// A history's prices do not fit a token's 64-bit amounts.
    #[error("{name}: prices run from {low:e} to {high:e}; they must be between 1e-12 and 1e12, and within a factor of 1e9 of each other")]
    PriceRange {
        /// The history's name.
        name: String,
        /// Its lowest price.
        low: f64,
        /// Its highest price.
        high: f64,
    },
    /// A setting is outside its bounds.
    #[error("{0}")]
    Setting(&'static str),
    /// A parameter of the keeper's policy is outside its bounds.
    #[error("in the keeper's policy, {0}")]
    Policy(uamm_policy::PolicyError),
    /// The synthetic flow would exceed [`MAX_TRADES`].
    #[error("that is {trades} synthetic trades over this history, and the limit is {most}; lower --traders", trades = count(*.0), most = count(MAX_TRADES))]
    TooManyTrades(u64),
    /// The history cannot be split into two parts that each have a price change.
    #[error("{0} rows are too few to choose on one part and report on another; use a longer history, or a --split nearer 50")]
    TooShort(usize),
    /// The pool's arithmetic refused a trade for a reason that ends the replay.
    #[error("the pool's arithmetic cannot follow these prices: {0}")]
    Math(uamm_math::Error),
}

impl From<uamm_math::Error> for Error {
    fn from(error: uamm_math::Error) -> Self {
        Self::Math(error)
    }
}
