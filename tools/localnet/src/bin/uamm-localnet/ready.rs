//! What a new network holds, for a person or a program to read.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, Context, Result};
use serde::Serialize;
use solana_keypair::{write_keypair_file, Keypair};
use solana_signer::Signer;
use uamm_localnet::{DemoToken, Localnet, RatedToken, RATED_TOKENS};
use uamm_sdk::{address, PROGRAM_ID};

use crate::options::Options;
use crate::stage::Stage;

/// The example of a guarded pool, and the index that it gives the pool.
const GUARDED_EXAMPLE: (&str, u16) = ("examples/guarded.toml", 3);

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
    tokens: Vec<Token>,
    rated_tokens: Vec<Rated>,
    keeper: String,
    pub keeper_keypair_path: PathBuf,
    keeper_file: PathBuf,
    exchanges: BTreeMap<&'static str, String>,
    made_up_history_until: Option<i64>,
    /// Whether the keeper's file is for the network's pool, and not for the example.
    #[serde(skip)]
    awaits_keeper: bool,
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

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Rated {
    symbol: &'static str,
    mint: String,
    decimals: u8,
    base: &'static str,
    rate_feed_id: String,
    rate_price_account: String,
    rate: f64,
}

impl From<RatedToken> for Rated {
    fn from(token: RatedToken) -> Self {
        Self {
            symbol: token.symbol,
            mint: token.mint.to_string(),
            decimals: token.decimals,
            base: token.base.symbol,
            rate_feed_id: uamm_sdk::known::format_feed_id(&token.rate_feed.id),
            rate_price_account: token.rate_feed.account.to_string(),
            rate: token.rate,
        }
    }
}

impl Ready {
    /// Writes the keypairs and a keeper's file.
    pub fn write(stage: &Stage, options: &Options) -> Result<Self> {
        let (net, market) = (&stage.net, &stage.prices.market);
        let folder = options.keypair_dir.clone();
        let folder = std::path::absolute(folder.unwrap_or_else(|| default_folder(net)))?;
        let keeper_keypair_path = save(&stage.keeper, folder.join("keeper-keypair.json"))?;
        let awaits_keeper = options.guarded && !options.keeper;
        let to_guard = match stage.pool {
            Some((pool, _)) if awaits_keeper => pool,
            _ => address::pool(&PROGRAM_ID, &stage.manager.pubkey(), GUARDED_EXAMPLE.1),
        };
        let keeper_file = folder.join("keeper.toml");
        let text = market.keeper_file(net.rpc_url(), &keeper_keypair_path, &to_guard);
        std::fs::write(&keeper_file, text)
            .with_context(|| format!("cannot write {}", keeper_file.display()))?;
        Ok(Self {
            rpc_url: net.rpc_url().into(),
            ws_url: net.ws_url().into(),
            program_id: PROGRAM_ID.to_string(),
            pool: stage.pool.map(|(pool, _)| pool.to_string()),
            share_mint: stage.pool.map(|(_, mint)| mint.to_string()),
            wallet: stage.wallet.pubkey().to_string(),
            keypair_path: save(&stage.wallet, folder.join("wallet-keypair.json"))?,
            manager: stage.manager.pubkey().to_string(),
            manager_keypair_path: save(&stage.manager, folder.join("manager-keypair.json"))?,
            tokens: market.tokens().into_iter().map(Token::from).collect(),
            rated_tokens: RATED_TOKENS.map(Rated::from).into(),
            keeper: stage.keeper.pubkey().to_string(),
            keeper_keypair_path,
            keeper_file,
            exchanges: market.urls().into(),
            made_up_history_until: stage.made_up_history_until,
            awaits_keeper,
        })
    }

    /// The commands that end with a keeper guarding a pool from the local exchanges.
    pub fn how_to_guard(&self) -> String {
        let uamm = uamm();
        let run = format!("  {uamm} keeper {}", typed(&self.keeper_file));
        if self.awaits_keeper {
            return format!("To guard the pool, from the local exchanges:\n{run}");
        }
        format!(
            "To open a pool of your own and guard it, from the local exchanges:\n  \
             {uamm} -u {} -k {} pool create {} --keeper {}\n{run}",
            self.rpc_url,
            typed(&self.manager_keypair_path),
            GUARDED_EXAMPLE.0,
            self.keeper
        )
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

/// The `uamm` command that was built with this one, or else the one that is installed.
fn uamm() -> String {
    let beside = std::env::current_exe()
        .unwrap_or_default()
        .with_file_name("uamm");
    match beside
        .with_extension(std::env::consts::EXE_EXTENSION)
        .is_file()
    {
        true => typed(&beside),
        false => "uamm".into(),
    }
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
        writeln!(f, "  RPC       {url}\n  Program   {}", self.program_id)?;
        writeln!(f, "  Pool      {}", self.pool.as_deref().unwrap_or("none"))?;
        writeln!(f, "  Wallet    {}  {keypair}", self.wallet)?;
        writeln!(
            f,
            "  Manager   {}  {}",
            self.manager,
            typed(&self.manager_keypair_path)
        )?;
        let keeper_keypair = typed(&self.keeper_keypair_path);
        writeln!(f, "  Keeper    {}  {keeper_keypair}", self.keeper)?;
        for Token {
            symbol,
            mint,
            price,
            ..
        } in &self.tokens
        {
            writeln!(f, "  {symbol:<9} {mint}  ${price}")?;
        }
        for token in &self.rated_tokens {
            let (symbol, mint) = (token.symbol, &token.mint);
            writeln!(f, "  {symbol:<9} {mint}  {} {}", token.rate, token.base)?;
        }
        if self.made_up_history_until.is_some() {
            writeln!(f, "\nThe pool's history until now is made up.")?;
        }
        writeln!(f, "\nTry, in another terminal:")?;
        let next: &[&str] = match self.pool {
            Some(_) => &["pool show", "swap 1 SOL USDC", "deposit --value 100"],
            None => &["pool create examples/volatile.toml"],
        };
        for command in next {
            writeln!(f, "  {} -u {url} -k {keypair} {command}", uamm())?;
        }
        write!(f, "\n{}", self.how_to_guard())
    }
}
