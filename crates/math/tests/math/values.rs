//! Worth in the quote currency: the paper's Definitions 1 to 3, and its two ways to split a value.

use uamm_math::{
    equal_amounts, gain, opening_shares, shares_worth, target_balance, total_value, worth, Atoms,
    Error, Shares, Value,
};

use crate::support::draw::for_cases;
use crate::support::exact::{exact, Exact};
use crate::support::pool::{Pool, Token};

/// The sum of each token's worth, rounded down, in the units of `Value`.
fn sum(tokens: &[Token], amount: fn(&Token) -> u64) -> Exact {
    let worth = |token: &Token| (token.fair() * amount(token) * 10u64.pow(12)).floor();
    tokens
        .iter()
        .fold(exact(0), |sum, token| sum + worth(token))
}

fn up_to(most: impl Into<Exact>, expected: Exact) -> Result<Exact, Error> {
    (expected <= most.into())
        .then_some(expected)
        .ok_or(Error::Overflow)
}

/// Asserts that a result is the expected one rounded down, or that neither fits 64 bits.
#[track_caller]
fn assert_rounded_down(found: Result<u64, Error>, expected: Exact) {
    match found {
        Ok(found) => {
            assert!(exact(found) <= expected && expected < exact(found) + 2 + (found >> 56))
        }
        Err(error) => assert!(error == Error::Overflow && expected > exact(u64::MAX)),
    }
}

#[test]
fn total_value_target_balance_and_gain_are_sums_at_the_fair_price() {
    for_cases(2_000, |draw| {
        let pool = draw.any_pool();
        let (tokens, assets) = (&pool.tokens, pool.assets());
        let found = |value: Result<Value, Error>| value.map(|value| exact(value.0));
        let first = up_to(u128::MAX, sum(&tokens[..1], |token| token.reserve));
        assert_eq!(found(worth(assets[0].reserve, &assets[0].price)), first);

        let value = up_to(u128::MAX, sum(tokens, |token| token.reserve));
        let balance = up_to(u128::MAX, sum(tokens, |token| token.target));
        assert_eq!(found(total_value(&assets)), value);
        assert_eq!(found(target_balance(&assets)), balance);
        if let (Ok(value), Ok(balance), Ok(gain)) = (value, balance, gain(&assets)) {
            assert_eq!(exact(gain), value - balance);
        }
    });
}

#[test]
fn the_largest_supported_pool_has_a_value_and_a_gain() {
    let full = Pool::new(&[Token::new(u64::MAX, 0, 1, 6); 8], 1).assets();
    let value = 8 * u128::from(u64::MAX) * 1_000_000 * Value::ONE.0;
    assert_eq!(
        (total_value(&full), gain(&full)),
        (Ok(Value(value)), Ok(value as i128))
    );

    let beyond = |price| Pool::new(&[Token::new(u64::MAX, 0, price, 6); 8], 1).assets();
    assert_eq!(gain(&beyond(2)), Err(Error::Overflow));
    assert_eq!(total_value(&beyond(3)), Err(Error::Overflow));
}

#[test]
fn each_target_is_the_papers_target_balance_where_prices_sum_to_one() {
    let tokens = [
        Token::new(700, 1_000, 3, -1),
        Token::new(1_400, 1_000, 7, -1),
    ];
    let mut pool = Pool::new(&tokens, 1_000);
    pool.add_proportional(500);
    pool.swap(1, 0, 100).unwrap();
    assert_eq!(
        target_balance(&pool.assets()),
        Ok(Value(1_500 * Value::ONE.0))
    );
    assert!(pool.tokens.iter().all(|token| token.target == 1_500));
}

#[test]
fn a_pool_opens_with_one_share_for_each_unit_of_value() {
    for_cases(1_000, |draw| {
        let pool = draw.any_pool();
        let expected = (sum(&pool.tokens, |token| token.reserve) / 1_000_000).floor();
        let shares = opening_shares(&pool.assets()).map(|shares| exact(shares.0));
        assert_eq!(shares, up_to(u64::MAX, expected));
    });
}

#[test]
fn a_value_splits_in_the_pools_own_proportions() {
    for_cases(1_000, |draw| {
        let pool = draw.usual_pool();
        let value = u128::from(draw.number()) << draw.between(0, 30);
        let shares = shares_worth(Value(value), &pool.assets(), Shares(pool.supply));
        let expected = exact(value) * pool.supply / sum(&pool.tokens, |token| token.reserve);
        assert_rounded_down(shares.map(|shares| shares.0), expected);
    });
    let empty = [Token::new(0, 1, 1, 0).asset(); 2];
    assert_eq!(
        shares_worth(Value::ONE, &empty, Shares(1)),
        Err(Error::EmptyReserve)
    );
}

#[test]
fn a_value_splits_into_equal_numbers_of_whole_tokens() {
    for_cases(1_000, |draw| {
        let pool = draw.any_pool();
        let value = u128::from(draw.number()) << draw.between(0, 30);
        let whole = |token: &Token| Exact::power(10, token.decimals.into());
        let one_of_each = pool
            .tokens
            .iter()
            .fold(exact(0), |sum, t| sum + t.fair() * whole(t));
        let amounts: Vec<Result<Atoms, Error>> =
            equal_amounts(Value(value), &pool.assets()).collect();
        assert_eq!(amounts.len(), pool.tokens.len());
        for (amount, token) in amounts.into_iter().zip(&pool.tokens) {
            let expected = whole(token) * value / 10u64.pow(12) / &one_of_each;
            assert_rounded_down(amount.map(|amount| amount.0), expected);
        }
    });
}
