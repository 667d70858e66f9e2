//! One RPC endpoint.
//!
//! The SDK's client waits and tries again, for up to minutes. A post is worthless by then, so
//! each request here is made once.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use base64::prelude::{Engine, BASE64_STANDARD};
use serde::Serialize;
use serde_json::{json, Value};
use uamm_sdk::rpc::endpoint::{self as transport, Cause};
use uamm_sdk::{AccountData, Pubkey};

use crate::locked;
use crate::metrics::Metrics;
use crate::secret_url::SecretUrl;

const TIMEOUT: Duration = Duration::from_secs(5);
/// The bounds of a rest after a 429, whatever its `Retry-After` says.
const SHORTEST_REST: Duration = Duration::from_secs(1);
const LONGEST_REST: Duration = Duration::from_secs(30);
/// JSON-RPC's code, with which a node refuses too many accounts.
const INVALID_PARAMS: i64 = -32_602;
const LONGEST_REPLY: usize = 4 << 20;
/// What a node takes in one `getMultipleAccounts`, and what some providers' free plans do.
const BATCHES: [usize; 2] = [100, 5];

/// A request that got no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Whether the endpoint did not act on it, if the endpoint is honest.
    pub is_refusal: bool,
    /// Whether no connection was made, so that the endpoint cannot have seen it.
    pub is_unsent: bool,
    is_too_large: bool,
    /// Whether it ran a transaction, which failed.
    pub(super) is_failed_run: bool,
    message: String,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            is_refusal: false,
            is_unsent: false,
            is_too_large: false,
            is_failed_run: false,
            message: message.into(),
        }
    }

    pub(super) fn failed_run(cause: &str) -> Self {
        Self {
            is_failed_run: true,
            ..Self::new(format!("it would fail: {cause}"))
        }
    }

    pub fn all_resting() -> Self {
        Self::new("every endpoint is limiting requests (HTTP 429)")
    }

    pub fn malformed() -> Self {
        Self::new("its reply is not what a Solana node gives")
    }
}

