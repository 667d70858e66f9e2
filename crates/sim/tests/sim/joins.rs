//! Several files of one token.

use uamm_sim::{History, ReadOptions};

use crate::{DAY, START};

/// A file's name, its first day and its daily prices.
type File<'a> = (&'a str, i64, &'a [f64]);

fn join(files: &[File]) -> Result<Vec<History>, String> {
    let read = |&(name, first, prices): &File| {
        let rows = (first..)
            .zip(prices)
            .map(|(day, price)| format!("{},{price}\n", START + day * DAY));
        History::read(
            name,
            rows.collect::<String>().as_bytes(),
            ReadOptions::default(),
        )
        .unwrap()
    };
    History::join(files.iter().map(read).collect()).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_tokens(files: &[File], expected: &[&[f64]]) {
    let tokens = join(files).unwrap();
    assert_eq!(
        tokens.iter().map(History::prices).collect::<Vec<_>>(),
        expected
    );
    for token in tokens {
        assert!(token.times().windows(2).all(|it| it[1] - it[0] == DAY));
    }
}

#[test]
fn each_tokens_files_join_in_any_order() {
    let [sol_1, sol_2, usdc_1, usdc_2, usdt_1, usdt_2]: [File; 6] = [
        ("SOL-2025-01.zip", 0, &[200.0, 210.0]),
        ("sol-2025-02.csv", 2, &[150.0, 160.0]),
        ("USDC-1.csv", 0, &[1.0, 1.0]),
        ("USDC-2.csv", 2, &[1.0, 1.0]),
        ("USDT-1.csv", 0, &[1.0, 1.01]),
        ("USDT-2.csv", 2, &[1.01, 1.0]),
    ];
    let expected: [&[f64]; 3] = [
        &[200.0, 210.0, 150.0, 160.0],
        &[1.0; 4],
        &[1.0, 1.01, 1.01, 1.0],
    ];
    assert_tokens(&[sol_1, sol_2, usdc_1, usdc_2, usdt_1, usdt_2], &expected);
    assert_tokens(&[sol_2, usdc_1, usdt_2, sol_1, usdt_1, usdc_2], &expected);
}

#[test]
fn files_of_other_names_join_where_the_price_carries_on() {
    let (january, february): (File, File) = (
        ("jan.csv", 0, &[200.0, 210.0]),
        ("feb.csv", 2, &[211.0, 190.0]),
    );
    assert_tokens(&[january, february], &[&[200.0, 210.0, 211.0, 190.0]]);
    assert_tokens(&[february, january], &[&[200.0, 210.0, 211.0, 190.0]]);
}

#[test]
fn downloads_that_overlap_join_and_the_later_one_finishes_the_last_candle() {
    let files: [File; 2] = [
        ("sol.csv", 0, &[5.0, 6.0, 6.5]),
        ("sol (1).csv", 1, &[6.0, 7.0, 8.0]),
    ];
    assert_tokens(&files, &[&[5.0, 6.0, 7.0, 8.0]]);
}

#[test]
fn files_of_one_period_stay_apart() {
    let prices: [&[f64]; 3] = [&[5.0, 6.0, 7.0], &[5.0, 6.0, 7.0], &[6.1, 7.0, 8.0]];
    assert_tokens(
        &[
            ("1.csv", 0, prices[0]),
            ("2.csv", 0, prices[1]),
            ("3.csv", 1, prices[2]),
        ],
        &prices,
    );
}

#[test]
fn periods_that_do_not_meet_are_refused_as_that() {
    for (name, price) in [("eth.csv", 230.0), ("2.csv", 3_000.0)] {
        let said = join(&[("1.csv", 0, &[200.0, 210.0]), (name, 2, &[price, price])]).unwrap_err();
        let expected = format!("1.csv and {name}: these cover different periods, but were not joined as one token, for the price goes from 210 at 2025-01-02 to {price} at 2025-01-03");
        assert!(said.starts_with(&expected), "{said}");
    }
}

#[test]
fn a_missing_file_is_a_gap_and_a_skipped_row_names_its_file() {
    let tokens = join(&[
        ("a1", 0, &[5.0, 5.0, 5.0]),
        ("a3", 9, &[5.0, 5.0, f64::NAN]),
    ])
    .unwrap();
    let warnings: Vec<_> = tokens[0]
        .warnings()
        .iter()
        .map(ToString::to_string)
        .collect();
    let expected = [
        "in a3, skipped 1 row with an empty price, first on line 3",
        "1 gap in rows that are usually 1 day apart; the longest is 7 days, from 2025-01-03 to 2025-01-10",
    ];
    assert_eq!(warnings, expected);
}
