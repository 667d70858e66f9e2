//! `uamm simulate` and `uamm tune`, run as a user runs them.

mod guard;
mod rates;
mod swaps;
mod tune;

use std::fs;
use std::process::Command;

use serde_json::{json, Value};
use tempfile::TempDir;

/// The price rises by 2.01% in a minute, a factor of 1.01².
const RISE: &str = "Date,Close\n2025-01-01 00:00,100\n2025-01-01 00:01,102.01\n";
const VOLATILE: &str = include_str!("../../../../examples/volatile.toml");
const GUARDED: &str = include_str!("../../../../examples/guarded.toml");
const SPONSORED: &str = "--oracle-period 60 --oracle-deviation-bps 50 --oracle-lag 2";

struct Folder(TempDir);

struct Run {
    succeeded: bool,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn run(&self, line: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uamm"));
        command
            .args(line.split(' '))
            .current_dir(&self.0)
            .env("HOME", self.0.path());
        let output = command.output().unwrap();
        Run {
            succeeded: output.status.success(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let run = self.run(&format!("{line} --output json"));
        assert!(run.succeeded, "{}", run.stderr);
        serde_json::from_str(&run.stdout).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, expected: &str) {
        let run = self.run(line);
        let said = run.stdout + &run.stderr;
        assert!(!run.succeeded && said.contains(expected), "{said}");
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// Prices by the second.
fn seconds(prices: impl IntoIterator<Item = f64>) -> String {
    let rows = (1_735_689_600..).zip(prices);
    rows.map(|(time, price)| format!("{time},{price}\n"))
        .collect()
}

#[test]
fn json_gives_both_pools_results_as_fractions_of_the_starting_value() {
    let folder = Folder::with(&[("a.csv", RISE)]);
    let results = folder.json("simulate a.csv --fee-bps 0 --drift 0 --depth 4");
    assert_eq!(
        (&results["rows"], &results["synthetic_flow"]),
        (&json!(2), &json!(false))
    );
    // A curve of width W gives up W·(1.01 − 1)², and W is half the pool times the depth.
    for (pool, loss) in [("uamm", 2e-4), ("constant_product", 5e-5)] {
        assert!((results[pool]["arbitrage"].as_f64().unwrap() - loss).abs() < 1e-9);
        assert!((results[pool]["lp_vs_hold"].as_f64().unwrap() + loss).abs() < 1e-9);
    }
}

#[test]
fn the_table_says_that_the_flow_is_synthetic_and_the_report_is_written() {
    let folder = Folder::with(&[("a.csv", RISE)]);
    let run = folder.run("simulate a.csv --traders 9000 --report out.html");
    for text in [
        "synthetic",
        "Gain against holding",
        "Loss to arbitrage",
        "as an APR",
        "Next:",
        "Worst drawdown",
    ] {
        assert!(
            run.stdout.contains(text) && folder.read("out.html").contains(text),
            "{text}"
        );
    }
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn the_defaults_are_those_that_the_help_states() {
    let settings = &Folder::with(&[("a.csv", RISE)]).json("simulate a.csv")["settings"];
    let flow = json!({"traders": 0, "trade_size": 200.0, "tolerance_ppm": 3000, "seed": 1});
    let expected = json!({
        "fee_ppm": 500, "manager_share_ppm": 0, "drift_ppm": [220], "depth": 1,
        "input_slippage": false, "oracle_lag": 60, "flow": flow,
    });
    assert_eq!(settings, &expected);
}

#[test]
fn a_pool_file_sets_the_pool_and_flags_override_it() {
    let (_, dollar) = VOLATILE.rsplit_once("[[assets]]").unwrap();
    let asset = |symbol: &str, digit: char, drift: u32| {
        let key = format!("{}{digit}", "1".repeat(31));
        format!(
            "[[assets]]\nsymbol = '{symbol}'\nmint = '{key}'\nfeed_id = '{key}{key}'\n\
             price_account = '{key}'\namount = 1\nmax_age = 70\nmax_confidence_ppm = 100\n\
             confidence_multiple_ppm = 0\ndrift_ppm = {drift}\n"
        )
    };
    let (sol, btc) = (asset("SOL", '2', 300), asset("BTC", '3', 70));
    let pool = format!("timelock = 0\nfee_ppm = 1234\ndepth = 3\ninput_slippage = true\n{sol}[[assets]]{dollar}{btc}");
    let folder = Folder::with(&[("btc.csv", RISE), ("b.csv", RISE), ("pool.toml", &pool)]);

    let line = "simulate btc.csv b.csv --pool-file pool.toml";
    let shape = |line: &str| {
        let settings = &folder.json(line)["settings"];
        json!(["fee_ppm", "depth", "input_slippage", "drift_ppm"].map(|key| &settings[key]))
    };
    assert_eq!(shape(line), json!([1234, 3, true, [70, 300]]));
    let flags = "--fee-bps 0.5 --depth 2 --surplus-impact=false --drift 1.25";
    assert_eq!(
        shape(&format!("{line} {flags}")),
        json!([50, 2, false, [125]])
    );
    assert!(folder
        .run(&format!("{line} --oracle-lag 120"))
        .stderr
        .contains("max_age of 70 s"));
    folder.refuses(
        "simulate b.csv --pool-file pool.toml",
        "one price file for each of: SOL, BTC",
    );

    // Joined files are named "sol-1.csv and 1 more", which has ORE in it.
    let whole = seconds([100.0; 4]);
    let (first, second) = whole.split_at(whole.len() / 2);
    let folder = Folder::with(&[
        ("sol-1.csv", first),
        ("sol-2.csv", second),
        ("ore.csv", &whole),
        ("pool.toml", &pool.replace("BTC", "ORE")),
    ]);
    let result = folder.json("simulate sol-1.csv sol-2.csv ore.csv --pool-file pool.toml");
    assert_eq!(result["settings"]["drift_ppm"], json!([300, 70]));
}

#[test]
fn warnings_go_to_standard_error_and_leave_the_json_whole() {
    let daily = "Date,Close\n2025-01-01,1\n2025-01-02,null\n2025-01-03,2\n";
    let run = Folder::with(&[("a.csv", daily)]).run("simulate a.csv --output json");
    assert!(
        run.stderr
            .contains("a.csv: skipped 1 row with an empty price"),
        "{}",
        run.stderr
    );
    assert!(run
        .stderr
        .contains("too far apart to show an oracle lag of 60 s"));
    assert_eq!(
        serde_json::from_str::<Value>(&run.stdout).unwrap()["rows"],
        2
    );
}

#[test]
fn the_flag_that_an_ambiguous_file_names_settles_it() {
    let folder = Folder::with(&[("a.csv", "Date;Close\n01/02/2025;1,500\n01/03/2025;1,600\n")]);
    folder.refuses("simulate a.csv", "--date-order day-first");
    folder.refuses(
        "simulate a.csv --date-order day-first",
        "--decimal-mark comma",
    );
    let results = folder.json("simulate a.csv --date-order day-first --decimal-mark comma");
    assert_eq!(results["start"], 1_738_368_000);
}

#[test]
fn bad_arguments_are_refused_and_no_file_is_lost() {
    let folder = Folder::with(&[("a.csv", RISE)]);
    folder.refuses("simulate missing.csv", "missing.csv: ");
    folder.refuses("simulate a.csv --fee-bps 501", "the most is 500");
    folder.refuses("simulate a.csv --drift 2,2", "comma");
    folder.refuses("simulate a.csv --drift 0.001", "too many decimals");
    folder.refuses("simulate a.csv --depth 0", "--depth");
    folder.refuses("simulate a.csv --trade-size 0", "the trade size is from");
    folder.refuses("simulate a.csv --report nowhere/out.html", "cannot write");
    folder.refuses("simulate --report a.csv a.csv", "must end in .html");
    assert_eq!(folder.read("a.csv"), RISE);
}
