//! The paper's basic properties, and those of adding and removing liquidity (Properties 1 to 3).

use uamm_math::{Error, Shares};

use crate::support::assert_within_rounding;
use crate::support::draw::{for_cases, Draw};
use crate::support::exact::exact;
use crate::support::pool::{Action, Pool, Token};

/// Calls `check` with the pool before, the action, and the pool after, for 12 random actions.
fn walk(draw: &mut Draw, mut check: impl FnMut(&Pool, &Action, &Pool)) {
    let mut pool = Pool {
        manager_share_ppm: draw.manager_share(),
        ..draw.any_pool()
    };
    for _ in 0..12 {
        let (before, action) = (pool.clone(), draw.action(&pool, pool.supply));
        if pool.apply(&action).is_ok() {
            check(&before, &action, &pool);
        }
    }
}

/// A deposit of up to each reserve.
fn any_mix(draw: &mut Draw, pool: &Pool) -> Vec<u64> {
    pool.tokens
        .iter()
        .map(|token| draw.part_of(token.reserve))
        .collect()
}

fn sum(a: &[u64], b: &[u64]) -> Vec<u64> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// A pool with the paper's terms, whose reserves stay above their targets under [`any_mix`], twice.
fn rich_pool(draw: &mut Draw) -> Pool {
    let mut pool = draw.usual_pool().plain();
    for token in &mut pool.tokens {
        token.target = token.reserve / 4;
        token.basket = token.target;
    }
    pool
}

#[track_caller]
fn assert_same_shares(pool: &Pool, operations: u8, a: u64, b: u64) {
    assert_within_rounding(pool, operations, pool.share_worth().to_f64(), a, b);
}

#[test]
fn basic_initial_condition_nothing_is_priced_before_the_first_deposit() {
    for_cases(300, |draw| {
        let mut pool = Pool {
            supply: 0,
            ..draw.any_pool()
        };
        pool.tokens.iter_mut().for_each(|token| token.reserve = 0);
        let refusal = pool.quote(&draw.action(&pool, 0)).unwrap_err();
        assert!(matches!(
            refusal,
            Error::EmptyReserve | Error::TooManyShares
        ));
    });
}

#[test]
fn basic_non_depletion_no_action_empties_a_reserve_or_the_supply() {
    for_cases(1_000, |draw| {
        walk(draw, |_, action, after| {
            let filled = |token: &Token| token.reserve > 0 && token.target > 0;
            assert!(
                after.supply > 0 && after.tokens.iter().all(filled),
                "{action:?} left {after:?}"
            );
        });
    });
}

#[test]
fn basic_determinism_the_same_action_gives_the_same_state() {
    for_cases(300, |draw| {
        walk(draw, |before, action, after| {
            let mut again = before.clone();
            again.apply(action).unwrap();
            assert_eq!(&again, after);
        });
    });
}

#[test]
fn basic_preservation_of_token_supply_no_quote_pays_out_more_than_there_is() {
    for_cases(300, |draw| {
        walk(draw, |before, action, _| {
            let receipt = before.quote(action).unwrap();
            for (index, token) in before.tokens.iter().enumerate() {
                assert!(receipt.received[index] < token.reserve);
                let fee = exact(receipt.paid[index]) * (exact(1) - before.kept());
                assert!(exact(receipt.manager_fees[index]) <= fee);
            }
        });
    });
}

#[test]
fn add_gives_the_papers_shares_while_reserves_stay_above_their_targets() {
    for_cases(500, |draw| {
        let pool = rich_pool(draw);
        let amounts = any_mix(draw, &pool);
        let worth = pool
            .tokens
            .iter()
            .zip(&amounts)
            .fold(exact(0), |sum, (t, &d)| sum + t.fair() * d);
        let (papers, minted) = (worth / pool.share_worth(), pool.clone().add(&amounts));
        assert!(exact(minted) <= papers && papers < exact(minted + 2 + minted / 1_000_000_000));
    });
}

#[test]
fn add_in_the_pools_own_proportions_pays_no_fee_spread_or_slippage() {
    for_cases(500, |draw| {
        let pool = draw.usual_pool();
        let times = draw.between(1, 20);
        let amounts: Vec<u64> = pool
            .tokens
            .iter()
            .map(|token| token.reserve * times)
            .collect();
        assert_eq!(pool.clone().add(&amounts), pool.supply * times);
    });
}