impl From<transport::Fault> for Fault {
    fn from(fault: transport::Fault) -> Self {
        let is_unsent = fault.cause == Cause::NoConnection;
        Self {
            is_refusal: fault.is_refusal || is_unsent,
            is_unsent,
            is_too_large: fault.cause == Cause::TooLarge || fault.code == Some(INVALID_PARAMS),
            is_failed_run: false,
            message: match fault.is_rate_limit {
                // A provider's own words can change each time, and each change would be logged.
                true => "it is limiting requests (HTTP 429)".into(),
                false => fault.message,
            },
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

pub struct Account {
    pub lamports: u64,
    pub content: AccountData,
}

/// Providers limit these apart, so each rests by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Reads,
    Sends,
}

pub struct Endpoint {
    /// Its place in the file, from 1, which is all that logs and metrics say of it.
    pub number: usize,
    transport: transport::Endpoint,
    /// For each lane.
    resting_until: [Mutex<Instant>; 2],
    batch: AtomicUsize,
    metrics: Arc<Metrics>,
}

impl Endpoint {
    pub fn new(number: usize, url: SecretUrl, metrics: Arc<Metrics>) -> Result<Self, Fault> {
        let url = url.reveal().as_str();
        Ok(Self {
            number,
            transport: transport::Endpoint::untrusted(url, TIMEOUT, LONGEST_REPLY)?,
            resting_until: [Instant::now(); 2].map(Mutex::new),
            batch: BATCHES[0].into(),
            metrics,
        })
    }

    fn resting_until(&self, lane: Lane) -> std::sync::MutexGuard<'_, Instant> {
        locked(&self.resting_until[lane as usize])
    }

    /// Whether it has asked for fewer requests. Only a withdrawal should be sent meanwhile.
    pub fn is_resting(&self, lane: Lane) -> bool {
        Instant::now() < *self.resting_until(lane)
    }

    /// Completes when it is not resting.
    pub async fn rested(&self, lane: Lane) {
        while self.is_resting(lane) {
            let end = *self.resting_until(lane);
            tokio::time::sleep_until(end.into()).await;
        }
    }

    pub fn quote(&self, said: &str) -> String {
        self.transport.quote(said)
    }

    pub async fn call(&self, method: &str, params: impl Serialize) -> Result<Value, Fault> {
        let result = self.transport.call(method, params).await;
        self.metrics.request(self.number, result.is_ok());
        if let Some(limit) = result.as_ref().err().filter(|fault| fault.is_rate_limit) {
            let lane = match method {
                "sendTransaction" => Lane::Sends,
                _ => Lane::Reads,
            };
            let rest = limit.retry_after.clamp(SHORTEST_REST, LONGEST_REST);
            *self.resting_until(lane) = Instant::now() + rest;
        }
        Ok(result?)
    }

    /// The newest state of these accounts, in their order.
    pub async fn accounts(&self, addresses: &[Pubkey]) -> Result<Vec<Option<Account>>, Fault> {
        let (batch, small) = (self.batch.load(Ordering::Relaxed), BATCHES[1]);
        match self.batches(addresses, batch).await {
            Err(fault) if fault.is_too_large && batch.min(addresses.len()) > small => {
                let accounts = self.batches(addresses, small).await?;
                self.batch.store(small, Ordering::Relaxed);
                Ok(accounts)
            }
            result => result,
        }
    }

    async fn batches(&self, all: &[Pubkey], size: usize) -> Result<Vec<Option<Account>>, Fault> {
        let mut accounts = Vec::new();
        for addresses in all.chunks(size) {
            let names: Vec<_> = addresses.iter().map(Pubkey::to_string).collect();
            let options = json!({ "encoding": "base64", "commitment": "processed" });
            let reply = (self.call("getMultipleAccounts", json!([names, options]))).await?;
            let found = reply["value"].as_array();
            let found = found.filter(|found| found.len() == addresses.len());
            for account in found.ok_or_else(Fault::malformed)? {
                let account =
                    (!account.is_null()).then(|| decode(account).ok_or_else(Fault::malformed));
                accounts.push(account.transpose()?);
            }
        }
        Ok(accounts)
    }
}

fn decode(account: &Value) -> Option<Account> {
    Some(Account {
        lamports: account["lamports"].as_u64()?,
        content: AccountData {
            owner: account["owner"].as_str()?.parse().ok()?,
            data: BASE64_STANDARD.decode(account["data"][0].as_str()?).ok()?,
        },
    })
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use super::*;

    /// An endpoint that gives its first request this reply, and then stops listening.
    fn answering(reply: String) -> Endpoint {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            let mut socket = listener.accept().unwrap().0;
            let _ = socket.read(&mut [0; 1_024]);
            let _ = socket.write_all(reply.as_bytes());
            let _ = socket.read_to_end(&mut Vec::new());
        });
        let url = SecretUrl::parse(&url, ["http", "https"]).unwrap();
        Endpoint::new(1, url, Metrics::new().into()).unwrap()
    }

    #[tokio::test]
    async fn a_redirect_is_not_followed_and_an_endless_reply_is_given_up() {
        let moved = "HTTP/1.1 307 X\r\nLocation: /other\r\nContent-Length: 0\r\n\r\n";
        let endless = format!("HTTP/1.1 200 OK\r\n\r\n{}", " ".repeat(LONGEST_REPLY + 1));
        for (reply, expected) in [
            (moved.into(), "HTTP 307 Temporary Redirect"),
            (endless, "the reply has over 4194304 bytes"),
        ] {
            let fault = answering(reply)
                .call("getSlot", json!([]))
                .await
                .unwrap_err();
            assert_eq!((&*fault.message, fault.is_unsent), (expected, false));
        }
    }

    #[tokio::test]
    async fn a_limit_on_sends_does_not_rest_reads_nor_the_reverse() {
        let reply = "HTTP/1.1 429 Too Many\r\nRetry-After: 30\r\nContent-Length: 0\r\n\r\n";
        for (method, resting) in [
            ("sendTransaction", [false, true]),
            ("getSlot", [true, false]),
        ] {
            let endpoint = answering(reply.into());
            assert!(
                endpoint
                    .call(method, json!([]))
                    .await
                    .unwrap_err()
                    .is_refusal
            );
            assert_eq!(
                [Lane::Reads, Lane::Sends].map(|it| endpoint.is_resting(it)),
                resting
            );
        }
    }
}
