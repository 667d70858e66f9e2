//! `uamm swaps`: the trades that were made, and nothing else.

pub mod life;
mod nodes;

use std::collections::VecDeque;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde_json::json;
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_sdk::rpc::Signer;
use uamm_sdk::LiquidityOrder::{AddLiquidity, AddProportional, RemoveLiquidity, RemoveOne};
use uamm_sdk::{address, instruction, Order, Pubkey};

use crate::harness::{User, LAMPORTS};
use life::{Life, Made, ONE, START};

const ALL: &str = "--since 2029-12-31 --requests-per-second 1000";

fn deposit(amounts: [u64; 3]) -> uamm_sdk::LiquidityOrder {
    AddLiquidity {
        amounts: amounts.into(),
        min_shares: 0,
    }
}

fn withdraw_as(asset: u8) -> uamm_sdk::LiquidityOrder {
    RemoveOne {
        shares: 5 * ONE,
        asset,
        min_out: 0,
    }
}

/// Fourteen trades of every kind, among all else that moves a vault.
fn busy() -> Life {
    let mut life = Life::start();
    let trader = life.trader.pubkey();
    life.send(&[life.sell(0, 1, 100 * ONE)]);
    life.send(&[life.liquidity(deposit([300 * ONE, 0, 0]))]);
    life.send(&[life.liquidity(AddProportional {
        shares: 30 * ONE,
        max_amounts: vec![u64::MAX; 3],
    })]);
    life.wait(5);
    let (amount_out, max_in) = (7 * ONE, u64::MAX);
    life.send(&[life.order(1, 0, Order::ExactOut { amount_out, max_in })]);
    let (amount_in, min_out) = (ONE, 2 * ONE);
    let refused = life.order(0, 1, Order::ExactIn { amount_in, min_out });
    let failed = life
        .net
        .send(&[life.sell(1, 0, ONE), refused], &[&life.trader]);
    assert!(failed.unwrap().error.is_some());
    // These leave the vaults nearly as they were, and two of them are alike.
    life.send(&[
        life.sell(0, 1, ONE),
        life.sell(1, 0, 2 * ONE),
        life.sell(0, 1, ONE),
    ]);
    life.send(&[life.liquidity(withdraw_as(1))]);
    // This moves the vaults as a swap would.
    life.send(&[
        life.liquidity(deposit([5 * ONE, 0, 0])),
        life.liquidity(withdraw_as(1)),
    ]);
    life.send(&[
        life.liquidity(deposit([0, 50 * ONE, 0])),
        life.sell(0, 1, 3 * ONE),
    ]);
    life.wait(5);
    life.send(&[
        life.sell(2, 1, 10 * ONE),
        life.sell(2, 1, 30 * ONE),
        life.sell(1, 2, 9 * ONE),
    ]);
    life.send(&[life.routed(40 * ONE)]);
    life.send_through_table(life.sell(1, 0, 11 * ONE));
    let (token, asset) = (anchor_spl::token::ID, life.pool.assets[0]);
    let source = address::token_account(&trader, &asset.mint, &token);
    let gift = anchor_spl::token::spl_token::instruction::transfer;
    life.send(&[gift(&token, &source, &asset.vault, &trader, &[], ONE).unwrap()]);
    let collect = format!("pool collect-fees {} -y", life.pool.address);
    life.manager.json(&collect);
    life.change_fee(500);
    life.send(&[life.sell(0, 2, 20 * ONE)]);
    life.send(&[life.post(1, 20)]);
    life.guarded = true;
    life.send(&[life.sell(1, 0, 1_234_567)]);
    life.send(&[life.sell(0, 1, 8 * ONE)]);
    life.send(&[life.liquidity(RemoveLiquidity {
        shares: 20 * ONE,
        min_amounts: vec![0; 3],
        forgo: 0,
    })]);
    assert_eq!(life.made.len(), 14);
    life
}

/// The swaps between two of the tokens, as the export of two vaults knows them.
fn between(life: &Life, pair: [usize; 2]) -> Vec<Made> {
    let mints = pair.map(|index| life.pool.assets[index].mint);
    let is_of_pair = |made: &&Made| mints.contains(&made.sold.0) && mints.contains(&made.bought.0);
    let bare = |made: &Made| Made {
        trader: life.trader.pubkey(),
        terms: None,
        ..made.clone()
    };
    life.made.iter().filter(is_of_pair).map(bare).collect()
}

