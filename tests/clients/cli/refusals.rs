//! Prompts, dry runs, refusals, and finding the cluster and the keypair.

use std::io::{BufRead, BufReader, Write};

use anchor_spl::token::spl_token::instruction::freeze_account;
use solana_signer::Signer;
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_localnet::{Feed, Price, SOL, USDC};
use uamm_sdk::{address, PROGRAM_ID};

use crate::harness::{network, sol_usdc, Run, User, SHARED};
use crate::wallets::move_to_new_account;

#[test]
fn nothing_is_signed_without_a_yes() {
    let net = &*SHARED;
    let user = User::new(net);
    let swap = format!("swap 15 USDC SOL --pool {}", user.create(&sol_usdc()));
    let before = (user.lamports(net), user.holds(net, &USDC.mint));
    for answer in ["n\n", "\n", "yes please\n"] {
        let run = user.answering(&swap, answer).exits(1);
        run.prints("less price impact")
            .says("[y/N]")
            .says("declined");
    }
    user.run(&swap).exits(1).says("pass --yes");
    let dry = user.run(&format!("{swap} --dry-run --yes"));
    dry.exits(0).prints("Nothing was sent");
    assert_eq!((user.lamports(net), user.holds(net, &USDC.mint)), before);

    // The quote goes beside the question, so that the output is JSON alone.
    let agreed = user.answering(&format!("{swap} --output json"), "Y\r\n");
    let agreed = agreed.exits(0).says("You pay");
    assert_eq!(agreed.json()["status"], "landed");
    assert_eq!(user.holds(net, &USDC.mint), before.1 - 15_000_000);
}

#[test]
fn a_wrong_request_names_its_fault() {
    let net = &*SHARED;
    let pool = User::new(net).create(&sol_usdc());
    let user = User::new(net);
    let before = user.lamports(net);
    for (line, code, message) in [
        ("swap 1,000 USDC SOL", 2, "\"1,000\" is ambiguous"),
        ("swap -1 USDC SOL", 2, "\"-1\" is not an amount"),
        ("swap 1e3 USDC SOL", 2, "not an amount"),
        ("swap 1 USDC SOL --slippage-bps 10001", 2, "10000"),
        (
            "swap 0.0000001 USDC SOL",
            1,
            "USDC: \"0.0000001\" has too many",
        ),
        ("swap 99999999999999999999 USDC SOL", 1, "too large"),
        ("swap 0 USDC SOL", 1, "above zero"),
        ("swap 1 USDC usdc", 1, "two different"),
        ("swap 1 BTC SOL", 1, "it holds SOL, USDC"),
        ("swap 100001 USDC SOL", 1, "holds 100000 USDC"),
        ("swap 10 USDC SOL --exact-out", 1, "smaller amount"),
        ("deposit 1 SOL 5", 1, "then its token"),
        ("deposit 1 SOL 2 sol", 1, "SOL is given twice"),
        ("deposit 1,5 SOL", 1, "ambiguous"),
        ("deposit 1 SOL --value 5", 2, "cannot be used with"),
        ("withdraw 101%", 2, "more than all"),
        ("withdraw ALL", 1, "has no shares"),
    ] {
        let run = user.run(&format!("{line} --pool {pool} --yes"));
        run.exits(code).says(message);
    }
    let not_a_pool = user.run(&format!("pool show {}", USDC.mint));
    not_a_pool.exits(1).says("is not a pool");
    assert_eq!(user.lamports(net), before);
}

#[test]
fn a_stale_or_moved_price_is_refused_with_a_way_on() {
    let net = network();
    net.freeze_time(true);
    let user = User::new(&net);
    user.run("pool show").exits(1).says("has no pool");
    let pool = user.create(&sol_usdc());

    // The price falls while the question waits.
    let mut child = user.command("swap 1 SOL USDC").spawn().unwrap();
    let mut question = BufReader::new(child.stderr.as_mut().unwrap());
    question.skip_until(b']').unwrap();
    net.set_price(&SOL.feed, Price::new(140.0)).unwrap();
    child.stdin.take().unwrap().write_all(b"y\n").unwrap();
    let moved = Run::of("swap", child).exits(1);
    moved.says("below the minimum").says("--slippage-bps");

    net.stop_feed(&SOL.feed);
    net.advance_time(94).unwrap();
    let message = "SOL price is 94 s old; this pool allows 70";
    let stale = user.run("swap 1 SOL USDC --yes --output json").exits(1);
    let stale = stale.says(message).says("--price-account").json();
    assert_eq!(stale["status"], "not_sent");
    assert_eq!(stale["error"]["name"], "PriceStale");
    user.run("pool show").exits(0).prints(message);
    user.run("position").exits(0).prints("1 min 34 s old");
    user.json("withdraw 10% --yes");

    let posted = Feed {
        id: SOL.feed.id,
        ..Feed::unique()
    };
    net.set_price(&posted, Price::new(160.0)).unwrap();
    let fresh = format!("swap 1 SOL USDC -y --price-account {}", posted.account);
    assert_eq!(user.json(&fresh)["quote"]["breakdown"]["fair"], "160");

    net.resume_feed(&SOL.feed).unwrap();
    User::new(&net).create(&sol_usdc());
    user.run("position").exits(1).says("there are 2 pools");
    let named = user.command("position").env("UAMM_POOL", &pool).spawn();
    Run::of("position", named.unwrap()).exits(0).prints(&pool);
    let elsewhere = user.json(&format!("pool list --program-id {}", USDC.mint));
    assert_eq!(elsewhere["pools"], serde_json::json!([]));
}

