//! What needs no chain. `tests/clients/sdk` holds the SDK to the compiled program.

mod amounts;
mod events;
mod known;
mod performance;
#[cfg(feature = "rpc")]
mod redact;
