//! One request to a node, and why it got no result.
//!
//! [`Client`](super::Client) repeats such requests until it has an answer. A program that cannot
//! wait, as a keeper cannot, makes its own.
//!
//! Solana's own client drops the body of an HTTP error, which is where providers explain themselves.

use std::error::Error as _;
use std::time::Duration;

use reqwest::header::RETRY_AFTER;
use reqwest::redirect::Policy;
use reqwest::{ClientBuilder, Response, StatusCode, Url};
use serde::de::DeserializeOwned;
use serde::Serialize;
use serde_json::Value;
use solana_rpc_client_api::custom_error::{
    JSON_RPC_SERVER_ERROR_MIN_CONTEXT_SLOT_NOT_REACHED as BEHIND,
    JSON_RPC_SERVER_ERROR_NODE_UNHEALTHY as UNHEALTHY,
};
use solana_rpc_client_api::request::RpcRequest;
use uamm_text::printable;

use crate::redact;

/// Some providers report their rate limit as a JSON-RPC error with HTTP's code.
const RATE_LIMITED: i64 = 429;
/// How Agave refuses a list that is longer than its operator allows.
const TOO_MANY_INPUTS: &str = "Too many inputs";

/// Whether a request is worth making again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The same request may succeed later.
    Passing,
    /// No connection was made, so the node cannot have seen the request.
    NoConnection,
    /// The node would answer a shorter request.
    TooLarge,
    /// The same request would fail again.
    Lasting,
}

/// A request that got no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Fault {
    /// Whether the request is worth making again.
    pub cause: Cause,
    /// The JSON-RPC error's code.
    pub code: Option<i64>,
    /// One line that is safe to print, with no secret from the endpoint's URL.
    pub message: String,
    /// Whether the node says that it did not act on the request.
    pub is_refusal: bool,
    /// Whether it refused because of its limit on requests.
    pub is_rate_limit: bool,
    /// How long the node asked to be left alone.
    pub retry_after: Duration,
}

impl Fault {
    pub(super) fn new(cause: Cause, message: impl AsRef<str>) -> Self {
        Self {
            cause,
            code: None,
            message: printable(message.as_ref()),
            is_refusal: false,
            is_rate_limit: false,
            retry_after: Duration::ZERO,
        }
    }
}

#[derive(Serialize)]
struct Request<'a, P> {
    jsonrpc: &'a str,
    id: u8,
    method: &'a str,
    params: P,
}

/// A node's JSON-RPC address, and the open connections to it.
pub struct Endpoint {
    http: reqwest::Client,
    /// Parsed once, since that would otherwise delay each request.
    url: Result<Url, Fault>,
    timeout: Duration,
    /// In bytes.
    longest_reply: usize,
}

fn builder() -> ClientBuilder {
    ClientBuilder::new().user_agent(concat!("uamm-sdk/", env!("CARGO_PKG_VERSION")))
}

fn parse(url: &str) -> Result<Url, Fault> {
    let fault = |error| Fault::new(Cause::Lasting, format!("the address is no URL: {error}"));
    Url::parse(url).map_err(fault)
}

impl Endpoint {
    pub(super) fn new(url: String, timeout: Duration) -> Self {
        let http = builder().pool_idle_timeout(timeout).build();
        Self {
            http: http.unwrap_or_default(),
            url: parse(&url),
            timeout,
            longest_reply: usize::MAX,
        }
    }

    /// For a node that is not trusted. It follows no redirect, and gives a request up after
    /// `timeout`, or once the reply has more than `longest_reply` bytes.
    pub fn untrusted(url: &str, timeout: Duration, longest_reply: usize) -> Result<Self, Fault> {
        let http = builder().redirect(Policy::none()).build();
        Ok(Self {
            http: http.map_err(|error| Fault::new(Cause::Lasting, error.to_string()))?,
            url: Ok(parse(url)?),
            timeout,
            longest_reply,
        })
    }

    /// As [`call`](Self::call), for a result of a known type.
    pub(super) async fn ask<T: DeserializeOwned>(
        &self,
        request: RpcRequest,
        params: Value,
    ) -> Result<T, Fault> {
        serde_json::from_value(self.call(request.as_str(), params).await?)
            .map_err(|error| Fault::new(Cause::Lasting, self.quote(&error.to_string())))
    }