#[test]
fn a_frozen_token_is_shown_and_can_be_forgone() {
    let net = &*SHARED;
    let user = User::new(net);
    let pool = user.create(&sol_usdc());
    let vault = address::vault(&PROGRAM_ID, &pool.parse().unwrap(), &USDC.mint);
    let issuer = net.issuer().pubkey();
    let freeze = freeze_account(&anchor_spl::token::ID, &vault, &USDC.mint, &issuer, &[]);
    let frozen = net.send(&[freeze.unwrap()], &[net.issuer()]).unwrap();
    frozen.success().unwrap();

    let shown = user.run(&format!("pool show {pool}"));
    shown.exits(0).prints("has frozen the vault");
    let withdraw = format!("withdraw ALL --pool {pool} --yes");
    user.run(&withdraw).exits(1).says("--forgo");
    let forgone = user.run(&format!("{withdraw} --forgo USDC")).exits(0);
    forgone
        .says("USDC for good")
        .prints("Withdrew 9.999996666 SOL for");
}

#[test]
fn flags_override_the_solana_configuration() {
    let net = &*SHARED;
    let (owner, user) = (User::new(net), User::offline());
    let position = format!("position --pool {}", owner.create(&sol_usdc()));
    let whose = |flags: &str| user.json(&format!("{position} {flags}"))["owner"].take();
    let url = net.rpc_url();
    user.write("other.json", format!("{:?}", owner.keypair.to_bytes()));
    let config = format!("json_rpc_url: {url}\nkeypair_path: ~/other.json\ncommitment: confirmed");
    user.write("other.yml", config);
    assert_eq!(whose(&format!("-u {url}")), user.address.to_string());
    assert_eq!(
        whose(&format!("-u {url} -k other.json")),
        owner.address.to_string()
    );
    assert_eq!(whose("-C other.yml"), owner.address.to_string());

    user.write("broken.yml", "json_rpc_url: [");
    user.write("short.json", "[1, 2, 3]");
    for (flags, message) in [
        ("-C missing.yml", "cannot read missing.yml"),
        ("-C broken.yml", "not a solana configuration"),
        ("-k missing.json", "pass --keypair"),
        ("-k short.json", "short.json is not a keypair"),
        ("-k usb://ledger", "connect and unlock the device"),
    ] {
        let run = user.run(&format!("{position} -u {url} {flags}"));
        run.exits(1).says(message);
    }
    user.run("pool list -u nowhere")
        .exits(1)
        .says("or localhost");
}

#[test]
fn json_names_a_short_balance_and_a_gap_as_the_sdks_do() {
    let net = &*SHARED;
    let pool = User::new(net).create(&sol_usdc());
    let user = User::new(net);
    let swap = user.run(&format!(
        "swap 100001 USDC SOL --pool {pool} --yes --output json"
    ));
    assert_eq!(swap.exits(1).json()["error"]["name"], "InsufficientBalance");

    let share_mint = address::share_mint(&PROGRAM_ID, &pool.parse().unwrap());
    // No transaction is behind these shares.
    net.fund(&user.address, &share_mint, 1_000_000).unwrap();
    let position = user.json(&format!("position --pool {pool}"));
    assert_eq!(position["gaps"], serde_json::json!(["HistoryMissing"]));
}

#[test]
fn a_wide_limit_draws_a_warning() {
    let user = User::new(&SHARED);
    let pool = user.create(&sol_usdc());
    for action in ["swap 1 USDC SOL", "deposit 1 USDC", "withdraw 1"] {
        let with = |bps| {
            user.run(&format!(
                "{action} --pool {pool} --dry-run --slippage-bps {bps}"
            ))
        };
        with(9_900).exits(0).says("99% worse");
        assert_eq!(with(500).exits(0).stderr, "");
    }
}

#[test]
fn shares_in_other_accounts_are_withdrawn_and_named() {
    let net = &*SHARED;
    let user = User::new(net);
    let pool = user.create(&sol_usdc());
    let mint = address::share_mint(&PROGRAM_ID, &pool.parse().unwrap());
    let other = move_to_new_account(net, &user.keypair, &mint, 1_000_000_000);
    let position = || user.json(&format!("position --pool {pool}"));
    assert_eq!(position()["shares"], "2999.999");
    let withdraw = || user.run(&format!("withdraw ALL --pool {pool} -y")).exits(0);
    withdraw().says(&format!("1000 more shares are in your account {other}"));
    withdraw().prints("for 1000 shares");
    let closed = position();
    assert!(
        closed["shares"] == "0" && closed["gain"].is_string(),
        "{closed}"
    );
}

#[test]
fn a_node_that_will_not_list_pools_leads_to_naming_one() {
    let user = User::new(&SHARED);
    let pool = user.create(&sol_usdc());
    let proxy = Proxy::start(SHARED.rpc_url(), |call| match call.method.as_str() {
        "getProgramAccounts" => Fate::Http(410, serde_json::json!({ "error": "disabled here" })),
        _ => Fate::Forward,
    });
    let run = |line: &str| user.run(&format!("{line} -u {}", proxy.url()));
    run("quote 1 SOL USDC")
        .exits(1)
        .says("disabled here")
        .says("--pool");
    run(&format!("position --pool {pool}")).exits(0);
    // A keeper's posts would crowd out everything else there.
    let listed = proxy.calls("getSignaturesForAddress");
    assert!(!listed.is_empty() && listed.iter().all(|call| call.params[0] != pool));
}
