//! The pool account and the rules that it keeps.

mod asset;
mod pool;
mod proposal;
mod settings;
mod symbol;

pub use asset::{Asset, Holding};
pub use pool::Pool;
pub(crate) use pool::PoolSigner;
pub use proposal::{AssetSettings, Basket, PendingAssetSettings, PendingSettings, Proposal};
pub use settings::{PriceSettings, Settings, StoredSettings};
pub use symbol::Symbol;
