//! What a keeper posts, as a pure function of the time and the prices that it has seen.
//!
//! The daemon and the simulator both call [`decide`]. It reads no clock and keeps no state: all
//! that it knows of the past is in the [`Memory`] that it returned last time.
//!
//! ```
//! use uamm_policy::{decide, Memory, Policy, Seen};
//!
//! let (policy, life) = (Policy::default(), 10);
//! let seen = [Seen::new(200.0), Seen::pegged(1.0)];
//! let first = decide(&policy, life, &Memory::default(), 0.0, &seen);
//! let sol = first.post.expect("the first look always posts").quotes()[0];
//! assert!(sol.bid < 200.0 && 200.0 < sol.ask);
//!
//! // A moment later nothing has moved, so the live post stands.
//! assert!(decide(&policy, life, &first.memory, 0.1, &seen).post.is_none());
//! ```

mod decide;
mod policy;
pub mod ratio;
mod seen;
mod track;

pub use decide::{decide, decide_on_move, Decision, Memory, Post, Quote, MAX_ASSETS};
pub use policy::{Policy, PolicyError};
pub use seen::Seen;