/// A node whose log of each of these transactions was cut short.
fn cutting(url: &str, is_cut: impl Fn(&str) -> bool + Send + Sync + 'static) -> Proxy {
    Proxy::start(url, move |call| {
        match call.method == "getTransaction" && call.params[0].as_str().is_some_and(&is_cut) {
            true => Fate::Edit(|it| it["meta"]["logMessages"] = json!(["Log truncated"])),
            false => Fate::Forward,
        }
    })
}

#[test]
fn a_busy_pool_gives_exactly_its_trades() {
    let life = busy();
    let (url, pool) = (life.net.rpc_url(), life.pool.address);

    // A node that gives short pages, takes 20 requests a second, and refuses a few more besides.
    let taken = Mutex::new(VecDeque::new());
    let node = Proxy::start(url, move |call| {
        let mut taken = taken.lock().unwrap();
        taken.retain(|at: &Instant| at.elapsed() < Duration::from_millis(500));
        if taken.len() >= 10 || call.number % 13 == 5 {
            return Fate::TooManyRequests;
        }
        taken.push_back(Instant::now());
        match call.method.as_str() {
            "getSignaturesForAddress" => {
                Fate::Edit(|page| page.as_array_mut().unwrap().truncate(9))
            }
            _ => Fate::Forward,
        }
    });
    let flags = format!("{pool} --since 2029-12-31 --requests-per-second 50");
    let (summary, rows) = life.export(&node.url(), &flags);
    assert_eq!(rows, life.made);
    // 100 A at a fee of 0.3%, a quarter of which is the manager's.
    assert_eq!(rows[0].terms, Some((300_000, 75_000, false)));
    let vaults = life.pool.assets().iter().map(|it| it.vault.to_string());
    let vaults: Vec<_> = vaults.collect();
    let expected = json!({
        "file": "swaps.csv", "vaults": vaults, "swaps": 14, "first_time": START,
        "last_time": START + 3_610, "complete": true, "unclear": [], "warnings": [],
    });
    assert_eq!(summary, expected);
    let home = life.manager.home.path();
    let file = std::fs::read_to_string(home.join("swaps.csv")).unwrap();
    assert!(file.contains(",\"'=1,2\",9.9,"), "{file}");
    assert!(!home.join("swaps.csv.partial").exists());

    let (made, whole) = (life.made.clone(), format!("{pool} {ALL}"));
    let cut = cutting(url, move |name| made.iter().any(|it| it.signature == name));
    assert_eq!(life.export(&cut.url(), &whole).1, life.made);
    // With no log at all, the fee before its change is not known, and is not guessed.
    let (summary, rows) = life.export(&cutting(url, |_| true).url(), &whole);
    let mut expected = life.made.clone();
    expected[..11].iter_mut().for_each(|made| made.terms = None);
    assert_eq!(rows, expected);
    assert!(summary["warnings"].to_string().contains("empty for 11"));

    let (summary, rows) = life.export(url, &format!("{} {} {ALL}", vaults[1], vaults[0]));
    assert_eq!(rows, between(&life, [0, 1]));
    assert_eq!(summary["complete"], true);
    assert_eq!(summary["unclear"].as_array().unwrap().len(), 1);
    let (_, rows) = life.export(url, &format!("{} {} {ALL}", vaults[1], vaults[2]));
    assert_eq!(rows, between(&life, [1, 2]));
    // To another deployment, this is another program's pool.
    let other = format!("{pool} {ALL} --program-id {}", Pubkey::new_unique());
    assert_eq!(life.export(url, &other).1, between(&life, [0, 1]));

    let part = format!(
        "{pool} --requests-per-second 1000 --since {} --until {}",
        START + 5,
        START + 10
    );
    assert_eq!(life.export(url, &part).1, life.made[1..6]);
}

#[test]
fn a_swap_is_guarded_exactly_where_the_program_found_a_live_post() {
    let mut life = Life::start();
    let swap = |life: &mut Life, expected: bool| {
        let snapshot = life.net.snapshot(&life.pool.address).unwrap();
        assert_eq!(snapshot.guarded_until().is_some(), expected);
        life.guarded = expected;
        life.send(&[life.sell(0, 1, ONE)]);
    };
    for sequence in 1..=30 {
        life.send(&[life.post(sequence, 20)]);
    }
    life.wait(20);
    swap(&mut life, true);
    life.wait(1);
    swap(&mut life, false);
    // A post that lands late changes nothing, whether it is live or not.
    life.send(&[life.post(32, 10)]);
    life.send(&[life.post(31, -1)]);
    swap(&mut life, true);
    life.send(&[life.post(34, -1)]);
    life.send(&[life.post(33, 10)]);
    swap(&mut life, false);
    life.send(&[life.sell(0, 1, ONE), life.post(35, 10)]);
    swap(&mut life, true);
    let next = life.net.wallet(LAMPORTS).unwrap();
    life.send(&[instruction::set_keeper(
        &life.pool,
        &life.manager.address,
        &next.pubkey(),
    )]);
    life.keeper = next;
    swap(&mut life, false);
    life.guarded = true;
    life.send(&[life.post(1, 10), life.sell(0, 1, ONE)]);
    let (url, pool) = (life.net.rpc_url(), life.pool.address);
    assert_eq!(life.export(url, &format!("{pool} {ALL}")).1, life.made);
}

