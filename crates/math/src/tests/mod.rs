//! Tests of what is private: the wide arithmetic, and the solver's cost.

mod scaled;
pub(crate) mod solve;
mod wide;

#[allow(dead_code)]
#[path = "../../tests/math/support/draw.rs"]
mod draw;
#[allow(dead_code)]
#[path = "../../tests/math/support/pool.rs"]
mod pool;
