//! `uamm pool watch`: every change and trouble is told, and told once.

mod delivery;
mod gaps;
mod troubles;

use anchor_lang::prelude::AccountMeta;
use anchor_lang::solana_program::bpf_loader_upgradeable::ID as LOADER;
use serde_json::{json, Value};
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_sdk::rpc::{Keypair, Signer};
use uamm_sdk::{instruction, Change, Instruction, Pubkey, PROGRAM_ID};

use crate::harness::{text, User};
use crate::swaps::life::{Life, ONE, START};

const NOTHING: [&str; 0] = [];

/// Someone with no key, who watches a pool.
struct Watcher {
    user: User,
    line: String,
}

impl Watcher {
    /// Takes a first look, which must find nothing.
    fn start(life: &Life, flags: &str) -> Self {
        let user = User::with(life.net.rpc_url(), Keypair::new());
        std::fs::remove_file(user.home.path().join(".config/solana/id.json")).unwrap();
        let line = format!(
            "pool watch {} --requests-per-second 1000 {flags}",
            life.pool.address
        );
        let watcher = Self { user, line };
        assert_eq!(watcher.events(""), NOTHING);
        life.net.advance_slots(1).unwrap();
        watcher
    }

    #[track_caller]
    fn look(&self, flags: &str) -> Vec<Value> {
        let line = format!("{} --once --output json {flags}", self.line);
        let lines = self.user.run(&line).exits(0).stdout;
        lines.lines().map(|it| it.parse().unwrap()).collect()
    }

    #[track_caller]
    fn events(&self, flags: &str) -> Vec<String> {
        events(&self.look(flags))
    }

    /// The message of the one alert that a look must give.
    #[track_caller]
    fn only(&self, event: &str) -> String {
        let alerts = self.look("");
        assert_eq!(events(&alerts), [event], "{alerts:?}");
        text(&alerts[0]["message"])
    }
}

fn events(alerts: &[Value]) -> Vec<String> {
    alerts.iter().map(|alert| text(&alert["event"])).collect()
}

/// A pool with no keeper, so that no lapse of its guard is told.
fn unguarded() -> Life {
    let mut life = Life::start();
    name_keeper(&mut life, &Pubkey::default());
    life
}

fn name_keeper(life: &mut Life, keeper: &Pubkey) {
    life.send(&[instruction::set_keeper(
        &life.pool,
        &life.manager.address,
        keeper,
    )]);
}

fn propose(life: &mut Life, change: Change) {
    let manager = life.manager.address;
    life.send(&[instruction::propose_changes(
        &life.pool,
        &manager,
        vec![change],
    )]);
}

fn hand_over(life: &mut Life) {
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
}

/// Writes the head of the account that holds the program's code, and returns its address.
fn edit_program(life: &Life, at: usize, bytes: &[u8]) -> Pubkey {
    let (address, _) = Pubkey::find_program_address(&[PROGRAM_ID.as_ref()], &LOADER);
    let mut account = life.net.account(&address).unwrap();
    account.data[at..][..bytes.len()].copy_from_slice(bytes);
    life.net.set_account(&address, account).unwrap();
    address
}

#[test]
fn a_proposal_is_told_when_it_is_made_matures_and_ends() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    life.send(&[life.sell(0, 1, ONE)]);
    propose(&mut life, Change::Fee { ppm: 50_000 });
    let alerts = watcher.look("");
    let [alert] = &alerts[..] else {
        panic!("{alerts:?}")
    };
    let words = "The manager made a proposal, which can be applied from 2030-01-01 01:00:00 UTC: \
                 fee_ppm from 3000 to 50000.";
    let expected = json!({
        "id": text(&alert["id"]), "pool": life.pool.address.to_string(), "event": "proposal_made",
        "time": START, "signature": text(&alert["signature"]), "message": words,
    });
    assert_eq!(*alert, expected);
    // It is replaced within its second, so the time from which it applies stays the same.
    propose(&mut life, Change::Depth(100));
    assert!(watcher
        .only("proposal_made")
        .contains("depth from 1 to 100"));
    life.wait(3_599);
    assert_eq!(watcher.events(""), NOTHING);
    life.wait(1);
    let run = watcher.user.run(&format!("{} --once", watcher.line));
    run.exits(0)
        .prints("2030-01-01 01:00:00 UTC  The timelock is over");
    assert_eq!(watcher.events(""), NOTHING);
    life.send(&[instruction::apply_matured(&life.pool)]);
    assert!(watcher
        .only("proposal_applied")
        .contains("depth from 1 to 100"));

    // A watch that starts late still hears of a proposal that is pending.
    propose(&mut life, Change::FixedTargets(true));
    assert_eq!(watcher.events("--state late.json"), ["proposal_made"]);
    life.wait(8 * 86_400);
    let whole = ["proposal_made", "proposal_matured", "proposal_lapsed"];
    assert_eq!(watcher.events(""), whole);
    assert_eq!(watcher.events(""), NOTHING);
}

