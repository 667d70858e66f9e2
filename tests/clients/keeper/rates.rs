//! A pool whose token is priced by a feed and a rate.

use solana_signer::Signer;
use uamm_fixtures::Trade;
use uamm_localnet::{Feed, JITO_SOL, SOL, USDC};
use uamm_sdk::instruction::{self, LiquidityAccounts};
use uamm_sdk::{
    address, Change, LiquidityOrder, NewAsset, NewRate, PriceSettings, Pubkey, PROGRAM_ID,
};

use crate::file::{keeper_file, FIXED_POLICY};
use crate::rig::{Rig, LIFE, USUAL_KEYS};

fn new_asset(symbol: &str, feed: Feed) -> NewAsset {
    NewAsset {
        symbol: symbol.into(),
        feed_id: feed.id,
        price_account: feed.account,
        price_settings: PriceSettings {
            max_age: 120,
            max_confidence_ppm: 20_000,
            confidence_multiple_ppm: 1_000_000,
            drift_ppm: 100,
        },
        allow_issuer_powers: false,
    }
}

/// 8,000 JitoSOL at 1.25 SOL each, and 1,500,000 USDC.
fn open(rig: &Rig) -> Pubkey {
    let (manager, net) = (&rig.pool.manager, &rig.net);
    let (owner, token) = (manager.pubkey(), anchor_spl::token::ID);
    let pool = address::pool(&PROGRAM_ID, &owner, 1);
    let amounts = vec![JITO_SOL.atoms(8_000.0), USDC.atoms(1_500_000.0)];
    net.add_rated_tokens().unwrap();
    for (mint, amount) in [JITO_SOL.mint, USDC.mint].iter().zip(&amounts) {
        net.fund(&owner, mint, *amount).unwrap();
    }
    let asset = new_asset("JitoSOL", SOL.feed);
    let rate = NewRate {
        feed_id: JITO_SOL.rate_feed.id,
        price_account: JITO_SOL.rate_feed.account,
        max_age: 3_600,
    };
    let settings = uamm_fixtures::PoolPlan::default().settings;
    let set_up = [
        instruction::create_pool(&PROGRAM_ID, &owner, 1, settings, 0),
        instruction::add_rated_asset(
            &PROGRAM_ID,
            &owner,
            &pool,
            &JITO_SOL.mint,
            &token,
            asset,
            rate,
        ),
        instruction::add_asset(
            &PROGRAM_ID,
            &owner,
            &pool,
            &USDC.mint,
            &token,
            new_asset("USDC", USDC.feed),
        ),
    ];
    rig.send(&set_up, manager);
    let state = rig.state_of(&pool);
    net.fund(&owner, &state.share_mint, 0).unwrap();
    let (accounts, order) = (
        LiquidityAccounts::associated(&state, &owner),
        LiquidityOrder::OpenPool { amounts },
    );
    let opening = [
        instruction::propose_changes(
            &state,
            &owner,
            vec![Change::Guard {
                depth: 10,
                life: LIFE,
            }],
        ),
        instruction::set_keeper(&state, &owner, &rig.key.pubkey()),
        instruction::liquidity(&state, &accounts, &order).unwrap(),
    ];
    rig.send(&opening, manager);
    pool
}

#[test]
fn a_token_with_a_rate_is_quoted_whole_and_its_history_is_recorded() {
    let rig = Rig::new();
    let (pool, rpc) = (open(&rig), [rig.node.proxy.url()]);
    let start = |markets: &str| {
        let each_pool = format!("{FIXED_POLICY}{markets}");
        rig.start_with(
            keeper_file(USUAL_KEYS, &rpc, &rig.exchanges, &[pool], &each_pool),
            &[],
        )
    };
    let is_at = |price: f64| {
        rig.guard_of(&pool).is_some_and(|guard| {
            let (bid, ask) = guard[0];
            (bid / price - 0.9997).abs() < 2e-5 && (ask / price - 1.0003).abs() < 2e-5
        })
    };
    let daemon = start("");
    daemon.until("SOL's price times the rate", || is_at(187.5));
    rig.net.set_rate(&JITO_SOL, 1.26).unwrap();
    rig.exchanges.set_price("SOL", 149.0);
    daemon.until("both moves", || is_at(187.74));
    let history = address::history(&PROGRAM_ID, &pool);
    daemon.until("a history", || rig.net.account(&history).is_some());

    // Pyth still has SOL at 150. A seller gets the keeper's bid, and a buyer pays the product.
    let snapshot = rig.net.snapshot(&pool).unwrap();
    let trade = |pair| {
        Trade::quote(&snapshot, &[100.0, 1.0], pair, 100.0)
            .unwrap()
            .amount_out as f64
    };
    let (bid, ask) = (trade((0, 1)) / 1e6, 100.0 / (trade((1, 0)) / 1e9));
    assert!(
        (bid / (187.74 * 0.9997 * 0.9995) - 1.0).abs() < 1e-4,
        "{bid}"
    );
    assert!((ask / (189.0 / 0.9995) - 1.0).abs() < 1e-4, "{ask}");
    daemon.end(Some("TERM"));

    // Markets in the file are of the token itself, and so have the rate in them.
    rig.exchanges.set_price("JITOSOL", 186.0);
    let daemon = start("markets.JitoSOL = { kraken = 'JITOSOL/USD', coinbase = 'JITOSOL/USD' }");
    daemon.until("its own markets' price", || is_at(186.0));
    daemon.end(Some("TERM"));

    let daemon = start("markets.JitoSOL = 'pyth'");
    daemon.until("a quote around the product", || {
        let is_around = |(bid, ask)| (188.0..189.0).contains(&bid) && (189.0..190.0).contains(&ask);
        rig.guard_of(&pool).is_some_and(|guard| is_around(guard[0]))
    });
}
