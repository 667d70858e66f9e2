//! Behind a node that misbehaves, a swap lands at most once, and the command says whether it did.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::Arc;

use serde_json::Value;
use uamm_client_tests::proxy::{Call, Fate, Proxy};
use uamm_localnet::{Localnet, Price, SOL, USDC};

use crate::harness::{network, sol_usdc, text, User, SHARED};

struct Tried {
    code: Option<i32>,
    said: Value,
    /// How often the swap really landed.
    landed: u64,
    /// How many different transactions went out.
    signed: usize,
}

impl Tried {
    fn summary(&self) -> (Option<i32>, &str, u64, usize) {
        let status = self.said["status"].as_str().unwrap();
        (self.code, status, self.landed, self.signed)
    }
}

fn swap(
    net: &Localnet,
    timeout: u32,
    rule: impl Fn(&Call) -> Fate + Send + Sync + 'static,
) -> Tried {
    let user = User::new(net);
    let pool = user.create(&sol_usdc());
    let before = user.holds(net, &USDC.mint);
    let proxy = Proxy::start(net.rpc_url(), rule);
    let flags = format!("--pool {pool} -u {} --timeout {timeout}", proxy.url());
    let run = user.run(&format!("swap 1 USDC SOL -y --output json {flags}"));
    let said = run.json();
    if !said["signature"].is_null() {
        let announced = format!("Sending {}", text(&said["signature"]));
        assert!(run.stderr.contains(&announced), "{run}");
    }
    Tried {
        code: run.code,
        said,
        landed: (before - user.holds(net, &USDC.mint)) / 1_000_000,
        signed: proxy.transactions().len(),
    }
}

fn is_send(call: &Call) -> bool {
    call.method == "sendTransaction"
}

#[test]
fn lost_replies_and_rate_limits_leave_one_swap() {
    let tried = swap(&SHARED, 120, |call| match call.number {
        0 if is_send(call) => Fate::DropRequest,
        _ if is_send(call) => Fate::DropReply,
        0 => Fate::TooManyRequests,
        1 => Fate::DropReply,
        _ => Fate::Forward,
    });
    assert_eq!(tried.summary(), (Some(0), "landed", 1, 1));
}

#[test]
fn a_send_that_times_out_is_found_to_have_landed() {
    let tried = swap(&SHARED, 24, |call| match is_send(call) {
        true => Fate::Stall,
        false => Fate::Forward,
    });
    assert_eq!(tried.summary(), (Some(0), "landed", 1, 1));
}

#[test]
fn a_node_that_falls_silent_leaves_the_outcome_unknown() {
    let sent = AtomicBool::new(false);
    let tried = swap(&SHARED, 15, move |call| {
        match sent.fetch_or(is_send(call), SeqCst) {
            true => Fate::DropRequest,
            false => Fate::Forward,
        }
    });
    assert_eq!(tried.summary(), (Some(3), "unknown", 1, 1));
}

#[test]
fn a_swap_whose_log_is_lost_is_still_reported_as_landed() {
    let tried = swap(&SHARED, 120, |call| match call.method.as_str() {
        "getTransaction" => Fate::Error(-32011),
        _ => Fate::Forward,
    });
    assert_eq!(tried.summary(), (Some(0), "landed", 1, 1));
    assert_eq!(tried.said["result"], Value::Null);
}

#[test]
fn a_swap_that_expires_fails_or_is_never_sent_says_so() {
    let net = Arc::new(network());
    let tried = swap(&net, 120, |call| match call.method.as_str() {
        "simulateTransaction" => Fate::Error(-32601),
        _ => Fate::Forward,
    });
    assert_eq!(tried.summary(), (Some(1), "not_sent", 0, 0));

    let chain = net.clone();
    let tried = swap(&net, 120, move |call| {
        if !is_send(call) {
            return Fate::Forward;
        }
        chain.advance_slots(200).unwrap();
        Fate::DropRequest
    });
    assert_eq!(tried.summary(), (Some(1), "expired", 0, 1));

    let chain = net.clone();
    let tried = swap(&net, 120, move |call| {
        if is_send(call) {
            chain.set_price(&SOL.feed, Price::new(200.0)).unwrap();
        }
        Fate::Forward
    });
    assert_eq!(tried.summary(), (Some(1), "failed", 0, 1));
    let error = &tried.said["error"];
    assert_eq!(error["name"], "OutputBelowMinimum", "{error}");
}
