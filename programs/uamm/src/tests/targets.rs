use super::fixture::{limit, Fixture, Refused};
use crate::state::{Basket, Change, StoredScale};
use crate::UammError::CeilingExceeded;

const FIRST: [u64; 2] = [1_000_000, 2_000_000];

fn with_ceiling(fixture: Fixture, ppm: u32) -> Fixture {
    fixture.changed(Change::Ceiling { asset: 0, ppm })
}

#[test]
fn a_swap_that_leaves_every_reserve_past_the_margin_raises_the_targets() {
    let start = Fixture::new().with_reserves(&[1_000_000, 3_000_000]);
    let after = |mut fixture: Fixture, sold| {
        fixture.swap(0, sold);
        fixture.targets()
    };
    assert_eq!(after(start.clone(), 100), FIRST);
    assert_eq!(after(start.clone(), 101), [1_000_101, 2_000_202]);
    assert_eq!(after(start.clone(), 400_000), [1_100_000, 2_200_000]);
    assert_eq!(after(start.clone(), 499_900), FIRST);
    assert_eq!(
        after(start.changed(Change::FixedTargets(true)), 400_000),
        FIRST
    );

    let third =
        |reserve| Fixture::holding(&[1_000_000; 3]).with_reserves(&[1_000_000, 2_000_000, reserve]);
    assert_eq!(after(third(1_000_100), 50_000), [1_000_000; 3]);
    assert_eq!(after(third(1_020_000), 50_000), [1_020_000; 3]);
}

#[test]
fn deposits_and_remove_one_raise_the_targets_and_remove_liquidity_does_not() {
    let fixture = Fixture::new().with_reserves(&[1_500_000, 4_000_000]);
    let pool = &fixture.pool;
    let plans = [
        (
            pool.plan_add_proportional(&fixture, 4_000_000, &[u64::MAX; 2]),
            3_000_000,
        ),
        (
            pool.plan_add_liquidity(&fixture, &[0, 700_000], 0),
            1_500_000,
        ),
        (pool.plan_remove_one(&fixture, 40_000, 1, 0), 1_500_000),
        (
            pool.plan_remove_liquidity(&fixture, 2_000_000, &[0; 2], 0),
            500_000,
        ),
    ];
    for (plan, target) in plans {
        assert_eq!(plan.unwrap().targets[..2], [target, 2 * target]);
    }
    let fixed = fixture.changed(Change::FixedTargets(true));
    let plan = fixed
        .pool
        .plan_add_proportional(&fixed, 4_000_000, &[u64::MAX; 2]);
    assert_eq!(plan.unwrap().targets[..2], [2_000_000, 4_000_000]);
}

#[test]
fn risen_targets_follow_the_supply_until_a_new_basket_replaces_them() {
    let mut fixture = Fixture::new().with_reserves(&[1_500_000, 4_000_000]);
    fixture.pool.raise_targets();
    let plan = fixture
        .pool
        .plan_remove_liquidity(&fixture, 1_999_999, &[0; 2], 0);
    fixture.carry_out(&plan.unwrap());
    assert_eq!(fixture.targets(), [750_001, 1_500_001]);
    assert_eq!(
        fixture.each(|it| fixture.pool.basket_target(it)),
        [Ok(500_001), Ok(1_000_001)]
    );
    assert_eq!(fixture.pool.invariant(), Ok(()));

    let (amounts, shares) = (vec![7, 9], 2_000_001);
    fixture
        .pool
        .set_basket(&Basket { amounts, shares })
        .unwrap();
    assert_eq!(
        (fixture.targets(), fixture.pool.target_scale),
        (vec![7, 9], StoredScale::default())
    );
}

#[test]
fn a_swap_may_raise_a_reserve_to_its_ceiling_and_no_further() {
    let fixture = with_ceiling(Fixture::new(), 1_200_000);
    assert!(fixture.sell(0, 200_000).is_ok());
    assert_eq!(
        fixture.sell(0, 200_001).refused(CeilingExceeded, "A"),
        limit(1_200_001, 1_200_000)
    );
    assert!(fixture.sell(1, 5_000_000).is_ok());

    // The ceiling is of the target that the swap leaves: 1,250,000, and then 1,050,000.
    let rich = fixture.with_reserves(&[1_000_000, 3_000_000]);
    assert!(rich.sell(0, 250_000).is_ok());
    assert_eq!(
        rich.sell(0, 450_000).refused(CeilingExceeded, "A"),
        limit(1_450_000, 1_260_000)
    );
}

#[test]
fn a_ceiling_binds_what_each_share_holds() {
    let start = with_ceiling(Fixture::new(), 1_200_000);
    let add = |fixture: &Fixture, amounts| fixture.pool.plan_add_liquidity(fixture, amounts, 0);
    let remove = |fixture: &Fixture, shares| fixture.pool.plan_remove_one(fixture, shares, 1, 0);
    assert!(add(&start, &[400_000, 0]).is_ok());
    add(&start, &[500_000, 0]).refused(CeilingExceeded, "A");
    assert!(remove(&start, 666_000).is_ok());
    assert_eq!(
        remove(&start, 800_000).refused(CeilingExceeded, "A"),
        limit(1_000_000, 960_000)
    );

    // Past its ceiling already, it may stay as it is or fall.
    let past = start.with_reserves(&[2_000_000, 2_000_000]);
    assert!(add(&past, &[0, 1_000]).is_ok());
    assert_eq!(
        add(&past, &[2_000_000, 2_000_000]).unwrap().shares,
        4_000_000
    );
    add(&past, &[1_000, 0]).refused(CeilingExceeded, "A");
}
