//! The SOL/USDC/BTC pool. Its mints, feeds and price accounts have their mainnet addresses.

use anchor_lang::pubkey;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_sdk::instruction::{self, LiquidityAccounts};
use uamm_sdk::{
    address, AccountData, KeyedPool, LiquidityOrder, NewAsset, PriceSettings, Pubkey, Settings,
    Snapshot, Time, PROGRAM_ID,
};

use crate::network::get;
use crate::{Error, Feed, Localnet, NewMint, Price, Result};

/// A token of the demo pool.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DemoToken {
    /// Its symbol.
    pub symbol: &'static str,
    /// Its mint, which belongs to SPL Token.
    pub mint: Pubkey,
    /// The mint's decimals.
    pub decimals: u8,
    /// Its feed in US dollars.
    pub feed: Feed,
    /// Its first price.
    pub price: f64,
    /// How far its price moves in a √second, in millionths, which the pool charges as drift.
    drift_ppm: u32,
    /// The whole tokens with which the pool opens.
    reserve: u64,
    /// The whole tokens that a demo wallet gets.
    allowance: u64,
}

/// Wrapped SOL, at $150.
pub const SOL: DemoToken = DemoToken {
    symbol: "SOL",
    mint: address::WRAPPED_SOL,
    decimals: 9,
    feed: feed(
        [
            0xef0d8b6fda2ceba41da15d4095d1da39,
            0x2a0d2f8ed0c6c7bc0f4cfac8c280b56d,
        ],
        pubkey!("7AviUf9nL62mcxNbQGKm4nKDQnPjswo6c5MX4D57HmyE"),
    ),
    price: 150.0,
    drift_ppm: 220,
    reserve: 10_000,
    allowance: 1_000,
};

/// USDC, at $1.
pub const USDC: DemoToken = DemoToken {
    symbol: "USDC",
    mint: pubkey!("EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v"),
    decimals: 6,
    feed: feed(
        [
            0xeaa020c61cc479712813461ce153894a,
            0x96a6c00b21ed0cfc2798d1f9a9e9c94a,
        ],
        pubkey!("6HAuqASbHEh4w4REJEUUUCginTLfj1kwCh215ZLtMkrT"),
    ),
    price: 1.0,
    drift_ppm: 2,
    reserve: 1_500_000,
    allowance: 100_000,
};

/// Coinbase's wrapped bitcoin, at $100,000.
pub const BTC: DemoToken = DemoToken {
    symbol: "BTC",
    mint: pubkey!("cbbtcf3aa214zXHbiAZQwf4122FBYbraNdFqgw4iMij"),
    decimals: 8,
    feed: feed(
        [
            0xe62df6c8b4a85fe1a67db44dc12de5db,
            0x330f7ac66b72dc658afedf0f4a415b43,
        ],
        pubkey!("APgzQGGdv2qCgBkX6aHVkrGePtBVDDg68GiqaM7rmtf5"),
    ),
    price: 100_000.0,
    drift_ppm: 120,
    reserve: 15,
    allowance: 1,
};

/// The demo pool's tokens, in its order.
pub const DEMO_TOKENS: [DemoToken; 3] = [SOL, USDC, BTC];

const SETTINGS: Settings = Settings {
    fee_ppm: 500,
    manager_share_ppm: 100_000,
    depth: 1,
    input_slippage: false,
};
/// A price's confidence interval, as a multiple of its movement in one second.
const CONFIDENCE_IN_DRIFTS: f64 = 2.0;

const fn feed(id: [u128; 2], account: Pubkey) -> Feed {
    let mut bytes = [0; 32];
    let (high, low) = bytes.split_at_mut(16);
    high.copy_from_slice(&id[0].to_be_bytes());
    low.copy_from_slice(&id[1].to_be_bytes());
    Feed { id: bytes, account }
}

