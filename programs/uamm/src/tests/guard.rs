use super::fixture::{key, limit, on_the_curve, Fixture, Refused, NOW};
use crate::state::{Change, GuardQuote};
use crate::UammError::*;
use crate::{Checked, Detail};

const KEEPER: u8 = 7;

fn cents(bid: u64, ask: u64) -> GuardQuote {
    GuardQuote {
        bid,
        ask,
        exponent: -2,
    }
}

fn guarded() -> Fixture {
    let mut fixture = Fixture::new().changed(Change::Guard { depth: 10, life: 5 });
    fixture.pool.set_keeper(key(KEEPER));
    fixture
}

impl Fixture {
    /// The keeper posts this for A, and $1 for B.
    fn post(&mut self, sequence: u64, expires: i64, quote: GuardQuote) -> Checked<()> {
        let quotes = [quote, cents(100, 100)].into_iter();
        self.pool
            .post_guard(&key(KEEPER), sequence, expires, quotes)
    }
}

#[test]
fn a_post_can_only_worsen_pyths_price_and_brings_the_guards_depth() {
    // What 100,000 of A get, and what 500,000 of B get, as fair amounts.
    for (posted, fair) in [
        (cents(190, 250), [190_000, 200_000]),
        (cents(150, 160), [150_000, 250_000]),
        (cents(250, 250), [200_000, 200_000]),
    ] {
        let mut fixture = guarded();
        fixture.pool.assets[0]
            .price_settings
            .confidence_multiple_ppm = 1_000_000;
        fixture.tokens[0].reading.confidence = 40_000;
        fixture.post(1, NOW + 5, posted).unwrap();
        assert_eq!(
            fixture.output(0, 100_000),
            on_the_curve(fair[0], 20_000_000)
        );
        assert_eq!(
            fixture.output(1, 500_000),
            on_the_curve(fair[1], 10_000_000)
        );
        assert_eq!(fixture.sell(0, 9).unwrap().guarded_until, Some(NOW + 5));

        let plan = fixture
            .pool
            .plan_remove_one(&fixture, 400_000, 1, 0)
            .unwrap();
        let paid = 200_000 + on_the_curve(fair[0], 18_000_000);
        assert_eq!(
            (plan.changes[1].transfer.sent, plan.guarded_until),
            (paid, Some(NOW + 5))
        );

        fixture.now += 6;
        assert_eq!(fixture.output(0, 100_000), on_the_curve(196_000, 2_000_000));
    }
}

#[test]
fn a_post_over_half_the_price_away_closes_its_token() {
    let mut fixture = guarded();
    fixture.post(1, NOW, cents(99, 200)).unwrap();
    assert_eq!(
        fixture.sell(1, 9).refused(SpreadTooWide, "A"),
        Detail::Guard
    );
}

#[test]
fn a_post_is_live_for_the_guards_life_up_to_its_last_second() {
    let mut fixture = guarded();
    assert_eq!(fixture.pool.guarded_until(0), None);
    fixture.post(1, NOW, cents(200, 200)).unwrap();
    let live = [-6, -5, 0, 1].map(|offset| fixture.pool.guarded_until(NOW + offset));
    assert_eq!(live, [None, Some(NOW), Some(NOW), None]);

    let off = fixture.clone().changed(Change::Guard { depth: 0, life: 0 });
    assert_eq!(off.pool.guarded_until(NOW), None);
    fixture.pool.set_keeper(key(KEEPER));
    assert_eq!(fixture.pool, guarded().pool);
}

#[test]
fn only_a_higher_sequence_changes_anything() {
    let mut fixture = guarded();
    fixture.post(5, NOW, cents(190, 210)).unwrap();
    let posted = fixture.pool.clone();
    for sequence in [4, 5] {
        fixture.post(sequence, NOW + 1, cents(1, 2)).unwrap();
        assert_eq!(fixture.pool, posted);
    }
    fixture.post(6, NOW - 1, cents(1, 2)).unwrap();
    assert_eq!(
        (fixture.pool.guard_sequence, fixture.pool.guarded_until(NOW)),
        (6, None)
    );
}

#[test]
fn a_post_is_the_keepers_and_has_one_sound_quote_for_each_asset() {
    for sequence in [0, 1] {
        let post = |quote| guarded().post(sequence, NOW, quote);
        let scaled = |exponent| {
            post(GuardQuote {
                exponent,
                ..cents(1, 1)
            })
        };
        assert_eq!(post(cents(0, 5)).refused(InvalidQuote, "A"), limit(0, 5));
        assert_eq!(post(cents(6, 5)).refused(InvalidQuote, "A"), limit(6, 5));
        assert_eq!([-30, 12].map(scaled), [Ok(()); 2]);
        for exponent in [-31, 13] {
            scaled(exponent).refused(PriceExponentOutOfRange, "A");
        }
    }
    let post = |mut fixture: Fixture, signer, count| {
        let quotes = vec![cents(1, 1); count].into_iter();
        fixture.pool.post_guard(&key(signer), 1, NOW, quotes)
    };
    post(guarded(), KEEPER, 3).refused(WrongAssetCount, "");
    post(guarded(), 8, 2).refused(NotKeeper, "");
    post(Fixture::new(), 0, 2).refused(NotKeeper, "");
}
