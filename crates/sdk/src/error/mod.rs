//! The SDK's one error type.

#[cfg(feature = "rpc")]
mod failure;

#[cfg(feature = "rpc")]
pub use failure::Failure;
#[cfg(feature = "rpc")]
use solana_signature::Signature;

use crate::amount::AmountError;
use crate::{Pubkey, Refusal};

/// The result of anything that can go wrong outside the program's own rules.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong.
///
/// Only `Failed`, `Expired` and `Unknown` concern an action that was sent. After any error but
/// `Unknown`, the action has not happened and never will, so it is safe to try again. That does not
/// hold for `Client::submit`, whose transaction others may have sent, or may yet send.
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
    /// An account is something other than a pool's history.
    #[error("account {0} is not a pool's history in a layout that this version knows")]
    NotAHistory(Pubkey),
    /// A name is neither the symbol nor the mint of any of a pool's assets.
    #[error("the pool has no token {name:?}; it holds {}", symbols.join(", "))]
    UnknownToken {
        /// The name.
        name: String,
        /// The pool's symbols.
        symbols: Vec<String>,
    },
    /// An account is something other than a mint.
    #[cfg(feature = "rpc")]
    #[error("account {0} is not a token's mint")]
    NotAMint(Pubkey),
    /// An account that was offered as a fresher price cannot serve.
    #[cfg(feature = "rpc")]
    #[error("price account {account} cannot be used. {cause}")]
    UnusablePrice {
        /// The account.
        account: Pubkey,
        /// Why not.
        cause: String,
    },
    /// The wallet holds less than the quote has it pay. Amounts are in whole tokens.
    #[cfg(feature = "rpc")]
    #[error(
        "the wallet holds {held} {symbol}, and this needs {needed}{}",
        wrapped_note(wrapped)
    )]
    InsufficientBalance {
        /// The token.
        symbol: String,
        /// What the wallet holds.
        held: String,
        /// What it would pay.
        needed: String,
        /// Wrapped SOL that it also holds, and which does not count while `wrap_sol` is on.
        wrapped: Option<String>,
    },
    /// The wallet holds enough, but no one of its accounts does. Amounts are in whole tokens.
    #[cfg(feature = "rpc")]
    #[error(
        "this needs {needed} {symbol} in one account, and the wallet has {}; move them together",
        account_list(accounts)
    )]
    SplitBalance {
        /// The token.
        symbol: String,
        /// What the wallet would pay.
        needed: String,
        /// Each account, and what it holds.
        accounts: Vec<(Pubkey, String)>,
    },
    /// The wallet's associated account was handed to another owner, who would get what it is paid.
    #[cfg(feature = "rpc")]
    #[error("the wallet's {symbol} account {account} now belongs to {owner}; use another wallet")]
    ForeignTokenAccount {
        /// The token.
        symbol: String,
        /// The associated account.
        account: Pubkey,
        /// Its owner.
        owner: Pubkey,
    },
    /// A pool exists at the address, and was made from another description.
    #[cfg(feature = "rpc")]
    #[error("pool {pool} already exists, with {difference}; describe it as it is, or choose another index")]
    PoolDiffers {
        /// The pool.
        pool: Pubkey,
        /// What it has that the description does not.
        difference: String,
    },
    /// An action names too many accounts, and no live lookup table holds them.
    #[cfg(feature = "rpc")]
    #[error("this needs an address lookup table, and the pool has no usable one; its manager can make one, and a withdrawal of every token works without")]
    NeedsLookupTable,
    /// A lookup table was to be made by a signer that acts later.
    #[cfg(feature = "rpc")]
    #[error("this needs a new lookup table, whose making names a recent slot and so cannot wait for a signer; any other wallet can make the table")]
    TableCannotWait,
    /// A lookup table cannot serve a pool for good.
    #[cfg(feature = "rpc")]
    #[error("account {0} is not a frozen lookup table that holds all of this pool's accounts")]
    UnfitLookupTable(Pubkey),
    /// Instructions do not fit one transaction.
    #[cfg(feature = "rpc")]
    #[error("the instructions do not fit in one transaction")]
    TransactionTooLong,
    /// A transaction could not be made or signed.
    #[cfg(feature = "rpc")]
    #[error("the transaction could not be signed: {0}")]
    Signing(String),
    /// A transaction lacks this signer's signature.
    #[cfg(feature = "rpc")]
    #[error("the signature of {0} is missing")]
    MissingSignature(Pubkey),
    /// What was given as this signer's signature is not its signature of the transaction.
    #[cfg(feature = "rpc")]
    #[error("the signature given for {0} does not match this transaction")]
    WrongSignature(Pubkey),
    /// A nonce account cannot serve.
    #[cfg(feature = "rpc")]
    #[error("nonce account {account} cannot be used: {cause}")]
    UnusableNonce {
        /// The account.
        account: Pubkey,
        /// Why not.
        cause: String,
    },
    /// A transaction that was signed earlier was not sent, as the node has neither its blockhash or
    /// nonce nor a record of it. It may still have landed, or be valid: a node can drop old records,
    /// lag, or serve another cluster.
    #[cfg(feature = "rpc")]
    #[error("transaction {signature} was not sent, because {cause}. This node has no record of it, but a node can lag or drop old records, so look it up before signing another")]
    Outdated {
        /// Its signature.
        signature: Signature,
        /// What became of its blockhash or its nonce.
        cause: String,
    },
    /// The endpoint gave no usable reply.
    #[cfg(feature = "rpc")]
    #[error("the RPC request {method} failed: {cause}")]
    Rpc {
        /// The JSON-RPC method.
        method: String,
        /// The last fault.
        cause: String,
    },
    /// The simulation failed, so nothing was sent.
    #[cfg(feature = "rpc")]
    #[error("{0}")]
    Simulation(Box<Failure>),
    /// The transaction that makes the wallet's token accounts went wrong, so the action was not sent.
    #[cfg(feature = "rpc")]
    #[error("the action was not sent, because making the wallet's token accounts went wrong: {0}")]
    Setup(Box<Error>),
    /// The transaction landed and failed. It cost its fee, and changed nothing else.
    #[cfg(feature = "rpc")]
    #[error("transaction {signature} landed and failed, at the cost of its fee alone: {failure}")]
    Failed {
        /// Its signature.
        signature: Signature,
        /// Why it failed.
        failure: Box<Failure>,
    },
    /// The transaction's blockhash expired, or another used its nonce, before it landed.
    #[cfg(feature = "rpc")]
    #[error("transaction {signature} expired without landing; it is safe to try again, perhaps with a priority fee")]
    Expired {
        /// Its signature.
        signature: Signature,
    },
    /// The transaction may have landed, or may yet. [`outcome`](crate::rpc::Client::outcome) asks again.
    #[cfg(feature = "rpc")]
    #[error("it is not known whether transaction {signature} landed ({cause}); look it up before trying again")]
    Unknown {
        /// Its signature.
        signature: Signature,
        /// The last block that can hold it, or `u64::MAX` where it has a durable nonce.
        last_valid_block_height: u64,
        /// The last fault in asking.
        cause: String,
    },
}

#[cfg(feature = "rpc")]
fn wrapped_note(wrapped: &Option<String>) -> String {
    let note =
        |amount| format!("; its {amount} wrapped SOL counts only where wrapping is turned off");
    wrapped.as_ref().map(note).unwrap_or_default()
}

#[cfg(feature = "rpc")]
fn account_list(accounts: &[(Pubkey, String)]) -> String {
    let each = |(account, amount): &(Pubkey, String)| format!("{amount} in {account}");
    accounts.iter().map(each).collect::<Vec<_>>().join(" and ")
}
