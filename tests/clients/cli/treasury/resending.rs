//! A signed transaction, given to a node that does not know all that became of it.

use serde_json::Value;
use solana_rpc_client::rpc_client::RpcClient;
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_localnet::{Price, SOL};
use uamm_sdk::rpc::CommitmentConfig;

use super::offline::Desk;
use crate::harness::{network, SHARED};

fn no_status(reply: &mut Value) {
    reply["value"][0] = Value::Null;
}

#[test]
fn one_that_landed_is_not_called_expired_by_a_node_with_no_record_of_it() {
    let net = network();
    let desk = Desk::new(&net);
    desk.signed(&desk.sale());
    let signature = desk.hot.json("send signed.json")["signature"].clone();
    let forgetful = Proxy::start(net.rpc_url(), |call| match call.method.as_str() {
        "getSignatureStatuses" => Fate::Edit(no_status),
        _ => Fate::Forward,
    });
    let line = format!("send signed.json -u {} --output json", forgetful.url());
    let again = desk.hot.run(&line).exits(3).json();
    assert_eq!(again["status"], "unknown");
    assert_eq!(again["signature"], signature);
}

#[test]
fn one_that_can_still_land_is_not_called_expired_by_another_cluster() {
    let net = network();
    let desk = Desk::new(&net);
    desk.signed(&desk.sale());
    let line = format!("send signed.json -u {}", SHARED.rpc_url());
    let astray = desk
        .hot
        .run(&line)
        .exits(3)
        .says("no nonce on this cluster");
    assert!(!astray.stderr.contains("can no longer land"), "{astray}");
    assert_eq!(desk.hot.json("send signed.json")["status"], "landed");
}

#[test]
fn one_that_lands_just_before_its_simulation_is_not_called_unsent() {
    let net = network();
    let mut desk = Desk::new(&net);
    let node = RpcClient::new_with_commitment(net.rpc_url(), CommitmentConfig::confirmed());
    let (cold, blockhash) = (desk.cold.address, node.get_latest_blockhash().unwrap());
    desk.flags = format!("--keypair {cold} --blockhash {blockhash}");
    desk.signed(&desk.sale());
    net.set_price(&SOL.feed, Price::new(140.0)).unwrap();
    let refused = desk.hot.run("send signed.json").exits(1);

    net.set_price(&SOL.feed, Price::new(150.0)).unwrap();
    assert_eq!(desk.hot.json("send signed.json")["status"], "landed");
    net.set_price(&SOL.feed, Price::new(140.0)).unwrap();
    let late = Proxy::start(net.rpc_url(), |call| match call.method.as_str() {
        "getSignatureStatuses" if call.number == 0 => Fate::Edit(no_status),
        _ => Fate::Forward,
    });
    let again = desk
        .hot
        .json(&format!("send signed.json -u {}", late.url()));
    assert_eq!(again["status"], "unchanged");
    assert!(late.transactions().is_empty());
    refused.says("can send it, until its blockhash expires");
}