impl DemoToken {
    /// Another price for this token, with its usual confidence and volatility.
    pub fn at(&self, price: f64) -> Price {
        let volatility = f64::from(self.drift_ppm) / 1e6;
        Price::new(price)
            .confidence(price * volatility * CONFIDENCE_IN_DRIFTS)
            .volatility(volatility)
    }

    fn atoms(&self, whole_tokens: u64) -> u64 {
        whole_tokens * 10u64.pow(self.decimals.into())
    }

    fn asset(&self) -> NewAsset {
        NewAsset {
            symbol: self.symbol.into(),
            feed_id: self.feed.id,
            price_account: self.feed.account,
            price_settings: PriceSettings {
                max_age: 70,
                max_confidence_ppm: 20_000,
                confidence_multiple_ppm: 1_000_000,
                drift_ppm: self.drift_ppm,
            },
            allow_issuer_powers: false,
        }
    }
}

/// An open pool of [`DEMO_TOKENS`].
#[derive(Debug)]
#[non_exhaustive]
pub struct DemoPool {
    /// The pool account.
    pub address: Pubkey,
    /// The mint of its shares.
    pub share_mint: Pubkey,
    /// Its creator and manager: a demo wallet that also holds all the shares.
    pub manager: Keypair,
}

impl Localnet {
    /// Makes the mints and feeds of [`DEMO_TOKENS`], and leaves those that exist as they are.
    pub fn add_demo_tokens(&self) -> Result<()> {
        for token in DEMO_TOKENS {
            if self.account(&token.mint).is_none() {
                self.create_mint_at(&token.mint, NewMint::spl(token.decimals))?;
            }
            if self.account(&token.feed.account).is_none() {
                self.set_price(&token.feed, token.at(token.price))?;
            }
        }
        Ok(())
    }

    /// Gives a wallet 1,000 SOL (not wrapped), 100,000 USDC and 1 BTC.
    pub fn fund_demo_wallet(&self, owner: &Pubkey) -> Result<()> {
        self.add_demo_tokens()?;
        self.airdrop(owner, SOL.atoms(SOL.allowance))?;
        [USDC, BTC].iter().try_for_each(|token| {
            self.fund(owner, &token.mint, token.atoms(token.allowance))
                .map(drop)
        })
    }

    /// A new wallet, funded by [`Localnet::fund_demo_wallet`].
    pub fn demo_wallet(&self) -> Result<Keypair> {
        let wallet = Keypair::new();
        self.fund_demo_wallet(&wallet.pubkey())?;
        Ok(wallet)
    }

    /// Opens a pool of 10,000 SOL, 1,500,000 USDC and 15 BTC, with a fee of 0.05% and no timelock.
    pub fn open_demo_pool(&self) -> Result<DemoPool> {
        let manager = self.demo_wallet()?;
        let creator = manager.pubkey();
        let address = address::pool(&PROGRAM_ID, &creator, 0);
        let amounts = DEMO_TOKENS.map(|token| token.atoms(token.reserve)).to_vec();
        let mut set_up = vec![instruction::create_pool(
            &PROGRAM_ID,
            &creator,
            0,
            SETTINGS,
            0,
        )];
        for (token, &amount) in DEMO_TOKENS.iter().zip(&amounts) {
            self.fund(&creator, &token.mint, amount)?;
            set_up.push(instruction::add_asset(
                &PROGRAM_ID,
                &creator,
                &address,
                &token.mint,
                &anchor_spl::token::ID,
                token.asset(),
            ));
        }
        self.send(&set_up, &[&manager])?.success()?;

        let snapshot = self.snapshot(&address)?;
        let (pool, share_mint) = (snapshot.pool(), snapshot.pool().share_mint);
        self.fund(&creator, &share_mint, 0)?;
        let accounts = LiquidityAccounts::associated(pool, &creator);
        let open = instruction::liquidity(pool, &accounts, &LiquidityOrder::OpenPool { amounts })
            .map_err(Error::invalid)?;
        self.send(&[open], &[&manager])?.success()?;
        Ok(DemoPool {
            address,
            share_mint,
            manager,
        })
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
