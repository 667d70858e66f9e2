//! Commands on standard input, and cheat codes over JSON-RPC.

use std::io::Write;
use std::process::Command;

use serde_json::json;

use crate::running::{wait_until, Running};

#[test]
fn the_network_takes_commands_and_cheat_codes_and_stops_on_a_signal() {
    let mut net = Running::start(&["--still"]);
    let (ready, ok) = (net.ready.clone(), json!({ "ok": true }));
    let keypair: Vec<u8> =
        serde_json::from_slice(&std::fs::read(ready["keypairPath"].as_str().unwrap()).unwrap())
            .unwrap();
    assert_eq!(
        uamm_sdk::Pubkey::try_from(&keypair[32..])
            .unwrap()
            .to_string(),
        ready["wallet"]
    );
    assert_eq!(
        net.rpc("getBalance", json!([ready["wallet"]]))["value"],
        1_000_000_000_000u64
    );
    let pools = net.rpc(
        "getProgramAccounts",
        json!([ready["programId"], { "encoding": "base64" }]),
    );
    assert_eq!(pools[0]["pubkey"], ready["pool"]);

    assert_eq!(net.command("price sol 160.5"), ok);
    assert_eq!(net.command("stop SOL"), ok);
    let stopped = net.sol().unwrap();
    assert_eq!(stopped.0, 16_050_000_000);
    assert_eq!(net.command("advance 120"), ok);
    assert_eq!(net.sol(), Some(stopped));
    assert_eq!(net.command("resume SOL"), ok);
    assert!(net.sol().unwrap().1 >= stopped.1 + 120);
    for (line, cause) in [
        ("price SOL 1,5", "not a price"),
        ("stop ETH", "use SOL"),
        ("advance -1", "seconds"),
        ("help", "use price"),
    ] {
        assert!(
            net.command(line)["error"].as_str().unwrap().contains(cause),
            "{line}"
        );
    }

    let (price_account, usdc) = (
        &ready["tokens"][0]["priceAccount"],
        &ready["tokens"][1]["mint"],
    );
    net.rpc(
        "surfnet_setAccount",
        json!([price_account, { "lamports": 2_000_000 }]),
    );
    let stopped = net.sol().unwrap();
    assert_eq!(net.command("advance 120"), ok);
    assert_eq!(net.sol(), Some(stopped));
    net.rpc(
        "surfnet_setAccount",
        json!([price_account, { "lamports": 0 }]),
    );
    wait_until("the feed resumes", || {
        net.sol().is_some_and(|sol| sol != stopped)
    });

    let visitor = uamm_sdk::Pubkey::new_unique().to_string();
    net.rpc(
        "surfnet_setTokenAccount",
        json!([visitor, usdc, { "amount": 5 }]),
    );
    assert_eq!(net.command(&format!("fund {visitor}")), ok);
    let accounts = net.rpc(
        "getTokenAccountsByOwner",
        json!([visitor, { "mint": usdc }, { "encoding": "jsonParsed" }]),
    );
    assert_eq!(
        accounts["value"][0]["account"]["data"]["parsed"]["info"]["tokenAmount"]["amount"],
        "100000000005"
    );

    if cfg!(unix) {
        Command::new("sh")
            .args(["-c", "kill -TERM $0", &net.child.id().to_string()])
            .status()
            .unwrap();
    } else {
        writeln!(net.child.stdin.as_ref().unwrap(), "quit").unwrap();
    }
    assert!(net.child.wait().unwrap().success());
}

#[test]
fn a_typed_guard_quotes_the_market_and_leaves_the_feed() {
    let mut net = Running::start(&["--still", "--guarded"]);
    for line in ["price SOL 155", "market SOL 160", "guard 60", "record"] {
        assert_eq!(net.command(line), json!({ "ok": true }), "{line}");
    }
    let pool = net.pool();
    assert_eq!(pool.keeper.to_string(), net.ready["keeper"]);
    assert!(pool.guarded_until(net.now()).is_some());
    let sol = pool.assets[0];
    let quote = (sol.guard_bid, sol.guard_ask, sol.guard_exponent);
    assert_eq!(quote, (1_599_520_000, 1_600_480_000, -7));
    assert_eq!(net.sol().unwrap().0, 15_500_000_000);
    assert_eq!(net.history().len(), 1);

    assert_eq!(net.command("guard 0"), json!({ "ok": true }));
    assert_eq!(net.pool().guarded_until(net.now()), None);
    for (line, cause) in [
        ("guard 61", "at most 60 seconds"),
        ("market SOL -1", "a price must be from"),
        ("record", "HistoryTooSoon"),
    ] {
        let answer = net.command(line);
        assert!(
            answer["error"].as_str().unwrap().contains(cause),
            "{answer}"
        );
    }
}

#[test]
fn tokens_and_programs_can_be_added() {
    let mut net = Running::start(&["--still", "--empty"]);
    let usdt = uamm_sdk::known::by_symbol("USDT").unwrap();
    let added = net.command("token USDT");
    assert_eq!(added["mint"], usdt.mint.to_string());
    assert_eq!(
        added["feedId"],
        uamm_sdk::known::format_feed_id(&usdt.feed_id)
    );

    let added = net.command("token ABC 4 2.5 50");
    let query =
        json!([net.ready["manager"], { "mint": added["mint"] }, { "encoding": "jsonParsed" }]);
    let held = &net.rpc("getTokenAccountsByOwner", query)["value"][0]["account"];
    assert_eq!(held["owner"], anchor_spl::token_2022::ID.to_string());
    assert_eq!(
        held["data"]["parsed"]["info"]["tokenAmount"]["amount"],
        "1000000000"
    );
    assert_eq!(net.command("price abc 3"), json!({ "ok": true }));
    assert_eq!(
        net.data(&added["priceAccount"]).unwrap()[73..81],
        300_000_000i64.to_le_bytes()
    );

    let (id, file) = (
        uamm_sdk::Pubkey::new_unique(),
        uamm_fixtures::find_program().unwrap(),
    );
    assert_eq!(
        net.command(&format!("program {id} {}", file.display())),
        json!({ "ok": true })
    );
    let account = net.rpc(
        "getAccountInfo",
        json!([id.to_string(), { "encoding": "base64" }]),
    );
    assert_eq!(account["value"]["executable"], true);

    for (line, cause) in [
        ("token abc 4 1", "is taken"),
        ("token DEF 14 1", "at most 13 decimals"),
        ("token DEF 6 0", "a price must be from"),
        ("token DEF 6 1 10001", "at most 10000"),
        ("stop DEF", "USDT or ABC"),
        (
            &format!("program {id} no such.so"),
            "cannot load no such.so",
        ),
        ("record", "without --empty"),
    ] {
        let answer = net.command(line);
        assert!(
            answer["error"].as_str().unwrap().contains(cause),
            "{answer}"
        );
    }
}
