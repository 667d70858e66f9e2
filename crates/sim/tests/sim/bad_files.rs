use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use uamm_sim::{DateOrder, History, Problem, ReadOptions, MAX_FILE_BYTES};

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, expected: &str) {
    let error = History::read("a.csv", bytes.as_ref(), ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains(expected), "{error}");
}

#[test]
fn a_price_that_is_not_positive_is_an_error_with_its_line() {
    for end in ["\n", "\r\n", "\r"] {
        for price in ["0", "0.00", "-3.5", "\u{2212}2"] {
            let lines = [
                "Title",
                "Date,Close,Note",
                "2025-01-01,5,\"a",
                "b\"",
                "",
                "",
            ];
            let file = format!(
                "{}{end}2025-01-02,{price},{end}2025-01-03,5,",
                lines.join(end)
            );
            assert_refused(
                file,
                &format!("a.csv: line 7: the price \"{price}\" is zero or negative"),
            );
        }
    }
    assert_refused(
        "1735689600000,1,2,1,0,5\n1735689660000,1,2,1,1,5\n",
        "line 1: the price \"0\"",
    );
}

#[test]
fn an_unreadable_cell_is_an_error_with_its_line() {
    let file = |row| format!("Date,Close\n2025-01-01,5\n{row}\n2025-03-01,5\n");
    assert_refused(
        file("2025-01-02,about 5"),
        "line 3: the price \"about 5\" is not a number",
    );
    assert_refused(
        file("2025-01-02,inf"),
        "line 3: the price \"inf\" is not a number",
    );
    assert_refused(file("2025-02-30,5"), "line 3: \"2025-02-30\" is not a time");
    assert_refused(
        file("2025-01-02 09:00 EST,5"),
        "line 3: \"2025-01-02 09:00 EST\" is not a time",
    );
    assert_refused(file("2025-01-02,5,25"), "line 3: this row has 3 cells");
    assert_refused(
        file("2025-01-02,\"5"),
        "line 3: a quotation mark is never closed",
    );
    assert_refused(
        "Date,Close\n1 Mai 2025,5\n2 Mai 2025,5\n",
        "line 2: \"1 Mai 2025\" is not a time",
    );
}

#[test]
fn a_download_that_stops_inside_a_price_is_refused() {
    let file = "1735689600000,100,102,99,101,5\n1735689660000,101,103,99,10";
    assert_refused(file, "line 2: this row ends at its price");
}

#[test]
fn an_ambiguous_column_names_the_flag_that_settles_it() {
    let dates = "Date,Close\n01/02/2025,5\n01/03/2025,6\n";
    assert_refused(dates, "line 2: \"01/02/2025\" is ambiguous");
    assert_refused(
        dates,
        "pass --date-order day-first or --date-order month-first",
    );
    let prices = "Date;Close\n2025-01-01;1,234\n2025-01-02;1,240\n";
    assert_refused(prices, "pass --decimal-mark point or --decimal-mark comma");
}

#[test]
fn a_column_that_contradicts_itself_or_its_flag_is_refused() {
    let dates = "Date,Close\n13/01/2025,5\n01/14/2025,6\n";
    assert_refused(
        dates,
        "line 3: \"01/14/2025\" is written month first, but line 2 is written day first",
    );
    assert_refused(
        "Date;Close\n2025-01-01;1,5\n2025-01-02;1.5\n",
        "line 3: \"1.5\" is written with a decimal point",
    );
    let mut options = ReadOptions::default();
    options.date_order = Some(DateOrder::MonthFirst);
    let error = History::read("a", dates.as_bytes(), options).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("--date-order month-first was given"),
        "{error}"
    );
}

#[test]
fn times_that_a_spreadsheet_rounded_are_refused() {
    assert_refused(
        "1.75971E+15,5\n1.75981E+15,6\n",
        "a spreadsheet has rounded the times",
    );
    assert_refused(
        "1.759709E+15,5\n1.759709E+15,6\n1.75971E+15,6\n",
        "a spreadsheet has rounded the times",
    );
}

#[test]
fn a_file_with_no_usable_prices_says_what_it_needs() {
    for file in [
        "",
        "Date,Close\n",
        "Date,Open,High,Low,Volume\n2025-01-01,2,3,1,9\n2025-01-02,2,3,1,9\n",
        "Date,Volume\n2025-01-01,2\n2025-01-02,2\n",
    ] {
        assert_refused(file, "needs columns named \"date\" and \"close\"");
    }
    assert_refused(
        "Date,Close\n2025-01-01,5\n",
        "two or more times, and this file has 1",
    );
    assert_refused(b"PK\x03\x04rest", "unpack it");
    assert_refused("{\"prices\":[]}", "JSON");
}

#[test]
fn a_file_above_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    let error = History::open(file.path(), ReadOptions::default()).unwrap_err();
    assert!(matches!(error.problem, Problem::TooLarge));
    assert!(error.to_string().contains("2 GiB"), "{error}");
}

#[test]
fn a_message_does_not_pass_a_files_control_characters_to_the_terminal() {
    assert_refused("Date,Close\n2025-01-01,\u{1B}[2J\n", r"\u{1b}[2J");
}

#[test]
fn a_damaged_file_is_refused_or_gives_ordered_positive_prices() {
    let clean =
        "Date;Close;Note\n13/01/2025 1:00 PM;1.234,5;é\n14 Jan 2025;2e3;\"a\"\n1736899200000;9;\n";
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut accepted = 0;
    for _ in 0..5_000 {
        let mut bytes = clean.as_bytes().to_vec();
        for _ in 0..3 {
            let (to, from) = (
                random.random_range(0..bytes.len()),
                random.random_range(0..bytes.len()),
            );
            bytes[to] = if random.random() {
                bytes[from]
            } else {
                random.random()
            };
        }
        if let Ok(history) = History::read("a", &bytes[..], ReadOptions::default()) {
            assert!(history.times().is_sorted_by(|a, b| a < b));
            assert!(history
                .prices()
                .iter()
                .all(|price| price.is_finite() && *price > 0.0));
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}
