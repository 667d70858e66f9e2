//! Nodes with limits of their own, and the fees that they report.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::Arc;

use serde_json::{json, Value};
use uamm_client_tests::proxy::{Call, Fate, Proxy};
use uamm_sdk::instruction::{self, SwapAccounts};
use uamm_sdk::rpc::{Client, Config, Signer};
use uamm_sdk::{Holding, Order, SlippageBps};

use crate::harness::*;

fn names(call: &Call) -> &[Value] {
    match call.method.as_str() {
        "getMultipleAccounts" => call.params[0].as_array().unwrap(),
        _ => &[],
    }
}

fn rpc_error(code: i64, message: &str) -> Value {
    json!({ "jsonrpc": "2.0", "id": 1, "error": { "code": code, "message": message } })
}

#[tokio::test]
async fn a_node_that_gives_few_accounts_at_once_gives_the_same_quote() {
    let demo = Demo::start();
    let (_, expected) = demo.quote(0, 1, ONE_SOL).await;
    let agave = Fate::Http(200, rpc_error(-32602, "Too many inputs provided; max 1"));
    for (most, refusal) in [(5, Fate::Http(413, Value::Null)), (1, agave)] {
        let proxy = Proxy::start(demo.net.rpc_url(), move |call| {
            match names(call).len() > most {
                true => refusal.clone(),
                false => Fate::Forward,
            }
        });
        let client = Client::new(proxy.url());
        for _ in 0..2 {
            let snapshot = client.snapshot(&demo.pool.address).await.unwrap();
            let quote = snapshot.quote_swap_exact_in(0, 1, ONE_SOL, EXACT).unwrap();
            assert_eq!(quote.breakdown.fair, expected.breakdown.fair);
            assert_eq!(snapshot.pool(), demo.snapshot().await.pool());
        }
        let calls = proxy.calls("getMultipleAccounts");
        let refused = calls.iter().filter(|call| names(call).len() > most).count();
        assert_eq!(
            refused,
            if most == 5 { 1 } else { 3 },
            "it remembers the limit"
        );
    }
}

#[tokio::test]
async fn a_swap_between_two_parts_of_a_read_does_not_show_as_a_loss() {
    let demo = Arc::new(Demo::start());
    let snapshot = demo.snapshot().await;
    let accounts = SwapAccounts::associated(snapshot.pool(), &demo.wallet.pubkey(), 1, 2).unwrap();
    let order = Order::ExactIn {
        amount_in: 1_000 * ONE_USDC,
        min_out: 0,
    };
    let swap = instruction::swap(snapshot.pool(), &accounts, 1, 2, order).unwrap();
    let (chain, swapped) = (demo.clone(), AtomicBool::new(false));
    let pool = json!(demo.pool.address.to_string());
    let proxy = Proxy::start(demo.net.rpc_url(), move |call| {
        if names(call).len() > 5 {
            return Fate::Http(413, Value::Null);
        }
        // The vaults have been read by the time that the pool is asked for again.
        if call.number > 0 && names(call).contains(&pool) && !swapped.swap(true, SeqCst) {
            let sent = chain
                .net
                .send(std::slice::from_ref(&swap), &[&chain.wallet]);
            sent.unwrap().success().unwrap();
        }
        Fate::Forward
    });
    let split = Client::new(proxy.url())
        .snapshot(&demo.pool.address)
        .await
        .unwrap();
    let (before, after) = (snapshot.holding(1).unwrap(), split.holding(1).unwrap());
    assert_eq!(after.lost, 0);
    let total = |holding: Holding| holding.reserve + holding.manager_fees;
    assert_eq!(total(after), total(before) + 1_000 * ONE_USDC);
}

