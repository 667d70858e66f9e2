//! Requests, and what to do when they go unanswered.

use std::error::Error as _;
use std::sync::atomic::Ordering;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{json, Value};
use solana_rpc_client_api::client_error::{reqwest, ErrorKind};
use solana_rpc_client_api::custom_error::{
    JSON_RPC_SERVER_ERROR_MIN_CONTEXT_SLOT_NOT_REACHED as BEHIND,
    JSON_RPC_SERVER_ERROR_NODE_UNHEALTHY as UNHEALTHY,
};
use solana_rpc_client_api::request::{RpcError, RpcRequest};
use tokio::time::{sleep, timeout, Instant};

use super::failure::printable;
use super::Client;
use crate::{Error, Result};

const FIRST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// A refused connection is usually a wrong address, which waiting does not mend.
const CONNECTION_TRIES: u32 = 3;
/// Some providers report their rate limit as a JSON-RPC error with HTTP's code.
const RATE_LIMITED: i64 = 429;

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
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    Passing,
    NoConnection,
    Lasting,
}

/// A request that got no result.
pub(super) struct Fault {
    cause: Cause,
    pub code: Option<i64>,
    pub message: String,
}

impl Fault {
    fn new(cause: Cause, message: impl AsRef<str>) -> Self {
        Self {
            cause,
            code: None,
            message: printable(message.as_ref()),
        }
    }

    fn of_http(error: reqwest::Error) -> Self {
        use reqwest::StatusCode as Status;
        let cause = match error.status() {
            Some(Status::TOO_MANY_REQUESTS) => {
                return Self::new(
                    Cause::Passing,
                    "the endpoint is limiting requests (HTTP 429); wait, or use another",
                );
            }
            Some(status) if status.is_server_error() || status == Status::REQUEST_TIMEOUT => {
                Cause::Passing
            }
            Some(_) => Cause::Lasting,
            None if error.is_builder() => Cause::Lasting,
            None if error.is_connect() => Cause::NoConnection,
            None => Cause::Passing,
        };
        // An endpoint's address often holds an API key.
        let error = error.without_url();
        let root = std::iter::successors(error.source(), |&error| error.source()).last();
        Self::new(
            cause,
            root.map_or(error.to_string(), |root| format!("{error}: {root}")),
        )
    }
}

impl From<ErrorKind> for Fault {
    fn from(error: ErrorKind) -> Self {
        match error {
            ErrorKind::Reqwest(error) => Self::of_http(error),
            ErrorKind::RpcError(RpcError::RpcResponseError { code, message, .. }) => {
                let passing = matches!(code, BEHIND | UNHEALTHY | RATE_LIMITED);
                let cause = if passing {
                    Cause::Passing
                } else {
                    Cause::Lasting
                };
                Self {
                    code: Some(code),
                    ..Self::new(cause, format!("{message} (code {code})"))
                }
            }
            ErrorKind::Io(error) => Self::new(Cause::Passing, error.to_string()),
            other => Self::new(Cause::Lasting, other.to_string()),
        }
    }
}

impl Client {
    /// Asks once. On HTTP 429 the underlying client itself tries five more times, and obeys
    /// `Retry-After` for up to two minutes each, so callers bound the whole with a timeout.
    pub(super) async fn ask<T: DeserializeOwned>(
        &self,
        request: RpcRequest,
        params: Value,
    ) -> std::result::Result<T, Fault> {
        self.rpc
            .send(request, params)
            .await
            .map_err(|error| Fault::from(*error.kind))
    }

    /// Asks until there is an answer, a lasting fault, or no time left. Only for requests that change nothing.
    pub(super) async fn call<T: DeserializeOwned>(
        &self,
        request: RpcRequest,
        params: Value,
    ) -> Result<T> {
        let (started, mut backoff, mut refused) = (Instant::now(), Backoff::new(), 0);
        let mut cause = String::from("no reply in time");
        while let Some(left) = self.config.retry_timeout.checked_sub(started.elapsed()) {
            let fault = match timeout(left, self.ask(request, params.clone())).await {
                Ok(Ok(result)) => return Ok(result),
                Ok(Err(fault)) => fault,
                Err(_) => break,
            };
            refused += u32::from(fault.cause == Cause::NoConnection);
            cause = fault.message;
            if fault.cause == Cause::Lasting || refused == CONNECTION_TRIES {
                break;
            }
            backoff.pause().await;
        }
        Err(Error::Rpc {
            method: request.to_string(),
            cause,
        })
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

/// A reply that breaks the JSON-RPC interface.
pub(super) fn malformed(request: RpcRequest, what: &str) -> Error {
    Error::Rpc {
        method: request.to_string(),
        cause: format!("the reply has {what}"),
    }
}
