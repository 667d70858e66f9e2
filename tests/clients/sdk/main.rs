//! The Rust SDK, against the compiled program and the local network.

mod amounts;
mod client;
mod creation;
mod events;
mod flaky;
mod harness;
mod jupiter;
mod large_pools;
mod manual;
mod offline;
mod positions;
mod quotes;
mod sol;
mod token_accounts;
mod worked_quotes;
