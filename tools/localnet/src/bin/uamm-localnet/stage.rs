//! A network with its market, wallets and pool.

use anyhow::Result;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_fixtures::{Guard, PoolPlan};
use uamm_localnet::{Localnet, SOL};
use uamm_sdk::Pubkey;

use crate::options::Options;
use crate::prices::{Prices, Source};

pub struct Stage {
    pub net: Localnet,
    pub prices: Prices,
    pub wallet: Keypair,
    pub manager: Keypair,
    pub keeper: Keypair,
    /// The pool and the mint of its shares.
    pub pool: Option<(Pubkey, Pubkey)>,
    pub made_up_history_until: Option<i64>,
}

impl Stage {
    pub fn set_up(options: &Options) -> Result<Self> {
        let prices = Prices::start(Source::new(options)?)?;
        let mut builder = Localnet::builder().port(options.port);
        if let Some(program) = &options.program {
            builder = builder.program(program);
        }
        let net = builder.start()?;
        let mut plan = PoolPlan::default();
        plan.tokens = prices.market.tokens();
        plan.tokens
            .iter()
            .try_for_each(|token| net.add_token(token))?;
        let (wallet, keeper) = (net.demo_wallet()?, net.wallet(SOL.atoms(100.0))?);
        if options.guarded {
            plan.settings.fee_ppm = 100;
            plan.guard = Some(Guard {
                keeper: keeper.pubkey(),
                depth: 10,
                // A post that is typed must last longer than one that the daemon renews.
                life: if options.keeper { 10 } else { 60 },
            });
        }
        let (pool, manager) = if options.empty {
            (None, net.demo_wallet()?)
        } else {
            let pool = net.open_pool(&plan)?;
            (Some((pool.address, pool.share_mint)), pool.manager)
        };
        net.fund_rated_tokens(&wallet.pubkey())?;
        net.fund_rated_tokens(&manager.pubkey())?;
        let history = pool.zip(options.history);
        let history = history.map(|((pool, _), days)| net.make_up_history(&pool, days));
        net.move_prices(!options.still && options.replay.is_none());
        Ok(Self {
            made_up_history_until: history.transpose()?,
            net,
            prices,
            wallet,
            manager,
            keeper,
            pool,
        })
    }
}
