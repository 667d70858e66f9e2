//! Quotes whose figures are worked out in the test.

use uamm_client_tests::cases::snapshot;
use uamm_harness::{Extension, PoolSpec, Refused, World};
use uamm_sdk::{
    Breakdown, Error, LiquidityOrder, Order, SlippageBps, Snapshot, Split, UammError, Value,
    PROGRAM_ID,
};

const EXACT: SlippageBps = SlippageBps::ZERO;
const SOL: u64 = 1_000_000_000;
const USDC: u64 = 1_000_000;

fn open(spec: PoolSpec) -> Snapshot {
    let mut world = World::new();
    let pool = spec.open(&mut world);
    snapshot(&world, pool.address)
}

fn assert_near(breakdown: Breakdown, expected: [u64; 4]) {
    let Breakdown {
        fair,
        spread,
        fee,
        slippage,
        ..
    } = breakdown;
    let found = [fair, spread, fee, slippage];
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(found, expected)| found.abs_diff(expected) <= 2),
        "{found:?}"
    );
}

#[test]
fn an_index_past_the_last_asset_is_refused_without_a_panic() {
    let snapshot = open(PoolSpec::sol_usdc());
    for index in [2, 8, usize::MAX] {
        let refusals = [
            snapshot.quote_swap_exact_in(index, 0, 1, EXACT).err(),
            snapshot.quote_swap_exact_out(0, index, 1, EXACT).err(),
            snapshot.quote_remove_one(1, index, EXACT).err(),
            snapshot.quote_collect_fees(index).err(),
            snapshot.holding(index).err(),
            snapshot.price(index).err(),
            snapshot
                .pool()
                .clone()
                .set_price_account(index, PROGRAM_ID)
                .err(),
        ];
        assert_eq!(
            refusals.map(|refusal| refusal.unwrap().error),
            [UammError::UnknownAsset; 7]
        );
    }
}

#[test]
fn a_swaps_quote_gives_each_cost_apart() {
    let snapshot = open(PoolSpec::sol_usdc().fee(10_000).with(|spec| {
        spec.assets[0].confidence = 150_000_000;
        spec.assets[0].price_settings.confidence_multiple_ppm = 1_000_000;
    }));
    // 100 SOL are worth 15,000, and 14,850 at the bid. After the fee, Δ is 14,701.5, and the curve
    // pays 150,000·Δ/(150,000 + Δ) = 13,389.222320.
    let quote = snapshot
        .quote_swap_exact_in(0, 1, 100 * SOL, EXACT)
        .unwrap();
    let paid = 150_000 * 14_701_500_000 * 10 / 1_647_015;
    assert_near(
        quote.breakdown,
        [
            15_000 * USDC,
            150 * USDC,
            148_500_000,
            14_701_500_000 - paid,
        ],
    );
}

#[test]
fn a_lopsided_withdrawal_is_explained_and_a_balanced_deposit_costs_nothing() {
    let snapshot = open(PoolSpec::sol_usdc());
    // A tenth of the shares is 15,000 USDC and 100 SOL, which sell into a reserve of 135,000 for 13,500.
    let withdrawal = snapshot.quote_remove_one(30_000 * USDC, 1, EXACT).unwrap();
    assert_near(
        withdrawal.breakdown.unwrap(),
        [30_000 * USDC, 0, 0, 1_500 * USDC],
    );
    let deposit = open(PoolSpec::sol_usdc().fee(10_000))
        .quote_add_liquidity(&[SOL, 150 * USDC], EXACT)
        .unwrap();
    assert_near(deposit.breakdown.unwrap(), [300 * USDC, 0, 0, 0]);
}

#[test]
fn a_value_becomes_a_deposit_in_both_of_the_papers_ways() {
    let snapshot = open(PoolSpec::sol_usdc());
    let sent = |split| {
        let quote = snapshot
            .quote_deposit_value(Value(3_020 * Value::ONE.0), split, EXACT)
            .unwrap();
        [quote.transfers[0].sent, quote.transfers[1].sent]
    };
    assert_eq!(sent(Split::EqualAmounts), [20 * SOL, 20 * USDC]);
    assert_eq!(sent(Split::PoolProportions), [10_066_666_667, 1_510 * USDC]);
}

#[test]
fn opening_is_refused_as_on_the_chain_where_a_mint_has_gained_a_power() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().token_2022(1, &[]).create(&mut world);
    world.set_extensions(
        pool.assets[1].token,
        &[Extension::permanent_delegate(Extension::ISSUER)],
    );
    let refusal = snapshot(&world, pool.address)
        .quote_open_pool(&[SOL, USDC])
        .unwrap_err();
    assert_eq!(refusal.error, UammError::IssuerPowersNotAllowed);
    world.send(&pool.open_pool()).refused(refusal.error);
}

#[test]
fn a_slippage_limit_is_in_basis_points() {
    let (snapshot, one_percent) = (open(PoolSpec::sol_usdc()), SlippageBps::new(100).unwrap());
    let sold = snapshot
        .quote_swap_exact_in(0, 1, 1_000 * SOL, one_percent)
        .unwrap();
    assert_eq!(
        sold.order,
        Order::ExactIn {
            amount_in: 1_000 * SOL,
            min_out: 74_250 * USDC
        }
    );
    let bought = snapshot
        .quote_swap_exact_out(0, 1, 75_000 * USDC, one_percent)
        .unwrap();
    assert_eq!(
        bought.order,
        Order::ExactOut {
            amount_out: 75_000 * USDC,
            max_in: 1_010 * SOL
        }
    );
    let shares = 3_000 * USDC;
    let removed = snapshot
        .quote_remove_liquidity(shares, 0, one_percent)
        .unwrap();
    assert_eq!(
        removed.order,
        LiquidityOrder::RemoveLiquidity {
            shares,
            min_amounts: vec![9_900_000_000, 1_485 * USDC],
            forgo: 0
        }
    );
    assert_eq!(one_percent.get(), 100);
    assert!(matches!(
        SlippageBps::new(10_001),
        Err(Error::InvalidSlippage(10_001))
    ));
}

#[test]
fn a_pool_is_valued_even_when_its_prices_are_too_old_to_trade() {
    let snapshot = open(PoolSpec::sol_usdc());
    let mut time = snapshot.time();
    time.now += 94;
    let later = snapshot.at(time);
    assert_eq!(
        later.price(0).unwrap_err().to_string(),
        "SOL price is 94 s old; this pool allows 60"
    );
    let report = later.report().unwrap();
    assert_eq!(
        (report.total_value.0, report.gain, report.price_age),
        (300_000 * Value::ONE.0, 0, 94)
    );
}
