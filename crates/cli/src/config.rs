//! The cluster and the keypair: from the flags, else the `solana` command's file, else its defaults.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure, Context, Result};
use clap::ValueEnum;
use serde::Deserialize;
use uamm_sdk::redact;
use uamm_sdk::rpc::{CommitmentConfig, Signer};
use url::Url;

use crate::args::{Commitment, GlobalArgs};
use crate::keys::{self, Key};
use crate::text_file;

pub struct Config {
    pub url: Url,
    pub commitment: CommitmentConfig,
    keypair_path: PathBuf,
}

/// The keys of `solana config` that matter here. Its own reader would refuse a file that lacks any
/// of the others, or that is saved as UTF-16.
#[derive(Default, Deserialize)]
#[serde(default)]
struct ConfigFile {
    json_rpc_url: Option<String>,
    keypair_path: Option<PathBuf>,
    commitment: String,
}

impl Config {
    pub fn load(args: &GlobalArgs) -> Result<Self> {
        let home = std::env::home_dir().unwrap_or_default();
        let usual = home.join(".config/solana/cli/config.yml");
        // A file that is named or broken must not fall back to the default, which is mainnet.
        let file = match &args.config {
            Some(path) => ConfigFile::read(path)?,
            None if usual.exists() => ConfigFile::read(&usual)?,
            None => ConfigFile::default(),
        };
        let commitment = match (args.commitment, file.commitment.as_str()) {
            (Some(level), _) => level,
            (None, "") => Commitment::Confirmed,
            (None, level) => Commitment::from_str(level, true).map_err(|_| {
                anyhow!("the configuration's commitment is {level:?}; pass --commitment confirmed")
            })?,
        };
        let url = args.url.as_ref().or(file.json_rpc_url.as_ref());
        let keypair_path = (args.keypair.clone().or(file.keypair_path))
            .unwrap_or_else(|| home.join(".config/solana/id.json"));
        Ok(Self {
            url: parse_url(url.map_or("mainnet-beta", String::as_str))?,
            commitment: match commitment {
                Commitment::Processed => CommitmentConfig::processed(),
                Commitment::Confirmed => CommitmentConfig::confirmed(),
                Commitment::Finalized => CommitmentConfig::finalized(),
            },
            keypair_path: match keypair_path.strip_prefix("~") {
                Ok(rest) => home.join(rest),
                Err(_) => keypair_path,
            },
        })
    }

    /// The node's URL without its path and query, where providers put API keys.
    pub fn cluster(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    /// The key, or its address alone.
    pub fn key(&self) -> Result<Key> {
        keys::load(&self.keypair_path, "keypair")
    }

    pub fn keypair(&self) -> Result<Box<dyn Signer>> {
        keys::load_signer(&self.keypair_path, "keypair")
    }
}

impl ConfigFile {
    fn read(path: &Path) -> Result<Self> {
        let file: Self = serde_norway::from_str(&text_file::read(path)?)
            .with_context(|| format!("{} is not a solana configuration", path.display()))?;
        let path = path.display();
        ensure!(file.json_rpc_url.is_some(), "{path} has no json_rpc_url");
        Ok(file)
    }
}

fn parse_url(text: &str) -> Result<Url> {
    let url = Url::parse(match text {
        "m" | "mainnet-beta" => "https://api.mainnet-beta.solana.com",
        "t" | "testnet" => "https://api.testnet.solana.com",
        "d" | "devnet" => "https://api.devnet.solana.com",
        "l" | "localhost" => "http://localhost:8899",
        url => url,
    });
    let url = url
        .ok()
        .filter(|url| ["http", "https"].contains(&url.scheme()));
    // Anything but a plain word may be, or hold, an API key.
    let is_word = text.len() < 16 && text.chars().all(|c| c.is_ascii_alphabetic() || c == '-');
    let shown = match text.contains("://") {
        true => redact::url(text),
        false if is_word => format!("{text:?}"),
        false => "the node's address".into(),
    };
    url.with_context(|| {
        format!("{shown} is not an http(s) URL, mainnet-beta, testnet, devnet or localhost")
    })
}
