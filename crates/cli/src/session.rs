//! One run's connection to a cluster.

use std::fmt::Display;

use anyhow::{bail, Result};
use serde::Serialize;
use uamm_sdk::rpc::{self, Client};
use uamm_sdk::{Pubkey, SlippageBps, Snapshot, PROGRAM_ID};

use crate::args::{GlobalArgs, MarketArgs};
use crate::config::Config;
use crate::output;

pub struct Session {
    pub client: Client,
    pub config: Config,
    pub program_id: Pubkey,
    pub json: bool,
    settings: rpc::Config,
}

impl Session {
    pub fn new(args: &GlobalArgs, json: bool) -> Result<Self> {
        let config = Config::load(args)?;
        let mut settings = rpc::Config::default();
        settings.program_id = args.program_id.unwrap_or(PROGRAM_ID);
        settings.commitment = config.commitment;
        if let Some(seconds) = args.timeout {
            let limit = std::time::Duration::from_secs(seconds.into());
            settings.confirm_timeout = limit;
            settings.retry_timeout = settings.retry_timeout.min(limit);
            settings.request_timeout = settings.request_timeout.min(limit / 3);
        }
        Ok(Self {
            client: Client::with_config(config.url.to_string(), settings.clone()),
            program_id: settings.program_id,
            config,
            json,
            settings,
        })
    }

    /// A client with other settings, for the same node.
    pub fn client_with(&self, change: impl FnOnce(&mut rpc::Config)) -> Client {
        let mut settings = self.settings.clone();
        change(&mut settings);
        Client::with_config(self.config.url.to_string(), settings)
    }

    /// The pool that was named, or else the only one. Anyone can make a pool and call its tokens
    /// anything, so one is never chosen from several by its symbols.
    pub async fn choose_pool(&self, named: Option<Pubkey>) -> Result<Pubkey> {
        if let Some(address) = named {
            return Ok(address);
        }
        let (program, cluster) = (self.program_id, self.config.cluster());
        match self.client.pools().await?.as_slice() {
            [only] => Ok(only.address),
            [] => bail!("program {program} has no pool on {cluster}; check --url and --program-id"),
            pools => bail!(
                "there are {} pools; `uamm pool list` shows them. Name one with --pool, \
                 or after `pool show`, or set UAMM_POOL",
                pools.len()
            ),
        }
    }

    pub async fn market(&self, args: &MarketArgs) -> Result<(Snapshot, SlippageBps)> {
        let pool = self.choose_pool(args.pool.pool).await?;
        let snapshot = self.client.snapshot_with_prices(&pool, &args.price_account);
        Ok((snapshot.await?, SlippageBps::new(args.slippage_bps)?))
    }

    pub fn report(&self, report: &(impl Serialize + Display)) -> Result<()> {
        if self.json {
            output::json(report)
        } else {
            output::text(report)
        }
    }
}
