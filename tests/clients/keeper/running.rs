//! The budget, history, stops, restarts and standbys.

use solana_signer::Signer;
use uamm_client_tests::proxy::Fate;
use uamm_exchanges::{Exchange, State};
use uamm_localnet::SOL;
use uamm_sdk::{address, decode_history, instruction, GuardQuote, Pubkey, PROGRAM_ID};

use crate::file::{keeper_file, FIXED_POLICY};
use crate::rig::{exchanges, swallow, Node, Rig, LAMPORTS, LIFE, USUAL_KEYS};

#[test]
fn a_spent_budget_withdraws_the_guard_and_is_not_passed() {
    let rig = Rig::new();
    let keys = USUAL_KEYS.replace("sol = 1", "sol = 0.0001");
    let daemon = rig.start_with(rig.file(&keys, FIXED_POLICY), &[]);
    rig.is_guarded_at(&daemon, 150.0);
    let mut price = 150.0;
    daemon.until("the end of the budget", || {
        price = 300.5 - price;
        rig.exchanges.set_price("SOL", price);
        daemon.log().contains("the daily budget is spent")
    });
    rig.is_withdrawn(&daemon, "the daily budget is spent");
    let spent = rig.spent();
    assert!((10_000..=100_000).contains(&spent), "{spent}");
    // The history's rent is far beyond this budget.
    daemon.says("cannot record history");
}

#[test]
fn each_pool_is_guarded_and_gets_an_entry_each_hour() {
    let rig = Rig::new();
    let other = rig.net.open_demo_pool().unwrap();
    rig.set_guard(&other, &rig.key.pubkey(), 10);
    let pools = [rig.pool.address, other.address];
    let file = keeper_file(
        USUAL_KEYS,
        &[rig.node.proxy.url()],
        &rig.exchanges,
        &pools,
        "",
    );
    let daemon = rig.start_with(file, &[]);
    daemon.health_is(200, &format!("{} guarded", other.address));
    assert_eq!(rig.exchanges.subscriptions(Exchange::Bybit), 3);
    let entries = |pool: &Pubkey| {
        let history = address::history(&PROGRAM_ID, pool);
        let account = rig.net.account(&history);
        account.map_or(0, |account| {
            decode_history(history, &account.data).unwrap().hourly_count
        })
    };
    for hour in 1..=2 {
        daemon.until("an entry", || {
            pools.iter().all(|pool| entries(pool) == hour)
        });
        rig.net.advance_time(3_600).unwrap();
    }
    // With the default policy, after the clock has jumped.
    daemon.until("both guards", || {
        let is_right = |guard: Vec<(f64, f64)>| (149.5..150.0).contains(&guard[0].0);
        (pools.iter()).all(|pool| rig.guard_of(pool).is_some_and(is_right))
    });
}

#[test]
fn a_signal_withdraws_the_guard_and_a_killed_daemon_lets_it_expire() {
    let rig = Rig::new();
    for signal in ["TERM", "INT"] {
        let (code, log) = rig.guarding().end(Some(signal));
        assert_eq!(
            (code, rig.guard_of(&rig.pool.address)),
            (Some(0), None),
            "{log}"
        );
        assert!(log.contains("cancelling the post"), "{log}");
    }
    rig.guarding().end(Some("KILL"));
    // Nor does a pool that has run out of numbers keep it from starting.
    let mut account = rig.net.account(&rig.pool.address).unwrap();
    let sequence = 8 + std::mem::offset_of!(uamm_sdk::Pool, guard_sequence);
    account.data[sequence..][..8].fill(0xFF);
    rig.net.set_account(&rig.pool.address, account).unwrap();
    rig.net.advance_time(u32::from(LIFE) + 1).unwrap();
    assert_eq!(rig.guard_of(&rig.pool.address), None);
    rig.exchanges.set_price("SOL", 151.0);
    let daemon = rig.start_with(rig.file(USUAL_KEYS, FIXED_POLICY), &[]);
    rig.is_guarded_at(&daemon, 151.0);
}

#[test]
fn a_standby_that_fails_leaves_the_other_guarding() {
    let rig = Rig::new();
    let first = rig.guarding();
    let (own, node) = (exchanges(), Node::new(&rig.net));
    let (rpc, pools) = ([node.proxy.url()], [rig.pool.address]);
    let state = rig.folder.path().join("standby.json");
    let standby = rig.start_with(
        keeper_file(USUAL_KEYS, &rpc, &own, &pools, FIXED_POLICY),
        &["--state", state.to_str().unwrap()],
    );
    standby.health_is(200, "guarded");

    // What the standby sends from now on is held up on its way.
    node.behave(swallow);
    let all = |state| Exchange::ALL.map(|exchange| own.set_state(exchange, state));
    all(State::Down);
    let latest = || {
        node.posts()
            .into_iter()
            .map(|(_, post)| post)
            .max_by_key(|post| post.sequence)
    };
    standby.until("a withdrawal", || {
        latest().is_some_and(|post| post.expires == 0)
    });
    let withdrawal = latest().unwrap();
    let has_own_post = || {
        node.posts()
            .iter()
            .any(|(_, post)| post.sequence + 1 == withdrawal.sequence)
    };
    standby.until("the post that it ends", has_own_post);
    rig.follows(&first, 151.0);
    let (sequence, quotes) = (withdrawal.sequence, withdrawal.quotes.clone());
    let late = instruction::post_guard(&rig.state(), &rig.key.pubkey(), sequence, 0, quotes);
    rig.send(&[late], &rig.key);
    assert!(rig.state().guard_sequence > sequence);
    rig.is_guarded_at(&first, 151.0);

    node.behave(|_| Fate::Forward);
    first.end(Some("KILL"));
    own.set_price("SOL", 153.0);
    all(State::Up);
    rig.is_guarded_at(&standby, 153.0);
}

#[test]
fn it_follows_the_pool_through_other_clocks_and_other_keepers() {
    let rig = Rig::new();
    let (daemon, key) = (rig.guarding(), rig.key.pubkey());
    let withdraw_with = |sequence| {
        let quote = GuardQuote {
            bid: 1,
            ask: 1,
            exponent: 0,
        };
        let post = instruction::post_guard(&rig.state(), &key, sequence, 0, vec![quote; 3]);
        rig.send(&[post], &rig.key);
    };
    // As from a standby whose clock is a year ahead.
    withdraw_with(rig.state().guard_sequence + 365 * 86_400_000_000);
    rig.is_guarded_at(&daemon, SOL.price);
    rig.net.set_time(rig.net.now() - 600).unwrap();
    rig.is_guarded_at(&daemon, SOL.price);

    // It passes the last of the numbers, if it must, and starts them again.
    for sequence in [u64::MAX, u64::MAX / 2] {
        withdraw_with(sequence);
        daemon.until("new numbers", || rig.state().guard_sequence < 1 << 62);
        rig.is_guarded_at(&daemon, SOL.price);
    }
    rig.set_guard(&rig.pool, &Pubkey::new_unique(), LIFE);
    daemon.health_is(503, "this key is not its keeper");
    rig.set_guard(&rig.pool, &key, 20);
    rig.is_guarded_at(&daemon, SOL.price);

    let mut account = rig.net.account(&key).unwrap();
    account.lamports = 1_900_000;
    rig.net.set_account(&key, account).unwrap();
    daemon.health_is(503, "under 0.002 SOL");
    rig.net.airdrop(&key, LAMPORTS).unwrap();
    rig.follows(&daemon, 151.0);
}
