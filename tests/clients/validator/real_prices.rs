//! Swaps between the real mints, at prices that Pyth really published.

use solana_signer::Signer;
use uamm_harness::{needs_data, real_data, NO_SPREAD};
use uamm_localnet::{Localnet, SOL, USDC};
use uamm_sdk::instruction::{self, LiquidityAccounts};
use uamm_sdk::{
    address, Basket, Change, KeyedPool, LiquidityOrder, NewAsset, Proposal, Pubkey, Settings,
    UammError, PROGRAM_ID,
};

use crate::{assert_refused, sell_one_sol, ONE_SOL};

/// When the `pyth_compat_*` prices were published.
const PUBLISHED: i64 = 1_786_986_943;
/// 75.76047795 / 0.99982404, rounded down to an atom of USDC.
const FAIR: u64 = 75_773_811;

fn load(net: &Localnet, name: &str) -> Pubkey {
    let file = real_data::path(&format!("accounts/{name}.json"));
    net.load_account(file).unwrap()
}

/// Loads a price, and backdates it if it is ahead of the clock.
fn load_price(net: &Localnet, name: &str) -> Pubkey {
    let address = load(net, name);
    let mut account = net.account(&address).unwrap();
    let publish_time: &mut [u8; 8] = account.data[93..].first_chunk_mut().unwrap();
    if i64::from_le_bytes(*publish_time) > net.now() {
        *publish_time = net.now().to_le_bytes();
        net.set_account(&address, account).unwrap();
    }
    address
}

/// A stopped clock, and a SOL/USDC pool with no fee or spread whose reserves are twice its fixed targets.
fn real_pool(now: i64, prices: [&str; 2]) -> (Localnet, KeyedPool) {
    let net = Localnet::start().unwrap();
    net.freeze_time(true);
    net.set_time(now).unwrap();
    let wallet = net.wallet(ONE_SOL).unwrap();
    let (creator, amounts) = (wallet.pubkey(), vec![100 * ONE_SOL, 10_000_000_000]);
    let send = |instructions: &[_]| {
        net.send(instructions, &[&wallet])
            .unwrap()
            .success()
            .unwrap()
    };

    let settings = Settings {
        fee_ppm: 0,
        manager_share_ppm: 0,
        depth: 1,
        input_slippage: false,
    };
    let address = address::pool(&PROGRAM_ID, &creator, 0);
    send(&[instruction::create_pool(
        &PROGRAM_ID,
        &creator,
        0,
        settings,
        0,
    )]);
    for (index, (token, file)) in [(SOL, "mint_wsol"), (USDC, "mint_usdc")]
        .into_iter()
        .enumerate()
    {
        let mint = load(&net, file);
        assert_eq!(mint, token.mint);
        let asset = NewAsset {
            symbol: token.symbol.into(),
            feed_id: token.feed.id,
            price_account: load_price(&net, prices[index]),
            price_settings: NO_SPREAD,
            allow_issuer_powers: false,
        };
        send(&[instruction::add_asset(
            &PROGRAM_ID,
            &creator,
            &address,
            &mint,
            &anchor_spl::token::ID,
            asset,
        )]);
        net.fund(&creator, &mint, amounts[index]).unwrap();
    }

    let pool = net.snapshot(&address).unwrap().pool().clone();
    let fixed = vec![Change::FixedTargets(true)];
    send(&[instruction::propose_changes(&pool, &creator, fixed)]);
    net.fund(&creator, &pool.share_mint, 0).unwrap();
    let open = LiquidityOrder::OpenPool {
        amounts: amounts.clone(),
    };
    send(&[instruction::liquidity(
        &pool,
        &LiquidityAccounts::associated(&pool, &creator),
        &open,
    )
    .unwrap()]);
    let shares = 2 * net.snapshot(&address).unwrap().pool().supply;
    let proposal = Proposal {
        basket: Some(Basket { amounts, shares }),
        ..pool.current_proposal()
    };
    send(&[
        instruction::propose_settings(&pool, &creator, proposal),
        instruction::apply_settings(&pool, &creator),
    ]);
    (net, pool)
}

fn compat_pool() -> (Localnet, KeyedPool) {
    real_pool(PUBLISHED, ["pyth_compat_sol_usd", "pyth_compat_usdc_usd"])
}

#[needs_data]
#[test]
fn one_sol_buys_its_fair_amount_of_usdc_in_under_20_000_units() {
    let (net, pool) = compat_pool();
    for (asset, token) in pool.assets().iter().zip([SOL, USDC]) {
        assert_eq!(asset.price_account, token.feed.account);
    }
    let (receipt, received) = sell_one_sol(&net, &pool, &net.wallet(ONE_SOL).unwrap(), FAIR);
    assert_eq!((receipt.error, received), (None, FAIR));
    println!("{} compute units", receipt.compute_units);
    assert!(
        (1..=20_000).contains(&receipt.compute_units),
        "{}",
        receipt.compute_units
    );
}

/// That receiver's two real accounts are four months apart, so USDC's is backdated to SOL's time.
#[needs_data]
#[test]
fn accounts_of_pyths_other_receiver_serve_too() {
    let (net, pool) = real_pool(1_735_984_087, ["pyth_sol_usd", "pyth_usdc_usd"]);
    for asset in pool.assets() {
        assert!(net
            .account(&asset.price_account)
            .unwrap()
            .owner
            .to_string()
            .starts_with("rec5EK"));
    }
    let (receipt, received) = sell_one_sol(&net, &pool, &net.wallet(ONE_SOL).unwrap(), 0);
    // 215.68137069 / 1.00004997
    assert_eq!((receipt.error, received), (None, 215_670_593));
}

#[needs_data]
#[test]
fn each_bad_price_and_a_missed_limit_is_refused_with_its_own_error() {
    let (net, pool) = compat_pool();
    let trader = net.wallet(ONE_SOL).unwrap();
    let sell_at = |price_account| {
        let mut pool = pool.clone();
        pool.set_price_account(0, price_account).unwrap();
        sell_one_sol(&net, &pool, &trader, 0)
    };

    let missed = sell_one_sol(&net, &pool, &trader, FAIR + 1);
    assert_refused(
        missed,
        UammError::OutputBelowMinimum,
        "found 75773811, limit 75773812",
    );

    let bitcoin = load(&net, "pyth_compat_btc_usd");
    assert_refused(
        sell_at(bitcoin),
        UammError::PriceWrongFeed,
        "found e62df6c8",
    );

    let partial = load(&net, "pyth_sol_usd_partial_drift");
    assert_refused(
        sell_at(partial),
        UammError::PriceWrongOwner,
        "found G6EoTTTg",
    );

    let mut account = net.account(&partial).unwrap();
    account.owner = net.account(&bitcoin).unwrap().owner;
    net.set_account(&partial, account).unwrap();
    assert_refused(
        sell_at(partial),
        UammError::PriceNotVerified,
        "only partly verified",
    );

    net.advance_time(60).unwrap();
    assert_eq!(sell_one_sol(&net, &pool, &trader, 0).1, FAIR);
    net.advance_time(1).unwrap();
    assert_refused(
        sell_one_sol(&net, &pool, &trader, 0),
        UammError::PriceStale,
        "SOL price is 61 s old; this pool allows 60",
    );
}
