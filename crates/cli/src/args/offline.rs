//! The arguments for keys that are elsewhere, under the `solana` command's names.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use uamm_sdk::rpc::{Hash, Signature};
use uamm_sdk::Pubkey;

use super::address;

const HEADING: &str = "Offline keys and multisigs";

#[derive(Args)]
#[command(group = ArgGroup::new("lifetime").multiple(true))]
pub struct OfflineArgs {
    /// Sign with the keys that are here, and print the transaction. A key can then be an address
    #[arg(long, help_heading = HEADING, requires = "lifetime", conflicts_with = "dry_run")]
    pub sign_only: bool,
    /// With --sign-only, also print the bytes that are signed, in base64
    #[arg(long, help_heading = HEADING, requires = "sign_only")]
    pub dump_transaction_message: bool,
    /// A signature that was made elsewhere
    #[arg(long, help_heading = HEADING, value_name = "PUBKEY=SIGNATURE", value_parser = signature)]
    #[arg(requires = "lifetime")]
    pub signer: Vec<(Pubkey, Signature)>,
    /// The blockhash to use, or the value that the nonce must hold
    #[arg(long, help_heading = HEADING, group = "lifetime", value_parser = blockhash)]
    pub blockhash: Option<Hash>,
    /// A nonce account, with which the transaction stays valid until it lands
    #[arg(long, help_heading = HEADING, group = "lifetime", value_name = "ADDRESS")]
    #[arg(value_parser = address)]
    pub nonce: Option<Pubkey>,
    /// The nonce account's authority [default: the keypair]
    #[arg(long, help_heading = HEADING, value_name = "KEYPAIR", requires = "nonce")]
    pub nonce_authority: Option<PathBuf>,
    /// Who pays the network's fee [default: the keypair]
    #[arg(long, help_heading = HEADING, value_name = "KEYPAIR")]
    pub fee_payer: Option<PathBuf>,
    /// Sign nothing, and print the transaction for this multisig's vault to import
    #[arg(long = "for", help_heading = HEADING, value_name = "ADDRESS", value_parser = address)]
    #[arg(conflicts_with_all = ["sign_only", "signer", "lifetime", "fee_payer", "dry_run", "priority_fee"])]
    pub vault: Option<Pubkey>,
}

#[derive(Args)]
pub struct Carried {
    /// A transaction or a message in base58 or base64, a file that holds one, or - for standard input
    pub transaction: String,
}

/// Say in plain words what a transaction would do. Needs no keypair
#[derive(Args)]
pub struct DecodeArgs {
    #[command(flatten)]
    pub carried: Carried,
    /// Ask no node, and give amounts in atoms
    #[arg(long)]
    pub offline: bool,
}

/// Show a transaction, sign it and print it. Needs no network
#[derive(Args)]
pub struct SignArgs {
    #[command(flatten)]
    pub carried: Carried,
    /// Sign without asking, unless it shows a danger
    #[arg(short, long)]
    pub yes: bool,
}

/// Send a transaction that was signed elsewhere. It lands at most once
#[derive(Args)]
pub struct SubmitArgs {
    #[command(flatten)]
    pub carried: Carried,
    /// A signature that it lacks
    #[arg(long, value_name = "PUBKEY=SIGNATURE", value_parser = signature)]
    pub signer: Vec<(Pubkey, Signature)>,
}

fn blockhash(text: &str) -> Result<Hash, &'static str> {
    text.trim().parse().or(Err("not a blockhash"))
}

fn signature(text: &str) -> Result<(Pubkey, Signature), &'static str> {
    let form = "give PUBKEY=SIGNATURE, as --sign-only and `uamm sign` print it";
    let (signer, signature) = text.split_once('=').ok_or(form)?;
    Ok((address(signer)?, signature.trim().parse().or(Err(form))?))
}