    /// Asks once, and gives the reply's `result`.
    pub async fn call(&self, method: &str, params: impl Serialize) -> Result<Value, Fault> {
        let post = self.http.post(self.url.clone()?).timeout(self.timeout);
        let post = post.json(&Request {
            jsonrpc: "2.0",
            id: 1,
            method,
            params,
        });
        let response = post.send().await.map_err(|error| self.explain(error))?;
        let (status, pause) = (response.status(), response.headers().get(RETRY_AFTER));
        let pause = pause.and_then(|seconds| seconds.to_str().ok()?.parse().ok());
        let body = self.body(response).await?;
        let body = String::from_utf8_lossy(&body);
        let mut reply: Value = serde_json::from_str(&body).unwrap_or_default();
        if status.is_success() && reply["error"].is_null() {
            if let Some(result) = reply.get_mut("result") {
                return Ok(result.take());
            }
        }
        Err(Fault {
            retry_after: Duration::from_secs(pause.unwrap_or(0)),
            ..self.refusal(status, &reply, &body)
        })
    }

    /// A node's own words, as [`redact::quote`] shows them for this endpoint's URL.
    pub fn quote(&self, words: &str) -> String {
        redact::quote(self.url.as_ref().map_or("", Url::as_str), words)
    }

    async fn body(&self, mut response: Response) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        while let Some(chunk) = (response.chunk().await).map_err(|error| self.explain(error))? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > self.longest_reply {
                let message = format!("the reply has over {} bytes", self.longest_reply);
                return Err(Fault::new(Cause::Lasting, message));
            }
        }
        Ok(bytes)
    }

    fn explain(&self, error: reqwest::Error) -> Fault {
        let cause = if error.is_builder() {
            Cause::Lasting
        } else if error.is_connect() {
            Cause::NoConnection
        } else {
            Cause::Passing
        };
        // An endpoint's address often holds an API key.
        let error = error.without_url();
        let root = std::iter::successors(error.source(), |&error| error.source()).last();
        let words = root.map_or(error.to_string(), |root| format!("{error}: {root}"));
        Fault::new(cause, self.quote(&words))
    }

    fn refusal(&self, status: StatusCode, reply: &Value, body: &str) -> Fault {
        let (error, code) = (&reply["error"], reply["error"]["code"].as_i64());
        let stated = [&error["message"], error, &reply["message"]];
        let stated = stated.into_iter().find_map(Value::as_str);
        // A web page says no more than its status.
        let is_page = body.trim_start().starts_with('<');
        let said = stated.unwrap_or(if is_page { "" } else { body });
        let cause = match status {
            StatusCode::PAYLOAD_TOO_LARGE => Cause::TooLarge,
            StatusCode::TOO_MANY_REQUESTS | StatusCode::REQUEST_TIMEOUT => Cause::Passing,
            _ if status.is_server_error() => Cause::Passing,
            _ if matches!(code, Some(BEHIND | UNHEALTHY | RATE_LIMITED)) => Cause::Passing,
            _ if said.contains(TOO_MANY_INPUTS) => Cause::TooLarge,
            // A reply that is not JSON may have been cut off.
            _ if status.is_success() && reply.is_null() => Cause::Passing,
            _ => Cause::Lasting,
        };
        let summary = match (status, code) {
            (StatusCode::TOO_MANY_REQUESTS, _) => {
                "the endpoint is limiting requests (HTTP 429); wait, or use another".into()
            }
            (StatusCode::OK, Some(code)) => format!("code {code}"),
            (StatusCode::OK, None) => "the reply is not JSON-RPC".into(),
            _ => format!("HTTP {status}"),
        };
        let message = match self.quote(said) {
            words if words.is_empty() => summary,
            words => format!("{words} ({summary})"),
        };
        let is_rate_limit = status == StatusCode::TOO_MANY_REQUESTS || code == Some(RATE_LIMITED);
        // A gateway that fails may have passed the request on first.
        let says_no = !status.is_server_error() && (!status.is_success() || !error.is_null());
        Fault {
            code,
            is_refusal: says_no || is_rate_limit,
            is_rate_limit,
            ..Fault::new(cause, message)
        }
    }
}
