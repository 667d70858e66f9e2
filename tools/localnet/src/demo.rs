//! The demo's tokens, wallets and pools.

use anchor_lang::Discriminator;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_fixtures::{
    DemoPool, DemoToken, Feed, Network, PoolPlan, Price, BTC, DEMO_TOKENS, SOL, USDC,
};
use uamm_sdk::{AccountData, Instruction, KeyedPool, Pool, Pubkey, Snapshot, Time, PROGRAM_ID};

use crate::accounts::get;
use crate::{Error, Localnet, NewMint, Result};

impl Localnet {
    /// Makes the mints and feeds of [`DEMO_TOKENS`], and leaves those that exist as they are.
    pub fn add_demo_tokens(&self) -> Result<()> {
        DEMO_TOKENS
            .iter()
            .try_for_each(|token| self.add_token(token))
    }

    /// Makes a token's feed, and its mint with SPL Token. It leaves either as it is if it exists.
    pub fn add_token(&self, token: &DemoToken) -> Result<()> {
        if self.account(&token.mint).is_none() {
            self.create_mint_at(&token.mint, NewMint::spl(token.decimals))?;
        }
        if self.account(&token.feed.account).is_none() {
            self.set_price(&token.feed, token.at(token.price))?;
        }
        Ok(())
    }

    /// Gives a wallet 1,000 SOL (not wrapped), 100,000 USDC and 1 BTC.
    pub fn fund_demo_wallet(&self, owner: &Pubkey) -> Result<()> {
        let allowance = |token: DemoToken| token.atoms(token.allowance as f64);
        self.add_demo_tokens()?;
        self.airdrop(owner, allowance(SOL))?;
        for token in [USDC, BTC] {
            self.fund(owner, &token.mint, allowance(token))?;
        }
        Ok(())
    }

    /// A new wallet, funded by [`Localnet::fund_demo_wallet`].
    pub fn demo_wallet(&self) -> Result<Keypair> {
        let wallet = Keypair::new();
        self.fund_demo_wallet(&wallet.pubkey())?;
        Ok(wallet)
    }

    /// Opens a pool of 10,000 SOL, 1,500,000 USDC and 15 BTC, with a fee of 0.05% and no timelock.
    pub fn open_demo_pool(&self) -> Result<DemoPool> {
        self.open_pool(&PoolPlan::default())
    }

    /// Opens a pool, with a new demo wallet as its manager.
    pub fn open_pool(&self, plan: &PoolPlan) -> Result<DemoPool> {
        plan.open(self, self.demo_wallet()?)
            .map_err(|error| error.downcast().unwrap_or_else(Error::invalid))
    }

    /// The address of each pool, open or not.
    pub fn pools(&self) -> Vec<Pubkey> {
        let accounts = self.lock(|chain| chain.svm.inner.svm.get_program_accounts(&PROGRAM_ID));
        let pools = accounts
            .into_iter()
            .filter(|(_, account)| account.data.starts_with(Pool::DISCRIMINATOR));
        pools.map(|(address, _)| address).collect()
    }

    /// Any pool as it is now, for the SDK to quote and build on.
    pub fn snapshot(&self, pool: &Pubkey) -> Result<Snapshot> {
        self.lock(|chain| {
            let account = get(chain.svm, pool).unwrap_or_default();
            let pool =
                KeyedPool::decode(*pool, &account.owner, &account.data).map_err(Error::invalid)?;
            let time = Time {
                now: chain.now(),
                epoch: chain.svm.latest_epoch_info.epoch,
            };
            let read = |address: &Pubkey| {
                get(chain.svm, address).map(|account| AccountData {
                    owner: account.owner,
                    data: account.data,
                })
            };
            Snapshot::new(pool, time, read).map_err(Error::invalid)
        })
    }
}

impl Network for Localnet {
    fn new_wallet(&self) -> anyhow::Result<Keypair> {
        Ok(self.wallet(SOL.atoms(10.0))?)
    }

    fn fund(&self, owner: &Pubkey, mint: &Pubkey, atoms: u64) -> anyhow::Result<()> {
        Ok(Localnet::fund(self, owner, mint, atoms).map(drop)?)
    }

    fn balance(&self, owner: &Pubkey, mint: &Pubkey) -> anyhow::Result<u64> {
        Ok(Localnet::balance(self, owner, mint)?)
    }

    fn snapshot(&self, pool: &Pubkey) -> anyhow::Result<Snapshot> {
        Ok(Localnet::snapshot(self, pool)?)
    }

    fn execute(&self, instructions: &[Instruction], signer: &Keypair) -> anyhow::Result<u64> {
        Ok(self.send(instructions, &[signer])?.success()?.compute_units)
    }

    fn publish(&self, feed: &Feed, price: Price) -> anyhow::Result<()> {
        Ok(self.set_price(feed, price)?)
    }

    fn age(&self, feed: &Feed, seconds: u32) -> anyhow::Result<()> {
        self.stop_feed(feed);
        Ok(self.advance_time(seconds)?)
    }
}
