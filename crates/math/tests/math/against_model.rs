//! Every operation against exact fractions, on 120,000 seeded cases: never better than the model,
//! short of it by no more than the rounding bound, and refused only where it has no result.

use uamm_math::Error::*;
use uamm_math::{Atoms, Error, Shares, Terms};

use crate::support::draw::{for_cases, Draw};
use crate::support::pool::{Action, Pool, Token};

/// Checks each case, and that the cases were worth checking: most had a result, and each of
/// `refusals` was met.
fn compare(cases: u64, refusals: &[Error], action: impl Fn(&mut Draw, &Pool) -> Action) {
    let mut outcomes = Vec::new();
    for_cases(cases, |draw| {
        let mut pool = draw.any_pool();
        if draw.one_in(50) {
            let token = draw.pair(&pool).0;
            let Token {
                reserve, target, ..
            } = &mut pool.tokens[token];
            *if draw.one_in(4) { target } else { reserve } = 0;
        }
        outcomes.push(pool.checked_quote(&action(draw, &pool)).err());
    });
    let results = outcomes.iter().filter(|error| error.is_none()).count();
    assert!(2 * results > outcomes.len(), "only {results} results");
    for &refusal in refusals {
        assert!(outcomes.contains(&Some(refusal)), "no case met {refusal:?}");
    }
}

#[test]
fn swap_exact_in_agrees_with_the_model() {
    compare(
        40_000,
        &[EmptyReserve, InsufficientLiquidity],
        Draw::swap_exact_in,
    );
}

#[test]
fn swap_exact_out_agrees_with_the_model() {
    let refusals = [
        EmptyReserve,
        InsufficientLiquidity,
        InputSaturated,
        Overflow,
    ];
    compare(40_000, &refusals, Draw::swap_exact_out);
}

#[test]
fn add_liquidity_agrees_with_the_model() {
    compare(15_000, &[EmptyReserve, Overflow], Draw::add_liquidity);
}

#[test]
fn remove_one_agrees_with_the_model() {
    compare(
        15_000,
        &[EmptyReserve, InsufficientLiquidity, TooManyShares],
        |draw, pool| Action::RemoveOne {
            shares: draw.near(pool.supply),
            buy: draw.pair(pool).0,
        },
    );
}

#[test]
fn add_proportional_agrees_with_the_model() {
    compare(5_000, &[Overflow], |draw, pool| Action::AddProportional {
        shares: draw.near(pool.supply),
    });
}

#[test]
fn remove_liquidity_agrees_with_the_model() {
    compare(5_000, &[TooManyShares], |draw, pool| {
        Action::RemoveLiquidity {
            shares: draw.near(pool.supply),
        }
    });
}

#[test]
fn input_saturates_only_where_it_would_multiply_the_virtual_reserve_by_two_to_the_26() {
    for_cases(500, |draw| {
        // The token bought is far above its target, and cheap enough that one atom of it is a
        // small step near the ceiling of the credit.
        let target = draw.between(1, 1_000);
        let reserve = draw.between(1, 2 * target);
        let price = draw.between(1 << 36, 1 << 40) as i64;
        let tokens = [
            Token::new(reserve, target, price, 0),
            Token::new(u64::MAX, 1, 1, 0),
        ];
        let mut pool = Pool {
            depth: draw.between(1, 100) as u8,
            input_slippage: true,
            ..Pool::new(&tokens, 1)
        };
        pool.fee_ppm = draw.between(0, 50_000) as u32;

        let knee = (u64::from(pool.depth) - 1) * target + reserve.max(target);
        for (thousandths, saturated) in [(999, false), (1_001, true)] {
            let input = (knee << 26) / 1_000 * thousandths;
            let amount = pool.clone().swap(0, 1, input).unwrap();
            let quote = pool.checked_quote(&Action::SwapExactOut {
                sell: 0,
                buy: 1,
                amount,
            });
            assert_eq!(quote.err(), saturated.then_some(InputSaturated), "{pool:?}");
        }
    });
}

#[test]
fn an_input_that_multiplies_the_reserve_by_exactly_two_to_the_26_is_not_saturated() {
    const SIZE: u64 = 1 << 26;
    let tokens = [Token::new(SIZE, SIZE, 1, 0), Token::new(u64::MAX, 1, 1, 0)];
    let pool = Pool {
        input_slippage: true,
        ..Pool::new(&tokens, 1)
    };
    let input = |amount| {
        pool.quote(&Action::SwapExactOut {
            sell: 0,
            buy: 1,
            amount,
        })
        .map(|r| r.paid[0])
    };
    assert_eq!(input(SIZE - 1), Ok(SIZE * SIZE - SIZE));
    assert_eq!(input(SIZE), Err(InputSaturated));
}

#[test]
fn a_deposit_whose_credit_and_cost_have_the_same_ceiling_stays_within_the_bound() {
    // At depth 2 the whole of one reserve costs just what an endless input of the other earns, so
    // the rule's two sides are nearly parallel in the shares.
    for_cases(500, |draw| {
        let size = draw.number().clamp(1, 1 << 32);
        let tokens = [Token::new(size, size, 1, 0); 2];
        let pool = Pool {
            depth: 2,
            input_slippage: true,
            ..Pool::new(&tokens, draw.between(1, 1 << 30))
        };
        let amounts = vec![draw.number() / 2, 0];
        pool.checked_quote(&Action::AddLiquidity { amounts })
            .unwrap();
    });
}

#[test]
fn round_prices_give_round_amounts() {
    let tokens = [
        Token::new(1_000, 1_000, 150, 0),
        Token::new(900_000, 100_000, 1, 0),
    ];
    let pool = Pool::new(&tokens, 1_050_000);
    assert_eq!(pool.clone().swap(0, 1, 2), Ok(300));
    let exact_out = Action::SwapExactOut {
        sell: 0,
        buy: 1,
        amount: 300,
    };
    assert_eq!(pool.quote(&exact_out).unwrap().paid[0], 2);
    assert_eq!(
        pool.quote(&Action::RemoveOne {
            shares: 700,
            buy: 1
        })
        .unwrap()
        .received[1],
        700
    );
}

#[test]
fn lists_of_the_wrong_length_are_refused() {
    let assets = [Token::new(100, 100, 1, 0).asset(); 9];
    let add =
        |assets, amounts| uamm_math::add_liquidity(Terms::PLAIN, assets, Shares(100), amounts);
    let amounts = [Atoms(1); 9];
    assert_eq!(add(&assets[..8], &amounts[..8]), Ok(Shares(1)));
    assert_eq!(add(&assets, &amounts), Err(WrongAssetCount));
    assert_eq!(add(&assets[..2], &amounts[..3]), Err(WrongAssetCount));
    assert_eq!(add(&assets[..3], &amounts[..2]), Err(WrongAssetCount));
    let removed = uamm_math::remove_one(Terms::PLAIN, &assets[..2], Shares(100), Shares(1), 2);
    assert_eq!(removed, Err(WrongAssetCount));
}

#[test]
fn a_pool_with_nothing_in_it_prices_no_deposit() {
    let pool = Pool::new(&[Token::new(0, 100, 1, 0); 2], 100);
    assert_eq!(
        pool.quote(&Action::AddLiquidity {
            amounts: vec![5, 5]
        }),
        Err(EmptyReserve)
    );
}
