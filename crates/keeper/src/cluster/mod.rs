//! Reading the chain, and sending to it.

mod budget;
mod endpoint;
mod sender;
mod transaction;
mod view;

use budget::Budget;
pub use endpoint::{Endpoint, Fault};
pub use sender::{Sender, Signed, LEAST_BALANCE};
pub use transaction::Limits;
pub use view::{PoolView, Reader, View};
