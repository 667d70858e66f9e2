//! The built `uamm` command, against the local network.

mod create;
mod flaky_node;
mod harness;
mod interface;
mod lifecycle;
mod manage;
mod pool_file;
mod readme;
mod refusals;
