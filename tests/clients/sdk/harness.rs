//! A local network with a pool, a client and a wallet.

use uamm_harness::NO_SPREAD;
use uamm_localnet::{DemoPool, Feed, Localnet, NewMint, Price, SOL};
use uamm_sdk::rpc::{Client, Config, Keypair, NewPool, OpeningAsset, Receipt, Signer};
use uamm_sdk::{NewAsset, Pubkey, Result, Settings, SlippageBps, Snapshot, SwapQuote};

pub const EXACT: SlippageBps = SlippageBps::ZERO;
pub const ONE_SOL: u64 = 1_000_000_000;
pub const ONE_USDC: u64 = 1_000_000;
pub const FEE: u64 = 5_000;
pub const ACCOUNT_RENT: u64 = 2_039_280;

/// The SOL, USDC and BTC pool, with prices that stand still.
pub struct Demo {
    pub net: Localnet,
    pub pool: DemoPool,
    pub client: Client,
    pub wallet: Keypair,
}

impl Demo {
    pub fn start() -> Self {
        let net = Localnet::start().unwrap();
        let (pool, wallet) = (net.open_demo_pool().unwrap(), net.demo_wallet().unwrap());
        Self {
            client: Client::new(net.rpc_url()),
            net,
            pool,
            wallet,
        }
    }

    pub async fn snapshot(&self) -> Snapshot {
        self.client.snapshot(&self.pool.address).await.unwrap()
    }

    pub async fn quote(&self, sell: usize, buy: usize, amount_in: u64) -> (Snapshot, SwapQuote) {
        let snapshot = self.snapshot().await;
        let quote = snapshot
            .quote_swap_exact_in(sell, buy, amount_in, EXACT)
            .unwrap();
        (snapshot, quote)
    }

    pub async fn sell(
        &self,
        sell: usize,
        buy: usize,
        amount_in: u64,
    ) -> Result<(SwapQuote, Receipt)> {
        let (snapshot, quote) = self.quote(sell, buy, amount_in).await;
        Ok((
            quote,
            self.client.swap(&snapshot, &self.wallet, &quote).await?,
        ))
    }

    pub fn balance(&self, mint: &Pubkey) -> u64 {
        self.net.balance(&self.wallet.pubkey(), mint).unwrap()
    }

    pub fn lamports(&self) -> u64 {
        lamports(&self.net, &self.wallet)
    }
}

pub fn lamports(net: &Localnet, wallet: &Keypair) -> u64 {
    net.account(&wallet.pubkey()).unwrap().lamports
}

pub fn client_with(url: &str, change: impl FnOnce(&mut Config)) -> Client {
    let mut config = Config::default();
    change(&mut config);
    Client::with_config(url, config)
}

/// A pool of SOL and new tokens, the first with a transfer fee, and a wallet that can open it and more.
pub fn new_pool(net: &Localnet, count: usize) -> (NewPool, Keypair) {
    let creator = net.demo_wallet().unwrap();
    let asset = |index: usize| {
        let (mut mint, mut feed, mut amount) = (SOL.mint, SOL.feed, 10 * ONE_SOL);
        if index > 0 {
            let kind = [
                NewMint::spl(6),
                NewMint::token_2022(6).transfer_fee(100, u64::MAX),
            ][usize::from(index == 1)];
            (mint, feed, amount) = (
                net.create_mint(kind).unwrap(),
                Feed::unique(),
                1_500 * ONE_USDC,
            );
            net.set_price(&feed, Price::new(1.0)).unwrap();
            net.fund(&creator.pubkey(), &mint, 2 * amount).unwrap();
        }
        let asset = NewAsset {
            symbol: format!("T{index}"),
            feed_id: feed.id,
            price_account: feed.account,
            price_settings: NO_SPREAD,
            allow_issuer_powers: false,
        };
        OpeningAsset {
            mint,
            asset,
            amount,
        }
    };
    let settings = Settings {
        fee_ppm: 3_000,
        manager_share_ppm: 0,
        depth: 1,
        input_slippage: false,
    };
    (
        NewPool {
            index: 0,
            settings,
            timelock: 0,
            assets: (0..count).map(asset).collect(),
        },
        creator,
    )
}
