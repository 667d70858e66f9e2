//! Agave's test validator, and reads from it that pass through none of the project's clients.

use std::net::TcpListener;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anchor_lang::prelude::Pubkey;
use anyhow::{ensure, Context, Result};
use serde_json::{json, Value};

use crate::genesis;
use crate::shell::{Running, Shell};

/// A debug build on a busy machine is this slow.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Validator {
    pub url: String,
    pub wallet: Pubkey,
    http: reqwest::blocking::Client,
    process: Running,
}

impl Validator {
    /// Starts a new chain under `folder`, and points the shell's `solana config` at it and at a
    /// new, funded wallet.
    pub fn start(shell: &mut Shell, folder: &Path) -> Result<Self> {
        let wallet = new_key(shell, "~/.config/solana/id.json")?;
        fs::create_dir_all(folder)?;
        genesis::write_accounts(&folder.join("accounts"), &wallet)?;
        let [port, faucet, gossip] = free_ports()?;
        let url = format!("http://127.0.0.1:{port}");
        shell.set("RPC_URL", &url);
        shell.set("CHAIN", folder);
        shell.text("solana config set --url $RPC_URL --keypair ~/.config/solana/id.json")?;
        let turned_off = genesis::features_to_turn_off().join(" --deactivate-feature ");
        // The default limit of the ledger would drop transactions that the clients look up later.
        let line = format!(
            "solana-test-validator --quiet --ledger \"$CHAIN/ledger\" \
             --account-dir \"$CHAIN/accounts\" --mint {wallet} --limit-ledger-size 10000000 \
             --bind-address 127.0.0.1 --rpc-port {port} --gossip-port {gossip} \
             --faucet-port {faucet} --faucet-sol 0 --deactivate-feature {turned_off}"
        );
        let mut validator = Self {
            url,
            wallet,
            http: reqwest::blocking::Client::builder().no_proxy().build()?,
            process: shell.start(&line, &folder.join("output.log"))?,
        };
        validator.wait("a finalized slot", |it| {
            Ok(it.slot("finalized").is_ok_and(|slot| slot > 0))
        })?;
        Ok(validator)
    }

    /// Asks until the answer is yes.
    pub fn wait(&mut self, what: &str, mut is_so: impl FnMut(&Self) -> Result<bool>) -> Result<()> {
        let start = Instant::now();
        loop {
            let answer = is_so(self);
            self.process.require_alive().context("the validator")?;
            if answer? {
                return Ok(());
            }
            ensure!(start.elapsed() < PATIENCE, "waited in vain for {what}");
            thread::sleep(Duration::from_millis(500));
        }
    }

    /// Waits until all that is confirmed now is final.
    pub fn wait_for_finality(&mut self) -> Result<()> {
        let slot = self.slot("confirmed")?;
        self.wait("finality", |it| Ok(it.slot("finalized")? >= slot))
    }

    pub fn ask(&self, method: &str, params: Value) -> Result<Value> {
        let request = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
        let mut answer: Value = self.http.post(&self.url).json(&request).send()?.json()?;
        ensure!(answer["error"].is_null(), "{method}: {}", answer["error"]);
        Ok(answer["result"].take())
    }

    pub fn slot(&self, commitment: &str) -> Result<u64> {
        let slot = self.ask("getSlot", json!([{ "commitment": commitment }]))?;
        slot.as_u64().context("no slot")
    }

    /// An account's bytes, in base64.
    pub fn data(&self, address: &str) -> Result<Value> {
        let options = json!({ "encoding": "base64", "commitment": "confirmed" });
        let mut account = self.ask("getAccountInfo", json!([address, options]))?;
        ensure!(!account["value"].is_null(), "{address} does not exist");
        Ok(account["value"]["data"][0].take())
    }

    pub fn lamports(&self, address: &str) -> Result<u64> {
        let found = self.ask(
            "getBalance",
            json!([address, { "commitment": "confirmed" }]),
        )?;
        found["value"].as_u64().context("no balance")
    }

    /// The node's record of a transaction's fee, log and balances.
    pub fn meta(&self, signature: &Value) -> Result<Value> {
        let options = json!({ "commitment": "confirmed", "maxSupportedTransactionVersion": 0 });
        let mut found = self.ask("getTransaction", json!([signature, options]))?;
        ensure!(!found.is_null(), "the node has no transaction {signature}");
        Ok(found["meta"].take())
    }
}

/// Makes a keypair file, and returns its address.
pub fn new_key(shell: &Shell, file: &str) -> Result<Pubkey> {
    let address = shell.text(&format!(
        "solana-keygen new --no-bip39-passphrase --silent --force --outfile {file} >/dev/null \
         && solana-keygen pubkey {file}"
    ))?;
    Ok(address.parse()?)
}

/// The first has a free port after it, for the WebSocket.
fn free_ports() -> Result<[u16; 3]> {
    let bind = |port| TcpListener::bind(("127.0.0.1", port));
    let is_free = |first: &u16| (*first..first + 4).all(|port| bind(port).is_ok());
    let first = (18_899..19_899).step_by(4).find(is_free);
    let first = first.context("no port from 18899 to 19898 is free")?;
    Ok([first, first + 2, first + 3])
}
