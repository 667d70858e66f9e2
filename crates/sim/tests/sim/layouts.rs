//! Which columns are read: by their names, by how their rows behave, or by the user's choice.

use std::fs;
use std::path::Path;

use uamm_sim::{Columns, History, ReadError, ReadOptions, Warning};

use crate::{read, walk, DAY, START};

/// 2023-11-14 22:14 UTC.
const NOVEMBER: i64 = 1_700_000_040;
/// 2024-03-13 00:00 UTC.
const MARCH: i64 = 1_710_288_000;

/// Each sample's name, first time, step and prices.
const SAMPLES: [(&str, i64, i64, &[f64]); 10] = [
    ("agg_trades", NOVEMBER, 60, &[20.5, 20.6, 20.4]),
    ("bid_ask", NOVEMBER, 60, &[20.5, 20.6]),
    (
        "candles_open_close_high_low",
        NOVEMBER,
        60,
        &[50.0, 53.0, 52.0, 50.0],
    ),
    ("compact_date", MARCH, DAY, &[20.5, 21.0]),
    ("dot_for_missing", MARCH - 12 * DAY, 2 * DAY, &[20.5, 20.7]),
    ("price_close_header", 1_700_006_400, DAY, &[2.3, 2.4]),
    ("pyth_expo", NOVEMBER, 60, &[50_000.0, 50_010.0]),
    ("pyth_publish_time", NOVEMBER, 60, &[20.5, 20.6]),
    ("spanish_header", MARCH, DAY, &[20.5, 20.7]),
    ("trades_time_price_size", NOVEMBER, 60, &[20.5, 20.6, 20.4]),
];

fn sample(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/price_files");
    fs::read_to_string(folder.join(name).with_extension("csv")).unwrap()
}

fn choose(text: &str, time: Option<&str>, price: Option<&str>) -> Result<History, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let mut columns = Columns::default();
    (columns.time, columns.price) = (time.map(Into::into), price.map(Into::into));
    History::open_columns(file.path(), ReadOptions::default(), &columns)
}

fn refusal(text: &str) -> String {
    choose(text, None, None).unwrap_err().to_string()
}

#[test]
fn each_sample_gives_its_right_prices_however_it_is_saved() {
    for (name, start, step, prices) in SAMPLES {
        let text = sample(name);
        let european =
            match text.contains(';') || name == "spanish_header" || name == "dot_for_missing" {
                true => text.replace(';', "\t"),
                false => text.replace(',', ";").replace('.', ","),
            };
        let windows = format!("\u{FEFF}Prices\r\n\r\n{}", text.replace('\n', "\r\n"));
        for text in [text, european, windows] {
            let history = read(&text);
            let times: Vec<i64> = (0..prices.len() as i64)
                .map(|row| start + row * step)
                .collect();
            assert_eq!(
                (history.times(), history.prices()),
                (&times[..], prices),
                "{text}"
            );
            let skipped = matches!(history.warnings(), [Warning::EmptyPrices { rows: 1, .. }]);
            assert!(
                history.warnings().is_empty() != skipped && skipped == (name == "dot_for_missing")
            );
        }
    }
}

#[test]
fn the_columns_that_were_read_are_told() {
    for (name, told) in [
        ("agg_trades", "times from column 6, prices from column 2"),
        (
            "bid_ask",
            r#"times from "timestamp", prices from the middle of "bid_price" and "ask_price""#,
        ),
        (
            "pyth_publish_time",
            r#"times from "publish_time", prices from "price" scaled by "expo""#,
        ),
        (
            "dot_for_missing",
            r#"times from "DATE", prices from "ABCUSD""#,
        ),
    ] {
        assert_eq!(read(sample(name)).sources()[0].1, told);
    }
}

/// Candles a minute apart with these closes, whose figures are in the order of `letters`.
fn candles(closes: &[f64], letters: &str) -> Vec<String> {
    let row = |(row, &close): (usize, &f64)| {
        let open = closes[row.saturating_sub(1)];
        let wick = (close - open).abs();
        let figure = |letter| match letter {
            'o' => open,
            'h' => open.max(close) + wick,
            'l' => open.min(close) - wick,
            _ => close,
        };
        let figures: Vec<String> = letters.chars().map(|it| figure(it).to_string()).collect();
        format!("{},{},7\n", START + 60 * row as i64, figures.join(","))
    };
    closes.iter().enumerate().map(row).collect()
}

