//! Addresses, instructions, quotes and an RPC client for UAMM pools.
//!
//! A [`Snapshot`] holds a pool with its vaults, mints and prices at one moment. Its quotes run the
//! program's own planning code, so they give what the chain would do, or the [`Refusal`] that it
//! would log. Quoting and building an [`instruction`] need no network.
//!
//! Amounts are in atoms, and an asset is named by its index in the pool.
//!
//! | Feature | Adds |
//! |---|---|
//! | `rpc` (default) | `rpc::Client`, which reads pools and sends transactions, and the reading of a program's deployment |
//! | `jupiter` | `jupiter::UammAmm`, which puts a [`router::Venue`] under Jupiter's published `Amm` |

pub mod address;
pub mod amount;
#[cfg(feature = "rpc")]
mod deployment;
mod error;
pub mod events;
pub mod instruction;
#[cfg(feature = "jupiter")]
pub mod jupiter;
mod keyed_pool;
pub mod known;
mod logs;
mod performance;
mod quote;
#[cfg(feature = "rpc")]
pub mod redact;
mod report;
mod risk;
pub mod router;
#[cfg(feature = "rpc")]
pub mod rpc;
mod snapshot;

pub use anchor_lang::prelude::Pubkey;
#[cfg(feature = "rpc")]
pub use deployment::{Deployment, NotDeployed, ProgramHash};
pub use error::{Error, Result};
pub use keyed_pool::KeyedPool;
pub use performance::{decode_history, Performance};
pub use quote::{Breakdown, LiquidityOrder, LiquidityQuote, SlippageBps, Split, SwapQuote};
pub use report::PoolReport;
pub use risk::Risk;
pub use snapshot::{AccountData, Snapshot, Time};
pub use solana_instruction::Instruction;
pub use uamm as program;
pub use uamm::events::Transfer;
pub use uamm::external::{IssuerPower, Reading};
pub use uamm::plan::Order;
pub use uamm::state::{
    Asset, AssetSettings, Basket, Change, GuardQuote, History, HistoryEntry, Holding, Pool,
    PriceSettings, Proposal, Settings, Symbol,
};
pub use uamm::{Checked, NewAsset, NewRate, Refusal, UammError, ID as PROGRAM_ID};
pub use uamm_math as math;
pub use uamm_math::Value;
