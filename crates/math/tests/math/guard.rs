//! A keeper's quote. The properties in the other files also run on tokens that have one.

use uamm_math::{Error, GuardPrice};

use crate::support::draw::for_cases;
use crate::support::exact::exact;
use crate::support::pool::{Action, Pool, Token};

const PLENTY: u64 = 1 << 50;

/// A token at 200, with a reserve far above its target.
fn posted(bid: u64, ask: u64, exponent: i32) -> Token {
    Token {
        posted: Some(GuardPrice { bid, ask, exponent }),
        ..Token::new(PLENTY, 1, 20_000_000_000, -8)
    }
}

/// The dollars that 1,000 of the token sell for, and that they cost.
fn sides(token: Token) -> (u64, u64) {
    let pool = Pool::new(&[token, Token::new(PLENTY, 1, 1, 0)], 1);
    let (sell, buy, amount) = (0, 1, 1_000);
    let sold = pool.checked_quote(&Action::SwapExactIn { sell, buy, amount });
    let (sell, buy) = (buy, sell);
    let bought = pool.checked_quote(&Action::SwapExactOut { sell, buy, amount });
    (sold.unwrap().received[1], bought.unwrap().paid[1])
}

#[test]
fn each_side_is_the_worse_of_the_keepers_and_the_oracles() {
    assert_eq!(sides(posted(1_979, 1_981, -1)), (197_900, 200_000));
    assert_eq!(sides(posted(210, 211, 0)), (200_000, 211_000));
    assert_eq!(sides(posted(19, 21, 1)), (190_000, 210_000));
    assert_eq!(sides(posted(2, 2, 2)), (200_000, 200_000));
}

#[test]
fn a_quote_takes_the_place_of_the_spread_and_of_no_check() {
    let mut token = posted(199, 201, 0);
    (token.age, token.settings.drift_ppm) = (3_600, 10_000);
    assert_eq!(sides(token), (199_000, 201_000));
    token.settings.max_age = 3_599;
    assert_eq!(token.price(), Err(Error::PriceStale));
    (token.age, token.reading.confidence) = (0, u64::MAX);
    assert_eq!(token.price(), Err(Error::PriceUncertain));
}

#[test]
fn a_side_may_be_half_of_the_price_away_at_any_exponent() {
    for digits in 1..=18 {
        let (unit, exponent) = (10u64.pow(digits), 2 - digits as i32);
        assert_eq!(sides(posted(unit, 3 * unit, exponent)), (100_000, 300_000));
        for (bid, ask) in [(unit - 1, 3 * unit), (unit, 3 * unit + 1)] {
            assert_eq!(
                posted(bid, ask, exponent).price(),
                Err(Error::SpreadTooWide)
            );
        }
    }
    for exponent in [i32::MIN, -60, -30, 12, 60, i32::MAX] {
        for amount in [1, u64::MAX] {
            let refusal = posted(amount, amount, exponent).price();
            assert_eq!(refusal, Err(Error::SpreadTooWide), "{amount}e{exponent}");
        }
    }
}

#[test]
fn any_quote_is_refused_exactly_where_a_side_is_over_half_away() {
    let mut refused = 0;
    for_cases(4_000, |draw| {
        let mut token = draw.unchecked_token();
        token.posted = Some(draw.quote(token.reading));
        let half = token.fair() / 2;
        let too_wide = token.bid() < half || token.ask() > half * 3;
        refused += u32::from(too_wide);
        let expected = too_wide.then_some(Error::SpreadTooWide);
        assert_eq!(token.price().err(), expected, "{token:?}");
    });
    assert!(refused > 100);
}

/// The bid and the ask are kept to 2⁻³² of a millionth of the oracle's last digit.
#[test]
fn a_quote_that_is_finer_than_the_price_rounds_outwards() {
    let unit = 10u64.pow(18);
    let fine = |bid, ask| Token {
        posted: Some(GuardPrice {
            bid,
            ask,
            exponent: -18,
        }),
        ..Token::new(u64::MAX, 1, 1, 0)
    };
    let pool = Pool::new(&[fine(unit - 1, unit), fine(unit, unit + 1)], 1);
    let dollar = Token::new(u64::MAX, 1, 1, 0);
    for tokens in [[pool.tokens[0], dollar], [dollar, pool.tokens[1]]] {
        let swap = Action::SwapExactIn {
            sell: 0,
            buy: 1,
            amount: unit,
        };
        let received = Pool::new(&tokens, 1).checked_quote(&swap).unwrap().received[1];
        assert!(exact(received) < exact(unit));
    }
}
