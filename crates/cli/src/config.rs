//! The cluster and the keypair: from the flags, else the `solana` command's file, else its defaults.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure, Context, Result};
use clap::ValueEnum;
use serde::Deserialize;
use uamm_sdk::redact;
use uamm_sdk::rpc::{CommitmentConfig, Keypair};
use url::Url;

use crate::args::{Commitment, GlobalArgs};
use crate::text_file;

pub struct Config {
    pub url: Url,
    pub commitment: CommitmentConfig,
    keypair_path: PathBuf,
}

/// The keys of `solana config` that matter here.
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

    pub fn keypair(&self) -> Result<Keypair> {
        read_keypair(&self.keypair_path)
    }
}

/// Reads a keypair file. No error repeats its contents, or a secret that was given as its name.
pub fn read_keypair(path: &Path) -> Result<Keypair> {
    let name = path.to_string_lossy();
    let remote = ["usb:", "prompt:", "stdin:"];
    ensure!(
        name != "ASK" && !remote.iter().any(|scheme| name.starts_with(scheme)),
        "uamm signs only with keypair files, not with a device or a prompt; pass --keypair FILE"
    );
    let advice = "no keypair; pass --keypair FILE, or make one with solana-keygen";
    ensure!(
        path.exists() || path.extension().is_some_and(|ending| ending == "json"),
        "{advice}: there is no such file. Its name is not shown, in case it is a secret"
    );
    let text = text_file::read(path).context(advice)?;
    // The parser's own error is left out, in case it quotes the secret.
    solana_keypair::read_keypair(&mut text.as_bytes())
        .map_err(|_| anyhow!("{name} is not a keypair: a JSON array of 64 bytes is expected"))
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
