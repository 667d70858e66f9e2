//! `--swaps`, and the flags that go with it.

use serde_json::json;

use crate::{seconds, Folder, GUARDED};

/// Five still minutes, in which traders sell and buy $1,500 in turn and pay 20 bp.
fn folder() -> Folder {
    let rows = |row: fn(i64, bool) -> String| {
        String::from_iter((0..60).map(|it| row(1_735_689_600 + 5 * it, it % 2 == 0) + "\n"))
    };
    let atoms = rows(|time, sells| match sells {
        true => format!("{time},10000000,-1497000000"),
        false => format!("{time},-9980000,1500000000"),
    });
    let exported = rows(|time, sells| {
        let time = chrono::DateTime::from_timestamp(time, 0)
            .unwrap()
            .naive_utc();
        match sells {
            true => format!("{time},7,5x,USDC,1497.000000,SOL,10.000000000,EPj,So1,9t,,,,0"),
            false => {
                format!("{time},7,5x,SOL,9.980000000,USDC,1500.000000,So1,EPj,9t,0.15,0,true,1")
            }
        }
    });
    let header =
        "block_time,block_slot,tx_id,token_bought_symbol,token_bought_amount,token_sold_symbol,\
        token_sold_amount,token_bought_mint_address,token_sold_mint_address,trader_id,fee_amount,\
        manager_fee_amount,guarded,swap_index";
    Folder::with(&[
        ("a.csv", &seconds([150.0; 300])),
        ("atoms.csv", &format!("time,amount0,amount1\n{atoms}")),
        ("exported.csv", &format!("{header}\n{exported}")),
        ("pool.toml", GUARDED),
    ])
}

const EXPORTED: &str = "a.csv --pool-file pool.toml --swaps exported.csv";

#[test]
fn an_exported_file_is_replayed_with_a_sponsored_feed_and_is_not_called_synthetic() {
    let folder = folder();
    let results = folder.json(&format!("simulate {EXPORTED}"));
    let (settings, flow) = (&results["settings"], &results["recorded_flow"]);
    let oracle = [
        "oracle_period",
        "oracle_deviation_ppm",
        "oracle_lag",
        "markout",
    ];
    assert_eq!(
        json!(oracle.map(|key| &settings[key])),
        json!([5, 5_000, 2, 30])
    );
    assert_eq!(results["synthetic_flow"], false);
    assert_eq!(
        (&flow["swaps"], &flow["by_size"][0]["from"]),
        (&json!(60), &json!(1_000.0))
    );
    assert!((flow["recorded_cost"].as_f64().unwrap() - 0.002).abs() < 1e-9);
    assert_eq!(results["uamm"]["flow_share"], 1.0);
    assert_eq!(results["verdict"]["answer"], "earns");
    assert!(results["rivals"]["break_even_bps"].is_f64());

    let run = folder.run(&format!("simulate {EXPORTED} --report out.html"));
    for text in [
        "flow is recorded",
        "Size of order",
        "A rival charges",
        "were informed",
        "stops earning",
    ] {
        assert!(
            run.stdout.contains(text) && folder.read("out.html").contains(text),
            "{text}"
        );
    }
    assert!(
        run.stderr.contains("\"USDC\" as the dollar") && !run.stderr.contains("warning"),
        "{}",
        run.stderr
    );
}

#[test]
fn the_flags_reach_the_replay() {
    let folder = folder();
    let pool = |flags: &str| folder.json(&format!("simulate {flags}"))["uamm"].clone();
    let atoms = "a.csv --pool-file pool.toml --swaps atoms.csv";
    folder.refuses(&format!("simulate {atoms}"), "pass --swap-decimals");
    assert_eq!(
        pool(&format!("{atoms} --swap-decimals 6,6")),
        pool(EXPORTED)
    );
    assert_eq!(
        pool(&format!("{EXPORTED} --rival-cost-bps 3"))["flow_share"],
        0.0
    );
    assert_eq!(
        pool(&format!("{EXPORTED} --swap-tokens sol,EPj --markout 0")),
        pool(EXPORTED)
    );
    let both = format!("simulate {EXPORTED} --swaps atoms.csv --swap-decimals 6,6");
    folder.refuses(&both, "exported.csv: ");
    folder.refuses(
        &format!("simulate {EXPORTED} --swap-shift -900"),
        "no swap has a price",
    );
}

#[test]
fn tune_chooses_on_the_first_swaps_and_reports_on_the_rest() {
    let tuning = folder().json(&format!("tune {EXPORTED} --split 50%"));
    let swaps = ["train", "test"].map(|part| &tuning[part]["recorded_flow"]["swaps"]);
    assert_eq!(json!(swaps), json!([30, 30]));
    assert_eq!(
        (&tuning["synthetic_flow"], &tuning["beats_holding"]),
        (&json!(false), &json!(true))
    );
}

#[test]
fn swaps_need_another_markets_prices_and_take_the_place_of_synthetic_traders() {
    let folder = folder();
    for line in [
        "simulate --swaps atoms.csv",
        "tune --swaps atoms.csv",
        "simulate atoms.csv --swaps ./atoms.csv",
    ] {
        folder.refuses(line, "own prices lag the market's");
    }
    folder.refuses(
        &format!("simulate {EXPORTED} --traders 5"),
        "leave out --traders",
    );
    folder.refuses(
        &format!("simulate {EXPORTED} --swaps exported.csv"),
        "twice",
    );
    folder.refuses("simulate a.csv --markout 5", "--swaps");
}
