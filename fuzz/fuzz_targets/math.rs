//! Any pool and any actions: nothing panics, each result is the exact model's within the rounding
//! bound, and a share never loses value.

#![cfg_attr(not(test), no_main)]

#[path = "../../crates/math/tests/math/support/check.rs"]
mod check;
#[allow(dead_code)]
#[path = "../../crates/math/tests/math/support/exact.rs"]
mod exact;
#[path = "../../crates/math/tests/math/support/model.rs"]
mod model;
mod number;
#[allow(dead_code)]
#[path = "../../crates/math/tests/math/support/pool.rs"]
mod pool;
#[cfg(test)]
mod seeded;

use std::hint::black_box;

use arbitrary::{Result, Unstructured};
use number::Number;
use pool::{Action, Pool, Token};
use uamm_math::{
    Atoms, GuardPrice, OraclePrice, PriceSettings, Shares, Value, MAX_ASSETS, MAX_DEPTH,
    MAX_FEE_PPM, MAX_MANAGER_SHARE_PPM,
};

/// Each action costs several exact evaluations, so longer sequences would only slow the search.
const MOST_ACTIONS: usize = 3;

fn number(input: &mut Unstructured) -> Result<u64> {
    input.arbitrary().map(|Number(number)| number)
}

/// A token whose price, settings and keeper's quote can be a little out of bounds.
fn token(input: &mut Unstructured) -> Result<Token> {
    let (reserve, target) = (number(input)?, number(input)?);
    let mut token = Token {
        reserve,
        target,
        basket: target,
        decimals: input.int_in_range(0..=19)?,
        reading: OraclePrice {
            price: number(input)?.wrapping_add(1) as i64,
            confidence: number(input)?,
            exponent: input.int_in_range(-31..=13)?,
        },
        age: number(input)? as i64,
        settings: PriceSettings {
            max_age: !(number(input)? as u32),
            max_confidence_ppm: !(number(input)? as u32),
            confidence_multiple_ppm: input.int_in_range(0..=10_000_001)?,
            drift_ppm: input.int_in_range(0..=10_001)?,
        },
        posted: None,
    };
    if input.arbitrary()? {
        let bid = (token.reading.price as u64).wrapping_add_signed(
            input.arbitrary::<i8>()?.signum() as i64 * (number(input)? >> 1) as i64,
        );
        token.posted = Some(GuardPrice {
            bid,
            ask: bid.saturating_add(number(input)?),
            exponent: token.reading.exponent,
        });
    }
    Ok(token)
}

/// A token whose price is refused trades at 1 instead, so that the rest of the input still counts.
fn priced_token(input: &mut Unstructured) -> Result<Token> {
    let token = token(input)?;
    Ok(token
        .price()
        .map_or(Token::new(token.reserve, token.target, 1, 0), |_| token))
}

fn pool(input: &mut Unstructured) -> Result<Pool> {
    let count = input.int_in_range(2..=MAX_ASSETS)?;
    let tokens: Vec<Token> = (0..count)
        .map(|_| priced_token(input))
        .collect::<Result<_>>()?;
    Ok(Pool {
        fee_ppm: input.int_in_range(0..=MAX_FEE_PPM)?,
        manager_share_ppm: input.int_in_range(0..=MAX_MANAGER_SHARE_PPM)?,
        depth: input.int_in_range(1..=MAX_DEPTH)?,
        input_slippage: input.arbitrary()?,
        ..Pool::new(&tokens, number(input)?.max(1))
    })
}

fn action(input: &mut Unstructured, count: usize) -> Result<Action> {
    let sell = input.choose_index(count)?;
    let buy = (sell + input.int_in_range(1..=count - 1)?) % count;
    let amount = number(input)?;
    Ok(match input.int_in_range(0..=5)? {
        0 => Action::SwapExactIn { sell, buy, amount },
        1 => Action::SwapExactOut { sell, buy, amount },
        2 => Action::AddLiquidity {
            amounts: (0..count).map(|_| number(input)).collect::<Result<_>>()?,
        },
        3 => Action::AddProportional { shares: amount },
        4 => Action::RemoveLiquidity { shares: amount },
        _ => Action::RemoveOne {
            shares: amount,
            buy,
        },
    })
}

/// The functions that only explain a pool must not panic either.
fn report(input: &mut Unstructured, pool: &Pool) -> Result<()> {
    let (terms, assets) = (pool.terms(), pool.assets());
    let (sell, buy) = (&assets[0], &assets[1]);
    let (amount, output) = (Atoms(number(input)?), Atoms(number(input)?));
    let value = Value(u128::from(amount.0) * u128::from(output.0));
    black_box((
        uamm_math::fair_rate(&sell.price, &buy.price).to_f64(),
        uamm_math::spontaneous_price(terms, sell, buy).to_f64(),
        uamm_math::slippage_rate(terms, sell, buy, amount).ok(),
        uamm_math::breakdown(terms, &sell.price, &buy.price, amount, output),
        uamm_math::gain(&assets).ok(),
        uamm_math::opening_shares(&assets).ok(),
        uamm_math::shares_worth(value, &assets, Shares(pool.supply)).ok(),
        uamm_math::equal_amounts(value, &assets).last(),
    ));
    Ok(())
}

/// No risen target passes its reserve, and the nearest meets it but for rounding.
fn rise(pool: &Pool) {
    let held = pool
        .tokens
        .iter()
        .map(|it| (Atoms(it.reserve), Atoms(it.basket)));
    let (held, supply): (Vec<_>, _) = (held.collect(), Shares(pool.supply));
    let Some(scale) = uamm_math::target_scale(&held, supply) else {
        return;
    };
    let shortfalls = held.iter().map(|&(reserve, basket)| {
        let target = uamm_math::scaled_target(basket, supply, scale).unwrap();
        reserve
            .0
            .checked_sub(target.0)
            .unwrap()
            .saturating_sub(reserve.0 >> 60)
    });
    assert_eq!(shortfalls.min(), Some(0), "{pool:?}");
}

fn run(input: &mut Unstructured) -> Result<()> {
    let mut pool = pool(input)?;
    for _ in 0..input.int_in_range(1..=MOST_ACTIONS)? {
        let action = action(input, pool.tokens.len())?;
        let before = pool.share_worth();
        if pool.checked_quote(&action).is_ok() && pool.apply(&action).is_ok() {
            assert!(pool.share_worth() >= before, "{action:?} left {pool:?}");
        }
    }
    rise(&pool);
    report(input, &pool)
}

#[test]
fn seeded_inputs_pass() {
    for bytes in seeded::inputs(300) {
        run(&mut Unstructured::new(&bytes)).unwrap();
    }
}

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Input that runs out reads as zeros, so this has no other way to fail.
    run(&mut Unstructured::new(bytes)).unwrap();
});
