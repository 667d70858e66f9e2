//! Which readings and settings are accepted, and the spread.

use std::collections::HashSet;

use uamm_math::Error::*;
use uamm_math::{manager_fee, Atoms, Error, OraclePrice, Price, PriceSettings, Terms};

use crate::support::draw::for_cases;
use crate::support::exact::exact;
use crate::support::pool::{Pool, Token};

/// A price of 100, in a pool that allows 70 s and a confidence of 2%, after `change`.
fn token(change: impl FnOnce(&mut Token)) -> Token {
    let settings = PriceSettings {
        max_age: 70,
        max_confidence_ppm: 20_000,
        ..PriceSettings::NO_SPREAD
    };
    let mut token = Token {
        settings,
        ..Token::new(1 << 40, 1, 100_000_000, -6)
    };
    change(&mut token);
    token
}

/// Asserts that `last` is accepted, and that `next` is refused with `error`.
#[track_caller]
fn assert_limit<T>(last: T, next: T, error: Error, set: impl Fn(&mut Token, T)) {
    assert_eq!(token(|token| set(token, last)).price().err(), None);
    assert_eq!(token(|token| set(token, next)).price(), Err(error));
}

#[test]
fn each_limit_on_a_reading_is_inclusive_and_has_its_own_error() {
    assert_limit(70, 71, PriceStale, |t, age| t.age = age);
    assert_limit(70, i64::MAX, PriceStale, |t, age| t.age = age);
    assert_limit(-70, -71, PriceInFuture, |t, age| t.age = age);
    assert_limit(-70, i64::MIN, PriceInFuture, |t, age| t.age = age);
    assert_limit(1, 0, PriceNotPositive, |t, price| t.reading.price = price);
    assert_limit(i64::MAX, i64::MIN, PriceNotPositive, |t, price| {
        t.reading.price = price
    });
    assert_limit(12, 13, PriceExponentOutOfRange, |t, e| {
        t.reading.exponent = e
    });
    assert_limit(-30, -31, PriceExponentOutOfRange, |t, e| {
        t.reading.exponent = e
    });
    assert_limit(2_000_000, 2_000_001, PriceUncertain, |t, c| {
        t.reading.confidence = c
    });
    assert_limit(0, u64::MAX, PriceUncertain, |t, c| t.reading.confidence = c);
}

#[test]
fn each_price_setting_has_its_bound() {
    assert_limit(18, 19, InvalidSetting, |t, decimals| t.decimals = decimals);
    assert_limit(10_000, 10_001, InvalidSetting, |t, drift| {
        t.settings.drift_ppm = drift
    });
    assert_limit(10_000_000, 10_000_001, InvalidSetting, |t, multiple| {
        t.settings.confidence_multiple_ppm = multiple;
    });
}

#[test]
fn each_pool_setting_has_its_bounds() {
    assert_eq!(Terms::new(0, 1, false), Ok(Terms::PLAIN));
    assert!(Terms::new(50_000, 100, true).is_ok());
    for (fee, depth) in [(50_001, 1), (0, 0), (0, 101)] {
        assert_eq!(Terms::new(fee, depth, false), Err(InvalidSetting));
    }
    assert_eq!(
        manager_fee(Terms::PLAIN, 250_001, Atoms(1)),
        Err(InvalidSetting)
    );
}

#[test]
fn a_spread_is_refused_only_beyond_half_of_the_price() {
    // 1% for each √second.
    assert_limit(2_500, 2_501, SpreadTooWide, |t, age| {
        (t.age, t.settings.max_age, t.settings.drift_ppm) = (age, 3_600, 10_000);
    });
    for_cases(3_000, |draw| {
        let token = draw.unchecked_token();
        let too_wide = token.spread() * 2 > exact(1);
        assert_eq!(token.price().err(), too_wide.then_some(SpreadTooWide));
    });
}

#[test]
fn the_limits_on_confidence_and_spread_are_exact_at_every_size_of_price() {
    for_cases(3_000, |draw| {
        let (price, ppm) = ((draw.number() >> 1).max(1), draw.number() as u32);
        let widest = u128::from(price) * u128::from(ppm) / 1_000_000;
        let widest = u64::try_from(widest)
            .ok()
            .filter(|&widest| widest < u64::MAX);
        if let Some(widest) = widest {
            assert_limit(widest, widest + 1, PriceUncertain, |t, confidence| {
                (t.reading.price, t.reading.confidence) = (price as i64, confidence);
                t.settings.max_confidence_ppm = ppm;
            });
        }
        assert_limit(price / 2, price / 2 + 1, SpreadTooWide, |t, confidence| {
            (t.reading.price, t.reading.confidence) = (price as i64, confidence);
            t.settings.max_confidence_ppm = 1_000_000;
            t.settings.confidence_multiple_ppm = 1_000_000;
        });
    });
}

#[test]
fn the_widest_inputs_do_not_wrap_round_to_a_narrow_spread() {
    let reading = OraclePrice {
        price: i64::MAX,
        confidence: u64::MAX,
        exponent: 0,
    };
    let settings = PriceSettings {
        max_age: u32::MAX,
        max_confidence_ppm: u32::MAX,
        confidence_multiple_ppm: 10_000_000,
        drift_ppm: 10_000,
    };
    assert_eq!(
        Price::new(reading, 0, u32::MAX.into(), &settings),
        Err(SpreadTooWide)
    );
}

#[test]
fn the_bid_and_the_ask_add_the_confidence_and_the_drift() {
    // 2 × 0.5 for the confidence, and 100 × 0.1% × √25 for the drift.
    let uncertain = token(|t| {
        (t.reading.confidence, t.settings.confidence_multiple_ppm) = (500_000, 2_000_000);
        (t.age, t.settings.drift_ppm) = (25, 1_000);
    });
    let dollar = Token::new(1 << 40, 1, 1, 0);
    let mut pool = Pool::new(&[uncertain, dollar], 1);
    assert_eq!(pool.swap(0, 1, 1_000), Ok(98_500));
    assert_eq!(pool.swap(1, 0, 101_500), Ok(1_000));

    pool.tokens[0].age = -25;
    assert_eq!(
        pool.swap(0, 1, 1_000),
        Ok(99_000),
        "a price dated ahead pays no drift"
    );
    assert_eq!(
        uncertain.price().map(Price::without_spread),
        Price::exact(100_000_000, -6, 0)
    );
}

#[test]
fn the_manager_gets_their_share_of_the_fee_rounded_down() {
    for_cases(2_000, |draw| {
        let (fee, share, input) = (draw.between(0, 50_000), draw.manager_share(), draw.number());
        let terms = Terms::new(fee as u32, 1, false).unwrap();
        let expected = exact(input) * fee * share / 1_000_000_000_000u64;
        assert_eq!(
            exact(manager_fee(terms, share, Atoms(input)).unwrap().0),
            expected.floor()
        );
    });
}

#[test]
fn each_error_has_its_own_message() {
    let errors = [
        Overflow,
        EmptyReserve,
        InsufficientLiquidity,
        InputSaturated,
        TooManyShares,
        WrongAssetCount,
        InvalidSetting,
        PriceNotPositive,
        PriceExponentOutOfRange,
        PriceStale,
        PriceInFuture,
        PriceUncertain,
        SpreadTooWide,
    ];
    let messages: HashSet<String> = errors.iter().map(Error::to_string).collect();
    assert_eq!(messages.len(), errors.len());
}
