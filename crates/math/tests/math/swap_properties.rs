//! The paper's properties of a swap and of the spontaneous price (Properties 4 to 10).

use uamm_math::{fair_rate, slippage_rate, spontaneous_price, Atoms, Error};

use crate::support::draw::{for_cases, Draw};
use crate::support::exact::{exact, Exact};
use crate::support::pool::{Pool, Token};

/// `USX` for a sale of the first token for the second. `None` where that would empty a reserve.
fn usx(pool: &Pool, amount: u64) -> Option<f64> {
    let assets = pool.assets();
    let rate = slippage_rate(pool.terms(), &assets[0], &assets[1], Atoms(amount));
    rate.ok().map(|rate| rate.to_f64())
}

fn output(pool: &Pool, amount: u64) -> Option<u64> {
    let assets = pool.assets();
    let output = uamm_math::swap_exact_in(pool.terms(), &assets[0], &assets[1], Atoms(amount));
    output.ok().map(|output| output.0)
}

fn spontaneous(pool: &Pool) -> Exact {
    let assets = pool.assets();
    spontaneous_price(pool.terms(), &assets[0], &assets[1]).into()
}

fn sale(draw: &mut Draw, pool: &Pool) -> u64 {
    draw.part_of(pool.tokens[0].reserve)
}

/// The rounding bound of `amount`, in its own atoms.
fn rounding(amount: u64) -> u64 {
    2 + amount / 1_000_000_000
}

/// More than the error of a rate, in its conversion to a float.
const EPSILON: f64 = 1e-14;

#[test]
fn the_swap_is_the_papers_away_from_the_crossing_piece() {
    for_cases(1_000, |draw| {
        let pool = draw.usual_pool().plain();
        let amount = sale(draw, &pool);
        let Token {
            reserve, target, ..
        } = pool.tokens[1];
        let fair = pool.tokens[0].fair() / pool.tokens[1].fair() * amount;
        let square = exact(target) * target;
        let papers = if reserve < target {
            exact(reserve) - &square / (&square / reserve + fair)
        } else if fair < exact(reserve - target) {
            fair
        } else {
            return;
        };
        let output = output(&pool, amount).unwrap();
        assert!(exact(output) <= papers && papers < exact(output + 2));
    });
}

#[test]
fn output_boundedness_no_input_buys_the_whole_reserve() {
    for_cases(3_000, |draw| {
        let pool = Pool {
            depth: 1,
            ..draw.any_pool()
        };
        for amount in [draw.number(), u64::MAX] {
            assert!(output(&pool, amount).unwrap() < pool.tokens[1].reserve);
        }
    });
}

#[test]
fn output_boundedness_is_kept_by_refusal_above_depth_one() {
    // At depth 2 the whole reserve costs twice its fair amount.
    let mut pool = Pool {
        depth: 2,
        ..Pool::new(&[Token::new(1_000, 1_000, 1, 0); 2], 1)
    };
    assert_eq!(pool.swap(0, 1, 2_000), Err(Error::InsufficientLiquidity));
    assert_eq!(pool.swap(0, 1, 1_999), Ok(999));
}

#[test]
fn monotonicity_a_larger_input_buys_more_at_a_lower_slippage_rate() {
    for_cases(3_000, |draw| {
        let pool = draw.any_pool();
        let large = draw.near(pool.tokens[0].reserve);
        let small = large - draw.near(large).min(large);
        if let Some(more) = output(&pool, large) {
            assert!(output(&pool, small).unwrap().saturating_sub(more) <= rounding(more));
        }
        if let Some(lower) = usx(&pool, large) {
            assert!(lower <= usx(&pool, small).unwrap() * (1.0 + EPSILON));
        }
    });
}

#[test]
fn monotonicity_larger_reserves_give_a_higher_slippage_rate() {
    for_cases(3_000, |draw| {
        let pool = draw.usual_pool();
        let (amount, mut larger) = (sale(draw, &pool), pool.clone());
        larger.tokens[1].reserve += draw.part_of(pool.tokens[1].reserve);
        // As the paper says, input slippage reverses this for the token sold.
        if !pool.input_slippage {
            larger.tokens[0].reserve += draw.part_of(pool.tokens[0].reserve);
        }
        if let Some(lower) = usx(&pool, amount) {
            assert!(lower <= usx(&larger, amount).unwrap() * (1.0 + EPSILON));
        }
    });
}

#[test]
fn homogeneity_scaling_the_pool_and_the_trade_keeps_the_slippage_rate() {
    for_cases(3_000, |draw| {
        let pool = draw.usual_pool();
        let (amount, factor, mut scaled) = (sale(draw, &pool), draw.between(2, 90), pool.clone());
        scaled.scale_tokens(factor);
        match (usx(&pool, amount), usx(&scaled, amount * factor)) {
            (Some(a), Some(b)) => assert!((a / b - 1.0).abs() < EPSILON),
            (a, b) => assert_eq!(a, b),
        }
    });
}

