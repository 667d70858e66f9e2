//! `pool create`: its checks, its warnings, and going on after an interruption.

use std::collections::BTreeSet;
use std::sync::{mpsc, Mutex};
use std::time::Duration;

use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_harness::{Extension, World};
use uamm_localnet::{Feed, NewMint, Price, SOL, USDC};
use uamm_sdk::known;

use crate::harness::{project_file, sol_usdc, text, Run, Token, User, HEADER, SHARED};

#[test]
fn an_interrupted_creation_goes_on_and_deposits_once() {
    let net = &*SHARED;
    let user = User::new(net);
    let token = |index| Token::new(net, &user, &format!("T{index}"), NewMint::spl(6), 1.0);
    let tokens: Vec<_> = (0..5).map(token).collect();
    let entries: String = tokens.iter().map(|token| token.entry("100")).collect();
    user.write("pool.toml", [HEADER, &entries].concat());

    // Killed just as its nth transaction reaches the network: first among the assets, and then
    // between making the lookup table and freezing it.
    for nth in [3, 4] {
        let (reached, waiting) = mpsc::channel();
        let sent = Mutex::new(BTreeSet::new());
        let proxy = Proxy::start(net.rpc_url(), move |call| {
            let mut sent = sent.lock().unwrap();
            if call.method == "sendTransaction" {
                sent.insert(call.params[0].to_string());
            } else if sent.len() >= nth {
                let _ = reached.send(());
                return Fate::DropRequest;
            }
            Fate::Forward
        });
        let line = format!("pool create pool.toml --yes --url {}", proxy.url());
        let mut child = user.command(&line).spawn().unwrap();
        let reached = waiting.recv_timeout(Duration::from_secs(120));
        child.kill().unwrap();
        let killed = Run::of(&line, child);
        assert!(reached.is_ok(), "{killed}");
        let list = user.run(&format!("pool list --manager {}", user.address));
        list.exits(0).prints("not open yet");
    }
    user.write("other.toml", HEADER.replace("3000", "500") + &entries);
    let other = user.run("pool create other.toml --yes");
    other.exits(1).says("other settings");

    let last = user.json("pool create pool.toml --yes");
    assert_eq!(last["status"], "landed");
    assert_eq!(last["signatures"].as_array().unwrap().len(), 2);
    let again = user.json("pool create pool.toml --yes");
    assert_eq!(again["status"], "unchanged");
    assert_eq!(again["pool"], last["pool"]);
    for token in &tokens {
        assert_eq!(user.holds(net, &token.mint), 10u64.pow(15) - 100_000_000);
    }
    let another = user.json("pool create pool.toml --index 7 --dry-run");
    assert_ne!(another["pool"], last["pool"]);
}

#[test]
fn a_pool_that_could_not_open_costs_nothing() {
    let net = &*SHARED;
    let user = User::new(net);
    let seizable = NewMint::spl(6).permanent_delegate();
    let seizable = Token::new(net, &user, "RISK", seizable, 1.0);
    let (file, before) = (sol_usdc(), user.lamports(net));
    let (sol_price, usdc_price) = (SOL.feed.account.to_string(), USDC.feed.account.to_string());
    let cases = [
        (file.replace("\"1500\"", "\"100001\""), "holds 100000 USDC"),
        (
            file.replace("\"1500\"", "1.0000001"),
            "pool.toml:19:10: USDC",
        ),
        (file.replace(&usdc_price, &sol_price), "another feed"),
        (
            file.replace(&USDC.mint.to_string(), &sol_price),
            "USDC's mint",
        ),
        (file.clone() + &seizable.entry("5"), "allow_issuer_powers"),
    ];
    for (file, message) in cases {
        user.write("pool.toml", file);
        user.run("pool create pool.toml -y").exits(1).says(message);
    }
    user.write("pool.toml", file);
    let declined = user.answering("pool create pool.toml", "n\n");
    declined.exits(1).prints("about 2999.999 shares");
    let dry = user.json("pool create pool.toml --dry-run");
    assert_eq!(dry["status"], "simulated");
    assert_eq!(user.lamports(net), before);
}

#[test]
fn depth_on_a_volatile_pair_with_old_prices_is_warned_of() {
    let user = User::new(&SHARED);
    let warns = |depth: u8, max_age: &str| {
        let file = sol_usdc().replace("max_age = 70", max_age);
        user.write("pool.toml", format!("depth = {depth}\n{file}"));
        let run = user.run("pool create pool.toml --dry-run").exits(0);
        run.stderr.contains("uamm simulate")
    };
    assert!(warns(2, "max_age = 70"));
    assert!(!warns(1, "max_age = 70"));
    assert!(!warns(2, "max_age = 10"));
}

#[test]
fn both_example_files_open_a_pool_with_no_warning() {
    let net = &*SHARED;
    let (user, usdt) = (User::new(net), known::by_symbol("USDT").unwrap());
    let like_it = net.create_mint(NewMint::spl(6));
    let like_it = net.account(&like_it.unwrap()).unwrap();
    net.set_account(&usdt.mint, like_it).unwrap();
    net.fund(&user.address, &usdt.mint, 1_000_000_000).unwrap();
    let feed = Feed {
        id: usdt.feed_id,
        account: uamm_sdk::address::price_account(&usdt.feed_id),
    };
    net.set_price(&feed, Price::new(1.0)).unwrap();
    for (name, value) in [("stable", "2000"), ("volatile", "3000")] {
        user.write("pool.toml", project_file(&format!("examples/{name}.toml")));
        let created = user.json("pool create pool.toml --yes");
        assert_eq!(created["warnings"].as_array().unwrap().len(), 0, "{name}");
        let shown = user.json(&format!("pool show {}", text(&created["pool"])));
        assert_eq!(shown["total_value"], value);
    }
}

#[test]
fn a_token_that_is_not_what_it_is_called_is_pointed_out() {
    let net = &*SHARED;
    let user = User::new(net);
    let false_usdc = Token::new(net, &user, "USDC", NewMint::spl(6), 1.0);
    let mispriced = Token {
        feed: USDC.feed,
        ..SOL.into()
    };
    let renamed = Token {
        symbol: "GOLD".into(),
        ..USDC.into()
    };
    let entries = [&false_usdc, &mispriced, &renamed].map(|token| token.entry("10"));
    let pool = user.create(&[HEADER, &entries.concat()].concat());
    let false_mint = format!("USDC here is mint {}, NOT", false_usdc.mint);
    let quote = user.run(&format!("quote 1 SOL USDC --pool {pool}"));
    let quote = quote.exits(0).prints(&false_usdc.mint.to_string());
    quote.says(&false_mint).says("SOL is priced by feed");
    let deposit = user.run(&format!("deposit 1 SOL --dry-run --pool {pool}"));
    deposit.exits(0).says("GOLD here is really USDC");
    let list = user.run(&format!("pool list --token {}", false_usdc.mint));
    list.exits(0).prints("USDC(?) SOL(?) GOLD(?)");
}

#[test]
fn a_live_hook_gives_a_creator_a_creators_hint() {
    let net = &*SHARED;
    let (user, mut world) = (User::new(net), World::new());
    let hooked = world.new_mint(6, Some(&[Extension::hook(Some(Extension::ISSUER))]));
    net.set_account(&hooked.mint, world.account(hooked.mint))
        .unwrap();
    let file = sol_usdc().replace(&USDC.mint.to_string(), &hooked.mint.to_string());
    user.write("pool.toml", file);
    let run = user
        .run("pool create pool.toml -y")
        .exits(1)
        .says("choose another");
    assert!(!run.stderr.contains("--forgo"), "{run}");
}
