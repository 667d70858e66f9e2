use uamm_sdk::{HistoryEntry, Performance, Value};

const HOUR: i64 = 3_600;
const DAY: i64 = 24 * HOUR;

/// A share and its basket in dollars, and the volume so far, of which 1% is fees.
fn entry(time: i64, share: f64, basket: f64, dollars: u64) -> HistoryEntry {
    HistoryEntry {
        time,
        share_value: (share * 1e9).round() as u64,
        basket_value: (basket * 1e9).round() as u64,
        volume: dollars * 1_000_000,
        fees: dollars * 10_000,
    }
}

fn at_last(entries: &[HistoryEntry]) -> Performance {
    Performance::of(entries, entries.last().unwrap().time).unwrap()
}

fn dollars(whole: u128) -> Option<Value> {
    Some(Value(whole * Value::ONE.0))
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64) {
    assert!((found.unwrap() - expected).abs() < 1e-9, "{found:?}");
}

#[test]
fn one_entry_gives_no_figure() {
    assert_eq!(Performance::of(&[], 0), None);
    let figures = at_last(&[entry(5, 1.0, 1.0, 700)]);
    assert_eq!((figures.recorded_at, figures.volume_24h), (5, None));
    assert_eq!(
        (figures.return_against_holding, figures.yearly_return),
        (None, None)
    );
}

#[test]
fn no_yearly_figure_comes_from_less_than_a_day() {
    let over = |seconds| at_last(&[entry(0, 1.0, 1.0, 700), entry(seconds, 1.001, 1.0, 900)]);
    let young = over(DAY - 1);
    assert_eq!(
        (young.yearly_return, young.activity_period),
        (None, DAY - 1)
    );
    assert_eq!(
        (young.volume_24h, young.fees_24h),
        (dollars(200), dollars(2))
    );
    assert_near(young.return_against_holding, 0.001);
    assert_near(over(DAY).yearly_return, 0.365);
}

#[test]
fn a_move_in_prices_is_no_return_and_a_loss_is_negative() {
    let to = |share| at_last(&[entry(0, 1.1, 1.0, 0), entry(73 * DAY, share, 2.0, 0)]);
    assert_near(to(2.2).return_against_holding, 0.0);
    assert_near(to(1.98).return_against_holding, -0.1);
    assert_near(to(1.98).yearly_return, -0.5);
}

#[test]
fn the_return_starts_from_the_last_entry_that_is_30_days_back() {
    let shares = [(0, 0.5), (9, 1.0), (11, 1.5), (40, 1.031)];
    let figures = at_last(&shares.map(|(day, share)| entry(day * DAY, share, 1.0, 0)));
    assert_eq!(figures.return_period, 31 * DAY);
    assert_near(figures.yearly_return, 0.365);
}

#[test]
fn a_days_volume_takes_its_part_of_a_gap_and_is_unknown_a_day_later() {
    let totals = [(0, 0), (10, 1_000), (50, 5_000), (64, 5_300)];
    let entries = totals.map(|(hour, total)| entry(hour * HOUR, 1.0, 1.0, total));
    // The day starts at hour 40, so it has a quarter of the 4,000 and all of the 300.
    let after = |seconds| Performance::of(&entries, 64 * HOUR + seconds).unwrap();
    assert_eq!(
        (after(DAY).volume_24h, after(DAY).fees_24h),
        (dollars(1_300), dollars(13))
    );
    assert_eq!(
        (after(DAY + 1).volume_24h, after(DAY + 1).fees_24h),
        (None, None)
    );
}
