//! Signing as treasuries do: at a prompt, with a key that is offline, and through a multisig.

mod decode;
mod forms;
mod keys;
mod multisig;
pub mod nonce;
mod offline;
mod resending;
mod vault;
