//! The rent that a pool's first record pays.

use solana_signer::Signer;
use uamm_client_tests::proxy::{Call, Fate};
use uamm_sdk::{address, History, Pubkey, PROGRAM_ID};

use crate::daemon::Daemon;
use crate::file::{keeper_file, FIXED_POLICY};
use crate::post;
use crate::rig::{swallow, Rig, LAMPORTS, LIFE, USUAL_KEYS};

/// Two years of rent at 3,480 lamports a byte, where an account has 128 bytes beside its data.
const RENT: u64 = (History::LEN as u64 + 128) * 3_480 * 2;

fn lose_records(call: &Call) -> Fate {
    match post::decode(&call.params) {
        Some(_) => Fate::Forward,
        None => swallow(call),
    }
}

/// How many records have reached the node.
fn records(rig: &Rig) -> usize {
    let sent = rig.node.proxy.calls("sendTransaction");
    let is_record = |call: &&Call| post::decode(&call.params).is_none();
    sent.iter().filter(is_record).count()
}

fn has_history(rig: &Rig, pool: &Pubkey) -> bool {
    let history = address::history(&PROGRAM_ID, pool);
    rig.net.account(&history).is_some()
}

/// A daemon of two pools that have no history.
fn two_pools(rig: &Rig) -> (Daemon, [Pubkey; 2]) {
    let other = rig.net.open_demo_pool().unwrap();
    rig.set_guard(&other, &rig.key.pubkey(), LIFE);
    let (rpc, pools) = ([rig.node.proxy.url()], [rig.pool.address, other.address]);
    let file = keeper_file(USUAL_KEYS, &rpc, &rig.exchanges, &pools, FIXED_POLICY);
    (rig.start_with(file, &[]), pools)
}

#[test]
fn rent_is_counted_once_however_often_its_record_is_lost() {
    let rig = Rig::new();
    rig.node.behave(lose_records);
    let daemon = rig.guarding();
    for tries in 1..=3 {
        daemon.until("a record", || records(&rig) >= tries);
        if tries == 3 {
            rig.node.behave(|_| Fate::Forward);
        }
        rig.net.advance_time(60).unwrap();
    }
    daemon.until("the history", || has_history(&rig, &rig.pool.address));
    let used = || LAMPORTS - daemon.metric("uamm_keeper_budget_left_lamports") as u64;
    daemon.until("the rent in the budget", || used() >= RENT);
    assert!(used() < RENT * 3 / 2, "{} for a rent of {RENT}", used());
}

#[test]
fn a_key_that_can_spare_one_rent_pays_only_one() {
    let rig = Rig::new();
    let key = rig.key.pubkey();
    let mut account = rig.net.account(&key).unwrap();
    account.lamports = RENT * 5 / 2;
    rig.net.set_account(&key, account).unwrap();
    let (daemon, pools) = two_pools(&rig);
    daemon.until("an end to both first records", || {
        has_history(&rig, &pools[1]) || daemon.log().contains("is over half of what")
    });
    assert_eq!(pools.map(|pool| has_history(&rig, &pool)), [true, false]);
    assert!(rig.net.account(&key).unwrap().lamports > RENT);
}

#[test]
fn a_first_record_that_can_no_longer_land_holds_up_no_other() {
    let rig = Rig::new();
    rig.node.behave(lose_records);
    let (daemon, pools) = two_pools(&rig);
    daemon.until("a record", || records(&rig) > 0);
    rig.set_guard(&rig.pool, &Pubkey::new_unique(), LIFE);
    daemon.health_is(503, "this key is not its keeper");
    rig.node.behave(|_| Fate::Forward);
    rig.net.advance_time(121).unwrap();
    daemon.until("the other's history", || has_history(&rig, &pools[1]));
}
