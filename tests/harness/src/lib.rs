//! Shared set-up for tests and benchmarks that run the compiled program in LiteSVM.
//!
//! ```no_run
//! use uamm_harness::{PoolSpec, World};
//!
//! let mut world = World::new();
//! let pool = PoolSpec::sol_usdc().fee(3_000).open(&mut world);
//! let trader = pool.new_user(&mut world);
//! let swapped = world.send(&pool.swap_exact_in(trader, 0, 1, 1_000_000_000, 0)).unwrap();
//! println!("{} compute units", swapped.units);
//! ```

mod arbitrage;
pub mod bench;
mod guard;
mod instructions;
mod outcome;
mod pool;
mod price;
mod rate;
pub mod real_data;
mod share_records;
pub mod stateful;
mod test_pool;
mod token;
mod world;

pub use guard::quote;
pub use outcome::{Failure, Outcome, Refused, Success};
pub use pool::{AssetSpec, PoolSpec, NO_SPREAD, USER_FUNDS};
pub use price::PriceUpdate;
pub use rate::{RateSpec, TestRate};
pub use test_pool::{TestAsset, TestPool};
pub use token::{Extension, Token};
pub use uamm_needs_data::needs_data;
pub use world::{program_file, project_root, World, START_TIME};
