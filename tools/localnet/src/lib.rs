//! An offline Solana network for tests and trials: [Surfpool](https://docs.rs/surfpool-core) on
//! loopback, with the compiled UAMM program, both token programs and prices in Pyth's format.
//!
//! Many can run at once. A transaction is confirmed at once, and finalized 31 slots later.
//!
//! ```no_run
//! use solana_signer::Signer;
//! use uamm_localnet::{Localnet, Price, SOL, USDC};
//!
//! let net = Localnet::start()?;
//! let pool = net.open_demo_pool()?;
//! let trader = net.wallet(1_000_000_000)?;
//! net.fund(&trader.pubkey(), &USDC.mint, 500_000_000)?;
//! net.set_price(&SOL.feed, Price::new(160.0))?;
//! println!("pool {} at {}", pool.address, net.rpc_url());
//! # Ok::<(), uamm_localnet::Error>(())
//! ```

mod accounts;
mod chain;
mod clock;
mod demo;
mod error;
mod feeds;
mod history;
mod market;
mod network;
mod publishers;
mod rated;
mod replay;
mod sponsored;
mod tokens;
mod transactions;
mod validator;

pub use error::{Error, Result};
pub use market::Market;
pub use network::{Builder, Localnet};
pub use replay::{FileFlags, Replay};
pub use tokens::NewMint;
pub use transactions::Receipt;
pub use uamm_fixtures::{DemoPool, DemoToken, Feed, Price, BTC, DEMO_TOKENS, SOL, USDC, USDT};
pub use uamm_fixtures::{RatedToken, JITO_SOL, JUP_SOL, PST, RATED_TOKENS, SYRUP_USDC};
