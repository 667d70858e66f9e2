//! A key on a machine with no network.

use std::io::{BufRead, BufReader};

use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::{json, Value};
use solana_keypair::Keypair;
use solana_rpc_client::rpc_client::RpcClient;
use solana_signer::Signer;
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_localnet::{Localnet, Price, SOL, USDC};
use uamm_sdk::Pubkey;

use super::nonce;
use crate::harness::{atoms, network, patient_sol_usdc, text, Run, User, LAMPORTS, SHARED};

pub struct Desk {
    /// It holds the funds, and reaches no node.
    pub cold: User,
    pub hot: User,
    nonce: Pubkey,
    pool: String,
    /// Names the cold key and its nonce.
    pub flags: String,
}

impl Desk {
    pub fn new(net: &Localnet) -> Self {
        let (cold, hot) = (User::offline(), User::new(net));
        net.fund_demo_wallet(&cold.address).unwrap();
        let nonce = nonce::create(net, &cold.address);
        let flags = format!("--keypair {} --nonce {nonce}", cold.address);
        let pool = hot.create(&patient_sol_usdc());
        Self {
            cold,
            hot,
            nonce,
            pool,
            flags,
        }
    }

    /// Builds an action online, and signs it offline.
    #[track_caller]
    pub fn signed(&self, line: &str) -> Value {
        let built = self.hot.json(&format!("{line} {} --sign-only", self.flags));
        self.cold.write("unsigned.json", built.to_string());
        let signed = self.cold.json("sign unsigned.json -y");
        self.hot.write("signed.json", signed.to_string());
        signed
    }

    pub fn sale(&self) -> String {
        format!("swap 1 SOL USDC --pool {}", self.pool)
    }
}

#[test]
fn a_swap_that_was_signed_offline_lands_once_hours_later() {
    let net = network();
    let desk = Desk::new(&net);
    let (cold, hot, address) = (&desk.cold, &desk.hot, desk.cold.address);
    let built = hot.run(&format!("{} {} --sign-only", desk.sale(), desk.flags));
    let blockhash = nonce::value(&net, &desk.nonce);
    let form = format!("\nBlockhash: {blockhash}\nAbsent Signers (Pubkey):\n {address}\n");
    let built = built.exits(0).prints(&form).prints("until nonce account");
    // As PowerShell saves a command's output.
    let saved = built.stdout.replace('\n', "\r\n");
    let saved = [0xFEFF].into_iter().chain(saved.encode_utf16());
    cold.write(
        "unsigned.txt",
        Vec::from_iter(saved.flat_map(u16::to_le_bytes)),
    );

    cold.answering("sign unsigned.txt", "n\n")
        .exits(1)
        .says("declined");
    let signed = cold.answering("sign unsigned.txt", "y\n").exits(0);
    let signed = signed.says("Pays exactly 1000000000 atoms of SOL");
    let signed = signed.prints(&format!("Signers (Pubkey=Signature):\n {address}="));
    hot.write("signed.txt", &signed.stdout);
    net.advance_time(6 * 3_600).unwrap();
    net.advance_slots(200).unwrap();

    // Past its limit it is not sent, and so keeps its nonce.
    net.set_price(&SOL.feed, Price::new(140.0)).unwrap();
    let (lamports, usdc) = (cold.lamports(&net), cold.holds(&net, &USDC.mint));
    let refused = hot.run("send signed.txt --output json").exits(1);
    let refused = refused.says("It stays valid").json();
    assert_eq!(refused["error"]["name"], "OutputBelowMinimum");
    assert!(refused["error"]["hint"]
        .to_string()
        .contains("Send it later"));
    assert_eq!(nonce::value(&net, &desk.nonce), blockhash);

    net.set_price(&SOL.feed, Price::new(150.2)).unwrap();
    let landed = hot.json("send signed.txt");
    assert_eq!(landed["status"], "landed");
    let after = (lamports - LAMPORTS - 5_000, cold.holds(&net, &USDC.mint));
    assert!((usdc + 130_000_000..usdc + 150_200_000).contains(&after.1));
    for slots in [0, 400] {
        net.advance_slots(slots).unwrap();
        let again = json!({ "status": "unchanged", "signature": landed["signature"] });
        assert_eq!(hot.json("send signed.txt"), again);
        assert_eq!((cold.lamports(&net), cold.holds(&net, &USDC.mint)), after);
    }
}

