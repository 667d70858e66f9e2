//! Requests, and what to do when they go unanswered.

use std::sync::atomic::Ordering;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{json, Value};
use solana_rpc_client_api::request::RpcRequest;
use tokio::time::{sleep, timeout, Instant};

use super::endpoint::{Cause, Fault};
use super::Client;
use crate::{Error, Result};

const FIRST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// A refused connection is usually a wrong address, which waiting does not mend.
const CONNECTION_TRIES: u32 = 3;

/// Pauses that double in length.
pub(super) struct Backoff(Duration);

impl Backoff {
    pub fn new() -> Self {
        Self(FIRST_PAUSE)
    }

    pub async fn pause(&mut self) {
        sleep(self.0).await;
        self.0 = LONGEST_PAUSE.min(self.0 * 2);
    }

    /// Pauses for at least as long as the node asked.
    pub async fn pause_after(&mut self, fault: &Fault) {
        sleep(fault.retry_after.saturating_sub(self.0)).await;
        self.pause().await;
    }
}

impl Client {
    /// Asks until there is an answer, a lasting fault, or no time left. Only for requests that change nothing.
    pub(super) async fn call<T: DeserializeOwned>(
        &self,
        request: RpcRequest,
        params: Value,
    ) -> Result<T> {
        let reply = self.persist(request, params).await;
        reply.map_err(|fault| unanswered(request, fault))
    }

    /// As [`call`](Self::call), for a caller that can mend some faults.
    pub(super) async fn persist<T: DeserializeOwned>(
        &self,
        request: RpcRequest,
        params: Value,
    ) -> std::result::Result<T, Fault> {
        let (started, mut backoff, mut refused) = (Instant::now(), Backoff::new(), 0);
        let left = || self.config.retry_timeout.checked_sub(started.elapsed());
        let mut fault = Fault::new(Cause::Passing, "no reply in time");
        while let Some(time) = left() {
            fault = match timeout(time, self.endpoint.ask(request, params.clone())).await {
                Ok(Ok(result)) => return Ok(result),
                Ok(Err(fault)) => fault,
                Err(_) => break,
            };
            refused += u32::from(fault.cause == Cause::NoConnection);
            let is_lasting = matches!(fault.cause, Cause::Lasting | Cause::TooLarge);
            if is_lasting || refused == CONNECTION_TRIES || left() < Some(fault.retry_after) {
                break;
            }
            backoff.pause_after(&fault).await;
        }
        Err(fault)
    }

    /// The options of a read. An endpoint is often several nodes, of which some lag.
    pub(super) fn read_options(&self) -> Value {
        json!({
            "encoding": "base64",
            "commitment": self.config.commitment.commitment,
            "minContextSlot": self.landed_slot.load(Ordering::Relaxed),
        })
    }
}

pub(super) fn unanswered(request: RpcRequest, fault: Fault) -> Error {
    Error::Rpc {
        method: request.to_string(),
        cause: fault.message,
    }
}

/// A reply that breaks the JSON-RPC interface.
pub(super) fn malformed(request: RpcRequest, what: &str) -> Error {
    Error::Rpc {
        method: request.to_string(),
        cause: format!("the reply has {what}"),
    }
}
