//! What happens between two looks, with a node that lists it late or not at once.

use serde_json::{json, Value};
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_sdk::{instruction, Change, Pubkey};

use super::{events, name_keeper, propose, unguarded, Watcher, NOTHING};
use crate::harness::text;
use crate::swaps::life::{Life, START};

/// A node that meets each request for a history so.
fn listing(life: &Life, fate: Fate) -> Proxy {
    Proxy::start(life.net.rpc_url(), move |call| match call.method.as_str() {
        "getSignaturesForAddress" => fate.clone(),
        _ => Fate::Forward,
    })
}

fn story(alerts: &[Value]) -> String {
    events(alerts).join(" ").replace("proposal_", "")
}

#[test]
fn a_proposal_that_a_stranger_applies_is_told_though_it_undoes_the_last() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    life.change_fee(9_000);
    life.propose_fee(3_000);
    life.send(&[instruction::apply_matured(&life.pool)]);
    let alerts = watcher.look("");
    assert_eq!(story(&alerts), "made matured applied made matured applied");
    let words = "A proposal was applied: fee_ppm from 9000 to 3000.";
    assert_eq!(alerts[5]["message"], words);
    assert_eq!(watcher.events(""), NOTHING);
}

#[test]
fn proposals_take_their_places_among_changes_of_keys() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    life.propose_fee(9_000);
    life.send(&[instruction::apply_matured(&life.pool)]);
    propose(&mut life, Change::Depth(50));
    life.wait(10);
    name_keeper(&mut life, &Pubkey::new_unique());
    life.wait(4_000);
    name_keeper(&mut life, &Pubkey::default());
    let alerts = watcher.look("");
    let expected = "made matured applied made keeper_changed matured keeper_changed";
    assert_eq!(story(&alerts), expected);
    let seconds = alerts.iter().map(|it| it["time"].as_i64().unwrap() - START);
    let expected = [0, 3_600, 3_600, 3_600, 3_610, 7_200, 7_610];
    assert_eq!(seconds.collect::<Vec<_>>(), expected);
    assert!(text(&alerts[2]["message"]).contains("fee_ppm from 3000 to 9000"));
    assert_eq!(watcher.events(""), NOTHING);
}

#[test]
fn an_ending_that_is_listed_late_does_not_end_the_next_proposal() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    let late = listing(&life, Fate::Result(json!([])));
    propose(&mut life, Change::Depth(50));
    watcher.only("proposal_made");
    // The next proposal comes in the second of the cancellation, and then in a later one.
    for (pause, depth) in [(0, 60), (1, 70)] {
        life.wait(1);
        let cancel = instruction::cancel_settings(&life.pool, &life.manager.address);
        life.send(&[cancel]);
        life.wait(pause);
        propose(&mut life, Change::Depth(depth));
        let seen = watcher.events(&format!("-u {}", late.url()));
        assert_eq!(seen, ["proposal_made"]);
        assert_eq!(watcher.events(""), NOTHING);
    }
    let cancel = instruction::cancel_settings(&life.pool, &life.manager.address);
    life.send(&[cancel]);
    let words = "The proposal was cancelled: depth from 1 to 70.";
    assert_eq!(watcher.only("proposal_cancelled"), words);
}

#[test]
fn a_change_that_was_undone_is_told_though_it_is_listed_forty_seconds_late() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    let late = listing(&life, Fate::Result(json!([])));
    name_keeper(&mut life, &Pubkey::new_unique());
    name_keeper(&mut life, &Pubkey::default());
    life.net.advance_slots(40_000 / 200).unwrap();
    assert_eq!(watcher.events(&format!("-u {}", late.url())), NOTHING);
    assert_eq!(watcher.events(""), ["keeper_changed"; 2]);
}

#[test]
fn a_history_that_fails_is_tried_again_until_patience_ends() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    let node = listing(&life, Fate::Http(403, json!("closed")));
    let failing = format!("-u {}", node.url());
    let fails = || {
        let run = watcher
            .user
            .run(&format!("{} --once {failing}", watcher.line));
        assert_eq!(run.exits(1).says("the history cannot be read").stdout, "");
    };
    name_keeper(&mut life, &Pubkey::new_unique());
    name_keeper(&mut life, &Pubkey::default());
    life.net.advance_slots(400).unwrap();
    fails();
    assert_eq!(watcher.events(""), ["keeper_changed"; 2]);

    propose(&mut life, Change::Depth(50));
    fails();
    life.wait(60);
    assert_eq!(story(&watcher.look(&failing)), "history_missing made");
}
