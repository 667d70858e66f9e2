//! Reading the chain, and sending to it.

mod blockhashes;
mod endpoint;
mod holdings;
mod panel;
mod reader;
mod route;
mod sender;
#[cfg(test)]
pub mod testing;
mod transaction;
mod view;
mod vote;

use std::time::Duration;

pub use endpoint::{Endpoint, Fault, Lane};
pub use holdings::Holdings;
pub use panel::Panel;
pub use reader::Reader;
pub use sender::{Receipt, Sender, Signed, LEAST_BALANCE};
pub use transaction::Limits;
pub use view::{PoolView, View, EXHAUSTED, OLDEST_VIEW};
pub use vote::{gather, upper_median};

/// How often each endpoint is read.
const PERIOD: Duration = Duration::from_secs(1);
