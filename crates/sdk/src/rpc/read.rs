//! Reading pools, mints and balances.

use anchor_lang::prelude::Clock;
use anchor_lang::Discriminator;
use anchor_spl::token_2022::spl_token_2022::extension::StateWithExtensions;
use anchor_spl::token_2022::spl_token_2022::state::{Account as TokenAccount, Mint};
use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::json;
use solana_account_decoder_client_types::UiAccount;
use solana_rpc_client_api::request::{RpcRequest, MAX_MULTIPLE_ACCOUNTS};
use solana_rpc_client_api::response::{Response, RpcKeyedAccount};

use super::transport::malformed;
use super::Client;
use crate::address::WRAPPED_SOL;
use crate::instruction::LiquidityAccounts;
use crate::{AccountData, Asset, Error, KeyedPool, Pool, Pubkey, Reading, Result, Snapshot, Time};

pub(super) const CLOCK: Pubkey =
    anchor_lang::pubkey!("SysvarC1ock11111111111111111111111111111111");

/// What a wallet holds of a pool's tokens, in its associated token accounts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Balances {
    /// Its own SOL.
    pub lamports: u64,
    /// Its shares.
    pub shares: u64,
    /// What it can pay of each asset: its associated account's balance, or for SOL its lamports
    /// while [`wrap_sol`](super::Config::wrap_sol) is on.
    pub tokens: Vec<u64>,
}

/// What a client must know of a mint to move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MintInfo {
    /// SPL Token or Token-2022.
    pub token_program: Pubkey,
    /// The decimals.
    pub decimals: u8,
}

/// The accounts that exist, of those that were asked for.
#[derive(Default)]
pub(super) struct Accounts(std::collections::HashMap<Pubkey, (u64, AccountData)>);

impl Accounts {
    pub fn get(&self, address: &Pubkey) -> Option<&AccountData> {
        self.0.get(address).map(|(_, account)| account)
    }

    pub fn require(&self, address: &Pubkey) -> Result<&AccountData> {
        self.get(address).ok_or(Error::AccountNotFound(*address))
    }

    pub fn lamports(&self, address: &Pubkey) -> u64 {
        self.0.get(address).map_or(0, |(lamports, _)| *lamports)
    }

    /// An address that has only been sent lamports is not yet a token account.
    pub fn token_account(&self, address: &Pubkey) -> Option<TokenAccount> {
        Some(
            StateWithExtensions::<TokenAccount>::unpack(&self.get(address)?.data)
                .ok()?
                .base,
        )
    }

    pub fn token_balance(&self, address: &Pubkey) -> u64 {
        self.token_account(address)
            .map_or(0, |account| account.amount)
    }

    pub fn mint(&self, address: &Pubkey) -> Result<MintInfo> {
        let AccountData { owner, data } = self.require(address)?;
        match StateWithExtensions::<Mint>::unpack(data) {
            Ok(mint) if [anchor_spl::token::ID, anchor_spl::token_2022::ID].contains(owner) => {
                Ok(MintInfo {
                    token_program: *owner,
                    decimals: mint.base.decimals,
                })
            }
            _ => Err(Error::NotAMint(*address)),
        }
    }

    pub fn clock(&self) -> Result<Clock> {
        bincode::deserialize(&self.require(&CLOCK)?.data)
            .map_err(|_| malformed(RpcRequest::GetMultipleAccounts, "no valid clock"))
    }

    pub fn time(&self) -> Result<Time> {
        let Clock {
            unix_timestamp,
            epoch,
            ..
        } = self.clock()?;
        Ok(Time {
            now: unix_timestamp,
            epoch,
        })
    }
}

fn decode(request: RpcRequest, account: &UiAccount) -> Result<AccountData> {
    match (account.owner.parse(), account.data.decode()) {
        (Ok(owner), Some(data)) => Ok(AccountData { owner, data }),
        _ => Err(malformed(request, "an account that cannot be decoded")),
    }
}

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
        let mut wanted = self.pool(address).await?.accounts_to_quote();
        // The pool is read again beside its vaults, so that all are of one slot.
        loop {
            let accounts = self
                .accounts(&[&[*address, CLOCK], &wanted[..], posted].concat())
                .await?;
            let mut pool = self.decode_pool(address, accounts.require(address)?)?;
            if pool.accounts_to_quote() != wanted {
                wanted = pool.accounts_to_quote();
                continue;
            }
            for update in posted {
                offer_price(&mut pool, update, &accounts)?;
            }
            return Snapshot::new(pool, accounts.time()?, |address| {
                accounts.get(address).cloned()
            });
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

    /// What `wallet` holds of the pool's tokens and shares.
    pub async fn balances(&self, pool: &KeyedPool, wallet: &Pubkey) -> Result<Balances> {
        let LiquidityAccounts {
            share_account,
            token_accounts,
            ..
        } = LiquidityAccounts::associated(pool, wallet);
        let accounts = self
            .accounts(&[&[*wallet, share_account], &token_accounts[..]].concat())
            .await?;
        let lamports = accounts.lamports(wallet);
        let balance = |(asset, account): (&Asset, &Pubkey)| match asset.mint {
            WRAPPED_SOL if self.config.wrap_sol => lamports,
            _ => accounts.token_balance(account),
        };
        Ok(Balances {
            lamports,
            shares: accounts.token_balance(&share_account),
            tokens: pool
                .assets()
                .iter()
                .zip(&token_accounts)
                .map(balance)
                .collect(),
        })
    }

    pub(super) fn decode_pool(&self, address: &Pubkey, account: &AccountData) -> Result<KeyedPool> {
        if account.owner != self.config.program_id {
            return Err(Error::NotAPool(*address));
        }
        KeyedPool::decode(*address, &account.owner, &account.data)
    }

    pub(super) async fn accounts(&self, addresses: &[Pubkey]) -> Result<Accounts> {
        let (request, mut accounts) = (RpcRequest::GetMultipleAccounts, Accounts::default());
        for batch in addresses.chunks(MAX_MULTIPLE_ACCOUNTS) {
            let names: Vec<_> = batch.iter().map(Pubkey::to_string).collect();
            let reply: Response<Vec<Option<UiAccount>>> = self
                .call(request, json!([names, self.read_options()]))
                .await?;
            if reply.value.len() != batch.len() {
                return Err(malformed(request, "the wrong number of accounts"));
            }
            for (address, account) in batch.iter().zip(&reply.value) {
                if let Some(account) = account {
                    accounts
                        .0
                        .insert(*address, (account.lamports, decode(request, account)?));
                }
            }
        }
        Ok(accounts)
    }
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
