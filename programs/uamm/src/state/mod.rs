//! The pool account and the rules that it keeps, and its history.

mod asset;
mod changes;
mod feeds;
mod guard;
mod history;
mod pool;
mod price;
mod proposal;
mod rate;
mod settings;
mod targets;
mod timelock;

pub use asset::{Asset, Holding};
pub use changes::{AssetOptions, Change, PoolOptions};
pub use guard::GuardQuote;
pub use history::{History, HistoryEntry};
pub use pool::Pool;
pub(crate) use pool::PoolSigner;
pub(crate) use price::{Basis, Moment, Spread};
pub use proposal::{AssetSettings, Basket, PendingAssetSettings, PendingSettings, Proposal};
pub use rate::NewRate;
pub use settings::{PriceSettings, Settings, StoredSettings};
pub(crate) use targets::amounts_of;
pub use targets::StoredScale;

pub use crate::symbol::Symbol;
