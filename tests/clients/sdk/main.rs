//! The Rust SDK, against the compiled program and the local network.

mod client;
mod creation;
mod features;
mod flaky;
mod floors;
mod guard;
mod harness;
mod jupiter;
mod large_pools;
mod manual;
mod nodes;
mod offline;
mod positions;
mod quotes;
mod rates;
mod router;
mod sol;
mod token_accounts;
mod wallets;
mod worked_quotes;
