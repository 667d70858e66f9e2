use std::path::PathBuf;

use anchor_lang::prelude::Pubkey;
use solana_transaction_error::TransactionError;

/// The result of a call to the local network.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call to the local network failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No compiled program was named, and none was found.
    #[error("found no target/deploy/uamm.so; run `cargo xtask build`, or set UAMM_PROGRAM to the compiled program")]
    NoProgram,
    /// A file could not be used.
    #[error("cannot load {}: {reason}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The RPC port, or the WebSocket port after it, is taken.
    #[error("port {0} or the one after it is not free; choose another port, or 0 for any")]
    PortTaken(u16),
    /// An address is not a mint.
    #[error("{0} is not a mint on this network")]
    NotAMint(Pubkey),
    /// An argument is out of range.
    #[error("{0}")]
    Invalid(String),
    /// A transaction ran and failed.
    #[error("the transaction failed: {error}\n{}", logs.join("\n"))]
    Refused {
        /// The runtime's error.
        error: TransactionError,
        /// The transaction's log.
        logs: Vec<String>,
    },
    /// The validator failed.
    #[error("the validator failed: {0}")]
    Validator(String),
}

impl Error {
    pub(crate) fn validator(cause: impl ToString) -> Self {
        Self::Validator(cause.to_string())
    }

    pub(crate) fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }

    pub(crate) fn file(path: impl Into<PathBuf>, reason: impl ToString) -> Self {
        Self::File {
            path: path.into(),
            reason: reason.to_string(),
        }
    }
}
