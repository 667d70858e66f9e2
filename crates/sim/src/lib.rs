//! Replays a price history through a UAMM pool, a constant-product pool and holding. The orders are
//! recorded swaps, or synthetic.
//!
//! Every swap in both pools is priced by `uamm-math`, as the program prices it. Floats only choose
//! the size of a trade and add up the results. A keeper's posts come from `uamm-policy`, as the
//! daemon's do.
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
mod assess;
mod candidates;
mod describe;
mod error;
mod feed;
mod guard;
mod ledger;
mod market;
mod oracle;
mod outcome;
mod pool;
mod poster;
mod price_file;
mod rates;
mod recorded;
mod replay;
mod report;
mod rivals;
mod settings;
mod sizes;
mod sizing;
mod swaps;
mod table;
mod tally;
mod targets;
pub mod text;
mod token;
mod traders;
mod tune;
mod venue;
mod verdict;

pub use assess::{assess, Assessment};
pub use candidates::{candidates, CANDIDATES};
pub use error::{Error, MAX_TRADES};
pub use guard::{Guard, Keeper, POST_LAMPORTS};
pub use ledger::{ledger, Ledger, LedgerPost, LedgerToken, Trade};
pub use market::Market;
pub use outcome::{Hold, Outcome, PoolOutcome};
pub use price_file::{
    Columns, DateOrder, DecimalMark, History, Problem, ReadError, ReadOptions, Warning,
    MAX_FILE_BYTES, MAX_ROWS,
};
pub use replay::simulate;
pub use report::{assess_with_report, report};
pub use rivals::{RivalGain, Rivals};
pub use settings::{Flow, Settings, DEFAULT_MARKOUT, STARTING_VALUE};
pub use sizes::{Band, Orders, RecordedFlow};
pub use swaps::{SwapFile, SwapOptions};
pub use tune::{tune, Tuning};
pub use uamm_policy::Policy;
pub use verdict::{Answer, Verdict};
