//! What is checked before the first post, and the file.

use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_localnet::USDC;

use crate::file::FIXED_POLICY;
use crate::rig::{Rig, LIFE, USUAL_KEYS};

#[test]
fn a_wrong_file_key_balance_or_pool_is_refused_with_what_to_do() {
    let rig = Rig::new();
    let file = rig.file(USUAL_KEYS, "");
    let refuses = |file: &str, words: &str| {
        let (code, log) = rig.start_with(file, &[]).end(None);
        assert!(
            code == Some(1) && log.contains(words),
            "no {words:?} in {log}"
        );
        log
    };
    let with_key = |key: &Keypair| {
        rig.write("other.json", format!("{:?}", key.to_bytes()));
        file.replace("keeper.json", "other.json")
    };
    refuses(
        &file.replace("sol = 1", "sol = 0,5"),
        "keeper.toml: line 3: write a number",
    );
    refuses(
        &format!("{file}markets.JUP = \"pyth\""),
        "has only SOL, USDC, BTC",
    );
    let one_market = "markets.sol = { kraken = \"SOL/USD\" }";
    refuses(
        &format!("{file}{one_market}"),
        "needs markets on 2 exchanges",
    );
    let no_pool = file.replace(&rig.pool.address.to_string(), &USDC.mint.to_string());
    refuses(&no_pool, "check the address and the cluster");
    refuses(&with_key(&rig.pool.manager), "must not lie on a server");
    let poor = Keypair::new();
    refuses(&with_key(&poor), "`uamm pool set-keeper`");
    rig.set_guard(&rig.pool, &poor.pubkey(), LIFE);
    refuses(&with_key(&poor), "send it more");
    rig.set_guard(&rig.pool, &rig.key.pubkey(), 0);
    refuses(&file, "its guard is off");

    let mut account = rig.net.account(&rig.pool.address).unwrap();
    let feed = account
        .data
        .windows(32)
        .position(|bytes| bytes == USDC.feed.id);
    account.data[feed.unwrap()] ^= 1;
    rig.net.set_account(&rig.pool.address, account).unwrap();
    refuses(
        &file,
        "is not a known token; add a line like markets.\"USDC\"",
    );

    let (base58, bytes) = (
        rig.key.to_base58_string(),
        format!("{:?}", rig.key.to_bytes()),
    );
    for secret in [&base58, &bytes, &["zebra"; 12].join(" ")] {
        let as_name = refuses(&file.replace("keeper.json", secret), "no keypair");
        let as_file = refuses(secret, "keeper.toml: line 1");
        assert!(!(as_name + &as_file).contains(&secret[1..16]));
    }
    assert_eq!(rig.node.proxy.calls("sendTransaction").len(), 0);
}

#[test]
fn a_dry_run_needs_no_right_to_post_and_sends_nothing() {
    let rig = Rig::new();
    rig.set_guard(&rig.pool, &Keypair::new().pubkey(), 0);
    // As Notepad saves it.
    let file = rig.file(USUAL_KEYS, FIXED_POLICY).replace('\n', "\r\n");
    let units = "\u{feff}".encode_utf16().chain(file.encode_utf16());
    let daemon = rig.start_with(
        Vec::from_iter(units.flat_map(u16::to_le_bytes)),
        &["--dry-run"],
    );
    daemon.says("a real run would not start");
    daemon.says("would post SOL 149.955 to 150.045, USDC ");
    assert_eq!(daemon.end(Some("TERM")).0, Some(0));
    assert_eq!(rig.node.proxy.calls("sendTransaction").len(), 0);
}

#[test]
fn a_token_takes_its_markets_from_the_file_once_they_have_met_pyth() {
    let rig = Rig::new();
    rig.exchanges.set_price("WSOL", 15.0);
    let markets = "markets.SOL = { bybit = \"WSOL/USDT\", coinbase = \"WSOL/USD\" }\n\
                   markets.USDC = \"pyth\"\n";
    let daemon = rig.start_with(
        rig.file(USUAL_KEYS, &format!("{FIXED_POLICY}{markets}")),
        &[],
    );
    daemon.health_is(503, "the price of SOL has not yet been near Pyth's");
    assert_eq!(rig.node.posts().len(), 0);
    // A crash that leaves Pyth far behind is followed.
    for price in [151.0, 100.0] {
        rig.exchanges.set_price("WSOL", price);
        rig.is_guarded_at(&daemon, price);
    }
}

#[test]
fn it_warns_of_each_exchange_that_a_pool_cannot_do_without() {
    let rig = Rig::new();
    let start = |off: &[&str], markets: &str| {
        let file = rig.file(USUAL_KEYS, &format!("{FIXED_POLICY}{markets}"));
        let is_on = |line: &&str| !off.iter().any(|name| line.starts_with(name));
        let daemon = rig.start_with(Vec::from_iter(file.lines().filter(is_on)).join("\n"), &[]);
        daemon.health_is(200, "guarded");
        daemon.end(Some("TERM")).1
    };
    assert!(!start(&[], "").contains("losing"));
    let log = start(&["coinbase"], "");
    assert!(log.contains("losing kraken would leave SOL"), "{log}");
    assert!(log.contains("takes both coinbase and kraken"), "{log}");
    // The manual's file for the US.
    let log = start(&["binance", "bybit"], "markets.USDC = \"pyth\"");
    assert!(
        log.contains("losing coinbase or kraken would leave SOL"),
        "{log}"
    );
    assert!(!log.contains("would leave USDC"), "{log}");
}