#[test]
fn most_posts_go_unread() {
    let mut life = Life::start();
    for sequence in 1..=60 {
        life.send(&[life.post(sequence, 20)]);
    }
    life.guarded = true;
    life.send(&[life.sell(0, 1, ONE)]);
    let node = Proxy::start(life.net.rpc_url(), |_| Fate::Forward);
    let flags = format!("{} {ALL}", life.pool.address);
    assert_eq!(life.export(&node.url(), &flags).1, life.made);
    assert!(node.calls("getTransaction").len() < 20);
}

#[test]
fn a_fee_from_before_the_start_is_found_under_an_earlier_manager() {
    let mut life = Life::start();
    life.change_fee(1_000);
    let next = User::new(&life.net);
    life.send(&[instruction::propose_manager(
        &life.pool,
        &life.manager.address,
        &next.address,
    )]);
    life.manager = next;
    life.send(&[instruction::accept_manager(
        &life.pool,
        &life.manager.address,
    )]);
    life.wait(1_000);
    let since = life.net.now();
    life.send(&[life.sell(0, 1, 10 * ONE)]);
    // Anyone can apply a proposal, in a transaction that names neither a manager nor a vault.
    life.propose_fee(2_000);
    life.send(&[instruction::apply_matured(&life.pool)]);
    life.fee_ppm = 2_000;
    life.send(&[life.sell(0, 1, 10 * ONE)]);
    let flags = format!(
        "{} --since {since} --requests-per-second 1000",
        life.pool.address
    );
    let (_, rows) = life.export(life.net.rpc_url(), &flags);
    assert_eq!(rows, life.made);
    assert_eq!(rows[0].terms, Some((10_000, 2_500, false)));
    assert_eq!(rows[1].terms, Some((20_000, 5_000, false)));
}

#[test]
fn wrong_input_is_refused_and_no_file_is_lost() {
    let life = Life::start();
    let (user, pool, [a, b]) = (
        &life.manager,
        life.pool.address,
        [0, 1].map(|at| life.pool.assets[at]),
    );
    let own = address::token_account(&user.address, &a.mint, &anchor_spl::token::ID);
    for (line, code, words) in [
        (
            format!("{pool} --since 01/02/2030"),
            2,
            "such as 2025-08-16",
        ),
        (
            format!("{pool} --since 1h --until 2h"),
            1,
            "later than --since",
        ),
        (
            format!("{pool} --since 1h --requests-per-second 0"),
            2,
            "--requests-per-second",
        ),
        (
            format!("{} {ALL}", Pubkey::new_unique()),
            1,
            "was not found",
        ),
        (
            format!("{} {ALL}", a.vault),
            1,
            "give the pool's other vault",
        ),
        (format!("{} {ALL}", user.address), 1, "give its two vaults"),
        (
            format!("{} {} {ALL}", a.vault, b.mint),
            1,
            "is not a token account",
        ),
        (
            format!("{} {own} {ALL}", a.vault),
            1,
            "give one of each token",
        ),
        (format!("{pool} {ALL} --out pool.toml"), 1, "--overwrite"),
        (
            format!("{pool} {ALL} --out no/such.csv"),
            1,
            "cannot write no/such.csv",
        ),
    ] {
        user.run(&format!("swaps {line}")).exits(code).says(words);
    }
    user.write("swaps.csv.partial", "my notes\n");
    let run = user.run(&format!("swaps {pool} {ALL}"));
    run.exits(1).says("delete it, or give --out");
    let kept = std::fs::read_to_string(user.home.path().join("swaps.csv.partial"));
    assert_eq!(kept.unwrap(), "my notes\n");
    let run = user.run(&format!("swaps {pool} {ALL} --out none.csv"));
    run.exits(0).prints("There was no swap");
}
