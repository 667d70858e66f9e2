//! Keys that are typed, piped or slow. No device is tried.

use std::cell::Cell;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use solana_keypair::Keypair;
use solana_signer::{Signer, SignerError};
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_localnet::{Localnet, USDC};
use uamm_sdk::rpc::{Client, Prepared, Signature};
use uamm_sdk::{instruction, Pubkey};

use crate::harness::{network, patient_sol_usdc, User, SHARED};

/// BIP-39's first test vector, and the address that Solana's wallets give it at m/44'/501'/0'/0'.
const PHRASE: &str = "abandon abandon abandon abandon abandon abandon abandon abandon abandon \
                      abandon abandon about";
const ADDRESS: Pubkey = anchor_lang::pubkey!("HAgk14JpMQLgt6rVgv7cBQFJWFto5Dqxi472uT3DKpqk");

/// Runs a line at a terminal of util-linux's `script`, types each answer once it has been asked
/// for, and gives what the terminal showed. Standard output goes to `out.json`.
fn at_terminal(user: &User, line: &str, answers: &[(&str, &str)]) -> String {
    let program = user.command("").get_program().to_owned();
    let line = format!("{program:?} {line} --output json > out.json");
    let mut script = Command::new("script");
    script.args([
        "--quiet",
        "--echo",
        "never",
        "--command",
        &line,
        "/dev/null",
    ]);
    script
        .env("HOME", user.home.path())
        .current_dir(user.home.path());
    let child = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.expect("`script`, from util-linux");
    let (mut keys, mut screen) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut shown = Vec::new();
    for (question, answer) in answers {
        while !shown.ends_with(question.as_bytes()) {
            let mut byte = [0];
            let read = screen.read_exact(&mut byte);
            read.unwrap_or_else(|_| {
                panic!("no {question:?} in {}", String::from_utf8_lossy(&shown))
            });
            shown.push(byte[0]);
        }
        writeln!(keys, "{answer}").unwrap();
    }
    screen.read_to_end(&mut shown).unwrap();
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs util-linux's script")]
fn a_seed_phrase_at_a_prompt_signs_as_its_wallet_and_is_never_repeated() {
    let (net, user) = (&*SHARED, User::new(&SHARED));
    net.fund_demo_wallet(&ADDRESS).unwrap();
    let pool = user.create(&patient_sol_usdc());
    let line = format!("swap 7 USDC SOL --pool {pool} --keypair 'prompt://?key=0/0'");
    let answers = [
        ("seed phrase: ", PHRASE),
        ("to continue: ", ""),
        ("[y/N] ", "y"),
    ];
    let shown = at_terminal(&user, &line, &answers);
    assert!(shown.contains(&format!("Sign as {ADDRESS}")), "{shown}");
    let result = std::fs::read(user.home.path().join("out.json")).unwrap();
    let result: serde_json::Value = serde_json::from_slice(&result).unwrap();
    assert_eq!(result["status"], "landed");
    assert_eq!(net.balance(&ADDRESS, &USDC.mint).unwrap(), 99_993_000_000);

    let wrong = PHRASE.replace("about", "abandon");
    let line = format!("swap 7 USDC SOL --pool {pool} --keypair ASK");
    let refused = at_terminal(&user, &line, &[("seed phrase: ", &wrong)]);
    assert!(refused.contains("type a whole seed phrase"), "{refused}");
    assert!(!(shown + &refused).contains("abandon"));
}

#[test]
fn a_key_comes_from_standard_input_or_a_file_uri_as_people_save_it() {
    let (user, other) = (User::new(&SHARED), Keypair::new());
    let position = format!(
        "position --pool {} --output json",
        user.create(&patient_sol_usdc())
    );
    let saved = format!("\u{feff}{:?}\r\n", other.to_bytes()).replace(' ', "\r\n  ");
    user.write("other.json", &saved);
    let whole = format!("file://{}/other.json", user.home.path().display());
    for name in ["stdin:", "stdin://", "-", "file:other.json", &whole] {
        let run = user
            .answering(&format!("{position} -k {name}"), &saved)
            .exits(0);
        assert_eq!(run.json()["owner"], other.pubkey().to_string(), "{name}");
    }
    let secret = other.to_base58_string();
    let run = user.answering(&format!("{position} -k stdin:"), &secret);
    let run = run.exits(1).says("standard input is not a keypair");
    assert!(!run.to_string().contains(&secret[..20]));
    // Half a keypair reads as an address.
    let seed = bs58::encode(other.secret_bytes()).into_string();
    let run = user.run(&format!("{position} -k {seed}")).exits(1);
    assert!(!(run.stdout + &run.stderr).contains(&seed));
}

/// A person who takes 140 blocks over their first approval.
struct Slow<'a> {
    net: &'a Localnet,
    key: &'a Keypair,
    approvals: Cell<u32>,
}

impl Signer for Slow<'_> {
    fn try_pubkey(&self) -> Result<Pubkey, SignerError> {
        self.key.try_pubkey()
    }

    fn try_sign_message(&self, message: &[u8]) -> Result<Signature, SignerError> {
        if self.approvals.replace(self.approvals.get() + 1) == 0 {
            self.net.advance_slots(140).unwrap();
        }
        self.key.try_sign_message(message)
    }

    fn is_interactive(&self) -> bool {
        true
    }
}

#[tokio::test]
async fn an_approval_that_outlasts_its_blockhash_is_asked_for_again_and_never_sent() {
    let net = network();
    let demo = net.open_demo_pool().unwrap();
    let proxy = Proxy::start(net.rpc_url(), |_| Fate::Forward);
    let (client, manager) = (Client::new(proxy.url()), demo.manager.pubkey());
    let pool = client.pool(&demo.address).await.unwrap();
    let pause = Prepared::new(
        manager,
        vec![instruction::set_paused(&pool, &manager, true, true)],
    );
    let slow = Slow {
        net: &net,
        key: &demo.manager,
        approvals: Cell::new(0),
    };
    client.send(&pause, &slow).await.unwrap();
    assert_eq!((slow.approvals.get(), proxy.transactions().len()), (2, 1));
}
