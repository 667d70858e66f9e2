use super::fixture::{key, limit, on_the_curve, Fixture, Refused};
use crate::events::{Swapped, Transfer};
use crate::plan::Order::{ExactIn, ExactOut};
use crate::state::Holding;
use crate::Detail;
use crate::UammError::*;

#[test]
fn a_swap_pays_the_curve_and_sets_the_managers_fee_aside() {
    let mut fixture = Fixture::new();
    (
        fixture.pool.settings.fee_ppm,
        fixture.pool.settings.manager_share_ppm,
    ) = (10_000, 250_000);
    (fixture.tokens[0].fee_bps, fixture.tokens[1].fee_bps) = (2_000, 100);
    // 100,000 arrive, and 99,000 are left after the fee. A hundredth of the output is withheld.
    let (plan, out) = (
        fixture.sell(0, 125_000).unwrap(),
        on_the_curve(198_000, 2_000_000),
    );
    let transfer = |sent, received| Transfer { sent, received };
    let (input, output) = (
        transfer(125_000, 100_000),
        transfer(out, out - out.div_ceil(100)),
    );
    let (pool, trader) = (key(2), key(3));
    let event = Swapped {
        pool,
        trader,
        sell: 0,
        buy: 1,
        input,
        output,
        manager_fee: 250,
    };
    assert_eq!(plan.event(pool, trader), event);
    assert_eq!(
        (plan.result().amount_in, plan.result().amount_out),
        (125_000, output.received)
    );

    fixture.swap(0, 125_000);
    assert_eq!(fixture.each(|it| it.reserve), [1_099_750, 2_000_000 - out]);
    assert_eq!(
        fixture.each(|it| (it.manager_fees, it.volume)),
        [(250, 100_000), (0, 0)]
    );
    assert_eq!(
        fixture.each(|it| it.reading),
        [0, 1].map(|it| fixture.tokens[it].reading)
    );
}

#[test]
fn input_slippage_bends_the_side_that_is_sold() {
    let mut fixture = Fixture::new().with_reserves(&[1_000_000, 3_000_000]);
    assert_eq!(fixture.output(0, 100_000), 200_000);
    fixture.pool.settings.input_slippage = 1;
    assert_eq!(fixture.output(0, 100_000), on_the_curve(200_000, 2_000_000));
}

#[test]
fn a_traders_limit_holds_to_the_atom() {
    let fixture = Fixture::new();
    let plan = |order| fixture.pool.plan_swap(&fixture, 0, 1, order);
    let (amount_in, out) = (100_000, on_the_curve(200_000, 2_000_000));
    let selling = |min_out| plan(ExactIn { amount_in, min_out });
    assert!(selling(out).is_ok());
    assert_eq!(
        selling(out + 1).refused(OutputBelowMinimum, "B"),
        limit(out, out + 1)
    );

    let buying = |max_in| {
        plan(ExactOut {
            amount_out: out,
            max_in,
        })
    };
    assert_eq!(buying(amount_in).unwrap().result().amount_in, amount_in);
    assert!(buying(amount_in + 1).is_ok());
    assert_eq!(
        buying(99_999).refused(InputAboveMaximum, "A"),
        limit(amount_in, 99_999)
    );
}

#[test]
fn a_swap_that_cannot_be_made_says_why() {
    let mut fixture = Fixture::new();
    let all = ExactOut {
        amount_out: 2_000_000,
        max_in: u64::MAX,
    };
    fixture.sell(0, 0).refused(ZeroAmount, "");
    fixture.sell(1, 1).refused(ZeroOutput, "A");
    fixture
        .pool
        .plan_swap(&fixture, 1, 1, all)
        .refused(SameAsset, "B");
    let unknown = fixture.pool.plan_swap(&fixture, 0, 2, all);
    assert_eq!(unknown.refused(UnknownAsset, ""), Detail::Found(2));
    let (amount, reserve) = (2_000_000, 2_000_000);
    let too_much = fixture.pool.plan_swap(&fixture, 0, 1, all);
    assert_eq!(
        too_much.refused(InsufficientLiquidity, "B"),
        Detail::Trade { amount, reserve }
    );

    fixture.tokens[0].balance = u64::MAX - 70;
    assert_eq!(fixture.sell(0, 71).refused(Overflow, "A"), limit(71, 70));
    fixture.tokens[1].balance = 0;
    assert_eq!(fixture.sell(0, 9).refused(EmptyReserve, "B"), Detail::None);
    fixture.tokens[0].frozen = true;
    fixture.sell(0, 9).refused(VaultFrozen, "A");
    fixture.pool.swaps_paused = 1;
    fixture.sell(0, 9).refused(SwapsPaused, "");
    Fixture::unopened(2).sell(0, 9).refused(NotOpen, "");
}

#[test]
fn a_seizure_takes_the_managers_fees_first_and_a_gift_is_nobodys() {
    let mut asset = Fixture::new().with_reserves(&[1_000]).pool.assets[0];
    asset.manager_fees = 50;
    for (balance, reserve, manager_fees, lost) in [
        (2_000, 1_000, 50, 0),
        (1_050, 1_000, 50, 0),
        (1_030, 1_000, 30, 20),
        (900, 900, 0, 150),
    ] {
        assert_eq!(
            asset.holding(balance),
            Holding {
                reserve,
                manager_fees,
                lost
            }
        );
    }
}

#[test]
fn the_manager_collects_the_fees_and_nothing_else() {
    let mut fixture = Fixture::new();
    fixture
        .pool
        .plan_collect_fees(&fixture, 1)
        .refused(NothingToCollect, "B");
    fixture.pool.assets[1].manager_fees = 70;
    fixture.tokens[1].balance += 100;
    let change = fixture.pool.plan_collect_fees(&fixture, 1).unwrap();
    assert_eq!(change.transfer.sent, 70);
    assert_eq!(
        (change.holding.reserve, change.holding.manager_fees),
        (2_000_000, 0)
    );
}
