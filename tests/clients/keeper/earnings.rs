//! The report, against a calculation from the vaults' balances.

use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_client_tests::proxy::Fate;
use uamm_fixtures::{PoolPlan, Trade};
use uamm_localnet::{FileFlags, Replay, SOL, USDC};
use uamm_sdk::instruction::{self, LiquidityAccounts};
use uamm_sdk::{address, SlippageBps, PROGRAM_ID};

use crate::daemon::Daemon;
use crate::fees::fee;
use crate::file::FIXED_POLICY;
use crate::post;
use crate::rig::{Rig, USUAL_KEYS};

/// SOL and USDC. The manager has no share, so all in the vaults is the providers'.
fn rig_with_trader() -> (Rig, Keypair) {
    let mut plan = PoolPlan::default();
    (plan.tokens, plan.settings.manager_share_ppm) = (vec![SOL, USDC], 0);
    let rig = Rig::of(|net| net.open_pool(&plan).unwrap());
    let trader = rig.net.demo_wallet().unwrap();
    for token in [SOL, USDC] {
        let atoms = token.atoms(1e8 / token.price);
        rig.net.fund(&trader.pubkey(), &token.mint, atoms).unwrap();
    }
    (rig, trader)
}

/// In whole tokens, from the token program's own accounts.
fn vaults(rig: &Rig) -> [f64; 2] {
    [(0, 1e9), (1, 1e6)].map(|(asset, atoms)| {
        let vault = rig.net.account(&rig.state().assets[asset].vault).unwrap();
        u64::from_le_bytes(vault.data[64..72].try_into().unwrap()) as f64 / atoms
    })
}

/// Sells dollars' worth of one asset for the other, and gives what the vaults gained of each.
fn swap(rig: &Rig, trader: &Keypair, sell: usize, dollars: f64, price: f64) -> [f64; 2] {
    let (before, pool) = (vaults(rig), rig.net.snapshot(&rig.pool.address).unwrap());
    if let Some(trade) = Trade::quote(&pool, &[price, 1.0], (sell, 1 - sell), dollars) {
        let swap = trade.instruction(pool.pool(), &trader.pubkey(), 0.05);
        rig.net.send(&[swap.unwrap()], &[trader]).unwrap();
    }
    let after = vaults(rig);
    [0, 1].map(|asset| after[asset] - before[asset])
}

/// Stops the keeper, and checks its report against this gain and the key's balance.
fn agrees(rig: &Rig, daemon: Daemon, gain: f64) {
    let [shown_gain, shown_result] =
        ["gain_dollars{", "day_result_dollars{"].map(|it| daemon.metric(it));
    daemon.end(Some("TERM"));
    let history = address::history(&PROGRAM_ID, &rig.pool.address);
    let rent = rig.net.account(&history).map_or(0, |it| it.lamports);
    let sent = rig.node.proxy.calls("sendTransaction").into_iter();
    let records = sent.filter(|call| post::decode(&call.params).is_none());
    let records = records.map(|call| fee(&post::transaction(&call.params).unwrap()));
    let lamports = (rig.spent() - rent - records.sum::<u64>()) as f64;
    let report = rig.report();
    let reported = |key: &str| report["pools"][0]["day"][key].as_f64().unwrap();
    println!(
        "{}\nThe vaults gained {gain}, and the key paid {lamports}",
        rig.command(&["report"])
    );
    for (found, expected) in [
        (reported("gain"), gain),
        (shown_gain, gain),
        (reported("result"), gain - lamports / 1e9 * SOL.price),
        (shown_result, gain - lamports / 1e9 * SOL.price),
        (reported("cost_lamports"), lamports),
    ] {
        assert!(
            (found / expected - 1.0).abs() < 0.01,
            "{found} for {expected}"
        );
    }
    assert!((reported("cost") / (lamports / 1e9 * SOL.price) - 1.0).abs() < 0.05);
}

