//! The plans and the state, run natively on a made-up chain. These are quick enough to run for
//! each mutant; `tests/program` holds the compiled program to the same rules.

mod fixture;
mod guard;
mod history;
mod liquidity;
mod pool;
mod prices;
mod proposals;
mod swaps;
mod targets;
