//! The real `uamm keeper`, between local exchanges and a local validator, through every fault.

mod daemon;
mod fees;
mod file;
mod history;
mod node;
mod post;
mod rig;
mod running;
mod sources;
mod start;
