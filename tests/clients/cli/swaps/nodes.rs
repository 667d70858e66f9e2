//! Exports that are interrupted, and nodes that lack a part of the history.

use std::collections::HashSet;
use std::io::Write;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serde_json::{json, Value};
use uamm_client_tests::proxy::{Fate, Proxy};

use super::life::{Life, ONE};
use super::{between, ALL};

fn with_swaps(count: u64) -> Life {
    let mut life = Life::start();
    for amount in 1..=count {
        life.send(&[life.sell(0, 1, amount * ONE), life.sell(1, 0, ONE)]);
        life.wait(1);
    }
    life
}

fn asked(node: &Proxy) -> Vec<String> {
    let calls = node.calls("getTransaction");
    calls.iter().map(|it| it.params[0].to_string()).collect()
}

#[test]
fn a_killed_export_resumes_and_keeps_to_its_rate() {
    let life = with_swaps(20);
    let (stalled, has_stalled) = mpsc::channel();
    let first = Proxy::start(life.net.rpc_url(), move |call| {
        if call.method != "getTransaction" || call.number < 6 {
            return Fate::Forward;
        }
        let _ = stalled.send(());
        Fate::Stall
    });
    let (user, pool) = (&life.manager, life.pool.address);
    let line = format!("swaps {pool} {ALL} -u {}", first.url());
    let mut child = user.command(&line).spawn().unwrap();
    has_stalled.recv_timeout(Duration::from_secs(120)).unwrap();
    user.run(&line).exits(1).says("another export is writing");
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!user.home.path().join("swaps.csv").exists());
    let partial = user.home.path().join("swaps.csv.partial");
    let kept = std::fs::read_to_string(&partial).unwrap().lines().count() - 1;
    assert!(kept >= 4, "{kept}");
    let mut torn = std::fs::File::options().append(true).open(partial).unwrap();
    torn.write_all(b"\n[\"5Kd\xff").unwrap();

    let second = Proxy::start(life.net.rpc_url(), |_| Fate::Forward);
    let (started, flags) = (
        Instant::now(),
        format!("{pool} --since 2029-12-31 --requests-per-second 20"),
    );
    assert_eq!(life.export(&second.url(), &flags).1, life.made);
    let (before, after) = (asked(&first), asked(&second));
    let requests = after.len() + second.calls("getSignaturesForAddress").len();
    assert!(started.elapsed() >= Duration::from_millis(50) * requests as u32);
    assert_eq!(after.len(), HashSet::<_>::from_iter(&after).len());
    let spared = before[..6].iter().filter(|it| !after.contains(it));
    assert_eq!(spared.count(), kept);
}

#[test]
fn a_node_that_lacks_history_is_never_taken_for_a_quiet_pool() {
    let life = with_swaps(3);
    let (user, url, pool) = (&life.manager, life.net.rpc_url(), life.pool.address);
    let lost = life.made[2].signature.clone();
    let node = Proxy::start(url, move |call| match call.params[0] == *lost {
        true => Fate::Result(Value::Null),
        false => Fate::Forward,
    });
    let run = user.run(&format!("swaps {pool} {ALL} --timeout 9 -u {}", node.url()));
    run.exits(1).says("has no record of").says("resumes");
    assert!(!user.home.path().join("swaps.csv").exists());

    let pruned = Proxy::start(url, |call| match call.method.as_str() {
        "getSignaturesForAddress" if call.params[1]["before"].is_string() => {
            Fate::Result(json!([]))
        }
        "getSignaturesForAddress" => Fate::Edit(|page| page.as_array_mut().unwrap().truncate(2)),
        _ => Fate::Forward,
    });
    let (summary, rows) = life.export(&pruned.url(), &format!("{pool} {ALL}"));
    assert_eq!(rows, life.made[2..]);
    assert_eq!(summary["complete"], false);
    assert!(summary["warnings"].to_string().contains("does not reach"));

    // Old records have no heights for their calls.
    let old = Proxy::start(url, |call| match (call.method.as_str(), call.number) {
        ("getSignaturesForAddress", 0) => Fate::Error(-32019),
        ("getTransaction", _) => Fate::Edit(|transaction| {
            let inner = transaction["meta"]["innerInstructions"].as_array_mut();
            let calls = inner.into_iter().flatten();
            let calls = calls.flat_map(|it| it["instructions"].as_array_mut().unwrap());
            calls.for_each(|call| call["stackHeight"] = Value::Null);
        }),
        _ => Fate::Forward,
    });
    let [a, b] = [0, 1].map(|index| life.pool.assets[index].vault);
    let (_, rows) = life.export(&old.url(), &format!("{a} {b} {ALL}"));
    assert_eq!(rows, between(&life, [0, 1]));
}
