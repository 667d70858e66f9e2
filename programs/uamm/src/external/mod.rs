//! Reads the accounts of other programs in place: Pyth's prices, mints, token accounts and the clock.
//!
//! Their own crates copy and convert each field, which costs more than a whole swap here. The
//! tests hold these readers against those crates.

pub(crate) mod clock;
mod mint;
mod pyth;
mod token_account;

pub(crate) use clock::clock_time;
pub use mint::{admit_mint, issuer_powers, AdmittedMint};
pub use pyth::PYTH_RECEIVERS;
pub use token_account::Vault;
pub(crate) use token_account::{require_arrival, require_balance, user_balance};

pub use crate::issuer_power::IssuerPower;
pub use crate::reading::Reading;
