use uamm_math::{Atoms, Price};

use super::fixture::{limit, on_the_curve, Fixture, Refused, NOW};
use crate::external::Reading;
use crate::plan::PricedAsset;
use crate::Detail;
use crate::UammError::*;

/// A and B have prices of these many seconds from the clock.
fn dated(offsets: [i64; 2]) -> Fixture {
    let mut fixture = Fixture::new();
    for (token, offset) in fixture.tokens.iter_mut().zip(offsets) {
        token.reading.publish_time = NOW + offset;
    }
    fixture
}

#[test]
fn ages_count_from_the_later_of_the_clock_and_the_newest_price() {
    // A swap, a deposit and the history each find that moment by themselves.
    let uses = |offsets| {
        let fixture = dated(offsets);
        let (all, valued) = (
            fixture.pool.priced_assets(&fixture),
            fixture.pool.valuation(&fixture),
        );
        [
            fixture.sell(0, 9).map(drop),
            all.map(drop),
            valued.map(drop),
        ]
    };
    for offsets in [[-60, 0], [0, -60], [1_740, 1_800], [7_200, 7_140]] {
        assert_eq!(uses(offsets), [Ok(()); 3]);
    }
    for (offsets, error, symbol, detail) in [
        ([-61, -1], PriceStale, "A", limit(61, 60)),
        ([0, 1_800], PriceStale, "A", limit(1_800, 60)),
        ([1_800, 1_739], PriceStale, "B", limit(61, 60)),
        ([0, 7_201], PriceInFuture, "B", limit(7_201, 7_200)),
        ([0, 9_000], PriceInFuture, "B", limit(9_000, 7_200)),
    ] {
        for result in uses(offsets) {
            assert_eq!(result.refused(error, symbol), detail);
        }
    }
}

#[test]
fn a_price_that_was_used_stands_until_a_newer_one_is_offered() {
    let mut fixture = dated([1_800, 1_800]);
    fixture.swap(0, 9);
    let (asset, used) = (fixture.pool.assets[0], fixture.tokens[0].reading);
    for (later, is_taken) in [(-1, false), (0, false), (1, true)] {
        let publish_time = used.publish_time + later;
        let offered = Reading {
            price: 5,
            publish_time,
            ..used
        };
        assert_eq!(asset.newest(offered), if is_taken { offered } else { used });
    }
}

#[test]
fn the_spread_prices_a_trade_and_not_a_valuation() {
    let mut fixture = dated([-16, 0]);
    let settings = &mut fixture.pool.assets[0].price_settings;
    (settings.confidence_multiple_ppm, settings.drift_ppm) = (2_000_000, 10_000);
    fixture.tokens[0].reading.confidence = 10_000;
    // Two intervals of 0.5%, and 1% for each of 4 √seconds.
    assert_eq!(fixture.output(0, 100_000), on_the_curve(190_000, 2_000_000));

    let (asset, reading) = (&fixture.pool.assets[0], &fixture.tokens[0].reading);
    let price = fixture
        .pool
        .priced_pair(&fixture, 0, 1)
        .unwrap()
        .0
        .market
        .price;
    assert_eq!(asset.price(reading, NOW), Ok(price));
    assert_eq!(
        PricedAsset::read(&fixture, 0, asset).unwrap().market.price,
        price
    );

    (fixture.tokens[0].frozen, fixture.tokens[1].balance) = (true, 70);
    let fair = [2_000_000, 1_000_000].map(|price| Price::exact(price, -6, 6).unwrap());
    let reserves = vec![Atoms(1_000_000), Atoms(70)];
    assert_eq!(
        fixture.pool.valuation(&fixture),
        Ok((reserves, fair.into()))
    );
}

#[test]
fn a_refused_price_comes_with_the_value_at_fault() {
    let refusal = |change: fn(&mut Reading), error| {
        let mut fixture = dated([-4, 0]);
        fixture.pool.assets[0]
            .price_settings
            .confidence_multiple_ppm = 10_000_000;
        change(&mut fixture.tokens[0].reading);
        fixture.sell(0, 9).refused(error, "A")
    };
    assert_eq!(
        refusal(|it| it.price = -3, PriceNotPositive),
        Detail::Found(-3)
    );
    assert_eq!(
        refusal(|it| it.exponent = 13, PriceExponentOutOfRange),
        Detail::Found(13)
    );
    assert_eq!(
        refusal(|it| it.confidence = 200_001, PriceUncertain),
        limit(100_001, 100_000)
    );
    let (confidence_ppm, age) = (60_000, 4);
    assert_eq!(
        refusal(|it| it.confidence = 120_000, SpreadTooWide),
        Detail::Spread {
            confidence_ppm,
            age
        }
    );
}
