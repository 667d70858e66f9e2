//! How many times the solver weighs the rule, which is most of a deposit's compute units.

use std::cell::Cell;

use super::draw::{for_cases, Draw};
use super::pool::{Action, Pool};
use crate::scaled::Scaled;
use crate::solve::{largest_paid, Balance};

thread_local! {
    static EVALUATIONS: Cell<u32> = const { Cell::new(0) };
}

/// Two for the ends, 16 interpolations and 64 halvings.
const MOST_EVALUATIONS: u32 = 82;

/// Called for each balance that is made. It stops a search that goes past the bound.
pub fn count_evaluation() {
    EVALUATIONS.set(EVALUATIONS.get() + 1);
    assert!(EVALUATIONS.get() <= MOST_EVALUATIONS);
}

/// The mean and the most evaluations of random deposits. `--nocapture` shows them.
fn evaluations(name: &str, mut deposit: impl FnMut(&mut Draw) -> (Pool, Action)) -> (f64, u32) {
    let mut counts = Vec::new();
    for_cases(20_000, |draw| {
        let (pool, action) = deposit(draw);
        EVALUATIONS.set(0);
        if pool.quote(&action).is_ok() {
            counts.push(EVALUATIONS.get());
        }
    });
    counts.sort_unstable();
    let mean = f64::from(counts.iter().sum::<u32>()) / counts.len() as f64;
    let [median, high, most] =
        [50, 99, 100].map(|percent| counts[(counts.len() - 1) * percent / 100]);
    println!("{name}: mean {mean:.2}, median {median}, 99% within {high}, most {most}");
    (mean, most)
}

#[test]
fn a_usual_deposit_takes_few_evaluations() {
    let (mean, most) = evaluations("usual", |draw| {
        let pool = draw.usual_pool();
        let index = draw.pair(&pool).0;
        let mix: Vec<u64> = pool
            .tokens
            .iter()
            .map(|token| draw.part_of(token.reserve))
            .collect();
        let amounts = if draw.one_in(2) {
            pool.only(index, mix[index])
        } else {
            mix
        };
        (pool, Action::AddLiquidity { amounts })
    });
    assert!(mean < 6.0 && most <= 16);
}

#[test]
fn an_extreme_deposit_takes_a_bounded_number() {
    let (_, most) = evaluations("extreme", |draw| {
        let pool = draw.any_pool();
        let action = draw.add_liquidity(&pool);
        (pool, action)
    });
    assert!(most <= MOST_EVALUATIONS);
}

#[test]
fn misleading_gaps_cost_evaluations_and_never_the_answer() {
    for_cases(3_000, |draw| {
        let last_paid = draw.number().min(u64::MAX - 1);
        let low = last_paid.saturating_sub(draw.number());
        let high = last_paid.saturating_add(draw.number().max(1));
        let (surplus, deficit) = (
            Scaled::new(draw.number()),
            Scaled::new(draw.number().max(1)),
        );
        EVALUATIONS.set(0);
        let found = largest_paid(low, high, |point| {
            assert!((low..=high).contains(&point));
            if point <= last_paid {
                Balance::of(surplus, Scaled::ZERO)
            } else {
                Balance::of(Scaled::ZERO, deficit)
            }
        });
        assert!((last_paid - (last_paid >> 40)..=last_paid).contains(&found.unwrap()));
    });
}

#[test]
fn a_range_that_is_all_paid_for_has_no_last_point() {
    assert_eq!(
        largest_paid(0, 9, |_| Balance::of(Scaled::ONE, Scaled::ONE)),
        None
    );
}
