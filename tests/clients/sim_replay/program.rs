use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use uamm_harness::{AssetSpec, PoolSpec, TestPool, World, START_TIME};
use uamm_sim::{ledger, History, Ledger, Market, ReadOptions, Settings};

/// A day of minutes that each move by up to 0.6%.
fn walk(seed: u64, mut price: f64) -> History {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rows = (0..1_440).map(|row| {
        price *= random.random_range(0.994..1.006);
        format!("{},{price}\n", START_TIME + 60 * row)
    });
    let file: String = rows.collect();
    History::read("walk", file.as_bytes(), ReadOptions::default()).unwrap()
}

fn open(world: &mut World, ledger: &Ledger, settings: &Settings) -> TestPool {
    let drifts = settings.drift_ppm.iter().chain([&0]);
    let assets = ledger
        .tokens
        .iter()
        .zip(drifts)
        .enumerate()
        .map(|(index, (token, &drift))| {
            let mut asset = AssetSpec::new(&format!("T{index}"), token.decimals, 1, 0);
            (asset.price, asset.exponent) = (token.first_price.price, token.first_price.exponent);
            asset.deposit = token.deposit.0;
            (asset.price_settings.max_age, asset.price_settings.drift_ppm) = (120, drift);
            asset
        });
    let mut spec = PoolSpec::new(assets.collect()).fee(settings.fee_ppm);
    spec.settings.manager_share_ppm = settings.manager_share_ppm;
    spec.settings.depth = settings.depth;
    spec.settings.input_slippage = settings.input_slippage;
    spec.open(world)
}

/// Sends every swap with no limit, so that the program alone decides its other amount.
fn replay_on_the_program(histories: Vec<History>, settings: &Settings, least_trades: usize) {
    let ledger = ledger(&Market::new(histories).unwrap(), settings).unwrap();
    let arbitrage = ledger
        .trades
        .iter()
        .filter(|trade| trade.is_arbitrage)
        .count();
    assert!(
        ledger.trades.len() >= least_trades,
        "{}",
        ledger.trades.len()
    );
    assert!(
        arbitrage.min(ledger.trades.len() - arbitrage) > least_trades / 10,
        "{arbitrage}"
    );

    let mut world = World::new();
    let pool = open(&mut world, &ledger, settings);
    let user = pool.new_user(&mut world);
    let mut balances = pool.balances(&world, user);
    for trade in &ledger.trades {
        let (sell, buy) = (trade.sell, trade.buy);
        world.set_time(trade.time);
        for (index, reading) in [sell, buy].into_iter().zip(trade.prices) {
            pool.publish(&mut world, index, |update| {
                (update.price, update.publish_time) = (reading.price, trade.publish_time);
            });
        }
        let swap = match trade.is_arbitrage {
            true => pool.swap_exact_out(user, sell, buy, trade.output.0, u64::MAX),
            false => pool.swap_exact_in(user, sell, buy, trade.input.0, 0),
        };
        world.send(&swap).unwrap();
        balances[sell] -= trade.input.0;
        balances[buy] += trade.output.0;
        assert_eq!(pool.balances(&world, user), balances, "{trade:?}");
    }
    let reserves: Vec<u64> = ledger.tokens.iter().map(|token| token.reserve.0).collect();
    assert_eq!(pool.reserves(&world), reserves);
}

#[test]
fn a_thousand_simulated_trades_leave_the_program_with_the_same_reserves() {
    let mut settings = Settings::default();
    settings.flow.traders = 3_000;
    settings.drift_ppm = vec![50];
    replay_on_the_program(vec![walk(1, 150.0)], &settings, 1_000);
}

#[test]
fn three_tokens_with_depth_input_slippage_and_a_managers_share_replay_too() {
    let mut settings = Settings::default();
    (settings.fee_ppm, settings.manager_share_ppm) = (3_000, 200_000);
    (settings.depth, settings.input_slippage) = (8, true);
    (settings.drift_ppm, settings.oracle_lag) = (vec![30, 100], 120);
    (settings.flow.traders, settings.flow.tolerance_ppm) = (400, 20_000);
    replay_on_the_program(vec![walk(2, 110_000.0), walk(3, 0.000_02)], &settings, 300);
}