#[test]
fn fills_are_valued_30_s_later_through_a_withdrawal_and_a_restart() {
    let (rig, trader) = rig_with_trader();
    let file = rig.file(&format!("{USUAL_KEYS}daily_loss_limit = 500"), FIXED_POLICY);
    let daemon = rig.start_with(&file, &[]);
    let trade = |daemon: &Daemon, price, sell, dollars| {
        rig.follows(daemon, price);
        let gained = swap(&rig, &trader, sell, dollars, price);
        rig.node.serves_a_view(daemon);
        gained
    };
    let early = [
        (150.0, 0, 30_000.0),
        (150.4, 1, 8_000.0),
        (149.7, 0, 5_000.0),
    ];
    let early = early.map(|(price, sell, dollars)| trade(&daemon, price, sell, dollars));
    let apart = Instant::now() + Duration::from_secs(8);

    // A third of the pool leaves, which is no fill.
    let (pool, manager) = (
        rig.net.snapshot(&rig.pool.address).unwrap(),
        &rig.pool.manager,
    );
    let quote = pool.quote_remove_liquidity(pool.pool().supply / 3, 0, SlippageBps::ZERO);
    let accounts = LiquidityAccounts::associated(pool.pool(), &manager.pubkey());
    let leave = instruction::liquidity(pool.pool(), &accounts, &quote.unwrap().order);
    rig.send(&[leave.unwrap()], manager);
    rig.node.serves_a_view(&daemon);
    daemon.end(Some("TERM"));
    let daemon = rig.start_with(&file, &[]);
    std::thread::sleep(apart.saturating_duration_since(Instant::now()));
    let late = trade(&daemon, 151.0, 1, 60_000.0);

    // The early fills are valued at 151, and the late one after a rise that its trader foresaw.
    daemon.until("three fills", || daemon.metric("keeper_fills{") >= 3.0);
    rig.follows(&daemon, 154.0);
    rig.is_withdrawn(&daemon, "its losses passed daily_loss_limit");
    assert_eq!(daemon.metric("keeper_fills{"), 4.0);
    let worth = |[sol, usdc]: [f64; 2], price| sol * price + usdc;
    let gain = early.map(|it| worth(it, 151.0)).iter().sum::<f64>() + worth(late, 154.0);
    agrees(&rig, daemon, gain);
}

#[test]
fn the_lag_runs_from_a_move_until_its_post_lands() {
    let rig = Rig::new();
    rig.node.behave(|call| {
        if call.method == "sendTransaction" {
            std::thread::sleep(Duration::from_millis(1_100));
        }
        Fate::Forward
    });
    let (started, daemon) = (Instant::now(), rig.guarding());
    let mut price = 150.0;
    daemon.until("a timed post", || {
        price += 0.01;
        rig.exchanges.set_price("SOL", price);
        daemon.metric("lag_seconds_count") > 0.0
    });
    let (lag, most) = (
        daemon.metric("lag_seconds_sum"),
        started.elapsed().as_secs_f64(),
    );
    daemon.end(Some("TERM"));
    println!("A delay of 1.1 s was timed as {lag} s");
    // On a busy machine the readings are far apart, and the lag is put halfway between two.
    assert!((0.55..most).contains(&lag), "{lag}");
    assert!((rig.report()["lag"]["median"].as_f64().unwrap() - lag).abs() < 0.002);
}

#[test]
#[ignore = "takes 6 minutes"]
fn on_a_replay_of_real_prices_the_report_agrees_with_the_vaults() {
    const SECONDS: u64 = 300;
    let name = "prices/btcbusd_1s_2021-01_volatile.csv.gz";
    let path = uamm_harness::real_data::path(name);
    let replay = Replay::open(&path, &FileFlags::default()).unwrap();
    let price = |second| SOL.price * replay.price(second) / replay.price(0);
    let ((rig, trader), mut random) = (rig_with_trader(), ChaCha8Rng::seed_from_u64(25));
    let daemon = rig.start_with(rig.file(USUAL_KEYS, ""), &[]);
    daemon.health_is(200, "guarded");
    let (started, mut gain) = (Instant::now(), 0.0);
    let wait = |second: f64| {
        let due = started + Duration::from_secs_f64(second);
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
    };
    for second in 0..SECONDS + 35 {
        wait(second as f64);
        rig.exchanges.set_price("SOL", price(second));
        (rig.net.set_market_price(&SOL.feed, SOL.at(price(second)))).unwrap();
        if second < SECONDS && random.random_bool(0.5) {
            wait(second as f64 + random.random_range(0.0..0.8));
            let (sell, dollars) = (
                random.random_range(0..2),
                random.random_range(100.0..20_000.0),
            );
            let [sol, usdc] = swap(&rig, &trader, sell, dollars, price(second));
            gain += sol * price(started.elapsed().as_secs() + 30) + usdc;
        }
    }
    agrees(&rig, daemon, gain);
}
