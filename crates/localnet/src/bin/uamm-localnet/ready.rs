//! What a new network holds, for a person or a program to read.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, Result};
use serde::Serialize;
use solana_keypair::{write_keypair_file, Keypair};
use solana_signer::Signer;
use uamm_localnet::{DemoToken, Localnet, DEMO_TOKENS};

use crate::commands;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Ready {
    rpc_url: String,
    ws_url: String,
    program_id: String,
    pool: Option<String>,
    share_mint: Option<String>,
    wallet: String,
    keypair_path: PathBuf,
    manager: String,
    manager_keypair_path: PathBuf,
    tokens: [Token; 3],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Token {
    symbol: &'static str,
    mint: String,
    decimals: u8,
    feed_id: String,
    price_account: String,
    price: f64,
}

impl From<DemoToken> for Token {
    fn from(token: DemoToken) -> Self {
        Self {
            symbol: token.symbol,
            mint: token.mint.to_string(),
            decimals: token.decimals,
            feed_id: uamm_sdk::known::format_feed_id(&token.feed.id),
            price_account: token.feed.account.to_string(),
            price: token.price,
        }
    }
}

impl Ready {
    /// Makes the tokens, the wallets and their files, and the pool if it is wanted.
    pub fn set_up(net: &Localnet, with_pool: bool, folder: Option<PathBuf>) -> Result<Self> {
        net.add_demo_tokens()?;
        let wallet = net.demo_wallet()?;
        let (pool, share_mint, manager) = if with_pool {
            let pool = net.open_demo_pool()?;
            (Some(pool.address), Some(pool.share_mint), pool.manager)
        } else {
            (None, None, net.demo_wallet()?)
        };
        let folder = std::path::absolute(folder.unwrap_or_else(|| default_folder(net)))?;
        Ok(Self {
            rpc_url: net.rpc_url().into(),
            ws_url: net.ws_url().into(),
            program_id: uamm_sdk::PROGRAM_ID.to_string(),
            pool: pool.map(|pool| pool.to_string()),
            share_mint: share_mint.map(|mint| mint.to_string()),
            wallet: wallet.pubkey().to_string(),
            keypair_path: save(&wallet, folder.join("wallet-keypair.json"))?,
            manager: manager.pubkey().to_string(),
            manager_keypair_path: save(&manager, folder.join("manager-keypair.json"))?,
            tokens: DEMO_TOKENS.map(Token::from),
        })
    }
}

/// A folder for each port, in the nearest `target`, so that networks keep their keys apart.
fn default_folder(net: &Localnet) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let target = here
        .ancestors()
        .map(|folder| folder.join("target"))
        .find(|target| target.is_dir());
    let port = net.rpc_url().rsplit(':').next().unwrap_or_default();
    target
        .unwrap_or_else(|| "target".into())
        .join("localnet")
        .join(port)
}

fn save(keypair: &Keypair, path: PathBuf) -> Result<PathBuf> {
    write_keypair_file(keypair, &path)
        .map_err(|error| anyhow!("cannot write {}: {error}", path.display()))?;
    Ok(path)
}

/// A path as it would be typed in the working folder.
fn typed(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let text = path
        .strip_prefix(here)
        .unwrap_or(path)
        .display()
        .to_string();
    if text.contains(' ') {
        format!("\"{text}\"")
    } else {
        text
    }
}

impl fmt::Display for Ready {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (url, keypair) = (&self.rpc_url, typed(&self.keypair_path));
        writeln!(f, "The local network is running. Ctrl-C stops it.\n")?;
        writeln!(f, "  RPC      {url}\n  Program  {}", self.program_id)?;
        writeln!(f, "  Pool     {}", self.pool.as_deref().unwrap_or("none"))?;
        writeln!(f, "  Wallet   {}  {keypair}", self.wallet)?;
        writeln!(
            f,
            "  Manager  {}  {}",
            self.manager,
            typed(&self.manager_keypair_path)
        )?;
        for Token {
            symbol,
            mint,
            price,
            ..
        } in &self.tokens
        {
            writeln!(f, "  {symbol:<8} {mint}  ${price}")?;
        }
        writeln!(f, "\nTry, in another terminal (`cargo install --locked --path crates/cli` installs `uamm`):")?;
        let next: &[&str] = match self.pool {
            Some(_) => &["pool show", "swap 1 SOL USDC", "deposit --value 100"],
            None => &["pool create examples/volatile.toml"],
        };
        for command in next {
            writeln!(f, "  uamm -u {url} -k {keypair} {command}")?;
        }
        write!(f, "\n{}", commands::HELP)
    }
}