#[test]
fn a_signature_that_is_missing_or_of_something_else_is_refused_before_sending() {
    let net = &*SHARED;
    let desk = Desk::new(net);
    let (cold, hot, address) = (&desk.cold, &desk.hot, desk.cold.address);
    let proxy = Proxy::start(net.rpc_url(), |_| Fate::Forward);
    let line = format!("{} {} -u {}", desk.sale(), desk.flags, proxy.url());
    let built = hot.json(&format!("{line} --sign-only --dump-transaction-message"));
    assert_eq!(
        (&built["absent"], built.get("signers")),
        (&json!([address.to_string()]), None)
    );
    let send = format!("send {} -u {}", text(&built["transaction"]), proxy.url());
    let message = BASE64_STANDARD.decode(text(&built["message"])).unwrap();
    let by =
        |key: &Keypair, bytes| format!("--signer {}={}", key.pubkey(), key.sign_message(bytes));

    hot.run(&send)
        .exits(1)
        .says(&format!("the signature of {address} is missing"));
    let (other, good) = (
        by(&cold.keypair, b"another message"),
        by(&cold.keypair, &message),
    );
    hot.run(&format!("{send} {other}"))
        .exits(1)
        .says("does not match this transaction");
    hot.run(&format!("{line} {other} -y"))
        .exits(1)
        .says("built the transaction anew");
    hot.run(&format!("{send} {}", by(&hot.keypair, &message)))
        .exits(1)
        .says("is not a signer");
    hot.run(&format!("sign {} -y", text(&built["transaction"])))
        .exits(1)
        .says("is not a signer");
    let unsigned = hot
        .run(&format!("{line} -y"))
        .exits(1)
        .says("add --sign-only");
    assert!(!unsigned.stderr.contains(&address.to_string()));
    hot.run(&format!("{} --sign-only", desk.sale()))
        .exits(2)
        .says("--nonce");
    hot.run(&format!("{line} --for {address}")).exits(2);
    assert!(proxy.transactions().is_empty());

    // As with `solana`, the same command with the signature sends it.
    let usdc = cold.holds(net, &USDC.mint);
    let landed = hot.json(&format!("{line} {good} -y"));
    assert_eq!(
        cold.holds(net, &USDC.mint) - usdc,
        atoms(&landed["result"]["buy"]["amount"], 6)
    );
    assert_eq!(hot.json(&format!("{send} {good}"))["status"], "unchanged");
    hot.run(&format!("{line} {good} -y"))
        .exits(1)
        .says("or says that it has landed");
}

