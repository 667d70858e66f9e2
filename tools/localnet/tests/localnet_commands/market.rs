//! Replays, the keeper, traders and the benchmark.

use std::process::Command;

use serde_json::{json, Value};
use uamm_sdk::Performance;

use crate::running::{price_file, wait_until, Running};

#[test]
fn a_replay_opens_the_pool_at_its_first_price_and_reaches_the_feed_late() {
    let file = price_file(&[10.0, 20.0, 20.0, 25.0]);
    let path = file.path().to_str().unwrap();
    let net = Running::start(&["--replay", path, "--skip", "1"]);
    assert_eq!(net.ready["tokens"][0]["price"], 20.0);
    assert_eq!(net.pool().assets[0].reserve, 75_000 * 1_000_000_000);
    wait_until("the move lands", || net.sol().unwrap().0 == 2_500_000_000);
    let (_, published) = net.sol().unwrap();
    assert!(net.now() - published >= 2);
}

#[test]
fn a_replay_that_cannot_be_played_is_refused_with_its_cause() {
    let (short, dear) = (price_file(&[20.0, 21.0]), price_file(&[2e10, 2.1e10]));
    let (short, dear) = (
        short.path().to_str().unwrap(),
        dear.path().to_str().unwrap(),
    );
    for (flags, cause) in [
        (&["--replay", "absent.csv"][..], "absent.csv"),
        (&["--replay", short, "--skip", "1"], "--skip must be less"),
        (&["--replay", "--skip", "1"], "--skip needs a file"),
        (&["--replay", dear], "a price must be from"),
        (&["--replay", "--still"], "cannot be used with"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uamm-localnet"));
        let output = command.args(["--port", "0"]).args(flags).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && error.contains(cause), "{error}");
    }
}

#[test]
fn flags_settle_what_a_price_file_leaves_open() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "date;a;b\n01/02/2024;7;1,234\n02/01/2024;8;1,567\n").unwrap();
    let flags = "--empty --date-order day-first --decimal-mark comma --price-column b --replay";
    let mut flags: Vec<_> = flags.split(' ').collect();
    flags.push(file.path().to_str().unwrap());
    assert_eq!(Running::start(&flags).ready["tokens"][0]["price"], 1.567);
}

#[test]
fn a_made_up_history_goes_on_with_real_entries() {
    let mut net = Running::start(&["--still", "--history", "30"]);
    let until = net.ready["madeUpHistoryUntil"].as_i64().unwrap();
    let made_up = net.history();
    assert_eq!(made_up[0].time, until - 30 * 86_400);
    let figures = Performance::of(&made_up, until).unwrap();
    // Fees of 0.02% a day, less 30%, are 5.1% a year.
    assert!((0.04..0.065).contains(&figures.yearly_return.unwrap()));

    for line in ["advance 3600", "record"] {
        assert_eq!(net.command(line), json!({ "ok": true }), "{line}");
    }
    let [mut before, after] = *net.history().last_chunk().unwrap();
    assert_eq!(before.time, until);
    before.time = after.time;
    assert_eq!(before, after);
}

#[test]
fn dev_has_a_live_guard_and_traders_and_a_file_for_the_example_pool() {
    let mut net = Running::start(&["--dev"]);
    assert!(net.ready["madeUpHistoryUntil"].is_i64());
    wait_until("the keeper posts", || {
        net.pool().guarded_until(net.now()).is_some()
    });
    wait_until("someone trades", || {
        net.pool().assets().iter().any(|asset| asset.volume > 0)
    });
    assert_eq!(net.command("market SOL 153"), json!({ "ok": true }));
    wait_until("the keeper follows the exchanges", || {
        let sol = net.pool().assets[0];
        sol.guard_ask as f64 * 10f64.powi(sol.guard_exponent.into()) > 152.0
    });

    let example: toml::Table = include_str!("../../../../examples/guarded.toml")
        .parse()
        .unwrap();
    let index = example["index"].as_integer().unwrap() as u16;
    let manager = net.ready["manager"].as_str().unwrap().parse().unwrap();
    let pool = uamm_sdk::address::pool(&uamm_sdk::PROGRAM_ID, &manager, index);
    let file = std::fs::read_to_string(net.ready["keeperFile"].as_str().unwrap()).unwrap();
    assert!(file.contains(&pool.to_string()), "{file}");
    for url in net.ready["exchanges"].as_object().unwrap().values() {
        let url = url.as_str().unwrap();
        assert!(
            url.starts_with("ws://127.0.0.1:") && file.contains(url),
            "{file}"
        );
    }
}

/// How much the guard saves depends on the machine's speed, so only the twin's loss is checked.
#[test]
fn the_benchmark_finds_the_move_and_counts_its_loss() {
    let file = price_file(&[100.0, 100.01, 100.0, 100.0, 100.0, 100.49, 100.49]);
    let output = Command::new(env!("CARGO_BIN_EXE_uamm-guard-bench"))
        .arg(file.path())
        .args(["--seconds", "2", "--json"])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&report["skip"], &report["high"]),
        (&json!(3), &json!(100.49))
    );
    assert_eq!(report["unguarded"]["swaps"], 1, "{report}");
    // The loss is (1 - √(the pool's price / the market's))² of the curve's width. The pool asks
    // 0.05% over Pyth's price when that is new, and 0.24% when it is 70 s old.
    let loss = |ask: f64| 10.0 * 5_000.0 * 100.49 * (1.0 - (ask / 100.49).sqrt()).powi(2);
    let found = report["unguarded"]["loss"].as_f64().unwrap();
    assert!((loss(100.24)..loss(100.05)).contains(&found), "{report}");
}
