//! Reading pools, prices and mints.

use anchor_lang::Discriminator;
use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::json;
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::RpcKeyedAccount;
use tokio::time::Instant;

use super::accounts::{decode, Accounts, MintInfo, CLOCK};
use super::transport::malformed;
use super::Client;
use crate::{AccountData, Asset, Error, KeyedPool, Pool, Pubkey, Reading, Result, Snapshot};

impl Client {
    /// Every pool of the program, in order of address. Some endpoints do not allow this search.
    pub async fn pools(&self) -> Result<Vec<KeyedPool>> {
        let request = RpcRequest::GetProgramAccounts;
        let prefix = [Pool::DISCRIMINATOR, &[uamm::constants::POOL_VERSION]].concat();
        let mut options = self.read_options();
        options["filters"] = json!([{ "memcmp": { "offset": 0, "encoding": "base64", "bytes": BASE64_STANDARD.encode(prefix) } }]);
        let found: Vec<RpcKeyedAccount> = self
            .call(
                request,
                json!([self.config.program_id.to_string(), options]),
            )
            .await?;
        let pools = found.iter().map(|keyed| {
            let address = keyed
                .pubkey
                .parse()
                .map_err(|_| malformed(request, "an invalid address"))?;
            self.decode_pool(&address, &decode(request, &keyed.account)?)
        });
        let mut pools = pools.collect::<Result<Vec<_>>>()?;
        pools.sort_by_cached_key(|pool| pool.address.to_string());
        Ok(pools)
    }

    /// The pool at `address`.
    pub async fn pool(&self, address: &Pubkey) -> Result<KeyedPool> {
        self.decode_pool(address, self.accounts(&[*address]).await?.require(address)?)
    }

    /// The pool at `address`, with its usual price accounts.
    pub async fn snapshot(&self, address: &Pubkey) -> Result<Snapshot> {
        self.snapshot_with_prices(address, &[]).await
    }

    /// The pool at `address`, with updates that were posted through Pyth's receiver. Each serves
    /// the assets of its feed, unless their usual account is at least as new.
    pub async fn snapshot_with_prices(
        &self,
        address: &Pubkey,
        posted: &[Pubkey],
    ) -> Result<Snapshot> {
        let (started, mut accounts) = (Instant::now(), self.accounts(&[*address]).await?);
        let mut earlier = self.decode_pool(address, accounts.require(address)?)?;
        // The pool is read again beside its vaults, or after them where the node needs several
        // requests, and the clock last, so that no price is ahead of it.
        loop {
            let wanted = earlier.accounts_to_quote();
            let all = [&wanted[..], posted, &[*address, CLOCK]].concat();
            accounts = self.accounts_since(accounts.slot, &all).await?;
            let pool = self.decode_pool(address, accounts.require(address)?)?;
            if pool.accounts_to_quote() == wanted && vaults_agree(&earlier, &pool, &accounts) {
                return with_prices(pool, posted, &accounts);
            }
            if started.elapsed() > self.config.retry_timeout {
                let what = "a pool that changes between its parts; use a node that gives more accounts at once";
                return Err(malformed(RpcRequest::GetMultipleAccounts, what));
            }
            earlier = pool;
        }
    }

    /// The price in `price_account`, if the pool would read it for `asset`. Its age is not checked.
    pub async fn reading(&self, asset: &Asset, price_account: &Pubkey) -> Result<Reading> {
        let accounts = self.accounts(&[*price_account]).await?;
        let AccountData { owner, data } = accounts.require(price_account)?;
        Ok(Reading::read(asset, owner, data)?)
    }

    /// A mint's token program and decimals.
    pub async fn mint(&self, mint: &Pubkey) -> Result<MintInfo> {
        self.accounts(&[*mint]).await?.mint(mint)
    }

    pub(super) fn decode_pool(&self, address: &Pubkey, account: &AccountData) -> Result<KeyedPool> {
        if account.owner != self.config.program_id {
            return Err(Error::NotAPool(*address));
        }
        KeyedPool::decode(*address, &account.owner, &account.data)
    }
}

/// Whether the vaults, read between the two copies of the pool, can stand beside the later one.
/// A vault counts only where it holds less than the pool records, which a trade after its reading
/// would feign.
fn vaults_agree(earlier: &Pool, pool: &Pool, accounts: &Accounts) -> bool {
    let records = |asset: &Asset| (asset.reserve, asset.manager_fees);
    let agrees = |(before, asset): (&Asset, &Asset)| {
        let balance = accounts.token_balance(&asset.vault);
        records(before) == records(asset) || asset.holding(balance).lost == 0
    };
    !accounts.is_split || earlier.assets().iter().zip(pool.assets()).all(agrees)
}

fn with_prices(mut pool: KeyedPool, posted: &[Pubkey], accounts: &Accounts) -> Result<Snapshot> {
    for update in posted {
        offer_price(&mut pool, update, accounts)?;
    }
    Snapshot::new(pool, accounts.time()?, |address| {
        accounts.get(address).cloned()
    })
}

/// Uses `update` for each asset of its feed whose present account is older.
fn offer_price(pool: &mut KeyedPool, update: &Pubkey, accounts: &Accounts) -> Result<()> {
    let AccountData { owner, data } = accounts.require(update)?;
    let mut has_feed = false;
    for (index, asset) in pool.assets().to_vec().iter().enumerate() {
        let offered = match Reading::read(asset, owner, data) {
            Ok(reading) => reading,
            Err(refusal) if refusal.error == crate::UammError::PriceWrongFeed => continue,
            Err(refusal) => {
                return Err(Error::UnusablePrice {
                    account: *update,
                    cause: refusal.error.to_string(),
                })
            }
        };
        has_feed = true;
        let present = accounts.get(&pool.price_account(index)?);
        let present =
            present.and_then(|account| Reading::read(asset, &account.owner, &account.data).ok());
        if present.is_none_or(|present| offered.publish_time > present.publish_time) {
            pool.set_price_account(index, *update)?;
        }
    }
    if !has_feed {
        return Err(Error::UnusablePrice {
            account: *update,
            cause: "The pool does not use its feed".into(),
        });
    }
    Ok(())
}
