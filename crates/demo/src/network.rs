//! What the script needs of a chain.

use std::path::PathBuf;

use anyhow::Result;
use solana_keypair::Keypair;
use uamm_sdk::{Instruction, Pubkey, Snapshot};

use crate::price::{Feed, Price};

/// A chain that has the program, and the mints and feeds of [`DEMO_TOKENS`](crate::DEMO_TOKENS).
pub trait Network {
    /// A new wallet that can pay fees and rent.
    fn new_wallet(&self) -> Result<Keypair>;

    /// Adds atoms to a wallet's associated token account, which is made if need be.
    fn fund(&self, owner: &Pubkey, mint: &Pubkey, atoms: u64) -> Result<()>;

    /// The atoms in a wallet's associated token account.
    fn balance(&self, owner: &Pubkey, mint: &Pubkey) -> Result<u64>;

    /// A pool as it is now.
    fn snapshot(&self, pool: &Pubkey) -> Result<Snapshot>;

    /// Signs and runs a transaction, and returns its compute units. The error of one that the
    /// program refuses holds its log.
    fn execute(&self, instructions: &[Instruction], signer: &Keypair) -> Result<u64>;

    /// Publishes a price that is newer than the feed's last.
    fn publish(&self, feed: &Feed, price: Price) -> Result<()>;

    /// Lets seconds pass, in which this feed alone publishes nothing.
    fn age(&self, feed: &Feed, seconds: u32) -> Result<()>;
}

/// The file in `UAMM_PROGRAM`, or else the nearest `target/deploy/uamm.so` from the working folder
/// upwards. `CARGO_TARGET_DIR` replaces `target`.
pub fn find_program() -> Option<PathBuf> {
    if let Some(path) = std::env::var_os("UAMM_PROGRAM") {
        return Some(path.into());
    }
    let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
    let here = std::env::current_dir().ok()?;
    let mut files = here
        .ancestors()
        .map(|folder| folder.join(&target).join("deploy/uamm.so"));
    files.find(|file| file.is_file())
}