#[tokio::test]
async fn a_nodes_own_words_are_passed_on_without_the_key() {
    for (status, body, expected) in [
        (
            410,
            rpc_error(410, "This call is disabled"),
            "This call is disabled (HTTP 410 Gone)",
        ),
        (
            401,
            json!({ "error": "bad key s3cret-key" }),
            "bad key ... (HTTP 401 Unauthorized)",
        ),
        (
            403,
            json!({ "message": "Upgrade\u{1b}[2J" }),
            r"Upgrade\u{1b}[2J (HTTP 403 Forbidden)",
        ),
        (200, json!({ "hello": 1 }), "(the reply is not JSON-RPC)"),
    ] {
        let proxy = Proxy::start("http://127.0.0.1:0", move |_| {
            Fate::Http(status, body.clone())
        });
        let client = Client::new(format!("{}/?api-key=s3cret-key", proxy.url()));
        let error = client.pools().await.unwrap_err().to_string();
        assert!(error.ends_with(expected), "{error}");
        assert_eq!(proxy.calls("getProgramAccounts").len(), 1);
    }
}

#[tokio::test]
async fn the_priority_fee_follows_recent_blocks_under_a_cap_unless_one_is_given() {
    let demo = Demo::start();
    let blocks = |fees: [u64; 8]| {
        let each = fees.map(|fee| json!({ "slot": 1, "prioritizationFee": fee }));
        Fate::Result(json!(each))
    };
    let usual = blocks([0, 900_000, 0, 5, 50_000, 0, 70, 1]);
    type Case = (Fate, fn(&mut Config), u64);
    let cases: [Case; 6] = [
        (usual.clone(), |_| (), 50_000),
        (blocks([u64::MAX; 8]), |_| (), 1_000_000),
        (
            usual.clone(),
            |config| config.priority_fee_micro_lamports = 2_000_000,
            2_000_000,
        ),
        (
            usual,
            |config| config.priority_fee_cap_micro_lamports = 0,
            0,
        ),
        (Fate::Result(json!([])), |_| (), 0),
        (Fate::Error(-32601), |_| (), 0),
    ];
    for (recent, configure, price) in cases {
        let proxy = Proxy::start(demo.net.rpc_url(), move |call| match call.method.as_str() {
            "getRecentPrioritizationFees" => recent.clone(),
            _ => Fate::Forward,
        });
        let (client, snapshot) = (client_with(&proxy.url(), configure), demo.snapshot().await);
        let quote = snapshot.quote_swap_exact_in(1, 2, ONE_USDC, SlippageBps::new(50).unwrap());
        let before = demo.lamports();
        client
            .swap(&snapshot, &demo.wallet, &quote.unwrap())
            .await
            .unwrap();
        // A swap asks for 20,000 units more than it uses.
        let paid = before - demo.lamports() - FEE;
        assert!(
            (price / 50..=price * 3 / 100).contains(&paid),
            "{paid} at {price}"
        );
        for call in proxy.calls("getRecentPrioritizationFees") {
            let written = call.params[0].as_array().unwrap();
            assert!(written.len() == 5 && written.contains(&json!(demo.pool.address.to_string())));
        }
    }
}

#[tokio::test]
async fn a_simulation_waits_for_a_program_upgraded_in_this_slot_and_not_for_a_closed_one() {
    let demo = Demo::start();
    let (snapshot, quote) = demo.quote(0, 1, ONE_SOL).await;
    let wallet = demo.wallet.pubkey();
    let prepared = demo.client.prepare_swap(&snapshot, &wallet, &quote);
    let prepared = prepared.await.unwrap();
    // Agave's answer in the slot of a deployment.
    let program = uamm_sdk::PROGRAM_ID;
    let value = json!({
        "err": { "InstructionError": [1, "UnsupportedProgramId"] },
        "logs": [
            format!("Program {program} invoke [1]"),
            "Program is not deployed",
            format!("Program {program} failed: Unsupported program id"),
        ],
    });
    let simulate = async |refusals: usize| {
        let answer = json!({ "context": { "slot": 1 }, "value": value });
        let proxy = Proxy::start(demo.net.rpc_url(), move |call| {
            match call.method == "simulateTransaction" && call.number < refusals {
                true => Fate::Result(answer.clone()),
                false => Fate::Forward,
            }
        });
        Client::new(proxy.url()).simulate(&prepared).await
    };
    assert_eq!(simulate(2).await.unwrap().events.len(), 1);
    let error = simulate(usize::MAX).await.unwrap_err().to_string();
    assert!(
        error.contains("closed, or was upgraded a moment"),
        "{error}"
    );
}
