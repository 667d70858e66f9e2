//! Runs commands, writes files and installs packages, for `xtask` and the compiler.

pub mod debian;
pub mod files;
pub mod process;