#[test]
fn a_nonce_ends_a_transaction_and_the_height_of_the_chain_does_not() {
    let net = network();
    let desk = Desk::new(&net);
    desk.signed(&desk.sale());
    let proxy = Proxy::start(net.rpc_url(), |call| match call.method.as_str() {
        "sendTransaction" => Fate::Error(-32603),
        _ => Fate::Forward,
    });
    let line = format!("send signed.json -u {} --output json", proxy.url());
    let mut child = desk.hot.command(&line).spawn().unwrap();
    let (mut said, mut first) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    said.read_line(&mut first).unwrap();
    assert!(first.starts_with("Sending"), "{first}");

    net.advance_slots(200).unwrap();
    let polls = || proxy.calls("getAccountInfo").len();
    let enough = polls() + 3;
    while polls() < enough {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    nonce::advance(&net, &desk.nonce, &desk.cold.keypair);
    net.advance_slots(40).unwrap();
    assert_eq!(Run::of(&line, child).exits(1).json()["status"], "expired");
    let again = desk.hot.run("send signed.json --output json").exits(3);
    assert_eq!(again.says("has advanced").json()["status"], "unknown");
    assert_eq!(desk.cold.holds(&net, &USDC.mint), 100_000_000_000);
}

#[test]
fn an_offline_key_creates_a_pool_a_step_at_a_time() {
    let net = &*SHARED;
    let desk = Desk::new(net);
    let line = format!("pool create pool.toml {} --sign-only", desk.flags);
    let mut steps = 0;
    let pool = loop {
        let next = desk.hot.json(&line);
        if next["status"] == "unchanged" {
            break text(&next["pool"]);
        }
        let signed = desk
            .cold
            .json(&format!("sign {} -y", text(&next["transaction"])));
        let (unsigned, signer) = (text(&next["transaction"]), text(&signed["signers"][0]));
        let sent = desk.hot.json(&format!("send {unsigned} --signer {signer}"));
        assert_eq!(sent["status"], "landed");
        net.advance_slots(1).unwrap();
        steps += 1;
    };
    let snapshot = net.snapshot(&pool.parse().unwrap()).unwrap();
    assert_eq!((steps, snapshot.pool().manager), (4, desk.cold.address));
    assert_eq!(snapshot.pool().supply, 3_000_000_000);
}

#[test]
fn a_key_that_is_online_uses_one_nonce_for_every_step() {
    let (net, user) = (&*SHARED, User::new(&SHARED));
    user.write("pool.toml", patient_sol_usdc());
    let account = nonce::create(net, &user.address);
    let made = user.json(&format!("pool create pool.toml --nonce {account} -y"));
    assert_eq!(made["signatures"].as_array().unwrap().len(), 4);
    assert_eq!(made["shares"], "2999.999");
}

#[test]
fn another_key_pays_the_fee_and_holds_the_nonce() {
    let net = &*SHARED;
    let desk = Desk::new(net);
    let (hot, payer) = (&desk.hot, net.wallet(LAMPORTS).unwrap());
    hot.write("payer.json", format!("{:?}", payer.to_bytes()));
    let account = nonce::create(net, &payer.pubkey());
    let purchase = format!("swap 10 USDC SOL --pool {} --wrapped-sol -y", desk.pool);
    let line = format!("{purchase} --fee-payer payer.json --nonce {account}");
    let wrong = format!("its authority is {}, not {}", payer.pubkey(), hot.address);
    hot.run(&line).exits(1).says(&wrong);
    hot.run(&format!("{purchase} --nonce {}", hot.address))
        .exits(1)
        .says("holds no nonce");
    let line = format!("{line} --nonce-authority payer.json --priority-fee 0");
    let other = nonce::value(net, &desk.nonce);
    hot.run(&format!("{line} --blockhash {other}"))
        .exits(1)
        .says(&format!(", not {other}"));

    let before = nonce::value(net, &account);
    assert_eq!(hot.json(&line)["status"], "landed");
    assert_ne!(nonce::value(net, &account), before);
    net.advance_slots(1).unwrap();

    // The payer signs when it is built, and the cold key later.
    let built = hot.json(&format!(
        "{line} --keypair {} --sign-only",
        desk.cold.address
    ));
    assert!(text(&built["signers"][0]).starts_with(&payer.pubkey().to_string()));
    let signed = desk
        .cold
        .json(&format!("sign {} -y", text(&built["transaction"])));
    assert_eq!(signed.get("absent"), None);
    hot.answering("send -", &text(&signed["transaction"]))
        .exits(0)
        .prints("It landed");
    // Two transactions of two signatures.
    assert_eq!(
        net.account(&payer.pubkey()).unwrap().lamports,
        LAMPORTS - 20_000
    );
    assert_eq!(desk.cold.holds(net, &USDC.mint), 99_990_000_000);
}

#[test]
fn a_transaction_with_a_plain_blockhash_lands_only_while_that_lasts() {
    let net = network();
    let mut desk = Desk::new(&net);
    let node = RpcClient::new(net.rpc_url());
    for (slots, code, status) in [(0, 0, "landed"), (1_000, 3, "unknown")] {
        net.advance_slots(1).unwrap();
        let commitment = uamm_sdk::rpc::CommitmentConfig::confirmed();
        let (blockhash, _) = node
            .get_latest_blockhash_with_commitment(commitment)
            .unwrap();
        desk.flags = format!("--keypair {} --blockhash {blockhash}", desk.cold.address);
        assert_eq!(
            desk.signed(&desk.sale())["blockhash"],
            blockhash.to_string()
        );
        net.advance_slots(slots).unwrap();
        let sent = desk.hot.run("send signed.json --output json").exits(code);
        assert_eq!(sent.json()["status"], status);
    }
}