#[test]
fn candles_with_no_header_give_their_closes_in_each_order() {
    // The flat ones fill more than the part of the file in which the layout is looked for.
    for flat in [0, 3_000] {
        let closes = [vec![100.0; flat], walk(1, 50, 0.002)].concat();
        for letters in ["ohlc", "ochl", "lhoc", "hloc"] {
            let mut rows = candles(&closes, letters);
            assert_eq!(read(rows.concat()).prices(), closes, "{letters}");
            rows.reverse();
            assert_eq!(
                read(rows.concat()).prices(),
                closes,
                "{letters}, newest first"
            );
        }
    }
}

#[test]
fn rows_that_do_not_show_their_layout_are_refused_with_their_cells() {
    let closes = walk(1, 50, 0.002);
    for letters in ["cohl", "chlo", "ohcl", "ohl", "oc"] {
        let rows = candles(&closes, letters).concat().replace(",7\n", "\n");
        let said = refusal(&rows);
        assert!(
            said.contains(r#"--price-column, from: 1 "1735689600", 2 ""#),
            "{letters}: {said}"
        );
        let close = letters.find('c').map(|at| (at + 2).to_string());
        if let Some(close) = close {
            assert_eq!(choose(&rows, None, Some(&close)).unwrap().prices(), closes);
        }
    }
}

#[test]
fn four_figures_that_are_no_candle_are_refused() {
    for rows in [
        // Pyth's price, confidence, exponent and average.
        ["2050,1,-2,2049", "2060,1,-2,2050", "2040,2,-2,2051"],
        // Bid, ask, last and volume.
        ["20.5,20.52,0,3", "20.6,20.62,0,5", "20.4,20.42,0,2"],
        // Price, size, worth and side.
        ["20.5,3,61.5,1", "20.6,2,41.2,0", "20.4,4,81.6,1"],
        // Bid, ask and their sizes.
        ["20.5,20.52,3,4", "20.6,20.62,2,7", "20.4,20.42,5,6"],
        // Four tokens.
        [
            "200,95000,3300,700",
            "201,96000,3310,705",
            "199,94000,3290,690",
        ],
    ] {
        let lines = (0..)
            .zip(rows)
            .map(|(at, row)| format!("{},{row}\n", NOVEMBER + 60 * at));
        let said = refusal(&String::from_iter(lines));
        assert!(said.contains("cannot tell which columns"), "{said}");
    }
}

#[test]
fn wide_candles_are_known_by_opening_where_the_last_closed() {
    let months =
        "2021-01-01,1.5,4.9,1.4,4.2\n2021-02-01,4.2,18.2,4.1,13.1\n2021-03-01,13.1,31,12,19.4\n";
    assert_eq!(read(months).prices(), [4.2, 13.1, 19.4]);
}

#[test]
fn columns_of_one_name_are_chosen_by_number() {
    let two = "Price,Close,Close\nTicker,BTC-USD,SOL-USD\nDate,,\n2025-01-01,95000,200\n2025-01-02,96000,201\n";
    for price in [None, Some("Close")] {
        let said = choose(two, None, price).unwrap_err().to_string();
        assert!(
            said.contains(r#"several columns are named "Close""#),
            "{said}"
        );
        assert!(said.ends_with(r#"2 "Close", 3 "Close""#), "{said}");
    }
    assert_eq!(
        choose(two, None, Some("3")).unwrap().prices(),
        [200.0, 201.0]
    );
}

#[test]
fn two_figures_are_a_quote_or_a_trade_in_either_order() {
    for rows in [
        ["20.25,20.75", "20.5,21"],
        ["20.75,20.25", "21,20.5"],
        ["3,20.5", "0.4,20.75"],
    ] {
        let text = format!("1700000040,{}\n1700000100,{}\n", rows[0], rows[1]);
        assert_eq!(read(text).prices(), [20.5, 20.75], "{rows:?}");
    }
}

#[test]
fn a_price_that_a_bare_comma_cuts_in_two_is_not_a_trade() {
    for [first, second] in [
        ["65,123.4", "66,900.5"],
        ["20,5", "21,25"],
        ["65123,45", "65200,9"],
    ] {
        let said = refusal(&format!("1700000040,{first}\n1700000100,{second}\n"));
        assert!(said.contains("cannot tell which columns"), "{said}");
    }
}

#[test]
fn the_only_column_of_figures_is_the_price() {
    let history = read("Note,SOLUSD,Date\nx,20.5,2025-01-01\n,.,2025-01-02\n,20.7,2025-01-03\n");
    assert_eq!(history.prices(), [20.5, 20.7]);
}

#[test]
fn a_trades_id_is_not_taken_for_its_time() {
    let rows =
        "2900000001,20.5,3,7,7,1700000040000,true\n2900000002,20.6,1,8,8,1700000100000,false\n";
    let header =
        "agg_trade_id,price,quantity,first_trade_id,last_trade_id,transact_time,is_buyer_maker\n";
    let trades = "2900000001,20.5,3,61.5,1700000040000,True,True\n2900000002,20.6,1,20.6,1700000100000,True,True\n";
    let renamed = header.replace("transact_time", "matched_time") + rows;
    for text in [rows, &format!("{header}{rows}"), &renamed, trades] {
        let history = read(text);
        assert_eq!(history.times(), [NOVEMBER, NOVEMBER + 60], "{text}");
        assert_eq!(history.prices(), [20.5, 20.6], "{text}");
    }
}

#[test]
fn an_exponent_scales_each_whole_price_and_none_that_is_already_scaled() {
    let file =
        |first, second| format!("time,price,expo\n1700000040,{first}\n1700000100,{second}\n");
    assert_eq!(read(file("2050,-2", "20600,-3")).prices(), [20.5, 20.6]);
    assert_eq!(read(file("21,-8", "20.6,-8")).prices(), [21.0, 20.6]);
    assert!(refusal(&file("2050,-2", "2060,x"))
        .contains("line 3: the price \"2060\" has the exponent \"x\""));
}

#[test]
fn a_quote_needs_both_sides() {
    let file = |row| format!("time,bid,ask\n1700000040,1,2\n1700000100,{row}\n1700000160,2,3\n");
    assert_eq!(read(file(",2")).prices(), [1.5, 2.5]);
    assert!(refusal(&file("0,2")).contains("line 3: the price \"0\" is zero"));
}

#[test]
fn headers_are_read_in_common_languages() {
    for header in [
        "Fecha;Apertura;Último",
        "Data;Abertura;U\u{301}ltimo",
        "Date;Ouverture;Clôture",
        "Datum;Eröffnung;Schlusskurs",
        "Data;Otwarcie;Zamknięcie",
        "TARİH;AÇILIŞ;KAPANIŞ",
        "Дата;Откр.;Цена",
        "日期;开盘;收盘",
        "日付;始値;終値",
        "날짜;시가;종가",
    ] {
        let history = read(format!("{header}\n13.03.2024;9;20,5\n14.03.2024;9;20,7\n"));
        assert_eq!(history.prices(), [20.5, 20.7], "{header}");
    }
    assert_eq!(
        read(b"Fecha;Apertura;\xDAltimo\n13.03.2024;9;1\n14.03.2024;9;2\n").prices(),
        [1.0, 2.0]
    );
}

#[test]
fn compact_dates_keep_their_time_of_day() {
    for (header, pattern) in [
        ("", "20240313 00:0#"),
        ("", "20240313 000#00"),
        ("", "20240313T000#00Z"),
        ("", "20240313000#"),
        ("", "20240313000#00"),
        ("", "2024.03.13,00:0#"),
        ("<DATE>,<TIME>,<CLOSE>\n", "20240313,000#00"),
    ] {
        let [first, second] = ["1", "2"].map(|minute| pattern.replace('#', minute));
        let history = read(format!("{header}{first},5\n{second},6\n"));
        assert_eq!(history.times(), [MARCH + 60, MARCH + 120], "{pattern}");
    }
}

#[test]
fn the_user_chooses_columns_by_name_or_number_and_is_shown_those_there_are() {
    let wide = "Report\nSeen,Filed,SOL,Bitcoin (USD)\n2025-01-01,2025-02-01,200,95000\n2025-01-02,2025-02-02,201,96000\n";
    let listed = r#"from: 1 "Seen", 2 "Filed", 3 "SOL", 4 "Bitcoin (USD)""#;
    assert!(refusal(wide).ends_with(listed), "{}", refusal(wide));
    for (time, price, start, prices) in [
        (None, "sol", START, [200.0, 201.0]),
        (None, "4", START, [95_000.0, 96_000.0]),
        (
            Some("Filed"),
            "Bitcoin (USD)",
            START + 31 * DAY,
            [95_000.0, 96_000.0],
        ),
        (Some("2"), "3", START + 31 * DAY, [200.0, 201.0]),
    ] {
        let history = choose(wide, time, Some(price)).unwrap();
        assert_eq!((history.times()[0], history.prices()), (start, &prices[..]));
    }
    for (time, price) in [
        (None, "ETH"),
        (None, "5"),
        (None, "0"),
        (None, "?"),
        (Some("SOL"), "4"),
        (Some("When"), "3"),
    ] {
        let said = choose(wide, time, Some(price)).unwrap_err().to_string();
        assert!(
            said.contains(&format!("--price-column \"{price}\"")) && said.ends_with(listed),
            "{said}"
        );
    }
    let opens = choose(&sample("spanish_header"), None, Some("Apertura")).unwrap();
    assert_eq!(opens.prices(), [20.4, 20.5]);
}
