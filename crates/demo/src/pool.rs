//! Opening a pool.

use anyhow::Result;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_sdk::instruction::{self, LiquidityAccounts};
use uamm_sdk::{address, Change, LiquidityOrder, Pubkey, Settings, PROGRAM_ID};

use crate::network::Network;
use crate::tokens::{DemoToken, DEMO_TOKENS};

/// A pool that is yet to be opened, with equal worth of each token and no timelock.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PoolPlan {
    /// Its tokens, which belong to SPL Token.
    pub tokens: Vec<DemoToken>,
    /// The dollars that it holds of each, at [`DemoToken::price`].
    pub worth_of_each: f64,
    /// Its settings.
    pub settings: Settings,
    /// Its guard.
    pub guard: Option<Guard>,
}

/// A pool's keeper, and the terms of its posts.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    /// The key that posts.
    pub keeper: Pubkey,
    /// The depth while a post is live.
    pub depth: u8,
    /// The most seconds for which a post is live.
    pub life: u16,
}

/// An open pool.
#[derive(Debug)]
#[non_exhaustive]
pub struct DemoPool {
    /// The pool account.
    pub address: Pubkey,
    /// The mint of its shares.
    pub share_mint: Pubkey,
    /// Its creator and manager: a wallet that also holds all the shares.
    pub manager: Keypair,
}

impl Default for PoolPlan {
    /// 10,000 SOL, 1,500,000 USDC and 15 BTC, with a fee of 0.05% and no guard.
    fn default() -> Self {
        Self {
            tokens: DEMO_TOKENS.into(),
            worth_of_each: 1_500_000.0,
            settings: Settings {
                fee_ppm: 500,
                manager_share_ppm: 100_000,
                depth: 1,
                input_slippage: false,
            },
            guard: None,
        }
    }
}

impl PoolPlan {
    /// Two pools of $1,000,000 with a fee of 0.01%, all for their providers. The second has this
    /// guard, and they are otherwise the same, with the guard's depth.
    pub fn twins(tokens: [DemoToken; 2], guard: Guard) -> [Self; 2] {
        [None, Some(guard)].map(|own_guard| Self {
            tokens: tokens.into(),
            worth_of_each: 500_000.0,
            settings: Settings {
                fee_ppm: 100,
                manager_share_ppm: 0,
                depth: guard.depth,
                input_slippage: false,
            },
            guard: own_guard,
        })
    }

    /// Gives a manager the tokens, and opens the pool as its first.
    pub fn open(&self, net: &impl Network, manager: Keypair) -> Result<DemoPool> {
        let creator = manager.pubkey();
        let address = address::pool(&PROGRAM_ID, &creator, 0);
        let create = instruction::create_pool(&PROGRAM_ID, &creator, 0, self.settings, 0);
        let (mut set_up, mut amounts) = (vec![create], Vec::new());
        for token in &self.tokens {
            let amount = token.atoms(self.worth_of_each / token.price);
            net.fund(&creator, &token.mint, amount)?;
            amounts.push(amount);
            set_up.push(instruction::add_asset(
                &PROGRAM_ID,
                &creator,
                &address,
                &token.mint,
                &anchor_spl::token::ID,
                token.asset(),
            ));
        }
        net.execute(&set_up, &manager)?;

        let snapshot = net.snapshot(&address)?;
        let (pool, share_mint) = (snapshot.pool(), snapshot.pool().share_mint);
        net.fund(&creator, &share_mint, 0)?;
        let mut opening = Vec::new();
        if let Some(Guard {
            keeper,
            depth,
            life,
        }) = self.guard
        {
            let changes = vec![Change::Guard { depth, life }];
            opening.push(instruction::propose_changes(pool, &creator, changes));
            opening.push(instruction::set_keeper(pool, &creator, &keeper));
        }
        let accounts = LiquidityAccounts::associated(pool, &creator);
        let order = LiquidityOrder::OpenPool { amounts };
        opening.push(instruction::liquidity(pool, &accounts, &order)?);
        net.execute(&opening, &manager)?;
        Ok(DemoPool {
            address,
            share_mint,
            manager,
        })
    }
}
