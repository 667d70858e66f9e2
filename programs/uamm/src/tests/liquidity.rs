use super::fixture::{limit, on_the_curve, Fixture, Refused};
use crate::plan::LiquidityPlan;
use crate::Detail;
use crate::UammError::*;

fn sent(plan: &LiquidityPlan) -> Vec<u64> {
    plan.transfers().iter().map(|it| it.sent).collect()
}

#[test]
fn a_pool_opens_with_a_dollar_or_more_of_two_tokens_or_more() {
    let open = |amounts: &[u64]| {
        let fixture = Fixture::unopened(amounts.len() as u8);
        fixture.pool.plan_open(&fixture, amounts)
    };
    let plan = open(&[300_000, 400_000]).unwrap();
    assert_eq!((plan.shares, plan.supply), (999_000, 1_000_000));
    assert_eq!(plan.targets[..3], [300_000, 400_000, 0]);
    assert!(open(&[1_000_000; 3]).is_ok());

    let small = open(&[300_000, 399_999]).refused(OpeningTooSmall, "pool shares");
    assert_eq!(small, limit(999_999, 1_000_000));
    assert_eq!(open(&[1_000_000]).refused(TooFewAssets, ""), limit(1, 2));
    open(&[1_000_000, 0]).refused(ZeroAmount, "B");
    let fixture = Fixture::new();
    fixture
        .pool
        .plan_open(&fixture, &[1, 1])
        .refused(AlreadyOpen, "");
}

#[test]
fn a_deposit_of_one_token_gets_the_shares_that_the_rule_pays_for() {
    let mut fixture = Fixture::new();
    // From the targets, depositing all of one reserve again multiplies the supply by √2.
    let shares = (4e6 * (2f64.sqrt() - 1.0)) as u64;
    let add = |least| {
        fixture
            .pool
            .plan_add_liquidity(&fixture, &[1_000_000, 0], least)
    };
    assert_eq!(
        add(shares + 1).refused(SharesBelowMinimum, ""),
        limit(shares, shares + 1)
    );
    let plan = add(shares).unwrap();
    assert_eq!((plan.shares, sent(&plan)), (shares, vec![1_000_000, 0]));

    fixture.carry_out(&plan);
    let supply = 4_000_000 + shares;
    assert_eq!(fixture.pool.supply, supply);
    assert_eq!(fixture.each(|it| it.reserve), [2_000_000, 2_000_000]);
    assert_eq!(fixture.targets(), [supply.div_ceil(4), supply.div_ceil(2)]);
}

#[test]
fn a_deposit_that_cannot_be_made_says_why() {
    let add =
        |fixture: &Fixture, amounts: &[u64]| fixture.pool.plan_add_liquidity(fixture, amounts, 0);
    let mut fixture = Fixture::new();
    add(&fixture, &[0, 0]).refused(ZeroAmount, "");
    add(&fixture, &[0, 1]).refused(ZeroOutput, "");
    assert_eq!(
        add(&fixture, &[1]).refused(WrongAssetCount, ""),
        limit(1, 2)
    );

    // An error of the whole pool is not laid on an empty reserve that did not cause it.
    add(&fixture.clone().with_reserves(&[0, 0]), &[5, 5]).refused(EmptyReserve, "A");
    add(&fixture.clone().with_reserves(&[0, 1]), &[1 << 62, 1 << 62]).refused(Overflow, "");

    fixture.pool.swaps_paused = 1;
    add(&fixture, &[5, 5]).refused(SwapsPaused, "");
    fixture.pool.deposits_paused = 1;
    add(&fixture, &[5, 5]).refused(DepositsPaused, "");
}

#[test]
fn a_proportional_deposit_rounds_up_and_pays_the_transfer_fee() {
    let mut fixture = Fixture::new();
    fixture.tokens[1].fee_bps = 1_000;
    let add = |shares, most| {
        fixture
            .pool
            .plan_add_proportional(&fixture, shares, &[u64::MAX, most])
    };
    let plan = add(17_999, 10_000).unwrap();
    assert_eq!((plan.supply, sent(&plan)), (4_017_999, vec![4_500, 10_000]));
    assert_eq!(
        add(17_999, 9_999).refused(InputAboveMaximum, "B"),
        limit(10_000, 9_999)
    );
    add(0, 1).refused(ZeroAmount, "");
}

#[test]
fn a_transfer_fee_over_a_tenth_stops_deposits_and_remove_one_but_no_way_out() {
    let mut fixture = Fixture::new();
    fixture.tokens[0].fee_bps = 1_001;
    let pool = &fixture.pool;
    for plan in [
        pool.plan_add_liquidity(&fixture, &[0, 900], 0),
        pool.plan_add_proportional(&fixture, 900, &[u64::MAX; 2]),
        pool.plan_remove_one(&fixture, 900, 1, 0),
    ] {
        assert_eq!(plan.refused(TransferFeeTooHigh, "A"), limit(1_001, 1_000));
    }
    assert!(pool
        .plan_remove_liquidity(&fixture, 900, &[0; 2], 0)
        .is_ok());
}

#[test]
fn a_withdrawal_pays_each_token_that_is_not_forgone_rounded_down() {
    let mut fixture = Fixture::new();
    let remove = |fixture: &Fixture, shares, forgo| {
        fixture
            .pool
            .plan_remove_liquidity(fixture, shares, &[0; 2], forgo)
    };
    for (forgo, paid) in [(0, [249, 499]), (1, [0, 499]), (2, [249, 0])] {
        let plan = remove(&fixture, 999, forgo).unwrap();
        assert_eq!((plan.supply, sent(&plan)), (3_999_001, paid.into()));
    }
    remove(&fixture, 999, 3).refused(ZeroOutput, "");
    remove(&fixture, 999, 4).refused(UnknownAsset, "");
    assert!(remove(&fixture, 3_999_000, 0).is_ok());
    assert_eq!(
        remove(&fixture, 3_999_001, 0).refused(TooManyShares, ""),
        limit(3_999_001, 3_999_000)
    );
    let demanding = fixture
        .pool
        .plan_remove_liquidity(&fixture, 999, &[249, 500], 0);
    assert_eq!(demanding.refused(OutputBelowMinimum, "B"), limit(499, 500));

    // A frozen token is in the way only where some of it is owed.
    fixture.tokens[0].frozen = true;
    remove(&fixture, 4, 0).refused(VaultFrozen, "A");
    assert_eq!(sent(&remove(&fixture, 3, 0).unwrap()), [0, 1]);
}

#[test]
fn remove_one_is_a_withdrawal_and_then_a_swap() {
    let mut fixture = Fixture::new();
    let remove = |fixture: &Fixture, shares| fixture.pool.plan_remove_one(fixture, shares, 1, 0);
    // A third of the supply: its part of A is sold to what is left of the pool.
    let plan = remove(&fixture, 1_333_336).unwrap();
    let paid = 666_668 + on_the_curve(666_668, 1_333_332);
    assert_eq!((plan.supply, sent(&plan)), (2_666_664, vec![0, paid]));

    fixture.pool.settings.depth = 100;
    let (amount, reserve) = (3_000_000, 2_000_000);
    let too_much = remove(&fixture, amount).refused(InsufficientLiquidity, "B");
    assert_eq!(too_much, Detail::Trade { amount, reserve });
    remove(&fixture.with_reserves(&[1_000_000, 0]), 900).refused(EmptyReserve, "B");
}
