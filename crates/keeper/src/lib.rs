//! The daemon that guards UAMM pools: it reads exchanges, asks [`uamm_policy`] what to quote, and
//! sends `post_guard`. `uamm keeper` runs it, and `docs/keeper.md` is its manual.
//!
//! It logs through `tracing`, and installs no subscriber.
//!
//! ```no_run
//! # use std::{error::Error, future::Ready};
//! # async fn keep(key: uamm_sdk::rpc::Keypair, stop: Ready<()>) -> Result<(), Box<dyn Error>> {
//! let settings = uamm_keeper::Settings::parse(&std::fs::read_to_string("keeper.toml")?)?;
//! uamm_keeper::run(settings, key, stop).await?;
//! # Ok(())
//! # }
//! ```

mod checks;
mod cluster;
mod daemon;
mod error;
mod guard;
mod history;
mod metrics;
mod prices;
mod secret_url;
mod server;
mod settings;
mod upkeep;

pub use daemon::run;
pub use error::{Error, Result};
pub use settings::Settings;

const LAMPORTS_PER_SOL: f64 = 1e9;
