//! RPC endpoints that fail.

use serde_json::json;
use uamm_client_tests::proxy::Fate;

use crate::file::{keeper_file, FIXED_POLICY};
use crate::post;
use crate::rig::{Node, Rig, LIFE, USUAL_KEYS};

#[test]
fn with_no_node_the_guard_expires_and_returns_with_it() {
    let rig = Rig::new();
    let daemon = rig.guarding();
    rig.node.behave(|_| Fate::DropRequest);
    rig.exchanges.set_price("SOL", 151.0);
    daemon.health_is(503, "no RPC endpoint shows the chain advancing");
    rig.net.advance_time(LIFE.into()).unwrap();
    assert_eq!(rig.guard_of(&rig.pool.address), None);
    rig.node.behave(|_| Fate::Forward);
    rig.is_guarded_at(&daemon, 151.0);
}

#[test]
fn a_post_that_is_refused_with_429_or_lost_is_made_again() {
    let rig = Rig::new();
    // With no heartbeat for 30 s, only seeing the loss brings the post back.
    let policy = FIXED_POLICY.replace(" }", ", heartbeat = 60 }");
    let daemon = rig.start_with(rig.file(USUAL_KEYS, &policy), &[]);
    rig.is_guarded_at(&daemon, 150.0);
    rig.node.behave(|_| Fate::TooManyRequests);
    rig.exchanges.set_price("SOL", 151.0);
    daemon.says("limiting requests (HTTP 429)");
    rig.node.behave(|_| Fate::Forward);
    rig.is_guarded_at(&daemon, 151.0);

    rig.node.behave(|call| match call.method.as_str() {
        "sendTransaction" => Fate::Result(json!("taken, and never passed on")),
        _ => Fate::Forward,
    });
    let lost = daemon.metric("event=\"lost\"");
    rig.exchanges.set_price("SOL", 152.0);
    daemon.until("a lost post", || daemon.metric("event=\"lost\"") > lost);
    rig.node.behave(|_| Fate::Forward);
    rig.is_guarded_at(&daemon, 152.0);
}

#[test]
fn no_post_waits_for_the_one_before_it() {
    let rig = Rig::new();
    let daemon = rig.guarding();
    rig.node.behave(|call| match call.method.as_str() {
        "sendTransaction" => Fate::Stall,
        _ => Fate::Forward,
    });
    // A keeper that waited would have seen each of these time out before it sent the next.
    let prices = (1..=8).map(|step| 150.0 + f64::from(step) / 2.0);
    prices.for_each(|price| rig.follows(&daemon, price));
    assert!(daemon.metric("outcome=\"failed\"") < 7.0);
}

#[test]
fn any_one_endpoint_is_enough_and_none_has_its_key_shown() {
    let rig = Rig::new();
    let (first, second) = (&rig.node, Node::new(&rig.net));
    first.behave(|_| Fate::DropRequest);
    // As on a provider's free plan.
    second.behave(|call| match call.params[0].as_array() {
        Some(accounts) if accounts.len() > 5 => Fate::Error(-32602),
        _ => Fate::Forward,
    });
    // The proxy's errors say "refused by the proxy", as if they repeated this key.
    let rpc = [first, &second].map(|node| node.proxy.url() + "/hunter2path?api-key=refused");
    let file = keeper_file(
        USUAL_KEYS,
        &rpc,
        &rig.exchanges,
        &[rig.pool.address],
        FIXED_POLICY,
    );
    let file = file.replace("/v2\"", "/v2?token=hunter2stream\"");
    let daemon = rig.start_with(file, &["--log", "trace"]);
    rig.is_guarded_at(&daemon, 150.0);
    first.behave(|_| Fate::Forward);
    second.behave(|_| Fate::Error(-32000));
    rig.follows(&daemon, 151.0);
    daemon.says("cannot read the chain: … by the proxy");
    rig.exchanges.cut(uamm_exchanges::Exchange::Kraken);
    daemon.says("connecting again");
    assert!(first
        .posts()
        .iter()
        .any(|(_, post)| post::sides(post, 0).1 > 151.0));

    let served = daemon.get("/metrics") + &daemon.get("/health");
    let shown = served + &daemon.end(Some("TERM")).1;
    let bytes = format!("{:?}", &rig.key.to_bytes()[..8]);
    for secret in [
        "hunter2",
        "=refused",
        "refused by",
        &rig.key.to_base58_string(),
        &bytes[1..20],
    ] {
        assert!(!shown.contains(secret), "{secret} is in {shown}");
    }
}
