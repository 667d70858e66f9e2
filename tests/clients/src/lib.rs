//! Tests of the SDK, the command and the simulator against the compiled program.

pub mod cases;
pub mod proxy;
