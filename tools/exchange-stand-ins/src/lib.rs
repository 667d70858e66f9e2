//! Exchanges on loopback that stream the best bid and ask in the WebSocket formats of Binance,
//! Coinbase, Kraken and Bybit, and that fail on demand.
//!
//! Each lists every token that has a price against USDT and USDC. Coinbase and Kraken also list it
//! against USD. A book is 1 bp wide. Each sends only what its documentation promises, so a market
//! whose price is not set is silent, but for the repeats and heartbeats that [`Exchange`] lists.
//! The real exchanges' rate limits and time limits are not enforced.
//!
//! ```
//! use uamm_exchanges::{Exchange, Exchanges, State};
//!
//! let exchanges = Exchanges::start()?;
//! exchanges.set_price("SOL", 150.0);
//! exchanges.set_state(Exchange::Bybit, State::Stalled);
//! assert!(exchanges.url(Exchange::Kraken).starts_with("ws://127.0.0.1:"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod connection;
mod exchanges;
mod formats;
mod market;
mod venue;

pub use exchanges::Exchanges;
pub use formats::Exchange;
pub use venue::State;
