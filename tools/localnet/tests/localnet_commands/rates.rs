//! The catalogue's tokens, and their rates.

use serde_json::{json, Value};
use uamm_sdk::known;

use crate::running::Running;

/// A price account's price, with 8 decimals, and its publish time.
fn published(net: &Running, account: &Value) -> (i64, i64) {
    let data = net.data(account).unwrap();
    let at = |start: usize| i64::from_le_bytes(data[start..start + 8].try_into().unwrap());
    (at(73), at(93))
}

fn held(net: &Running, owner: &Value, mint: &Value) -> Value {
    let query = json!([owner, { "mint": mint }, { "encoding": "jsonParsed" }]);
    let accounts = net.rpc("getTokenAccountsByOwner", query);
    accounts["value"][0]["account"]["data"]["parsed"]["info"]["tokenAmount"]["amount"].clone()
}

#[test]
fn rates_stand_still_until_they_are_set_and_age_once_they_are_stopped() {
    let mut net = Running::start(&["--empty"]);
    let (ready, ok) = (net.ready.clone(), json!({ "ok": true }));
    let (jito, listed) = (
        &ready["ratedTokens"][0],
        known::with_symbol("JitoSOL").unwrap(),
    );
    assert_eq!(jito["mint"], listed.mint.to_string());
    let account = &json!(listed.rate.unwrap().account.to_string());
    assert_eq!(jito["ratePriceAccount"], *account);
    assert_eq!(net.data(account).unwrap()[41..73], listed.rate.unwrap().id);

    let visitor = json!(uamm_sdk::Pubkey::new_unique().to_string());
    let fund = format!("fund {}", visitor.as_str().unwrap());
    assert_eq!(net.command(&fund), ok);
    for owner in [&ready["wallet"], &ready["manager"], &visitor] {
        assert_eq!(held(&net, owner, &jito["mint"]), "1000000000000");
        let syrup = &ready["ratedTokens"][2]["mint"];
        assert_eq!(held(&net, owner, syrup), "100000000000");
    }

    let (_, first) = published(&net, account);
    assert_eq!(net.command("advance 600"), ok);
    let (rate, time) = published(&net, account);
    assert!(rate == 125_000_000 && time >= first + 600, "{rate} {time}");
    for line in ["rate jitosol 1.26", "market JitoSOL 100", "stop JitoSOL"] {
        assert_eq!(net.command(line), ok, "{line}");
    }
    let stopped = published(&net, account);
    assert_eq!(stopped.0, 126_000_000);
    assert_eq!(net.command("advance 600"), ok);
    assert_eq!(published(&net, account), stopped);
    assert!(net.sol().unwrap().1 >= stopped.1 + 590);
    assert_eq!(net.command("resume JitoSOL"), ok);
    assert!(published(&net, account).1 >= stopped.1 + 600);

    let added = net.command("token jup 0.5");
    let jup = known::by_symbol("JUP").unwrap();
    assert_eq!(added["mint"], jup.mint.to_string());
    assert_eq!(added["priceAccount"], jup.feed.account.to_string());
    for (line, cause) in [
        ("rate SOL 1.1", "has no rate; use one of JitoSOL"),
        ("rate PST 1,1", "not a rate"),
        ("rate PST 0", "must be from"),
        ("price JitoSOL 190", "use price SOL PRICE or rate JitoSOL"),
        ("token JitoSOL", "here already"),
        ("token JUP 0.6", "move it with price JUP"),
        ("token BONK", "needs a price"),
        ("token ABC", "not a known token"),
    ] {
        let answer = net.command(line);
        let error = answer["error"].as_str().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}
