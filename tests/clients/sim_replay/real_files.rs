use uamm_harness::{needs_data, real_data};
use uamm_sim::{simulate, History, Market, Outcome, ReadOptions, Settings};

use crate::assert_within_a_percent;
use crate::model::{self, Pool};

const BTC: &str = "prices/btcusdt_1m_2025-10_crash_binance_raw.csv";
const SOL: &str = "prices/solusdt_1d_cryptodatadownload.csv";

fn text(name: &str) -> String {
    std::fs::read_to_string(real_data::path(name)).unwrap()
}

fn market(bytes: impl AsRef<[u8]>) -> Market {
    let history = History::read("prices", bytes.as_ref(), ReadOptions::default());
    Market::new(vec![history.unwrap()]).unwrap()
}

fn outcome(bytes: impl AsRef<[u8]>) -> Outcome {
    simulate(&market(bytes), &Settings::default()).unwrap()
}

#[needs_data]
#[test]
fn the_october_2025_crash_gives_the_models_figures() {
    let text = text(BTC);
    let close = |row: &str| row.split(',').nth(4).unwrap().parse().unwrap();
    let (closes, market): (Vec<f64>, _) = (text.lines().map(close).collect(), market(&text));
    assert!(market.warnings().is_empty());
    for (lag, drift_ppm) in [(0, 0), (60, 0), (60, 220)] {
        let mut settings = Settings::default();
        (settings.fee_ppm, settings.oracle_lag, settings.drift_ppm) = (500, lag, vec![drift_ppm]);
        let outcome = simulate(&market, &settings).unwrap();
        assert_eq!(outcome.rows, 11_520);
        let quote = |row: usize| {
            let shown = row.saturating_sub(lag as usize / 60);
            let spread = f64::from(drift_ppm) / 1e6 * (60.0 * (row - shown) as f64).sqrt();
            [1.0 - spread, 1.0 + spread].map(|side| side * closes[shown])
        };
        let quotes = (0..closes.len()).map(quote).collect();
        for (found, pool) in [
            (outcome.uamm, Pool::uamm(quotes, 5e-4, 1.0, 0.0)),
            (outcome.constant_product, Pool::constant_product(5e-4)),
        ] {
            let expected = model::replay(&closes, vec![pool], &[], 0);
            assert_within_a_percent(found.arbitrage, expected.arbitrage);
            assert_within_a_percent(found.lp_vs_hold, expected.against_holding);
        }
    }
}

#[needs_data]
#[test]
fn the_real_files_give_the_same_results_when_saved_again() {
    for (name, rows) in [(SOL, 2_052), (BTC, 11_520)] {
        let text = text(name);
        let original = outcome(&text);
        assert_eq!(original.rows, rows);
        let european = text
            .replace(',', ";")
            .replace('.', ",")
            .replace('\n', "\r\n;;\r\n");
        assert_eq!(outcome(format!("\u{FEFF}{european}")), original);
        let unicode = format!("\u{FEFF}{}", text.replace(',', "\t"));
        let utf16: Vec<u8> = unicode.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(outcome(utf16), original);
    }
}

#[needs_data]
#[test]
fn the_daily_file_gives_the_same_results_with_excels_dates_and_rounded_unix_times() {
    let text = text(SOL);
    let original = outcome(&text);
    for pattern in ["D/M/Y", "M/D/Y", "D.M.Y 00:00"] {
        let rows = text.lines().skip(2).map(|line| {
            let [unix, date, rest] = line.splitn(3, ',').collect::<Vec<_>>()[..] else {
                panic!("{line}");
            };
            let unix: f64 = unix.parse().unwrap();
            let spelt = pattern
                .replace('Y', &date[..4])
                .replace('M', &date[5..7])
                .replace('D', &date[8..10]);
            format!("{unix:.5E},{spelt},{rest}\n")
        });
        let header = text.lines().nth(1).unwrap();
        assert_eq!(
            outcome(format!("{header}\n{}", rows.collect::<String>())),
            original
        );
    }
}
