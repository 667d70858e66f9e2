//! A ceiling on a reserve bounds what a failing token can take.

use uamm::state::Change::Ceiling;
use uamm::UammError::CeilingExceeded;
use uamm_harness::{project_root, AssetSpec, PoolSpec, Refused};

use crate::arbitrage::Market;
use crate::{open, SHARE, SOL, USDC};

fn sol_up_to(ppm: u32) -> PoolSpec {
    PoolSpec::sol_usdc().change(Ceiling { asset: 0, ppm })
}

#[test]
fn a_swap_may_raise_a_reserve_to_its_ceiling_and_no_further() {
    let (mut world, pool, user) = open(sol_up_to(1_250_000));
    let too_much = pool.swap_exact_in(user, 0, 1, 250 * SOL + 1, 0);
    let refused = world.send(&too_much).refused(CeilingExceeded);
    refused.logged("SOL: The reserve would pass its ceiling");
    refused.logged("found 1250000000001, limit 1250000000000");
    let too_much = pool.swap_exact_out(user, 0, 1, 30_001 * USDC, u64::MAX);
    world.send(&too_much).refused(CeilingExceeded);
    world
        .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
        .unwrap();
    world
        .send(&pool.swap_exact_in(user, 1, 0, 500_000 * USDC, 0))
        .unwrap();
}

#[test]
fn deposits_and_remove_one_cannot_sell_a_token_past_its_ceiling() {
    let (mut world, pool, user) = open(sol_up_to(1_250_000));
    world
        .simulate(&pool.add_liquidity(user, &[300 * SOL, 0], 1))
        .unwrap();
    world
        .send(&pool.add_liquidity(user, &[1_000 * SOL, 0], 1))
        .refused(CeilingExceeded);
    // No SOL moves, but what stays is among fewer shares: 300,000/240,000 is the ceiling.
    let leave = |shares| pool.remove_one(pool.creator, shares * SHARE, 1, 1);
    world.simulate(&leave(60_000)).unwrap();
    world.send(&leave(60_001)).refused(CeilingExceeded);
}

#[test]
fn a_reserve_that_is_past_its_ceiling_stops_only_what_would_raise_it() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    for instruction in [
        pool.swap_exact_in(user, 0, 1, 500 * SOL, 0),
        pool.propose_changes(&[Ceiling {
            asset: 0,
            ppm: 1_100_000,
        }]),
        pool.apply_settings(),
        pool.swap_exact_in(user, 1, 0, 150 * USDC, 0),
        pool.add_liquidity(user, &[0, 1_000 * USDC], 1),
        pool.add_proportional(user, SHARE),
        pool.remove_one(user, SHARE, 0, 1),
        pool.remove_liquidity(user, SHARE, 0),
    ] {
        world.send(&instruction).unwrap();
    }
    world
        .send(&pool.swap_exact_in(user, 0, 1, SOL, 0))
        .refused(CeilingExceeded);
    world
        .send(&pool.remove_one(user, SHARE, 1, 1))
        .refused(CeilingExceeded);
}

/// The example as it is shipped, with a price of exactly $1 for each token.
fn stable_example() -> PoolSpec {
    let text = std::fs::read_to_string(project_root().join("examples/stable.toml")).unwrap();
    let file: toml::Table = text.parse().unwrap();
    let number = |value: &toml::Value| value.as_integer().unwrap() as u32;
    let asset = |symbol| AssetSpec::new(symbol, 6, 1, 500_000);
    let mut spec = PoolSpec::new(vec![asset("A"), asset("B")]).fee(number(&file["fee_ppm"]));
    spec.settings.depth = number(&file["depth"]) as u8;
    spec.settings.input_slippage = file["input_slippage"].as_bool().unwrap();
    for (asset, table) in (0..).zip(file["assets"].as_array().unwrap()) {
        let ppm = number(&table["ceiling_ppm"]);
        spec = spec.change(Ceiling { asset, ppm });
    }
    spec
}

#[test]
fn the_stable_example_loses_at_most_30_percent_when_a_token_fails_unnoticed() {
    let loss = |spec: PoolSpec, market: &Market| {
        let (mut world, pool, user) = open(spec);
        let before = market.worth(&pool.reserves(&world));
        for _ in 0..3 {
            market.arbitrage(&mut world, &pool, user);
        }
        (before - market.worth(&pool.reserves(&world))) / 1_000_000.0
    };
    for market in [Market([0.0, 1e-6]), Market([1e-6, 0.0])] {
        let with = loss(stable_example(), &market);
        let without = loss(stable_example().with(|it| it.changes.clear()), &market);
        println!("arbitrage takes {with:.4} of the pool, and {without:.4} with no ceiling");
        assert!(with <= 0.30 && without > 0.49, "{with} and {without}");
    }
}
