//! Every balance that concerns a pool, read from the chain.

use anchor_lang::prelude::Pubkey;
use anchor_spl::token_2022::spl_token_2022::extension::transfer_fee::TransferFeeAmount;
use anchor_spl::token_2022::spl_token_2022::extension::{
    BaseStateWithExtensions, PodStateWithExtensions,
};
use anchor_spl::token_2022::spl_token_2022::pod::{PodAccount, PodMint};
use solana_account::ReadableAccount;
use uamm::state::Pool;

use crate::{TestPool, World};

/// The users' accounts, derived once.
pub struct Addresses {
    pub users: Vec<Pubkey>,
    /// By asset, and then by user.
    pub tokens: Vec<Vec<Pubkey>>,
    pub shares: Vec<Pubkey>,
}

impl Addresses {
    pub fn new(pool: &TestPool, users: Vec<Pubkey>) -> Self {
        let accounts =
            |token: crate::Token| users.iter().map(|&user| token.account_of(user)).collect();
        Self {
            tokens: pool
                .assets
                .iter()
                .map(|asset| accounts(asset.token))
                .collect(),
            shares: accounts(pool.shares),
            users,
        }
    }
}

/// Where all of one token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenLedger {
    pub vault: u64,
    pub users: Vec<u64>,
    /// Transfer fees, which wait in the accounts that received.
    pub withheld: u128,
}

impl TokenLedger {
    pub fn total(&self) -> u128 {
        self.users
            .iter()
            .map(|&held| u128::from(held))
            .sum::<u128>()
            + u128::from(self.vault)
            + self.withheld
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ledger {
    pub pool: Box<Pool>,
    pub tokens: Vec<TokenLedger>,
    pub shares: Vec<u64>,
    pub share_mint_supply: u64,
}

impl Ledger {
    pub fn read(world: &World, pool: &TestPool, addresses: &Addresses) -> Self {
        let token = |(asset, users): (&crate::TestAsset, &Vec<Pubkey>)| {
            let (vault, mut withheld) = holding(world, &asset.vault);
            let held = |address| {
                let (amount, fees) = holding(world, address);
                withheld += fees;
                amount
            };
            TokenLedger {
                vault,
                users: users.iter().map(held).collect(),
                withheld,
            }
        };
        let mint: &PodMint = bytemuck::from_bytes(data(world, &pool.shares.mint));
        Self {
            pool: Box::new(pool.state(world)),
            tokens: pool
                .assets
                .iter()
                .zip(&addresses.tokens)
                .map(token)
                .collect(),
            shares: addresses
                .shares
                .iter()
                .map(|address| holding(world, address).0)
                .collect(),
            share_mint_supply: mint.supply.into(),
        }
    }

    /// What the shareholders really have of an asset, after any seizure.
    pub fn reserve(&self, index: usize) -> u64 {
        self.pool.assets[index]
            .reserve
            .min(self.tokens[index].vault)
    }

    /// What a vault holds beyond its reserve and the manager's fees: gifts, less seizures.
    pub fn surplus(&self, index: usize) -> i128 {
        let asset = &self.pool.assets[index];
        i128::from(self.tokens[index].vault)
            - i128::from(asset.reserve)
            - i128::from(asset.manager_fees)
    }
}

pub fn data<'a>(world: &'a World, address: &Pubkey) -> &'a [u8] {
    world
        .svm
        .accounts_db()
        .get_account_ref(address)
        .expect("an account of the episode")
        .data()
}

/// A token account's balance and its withheld fees.
fn holding(world: &World, address: &Pubkey) -> (u64, u128) {
    let data = data(world, address);
    if let Ok(account) = bytemuck::try_from_bytes::<PodAccount>(data) {
        return (account.amount.into(), 0);
    }
    let account = PodStateWithExtensions::<PodAccount>::unpack(data).expect("a token account");
    let withheld = account
        .get_extension::<TransferFeeAmount>()
        .map_or(0, |fees| u64::from(fees.withheld_amount));
    (account.base.amount.into(), withheld.into())
}