#[test]
fn additivity_of_add_holds_for_one_token() {
    for_cases(500, |draw| {
        let pool = draw.usual_pool();
        let index = draw.pair(&pool).0;
        let [a, b] = [(); 2].map(|()| pool.only(index, draw.part_of(pool.tokens[index].reserve)));
        let mut split = pool.clone();
        assert_same_shares(
            &pool,
            2,
            split.add(&a) + split.add(&b),
            pool.clone().add(&sum(&a, &b)),
        );
    });
}

#[test]
fn additivity_of_add_holds_for_any_mix_on_the_papers_terms_above_the_targets() {
    for_cases(500, |draw| {
        let pool = rich_pool(draw);
        let (a, b) = (any_mix(draw, &pool), any_mix(draw, &pool));
        let mut split = pool.clone();
        assert_same_shares(
            &pool,
            2,
            split.add(&a) + split.add(&b),
            pool.clone().add(&sum(&a, &b)),
        );
    });
}

#[test]
fn additivity_of_add_is_weak_otherwise_two_deposits_never_beat_one() {
    for_cases(500, |draw| {
        let pool = draw.usual_pool();
        let (a, b) = (any_mix(draw, &pool), any_mix(draw, &pool));
        let (mut split, whole) = (pool.clone(), pool.clone().add(&sum(&a, &b)));
        assert_same_shares(&pool, 2, whole, whole.max(split.add(&a) + split.add(&b)));
    });
    // Each half pushes the other reserve under its target, and together they push neither.
    let mut pool = Pool::new(&[Token::new(1_000, 1_000, 1, 0); 2], 2_000);
    assert_eq!(pool.clone().add(&[1_000, 1_000]), 2_000);
    assert_eq!((pool.add(&[1_000, 0]), pool.add(&[0, 1_000])), (828, 942));
}

#[test]
fn additivity_of_remove_holds_to_one_atom() {
    for_cases(1_000, |draw| {
        let pool = draw.any_pool();
        let both = draw.part_of(pool.supply - 1);
        let first = draw.part_of(both);
        let (mut split, mut whole) = (pool.clone(), pool);
        let (a, b) = (split.remove(first), split.remove(both - first));
        for (parts, at_once) in sum(&a, &b).into_iter().zip(whole.remove(both)) {
            assert!(parts <= at_once && at_once - parts <= 1);
        }
        assert!(split
            .tokens
            .iter()
            .zip(&whole.tokens)
            .all(|(a, b)| a.target == b.target));
    });
}

#[test]
fn reversibility_add_undoes_remove_to_two_atoms() {
    for_cases(500, |draw| {
        let mut pool = draw.usual_pool();
        let shares = draw.part_of(pool.supply / 2);
        let amounts = pool.remove(shares);
        let topped_up: Vec<u64> = amounts.iter().map(|amount| amount + 2).collect();
        assert!(pool.clone().add(&amounts) <= shares);
        assert!(pool.add(&topped_up) >= shares);
    });
}

#[test]
fn reversibility_remove_undoes_a_proportional_add_to_one_atom() {
    for_cases(1_000, |draw| {
        let start = draw.usual_pool();
        let (mut pool, shares) = (start.clone(), draw.part_of(10 * start.supply));
        let paid = pool.add_proportional(shares);
        for (paid, back) in paid.into_iter().zip(pool.remove(shares)) {
            assert!(back <= paid && paid - back <= 1);
        }
        assert_eq!(pool.tokens[0].target, start.tokens[0].target);
    });
}

#[test]
fn reversibility_of_any_other_add_is_weak_it_returns_the_pools_mix_and_no_more_worth() {
    for_cases(500, |draw| {
        let on_papers_terms = draw.one_in(2);
        let start = if on_papers_terms {
            rich_pool(draw)
        } else {
            draw.usual_pool()
        };
        let mut pool = start.clone();
        let minted = pool.add(&any_mix(draw, &start));
        pool.remove(minted);
        assert!(pool.value() >= start.value());
        if on_papers_terms {
            let kept = ((pool.value() - start.value()) / start.share_worth()).to_f64();
            assert_same_shares(&start, 2, minted, minted + kept as u64);
        }
    });
}

#[test]
fn targets_follow_the_supply_rounded_up() {
    for_cases(2_000, |draw| {
        let [basket, shares, supply] = [(); 3].map(|()| draw.number());
        let target = uamm_math::target(uamm_math::Atoms(basket), Shares(shares), Shares(supply));
        let product = u128::from(basket) * u128::from(supply);
        let expected = match shares {
            0 => Err(Error::TooManyShares),
            _ => u64::try_from(product.div_ceil(shares.into())).map_err(|_| Error::Overflow),
        };
        assert_eq!(target.map(|target| target.0), expected);
    });
}