#[test]
fn what_happened_while_it_was_stopped_is_told_in_order_and_once() {
    let mut life = unguarded();
    let authority = [&[1], life.trader.pubkey().as_ref()].concat();
    let code = edit_program(&life, 12, &authority);
    let watcher = Watcher::start(&life, "");
    let blind = Proxy::start(life.net.rpc_url(), |call| match call.method.as_str() {
        "getSignaturesForAddress" => Fate::Error(-32011),
        _ => Fate::Forward,
    });
    let blind = format!("--state blind.json --patience 0 -u {}", blind.url());
    assert_eq!(watcher.events(&blind), ["history_missing"]);
    life.net.advance_slots(1).unwrap();

    let thief = Pubkey::new_unique();
    name_keeper(&mut life, &thief);
    name_keeper(&mut life, &Pubkey::default());
    propose(&mut life, Change::Depth(50));
    life.send(&[instruction::cancel_settings(
        &life.pool,
        &life.manager.address,
    )]);
    hand_over(&mut life);
    life.wait(1);
    life.change_fee(9_000);
    life.send(&[instruction::set_paused(
        &life.pool,
        &life.manager.address,
        true,
        false,
    )]);
    hand_over(&mut life);
    let accounts = vec![
        AccountMeta::new(code, false),
        AccountMeta::new_readonly(life.trader.pubkey(), true),
        AccountMeta::new_readonly(thief, false),
    ];
    life.send(&[Instruction::new_with_bytes(LOADER, &[4, 0, 0, 0], accounts)]);

    let alerts = watcher.look("");
    let expected =
        "keeper_changed keeper_changed proposal_made proposal_cancelled manager_proposed \
                    manager_changed proposal_made proposal_matured proposal_applied pause_changed \
                    manager_proposed manager_changed upgrade_authority_changed";
    assert_eq!(events(&alerts).join(" "), expected);
    for alert in &alerts {
        let is_signed = alert["event"] != "proposal_matured";
        assert_eq!(alert["signature"].is_string(), is_signed, "{alert}");
    }
    assert_eq!(
        alerts[0]["message"],
        format!("The keeper changed from nobody to {thief}.")
    );
    assert_eq!(
        [&alerts[0]["time"], &alerts[8]["time"]],
        [START, START + 3_601]
    );
    assert!(text(&alerts[8]["message"]).contains("fee_ppm from 3000 to 9000"));
    assert!(text(&alerts[12]["message"]).contains(&format!("to {thief}")));
    assert_eq!(watcher.events(""), NOTHING);

    // With no history, what still stands is told all the same, and not again once there is one.
    let standing = [
        "proposal_applied",
        "manager_changed",
        "pause_changed",
        "upgrade_authority_changed",
    ];
    assert_eq!(watcher.events(&blind), standing);
    assert_eq!(watcher.events("--state blind.json"), NOTHING);

    edit_program(&life, 4, &3u64.to_le_bytes());
    assert!(watcher.only("program_upgraded").contains("in slot 3"));
}

#[test]
fn a_change_that_the_node_lists_late_is_not_told_again() {
    let mut life = unguarded();
    let watcher = Watcher::start(&life, "");
    let late = Proxy::start(life.net.rpc_url(), |call| match call.method.as_str() {
        "getSignaturesForAddress" => Fate::Result(json!([])),
        _ => Fate::Forward,
    });
    name_keeper(&mut life, &Pubkey::new_unique());
    propose(&mut life, Change::Depth(50));
    let seen = watcher.events(&format!("-u {}", late.url()));
    assert_eq!(seen, ["proposal_made", "keeper_changed"]);
    assert_eq!(watcher.events(""), NOTHING);
}

#[test]
fn wrong_input_and_a_state_that_is_not_its_own_are_refused() {
    let life = unguarded();
    let watcher = Watcher::start(&life, "--state mine.json");
    let (user, pool) = (&watcher.user, life.pool.address);
    user.write("notes.txt", "my notes");
    for (line, words) in [
        (format!("{}", life.trader.pubkey()), "is not a pool"),
        (
            format!("{} --state mine.json", Pubkey::new_unique()),
            "another pool",
        ),
        (
            format!("{pool} --state notes.txt"),
            "is not a watch's state",
        ),
        (format!("{pool} --state no/such.json"), "cannot write"),
        (format!("{pool} --webhook hooks/secret"), "http or https"),
    ] {
        let run = user.run(&format!("pool watch {line} --requests-per-second 1000"));
        assert!(!run.exits(1).says(words).stderr.contains("secret"));
    }
    let kept = std::fs::read_to_string(user.home.path().join("notes.txt"));
    assert_eq!(kept.unwrap(), "my notes");
}
