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
mod stored;
mod targets;
mod timelock;

pub use asset::{Asset, Holding};
pub use changes::Change;
pub use guard::GuardQuote;
pub use history::{History, HistoryEntry};
pub use pool::Pool;
pub(crate) use pool::PoolSigner;
pub(crate) use price::{Basis, Moment, Spread};
pub use proposal::{AssetSettings, Basket, Proposal};
pub use rate::NewRate;
pub use settings::{PriceSettings, Settings, StoredSettings};
pub use stored::{AssetOptions, PendingAssetSettings, PendingSettings, PoolOptions, StoredScale};
pub(crate) use targets::amounts_of;

pub use crate::symbol::Symbol;
