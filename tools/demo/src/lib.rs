//! The demo's script, for any [`Network`] that runs the compiled program.
//!
//! The `uamm-demo` command runs the script in LiteSVM, which compiles quickly. `uamm-localnet` runs
//! it on a validator.

mod script;

pub use script::run;
// Released programs name the fixtures through this crate.
pub use uamm_fixtures::*;
