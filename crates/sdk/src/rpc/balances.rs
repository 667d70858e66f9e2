//! What a wallet holds, in its associated token accounts and in any others.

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
        let (mut tokens, mut elsewhere) = (Vec::new(), Vec::new());
        for (mint, associated) in mints.iter().zip(&associated) {
            if *mint == WRAPPED_SOL && self.config.wrap_sol {
                tokens.push(lamports);
                continue;
            }
            let held = self
                .token_accounts(wallet, mint, associated, &accounts)
                .await;
            let mut held = held.into_iter().filter(|held| held.amount > 0);
            tokens.push(held.next().map_or(0, |fullest| fullest.amount));
            elsewhere.extend(held);
        }
        Ok(Balances {
            lamports,
            shares: tokens.pop().unwrap_or(0),
            tokens,
            elsewhere,
        })
    }

    /// The accounts of `mint` that `owner` has, fullest first. Where the node will not search for
    /// them there is only the associated one, which `accounts` must have been asked for.
    pub(super) async fn token_accounts(
        &self,
        owner: &Pubkey,
        mint: &Pubkey,
        associated: &Pubkey,
        accounts: &Accounts,
    ) -> Vec<TokenBalance> {
        let params = json!([owner.to_string(), { "mint": mint.to_string() }, self.read_options()]);
        let reply: Result<Response<Vec<RpcKeyedAccount>>> =
            self.call(RpcRequest::GetTokenAccountsByOwner, params).await;
        let other = |keyed: RpcKeyedAccount| {
            let address = keyed
                .pubkey
                .parse()
                .ok()
                .filter(|found| found != associated)?;
            let data = keyed.account.data.decode()?;
            let state = StateWithExtensions::<TokenAccount>::unpack(&data)
                .ok()?
                .base;
            TokenBalance::of(owner, address, state).filter(|_| !state.is_frozen())
        };
        let others = reply.into_iter().flat_map(|reply| reply.value);
        let usual = accounts.token_account(associated);
        let usual = usual.and_then(|state| TokenBalance::of(owner, *associated, state));
        let mut held: Vec<_> = usual.into_iter().chain(others.filter_map(other)).collect();
        held.sort_by_key(|held| std::cmp::Reverse(held.amount));
        held
    }
}
