use uamm_sim::{DateOrder, DecimalMark, History, ReadOptions, Warning};

use crate::{read, DAY, START};

/// 12 to 14 January 2025.
const TIMES: [i64; 3] = [START + 11 * DAY, START + 12 * DAY, START + 13 * DAY];
const PRICES: [f64; 3] = [1234.5, 1240.25, 999.0];

const BINANCE: &str = "\
1736640000000,1200.0,1250.0,1190.0,1234.50000000,5.8,1736726399999,717789.07,1437,0.8,101068.8,0
1736726400000,1234.5,1250.0,1190.0,1240.25000000,8.1,1736812799999,101011.07,1983,5.3,656643.3,0
1736812800000000,1240.25,1250.0,990.0,999.00000000,6.8,1736899199999999,8403.8,3155,2.8,3513.9,0
";
const CRYPTO_DATA_DOWNLOAD: &str = "\
https://www.CryptoDataDownload.com
Unix,Date,Symbol,Open,High,Low,Close,Volume SOL,Volume USDT,tradecount
1736812800000,2025-01-14,SOLUSDT,1240.25,1250,990,999,3025.6,2526.4,887
1736726400000,2025-01-13,SOLUSDT,1234.5,1250,1190,1240.25,1624.4,1326.6,523
1736640000000,2025-01-12,SOLUSDT,1200,1250,1190,1234.5,1737.9,6176.7,211
";
const COINGECKO: &str = "\
snapped_at,price,market_cap,total_volume
2025-01-12 00:00:00 UTC,1234.5,,100.5
2025-01-13 00:00:00 UTC,1240.25,91000000000.5,100.5
2025-01-14 00:00:00 UTC,999.0,90000000000.5,100.5
";
const YAHOO: &str = "\
Date,Open,High,Low,Close,Adj Close,Volume
2025-01-12,1200,1250,1190,1234.5,1.5,100
2025-01-13,1234.5,1250,1190,1240.25,1.5,100
2025-01-14,1240.25,1250,990,999,1.5,100
";
const YFINANCE: &str = "\
Price,Close,High,Low,Open,Volume
Ticker,SOL-USD,SOL-USD,SOL-USD,SOL-USD,SOL-USD
Date,,,,,
2025-01-12 00:00:00+00:00,1234.5,1250,1190,1200,100
2025-01-13 00:00:00+00:00,1240.25,1250,1190,1234.5,100
2025-01-14 00:00:00+00:00,999,1250,990,1240.25,100
";
const SOURCES: [&str; 5] = [BINANCE, CRYPTO_DATA_DOWNLOAD, COINGECKO, YAHOO, YFINANCE];

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>) {
    let history = read(&bytes);
    let text = String::from_utf8_lossy(bytes.as_ref());
    assert_eq!(history.times(), TIMES, "{text}");
    assert_eq!(history.prices(), PRICES, "{text}");
    assert_eq!(history.warnings(), [], "{text}");
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn with_times(times: [&str; 3]) -> String {
    let rows = times
        .iter()
        .zip(PRICES)
        .map(|(time, price)| format!("{time};{price}\n"));
    format!("Date;Close\n{}", rows.collect::<String>())
}

#[test]
fn each_source_reads_the_same_however_it_is_saved() {
    for source in SOURCES {
        assert_reads(source);
        assert_reads(source.trim_end());
        assert_reads(format!("\u{FEFF}{}", source.replace('\n', "\r\n")));
        assert_reads(source.replace('\n', "\r"));
        assert_reads(source.replace('\n', "\n\n,,,\n"));
        assert_reads(source.replace(',', ", "));
        assert_reads(source.replace('\n', ",,\n"));
        assert_reads(format!(
            "\"{}\"",
            source.replace(',', "\",\"").replace('\n', "\"\n\"")
        ));
        assert_reads(format!("Prices\n\n# Exported: 2025-02-01\n{source}"));
        let european = source.replace(',', ";").replace('.', ",");
        assert_reads(format!("sep=;\n{european}"));
        let tabs = european.replace(';', "\t");
        assert_reads(utf16(&format!("\u{FEFF}{tabs}"), u16::to_le_bytes));
        assert_reads(utf16(&format!("\u{FEFF}{source}"), u16::to_be_bytes));
        assert_reads(utf16(source, u16::to_le_bytes));
    }
}

#[test]
fn each_spelling_of_a_date_gives_the_same_times() {
    let patterns = [
        "{}/01/2025",
        "1/{}/2025",
        "{}.01.25 00:00",
        "1/{}/25 12:00:00 AM",
        "2025/01/{}",
        "202501{}",
        "{} Jan 2025",
        "{}-Jan-25",
        "January {}, 2025",
        "2025-01-{}T00:00:00.000Z",
        "2025-01-{} 05:30:00+05:30",
        "2025-01-{} 1:00 PM +1300",
        "2025-01-{} 12-AM",
        "2025年1月{}日",
    ];
    for pattern in patterns {
        let times = ["12", "13", "14"].map(|day| pattern.replace("{}", day));
        assert_reads(with_times([&times[0], &times[1], &times[2]]));
    }
    assert_reads(with_times(["45669", "45670,0", "45671.00000"]));
    assert_reads(with_times([
        "1736640000",
        "1736726400.000",
        "1,7368128E+015",
    ]));
    assert_reads(with_times([
        "2025-01-11 19:00-05:00",
        "Monday, 13 January 2025",
        "14th Jan 2025",
    ]));
}

#[test]
fn each_spelling_of_a_number_gives_the_same_prices() {
    let spellings = [
        ["1,234.50", "1,240.25", "999.00"],
        ["1.234,5", "1.240,25", "999"],
        ["1\u{A0}234,5", "1 240,25", "999,000"],
        ["1'234.5", "$1,240.25", "999 USD"],
        ["1.2345E+03", "1.24025e3", "9.99E2"],
    ];
    for prices in spellings {
        let rows = TIMES
            .iter()
            .zip(prices)
            .map(|(time, price)| format!("{time},\"{price}\"\n"));
        assert_reads(rows.collect::<String>());
    }
    assert_reads(b"Date;Close\n12.01.2025;1\xA0234,5\n13.01.2025;1\xA0240,25\n14.01.2025;999\n");
}

#[test]
fn the_last_row_can_settle_the_order_of_every_date() {
    let day_first = read(with_times(["02/01/2025", "03/01/2025", "13/01/2025"]));
    assert_eq!(day_first.times(), [1, 2, 12].map(|days| START + days * DAY));
    let month_first = read(with_times(["02/01/2025", "03/01/2025", "03/13/2025"]));
    assert_eq!(
        month_first.times(),
        [31, 59, 71].map(|days| START + days * DAY)
    );
}

#[test]
fn options_settle_what_the_file_leaves_ambiguous() {
    let file = "Date;Close\n01/02/2025;1.500\n01/03/2025;1.600\n".as_bytes();
    let mut options = ReadOptions::default();
    options.date_order = Some(DateOrder::MonthFirst);
    options.decimal_mark = Some(DecimalMark::Comma);
    let history = History::read("a", file, options).unwrap();
    assert_eq!(history.times(), [START + DAY, START + 2 * DAY]);
    assert_eq!(history.prices(), [1500.0, 1600.0]);
}

#[test]
fn three_decimals_between_commas_are_decimals() {
    assert_eq!(
        read("date,close\n2025-01-01,1.500\n2025-01-02,1.600").prices(),
        [1.5, 1.6]
    );
}

#[test]
fn the_date_column_serves_when_excel_has_rounded_the_unix_times() {
    let rounded = CRYPTO_DATA_DOWNLOAD
        .replace("1736812800000", "1.73681E+12")
        .replace("1736726400000", "1.73673E+12")
        .replace("1736640000000", "1.73664E+12");
    assert_reads(rounded);
}

#[test]
fn a_clock_in_its_own_column_joins_its_date() {
    let history = read("Date,Time,Close\n2025-01-01,00:01,5\n2025-01-01,00:02,6\n");
    assert_eq!(history.times(), [START + 60, START + 120]);
}

#[test]
fn gaps_repeats_and_empty_cells_are_reported() {
    let history = read(
        "Date,Close\n2025-01-01,1\n2025-01-02,null\n2025-01-03,2\n2025-01-03,3\n2025-01-04,4\n\
         2025-01-05,5\n2025-01-06,\n2025-01-08,6\n2025-01-09,7\nTotal,28\n",
    );
    assert_eq!(history.prices(), [1.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let warnings: Vec<_> = history.warnings().iter().map(Warning::to_string).collect();
    let expected = [
        "skipped 2 rows with an empty price, first on line 3",
        "skipped 1 row with no time, first on line 11",
        "1 repeated time (1 with another price), first at 2025-01-03; the last row of each time is used",
        "2 gaps in rows that are usually 1 day apart; the longest is 3 days, from 2025-01-05 to 2025-01-08",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn shuffled_rows_are_sorted_and_a_wild_price_is_reported() {
    let history = read("Date,Close\n2025-01-02,2\n2025-01-01,1\n2025-01-03,300\n");
    assert_eq!(history.prices(), [1.0, 2.0, 300.0]);
    let jump = Warning::Jump {
        at: START + 2 * DAY,
        prices: (2.0, 300.0),
    };
    assert_eq!(history.warnings(), [Warning::Unsorted, jump]);
}

#[test]
fn a_flaw_in_the_first_row_of_a_file_with_no_header_is_not_taken_for_a_title() {
    assert_reads(BINANCE.replacen("1200.0", "n/a", 1));
    let history = read("2025-01-01,null\n2025-01-02,5\n2025-01-03,6\n");
    assert_eq!(
        history.warnings(),
        [Warning::EmptyPrices { rows: 1, line: 1 }]
    );
}