#[test]
fn additivity_two_swaps_pay_what_one_does_with_or_without_input_slippage() {
    for_cases(3_000, |draw| {
        let mut pool = draw.usual_pool();
        let (a, b) = (sale(draw, &pool), sale(draw, &pool));
        if let Some(whole) = output(&pool, a + b) {
            let split = pool.swap(0, 1, a).unwrap() + pool.swap(0, 1, b).unwrap();
            assert!(whole.abs_diff(split) <= rounding(whole));
        }
    });
}

#[test]
fn additivity_the_slippage_rate_of_two_swaps_is_their_weighted_mean() {
    for_cases(2_000, |draw| {
        let mut pool = draw.usual_pool().plain();
        let (a, b) = (sale(draw, &pool) + 1, sale(draw, &pool));
        let (whole, first) = (usx(&pool, a + b).unwrap(), usx(&pool, a).unwrap());
        pool.swap(0, 1, a).unwrap();
        let mean = (first * a as f64 + usx(&pool, b).unwrap() * b as f64) / (a + b) as f64;
        // The second swap meets a reserve that kept up to an atom of the first.
        assert!((mean / whole - 1.0).abs() < 2.0 / pool.tokens[1].reserve as f64 + EPSILON);
    });
}

#[test]
fn additivity_is_weak_with_both_input_slippage_and_a_managers_share() {
    // The manager's part never enters the reserve, so a second swap starts lower on the curve. It
    // gains less than the manager took.
    let tokens = [
        Token::new(1_000_000, 1_000_000, 1, 0),
        Token::new(9_000_000, 1_000_000, 1, 0),
    ];
    let terms = Pool {
        fee_ppm: 50_000,
        input_slippage: true,
        ..Pool::new(&tokens, 1)
    };
    let mut pool = Pool {
        manager_share_ppm: 250_000,
        ..terms
    };
    assert_eq!(output(&pool, 1_000_000), Some(475_000));
    let split = pool.swap(0, 1, 500_000).unwrap() + pool.swap(0, 1, 500_000).unwrap();
    assert_eq!(split, 316_666 + 159_494);
}

#[test]
fn weak_reversibility_a_swap_and_its_reverse_return_no_more() {
    for_cases(3_000, |draw| {
        let mut pool = Pool {
            manager_share_ppm: draw.manager_share(),
            ..draw.any_pool()
        };
        let amount = draw.near(pool.tokens[0].reserve);
        if let Ok(bought) = pool.swap(0, 1, amount) {
            assert!(pool.swap(1, 0, bought).unwrap() <= amount);
        }
    });
}

#[test]
fn weak_reversibility_is_full_on_the_papers_terms_above_the_targets() {
    for_cases(1_000, |draw| {
        let mut pool = draw.usual_pool().plain();
        for token in &mut pool.tokens {
            (token.target, token.basket) = (1, 1);
        }
        let amount = sale(draw, &pool) / 100;
        let bought = pool.swap(0, 1, amount).unwrap();
        let lost = amount - pool.swap(1, 0, bought).unwrap();
        assert!(exact(lost) <= pool.tokens[1].fair() / pool.tokens[0].fair() * 2 + 2);
    });
}

#[test]
fn convergence_a_vanishing_trade_gets_the_spontaneous_price() {
    for_cases(1_000, |draw| {
        let pool = draw.any_pool();
        // The model takes parts of an atom: this one is tiny in both tokens.
        let rho = pool.tokens[0].fair() / pool.tokens[1].fair();
        let input = Exact::power(2, -100) / (rho + 1);
        let output = &input * spontaneous(&pool) * pool.kept();
        let margin = &output * Exact::power(2, -56);
        assert!(pool.allows_swap((0, 1), input.clone(), &output - &margin));
        assert!(!pool.allows_swap((0, 1), input, output + margin));
    });
}

#[test]
fn convergence_the_slippage_rate_tends_to_the_spontaneous_price_over_the_fair_rate() {
    for_cases(1_000, |draw| {
        let Pool {
            depth,
            input_slippage,
            ..
        } = draw.usual_pool();
        let pool = Pool {
            depth,
            input_slippage,
            ..draw.usual_pool().plain()
        };
        let limit = (spontaneous(&pool) * pool.tokens[1].fair() / pool.tokens[0].fair()).to_f64();
        assert!((usx(&pool, 0).unwrap() / limit - 1.0).abs() < EPSILON);
        for parts in [100, 10_000, 1_000_000] {
            let rate = usx(&pool, pool.tokens[0].target / parts).unwrap();
            assert!(1.0 - rate / limit < 12.0 / parts as f64);
        }
    });
}

#[test]
fn the_swap_rate_is_at_most_the_spontaneous_price_which_is_at_most_the_fair_rate() {
    for_cases(3_000, |draw| {
        let pool = draw.any_pool();
        let (assets, amount) = (pool.assets(), draw.near(pool.tokens[0].reserve));
        let spontaneous = spontaneous(&pool);
        assert!(spontaneous <= exact(fair_rate(&assets[0].price, &assets[1].price)));
        assert!(spontaneous <= pool.tokens[0].fair() / pool.tokens[1].fair());
        if let Some(output) = output(&pool, amount) {
            // The reported price is itself rounded down.
            assert!(exact(output) <= spontaneous * amount * (Exact::power(2, -56) + 1));
        }
    });
}
