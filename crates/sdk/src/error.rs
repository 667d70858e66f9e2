//! The SDK's one error type.

use crate::amount::AmountError;
use crate::{Pubkey, Refusal};

/// The result of anything that can go wrong outside the program's own rules.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong.
///
/// Only `Failed`, `Expired` and `Unknown` concern an action that was sent. After any error but
/// `Unknown`, the action has not happened and never will, so it is safe to try again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program would refuse.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// A text is not an amount.
    #[error(transparent)]
    Amount(#[from] AmountError),
    /// A slippage limit is above 100%.
    #[error("a slippage limit of {0} basis points is too high; the most is 10000")]
    InvalidSlippage(u16),
    /// A text is not a feed id.
    #[error("{0:?} is not a Pyth feed id, which is 64 hexadecimal digits")]
    InvalidFeedId(String),
    /// An account does not exist, or was not supplied.
    #[error("account {0} was not found; check the address and the network")]
    AccountNotFound(Pubkey),
    /// An account is something other than a pool.
    #[error("account {0} is not a pool of this program; check the address and the program id")]
    NotAPool(Pubkey),
    /// A name is neither the symbol nor the mint of any of a pool's assets.
    #[error("the pool has no token {name:?}; it holds {}", symbols.join(", "))]
    UnknownToken {
        /// The name.
        name: String,
        /// The pool's symbols.
        symbols: Vec<String>,
    },
}
