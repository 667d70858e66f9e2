use uamm_harness::real_data;
use uamm_sim::{simulate, History, Market, Outcome, ReadOptions, Settings};

const BTC: &str = "prices/btcusdt_1m_2025-10_crash_binance_raw.csv";
const SOL: &str = "prices/solusdt_1d_cryptodatadownload.csv";

fn text(name: &str) -> Option<String> {
    Some(std::fs::read_to_string(real_data::file(name)?).unwrap())
}

fn market(bytes: impl AsRef<[u8]>) -> Market {
    let history = History::read("prices", bytes.as_ref(), ReadOptions::default());
    Market::new(vec![history.unwrap()]).unwrap()
}

fn outcome(bytes: impl AsRef<[u8]>) -> Outcome {
    simulate(&market(bytes), &Settings::default()).unwrap()
}

/// The expected figures are from an independent replay in floating point.
#[test]
fn the_october_2025_crash_gives_the_reference_figures() {
    let Some(text) = text(BTC) else { return };
    let market = market(text);
    assert!(market.warnings().is_empty());
    let cases = [
        (0, 0, [0.0, 0.0]),
        (60, 0, [-0.000_728_5, 0.000_744_6]),
        (60, 220, [-0.000_524_9, 0.000_507_5]),
    ];
    for (lag, drift, uamm) in cases {
        let mut settings = Settings::default();
        (settings.fee_ppm, settings.oracle_lag, settings.drift_ppm) = (500, lag, vec![drift]);
        let outcome = simulate(&market, &settings).unwrap();
        assert_eq!(outcome.rows, 11_520);
        let pools = [
            (outcome.uamm, uamm),
            (outcome.constant_product, [-0.000_287_2, 0.000_775]),
        ];
        for (pool, expected) in pools {
            for (found, expected) in [pool.lp_vs_hold, pool.arbitrage].into_iter().zip(expected) {
                assert!(
                    (found - expected).abs() <= 0.01 * expected.abs(),
                    "{found} for {expected}"
                );
            }
        }
    }
}

#[test]
fn the_real_files_give_the_same_results_when_saved_again() {
    for (name, rows) in [(SOL, 2_052), (BTC, 11_520)] {
        let Some(text) = text(name) else { return };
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

#[test]
fn the_daily_file_gives_the_same_results_with_excels_dates_and_rounded_unix_times() {
    let Some(text) = text(SOL) else { return };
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
