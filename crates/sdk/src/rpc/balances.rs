//! What a wallet holds, in its associated token accounts and in any others.

use std::cmp::Reverse;

use anchor_spl::token_2022::spl_token_2022::extension::StateWithExtensions;
use anchor_spl::token_2022::spl_token_2022::state::Account as TokenAccount;
use serde_json::json;
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::{Response, RpcKeyedAccount};

use super::accounts::Accounts;
use super::Client;
use crate::address::WRAPPED_SOL;
use crate::instruction::LiquidityAccounts;
use crate::{KeyedPool, Pubkey, Result};

/// What a wallet can pay of a pool's tokens and shares. An action pays each from one account, so
/// each figure is that of the wallet's fullest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Balances {
    /// Its own SOL.
    pub lamports: u64,
    /// Its shares.
    pub shares: u64,
    /// What it can pay of each asset. For SOL that is its lamports while
    /// [`wrap_sol`](super::Config::wrap_sol) is on.
    pub tokens: Vec<u64>,
    /// Its further accounts that hold any of these, and are not counted above.
    pub elsewhere: Vec<TokenBalance>,
    /// Whether the node searched for accounts other than the associated ones. If not, the wallet
    /// may hold more.
    pub searched: bool,
}

/// One token account of a wallet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TokenBalance {
    /// Its mint.
    pub mint: Pubkey,
    /// Its address.
    pub account: Pubkey,
    /// What it holds.
    pub amount: u64,
}

impl TokenBalance {
    fn of(owner: &Pubkey, account: Pubkey, state: TokenAccount) -> Option<Self> {
        let TokenAccount { mint, amount, .. } = state;
        (state.owner == *owner).then_some(Self {
            mint,
            account,
            amount,
        })
    }
}

/// One owner's accounts of one mint.
pub(super) struct Held {
    owner: Pubkey,
    associated: Pubkey,
    /// Fullest first.
    pub accounts: Vec<TokenBalance>,
}

impl Held {
    /// Only the associated account, which `accounts` must have been asked for.
    pub fn associated(owner: &Pubkey, address: &Pubkey, accounts: &Accounts) -> Self {
        let state = accounts.token_account(address);
        let usual = state.and_then(|state| TokenBalance::of(owner, *address, state));
        Self {
            owner: *owner,
            associated: *address,
            accounts: Vec::from_iter(usual),
        }
    }
}

impl Client {
    /// What `wallet` holds of the pool's tokens and shares.
    pub async fn balances(&self, pool: &KeyedPool, wallet: &Pubkey) -> Result<Balances> {
        let own = LiquidityAccounts::associated(pool, wallet);
        let associated = [&own.token_accounts[..], &[own.share_account]].concat();
        let accounts = self
            .accounts(&[&associated[..], &[*wallet]].concat())
            .await?;
        let mints = pool.assets().iter().map(|asset| asset.mint);
        let mints: Vec<_> = mints.chain([pool.share_mint]).collect();
        let lamports = accounts.lamports(wallet);
        let (mut tokens, mut elsewhere, mut searched) = (Vec::new(), Vec::new(), true);
        // The shares go first, as the search ends when the node fails it.
        for (mint, associated) in mints.iter().zip(&associated).rev() {
            if *mint == WRAPPED_SOL && self.config.wrap_sol {
                tokens.insert(0, lamports);
                continue;
            }
            let mut held = Held::associated(wallet, associated, &accounts);
            searched = searched && self.search(&mut held, mint, 1).await;
            let mut held = held.accounts.into_iter().filter(|held| held.amount > 0);
            tokens.insert(0, held.next().map_or(0, |fullest| fullest.amount));
            elsewhere.splice(..0, held);
        }
        Ok(Balances {
            lamports,
            shares: tokens.pop().unwrap_or(0),
            tokens,
            elsewhere,
            searched,
        })
    }

    /// Adds the owner's other accounts of `mint`, and says whether the node searched for them.
    /// It is asked only once where the associated account has the `needed` amount.
    pub(super) async fn search(&self, held: &mut Held, mint: &Pubkey, needed: u64) -> bool {
        let (owner, associated) = (held.owner, held.associated);
        let request = RpcRequest::GetTokenAccountsByOwner;
        let params = json!([owner.to_string(), { "mint": mint.to_string() }, self.read_options()]);
        let reply = match held.accounts.iter().any(|usual| usual.amount >= needed) {
            true => self.endpoint.ask(request, params).await,
            false => self.persist(request, params).await,
        };
        let Ok(Response::<Vec<RpcKeyedAccount>> { value: found, .. }) = reply else {
            return false;
        };
        let other = |keyed: RpcKeyedAccount| {
            let address = keyed
                .pubkey
                .parse()
                .ok()
                .filter(|found| *found != associated)?;
            let data = keyed.account.data.decode()?;
            let state = StateWithExtensions::<TokenAccount>::unpack(&data)
                .ok()?
                .base;
            TokenBalance::of(&owner, address, state).filter(|_| !state.is_frozen())
        };
        held.accounts.extend(found.into_iter().filter_map(other));
        held.accounts.sort_by_key(|held| Reverse(held.amount));
        true
    }
}
