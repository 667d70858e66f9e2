//! Reads pools and sends transactions over Solana's JSON-RPC.
//!
//! An action goes through three steps: quote it on a [`Snapshot`](crate::Snapshot), prepare it, and
//! [`send`](Client::send) it. Sending signs once and repeats the same bytes, so an action lands at
//! most once, whatever the network does.
//!
//! For a key that is elsewhere, [`build`](Client::build) gives the transaction unsigned, and
//! [`submit`](Client::submit) sends it once it is signed.

mod accounts;
mod archive;
mod balances;
mod create;
pub mod endpoint;
mod landed;
mod lifetime;
mod lookup_table;
mod new_pool;
mod position;
mod prepare;
mod priority;
mod read;
mod recorded;
mod send;
mod settle;
mod survey;
mod transaction;
mod transport;
mod unsent;
mod upkeep;
mod wallet;

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::time::Duration;

pub use accounts::MintInfo;
pub use archive::{Archive, Listed};
pub use balances::{Balances, TokenBalance};
pub use create::CreationStep;
use endpoint::Endpoint;
pub use lifetime::Nonce;
pub use new_pool::{NewPool, OpeningAsset, PoolExtras};
pub use position::{Gap, Position};
pub use prepare::Prepared;
pub use recorded::{BalanceChange, Call, Recorded};
pub use send::Receipt;
pub use solana_commitment_config::CommitmentConfig;
pub use solana_hash::Hash;
pub use solana_keypair::{read_keypair_file, Keypair};
use solana_rpc_client_api::request::MAX_MULTIPLE_ACCOUNTS;
pub use solana_signature::Signature;
pub use solana_signer::Signer;
pub use solana_transaction::versioned::VersionedTransaction;
pub use transaction::Simulation;
pub use unsent::Unsent;

pub use crate::error::Failure;
use crate::{Pubkey, PROGRAM_ID};

/// How a [`Client`] behaves. Start from the default, and change its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The deployment to use.
    pub program_id: Pubkey,
    /// How settled the state that it reads must be: `confirmed` by default. A transaction counts
    /// as landed only once it is at least confirmed.
    pub commitment: CommitmentConfig,
    /// The price of a compute unit, in millionths of a lamport. At zero, the default, it is
    /// estimated from what recent blocks charged for the accounts that a transaction writes.
    pub priority_fee_micro_lamports: u64,
    /// The most that an estimate can be: 1,000,000, or 0.0001 SOL for 100,000 compute units.
    /// Zero turns estimates off.
    pub priority_fee_cap_micro_lamports: u64,
    /// Whether SOL comes from and goes to the wallet's own lamports, as it does by default. Wrapped
    /// SOL that the wallet holds is then left alone. Otherwise wrapped SOL is a token like any other.
    pub wrap_sol: bool,
    /// Lookup tables to use besides a pool's own.
    pub lookup_tables: Vec<Pubkey>,
    /// How long one HTTP request may take: 15 s.
    pub request_timeout: Duration,
    /// How long a read is retried through rate limits and lost replies: 45 s.
    pub retry_timeout: Duration,
    /// How long to wait for a transaction's outcome before calling it unknown: 150 s. Expiry is
    /// judged by blocks and never by this: a blockhash lasts 150, however long a slot takes.
    pub confirm_timeout: Duration,
    /// The most transactions that a position reads: 2,000.
    pub history_limit: usize,
    /// Whether a deposit or a withdrawal notes the prices of its moment in a memo, as it does by
    /// default. A position's earnings are worked out from those.
    pub note_prices: bool,
    /// Who pays the network's fee in place of the wallet, and so signs too. Rent stays the wallet's.
    pub fee_payer: Option<Pubkey>,
    /// A durable nonce to use in place of a recent blockhash.
    pub nonce: Option<Nonce>,
    /// When and by whom transactions are signed.
    pub signing: SigningMode,
}

/// When and by whom a transaction is signed, which decides what it may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SigningMode {
    /// By this client, which sends it at once.
    #[default]
    Now,
    /// Elsewhere, perhaps hours later. It holds nothing that is random or that soon goes stale: no
    /// note of prices, no estimate of a priority fee and no new lookup table.
    Later,
    /// As `Later`, by a multisig's vault, which runs its instructions by CPI. It has no compute
    /// budget, and uses a lookup table wherever a proposal would be too long without one.
    Vault,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            program_id: PROGRAM_ID,
            commitment: CommitmentConfig::confirmed(),
            priority_fee_micro_lamports: 0,
            priority_fee_cap_micro_lamports: 1_000_000,
            wrap_sol: true,
            lookup_tables: Vec::new(),
            request_timeout: Duration::from_secs(15),
            retry_timeout: Duration::from_secs(45),
            confirm_timeout: Duration::from_secs(150),
            history_limit: 2_000,
            note_prices: true,
            fee_payer: None,
            nonce: None,
            signing: SigningMode::Now,
        }
    }
}

/// A connection to one RPC endpoint. It needs a Tokio runtime.
pub struct Client {
    endpoint: Endpoint,
    config: Config,
    /// How many accounts it asks for at once. A node that refuses so many lowers it.
    batch_size: AtomicUsize,
    /// The slot of the last transaction that it saw land. It never reads older state.
    landed_slot: AtomicU64,
    /// Counts the transactions that it signs, from a random start.
    signed: AtomicU32,
}

impl Client {
    /// A client with the default [`Config`].
    pub fn new(url: impl Into<String>) -> Self {
        Self::with_config(url, Config::default())
    }

    /// A client for the endpoint at `url`.
    pub fn with_config(url: impl Into<String>, config: Config) -> Self {
        Self {
            endpoint: Endpoint::new(url.into(), config.request_timeout),
            config,
            batch_size: AtomicUsize::new(MAX_MULTIPLE_ACCOUNTS),
            landed_slot: AtomicU64::new(0),
            signed: AtomicU32::new(random()),
        }
    }

    /// Its settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    fn is_deferred(&self) -> bool {
        self.config.signing != SigningMode::Now
    }

    /// The commitment at which transactions count: a merely processed one can still be dropped.
    fn settled(&self) -> CommitmentConfig {
        match self.config.commitment.is_finalized() {
            true => CommitmentConfig::finalized(),
            false => CommitmentConfig::confirmed(),
        }
    }
}

/// A number that others cannot foresee. It is not for secrets.
fn random() -> u32 {
    RandomState::new().hash_one(()) as u32
}
