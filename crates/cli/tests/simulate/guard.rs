//! The guard, the feed's cadence and the ceilings, from flags and from the example pool files.

use serde_json::json;

use crate::{seconds, Folder, GUARDED, SPONSORED};

const STABLE: &str = include_str!("../../../../examples/stable.toml");

/// Ten still minutes, and a jump by the factor 1.01².
fn with_pool(pool: &str) -> Folder {
    let prices = seconds([100.0; 600].into_iter().chain([102.01]));
    Folder::with(&[("a.csv", &prices), ("pool.toml", pool)])
}

#[test]
fn a_pool_files_guard_gets_an_honest_keeper_and_flags_override_it() {
    let folder = with_pool(GUARDED);
    let guard = |flags: &str| {
        let guard = &folder.json(&format!("simulate a.csv {flags}"))["settings"]["guard"];
        json!([guard["keeper"], guard["depth"], guard["keeper_lag"]])
    };
    assert_eq!(guard("--pool-file pool.toml"), json!(["honest", 15, 1]));
    let flags = "--pool-file pool.toml --keeper hostile --guard-depth 2 --keeper-lag 3";
    assert_eq!(guard(flags), json!(["hostile", 2, 3]));
    assert_eq!(guard("--pool-file pool.toml --keeper none")[0], "none");
    assert_eq!(guard("--keeper honest"), json!(["honest", 1, 1]));
    assert_eq!(guard("--guard-depth 5"), json!([null, null, null]));
    let warns = |flags: &str, text| {
        folder
            .run(&format!("simulate a.csv {flags}"))
            .stderr
            .contains(text)
    };
    assert!(warns("--guard-depth 5", "add --keeper honest"));
    assert!(warns("--keeper honest --depth 5", "see --guard-depth"));
    assert!(warns(
        "--pool-file pool.toml --oracle-period 60",
        "max_age of 90 s"
    ));
    assert!(!warns(
        &format!("--pool-file pool.toml {SPONSORED}"),
        "warning"
    ));
}

#[test]
fn a_guarded_run_gives_its_posts_and_the_keepers_failures() {
    let folder = with_pool(GUARDED);
    let line = format!("simulate a.csv --pool-file pool.toml {SPONSORED} --rival-fee-bps 5 --guard-depth 10 --floor-ppm 0");
    let results = folder.json(&format!("{line} --sol-price 100"));
    // A curve of width W, at the price a, gives up W·(√m − √a)² at the market's price m.
    let cases = [
        ("uamm", 5.0, 1.0004 / 0.9999),
        ("keeper_hostile", 5.0, 1.0 / 0.9999),
        ("keeper_gone", 0.5, (1.0 + 2.2e-4 * 60f64.sqrt()) / 0.9999),
        ("constant_product", 0.5, 1.0 / 0.9995),
    ];
    for (pool, width, ask) in cases {
        let loss = results[pool]["arbitrage_loss"].as_f64().unwrap();
        let expected = -width * (1.01 - f64::sqrt(ask)).powi(2);
        assert!((loss - expected).abs() < 1e-9, "{pool}: {loss}");
    }
    assert_eq!(results["posts"], 121);
    assert_eq!(results["network_fees_lamports"], 605_000);
    assert_eq!(results["verdict"]["answer"], "unknown");

    let text = folder.run(&line).stdout;
    for part in ["121 posts", "0.0006 SOL", "Keeper gone", "Keeper hostile"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn the_policy_in_a_pool_file_is_used_and_checked() {
    let pool = |keys| with_pool(&format!("{GUARDED}\n[guard.policy]\n{keys}\n"));
    let line = "simulate a.csv --pool-file pool.toml";
    let results = pool("heartbeat = 2").json(line);
    assert_eq!(results["posts"], 301);
    assert_eq!(results["settings"]["guard"]["policy"]["sigmas"], 4.0);
    pool("sigma = 2").refuses(line, "in [guard.policy], unknown key `sigma`");
    pool("sigmas = -2").refuses(line, "sigmas is -2; it must be from 0 to 100");
    pool("sigmas = 'two'").refuses(line, "`sigmas`");
}

#[test]
fn the_stable_example_loses_at_most_a_tenth_when_a_token_fails_unnoticed() {
    let prices = seconds([1.0, 0.9, 0.5, 0.001, 0.001]);
    let floorless = STABLE.replace("900_000", "0");
    let unlimited = floorless.replace("1_300_000", "0");
    let folder = Folder::with(&[
        ("a.csv", &prices),
        ("a.toml", STABLE),
        ("b.toml", &floorless),
        ("c.toml", &unlimited),
    ]);
    let loss = |pool| {
        let results = folder.json(&format!("simulate a.csv --pool-file {pool}"));
        let worth = |of: &str| results[of]["final_value"].as_f64().unwrap();
        1.0 - worth("uamm") / worth("hold")
    };
    assert!((0.09..=0.1).contains(&loss("a.toml")));
    assert!((0.28..=0.3).contains(&loss("b.toml")));
    assert!(loss("c.toml") > 0.99);
}

#[test]
fn floors_come_from_the_pool_file_or_the_flag_and_bound_a_wrong_price() {
    let prices = seconds([100.0, 1.0, 1.0]);
    let pool = GUARDED.replacen("900_000", "950_000", 1);
    let folder = Folder::with(&[("a.csv", &prices), ("pool.toml", &pool)]);
    for (flag, floors, dollars_left) in [
        ("", [950_000, 900_000], 450_000.0),
        (" --floor-ppm 800000", [800_000; 2], 400_000.0),
    ] {
        let results = folder.json(&format!("simulate a.csv --pool-file pool.toml{flag}"));
        assert_eq!(results["settings"]["floor_ppm"], json!(floors));
        // The pool's 5,000 tokens are now worth a dollar each, and it bought about 1,000 more at most.
        let tokens = results["uamm"]["final_value"].as_f64().unwrap() - dollars_left;
        assert!((5_000.0..6_100.0).contains(&tokens), "{tokens}");
    }
    folder.refuses("simulate a.csv --floor-ppm 1000000", "--floor-ppm");
}

#[test]
fn a_pool_files_keys_and_its_policys_take_units_as_the_flags_do() {
    let file = GUARDED.replace("fee_ppm = 100", "fee_ppm = \"2.5bp\"")
        + "[guard.policy]\nleast_spread_ppm = \"0.07%\"\nadded_spread_ppm = \"1 bp\"";
    let (prices, wrong) = (seconds([150.0; 3]), file.replace("0.07%", "7"));
    let folder = Folder::with(&[("a.csv", &prices), ("a.toml", &file), ("b.toml", &wrong)]);
    let flags = "--floor-ppm 95% --drift 0.03% --rival-fee-bps 7bp";
    let settings = &folder.json(&format!("simulate a.csv --pool-file a.toml {flags}"))["settings"];
    for (pointer, ppm) in [
        ("/fee_ppm", 250),
        ("/guard/policy/least_spread_ppm", 700),
        ("/guard/policy/added_spread_ppm", 100),
        ("/floor_ppm/0", 950_000),
        ("/drift_ppm/0", 300),
        ("/rival_fee_ppm", 700),
    ] {
        assert_eq!(settings.pointer(pointer), Some(&ppm.into()), "{settings}");
    }
    let refusal = "b.toml: in [guard.policy], it needs a known unit";
    folder.refuses("simulate a.csv --pool-file b.toml", refusal);
}
