//! Replays a price history through a UAMM pool, a constant-product pool and holding.
//!
//! Every swap in both pools is priced by `uamm-math`, as the program prices it. Floats only choose
//! the size of a trade and add up the results.
//!
//! ```
//! use uamm_sim::{simulate, History, Market, ReadOptions, Settings};
//!
//! let file = "date,close\n2025-01-01 00:00,200\n2025-01-01 00:01,202\n";
//! let history = History::read("SOL", file.as_bytes(), ReadOptions::default())?;
//! let outcome = simulate(&Market::new(vec![history])?, &Settings::default())?;
//! assert!(outcome.uamm.arbitrage > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arbitrage;
mod error;
mod history;
mod ledger;
mod market;
mod oracle;
mod outcome;
mod pool;
mod replay;
mod report;
mod settings;
pub mod text;
mod traders;
mod tune;

pub use error::Error;
pub use history::{
    Columns, DateOrder, DecimalMark, History, Problem, ReadError, ReadOptions, Warning,
    MAX_FILE_BYTES, MAX_ROWS,
};
pub use ledger::{ledger, Ledger, LedgerToken, Trade};
pub use market::Market;
pub use outcome::{Hold, Outcome, PoolOutcome};
pub use replay::simulate;
pub use report::report;
pub use settings::{Flow, Settings, MAX_TRADES, STARTING_VALUE};
pub use tune::{tune, Tuning, CANDIDATES};
