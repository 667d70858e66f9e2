//! Reading the chain, and sending to it.

mod budget;
mod endpoint;
mod route;
mod sender;
mod transaction;
mod view;

use budget::Budget;
pub use budget::DAY;
pub use endpoint::{Endpoint, Fault};
pub use sender::{Receipt, Sender, Signed, LEAST_BALANCE};
pub use transaction::Limits;
pub use view::{PoolView, Reader, View, OLDEST_VIEW};
