//! One request to a node, and why it got no result.
//!
//! Solana's own client drops the body of an HTTP error, which is where providers explain themselves.

use std::error::Error as _;
use std::time::Duration;

use reqwest::header::RETRY_AFTER;
use reqwest::{StatusCode, Url};
use serde::de::DeserializeOwned;
use serde_json::Value;
use solana_rpc_client_api::custom_error::{
    JSON_RPC_SERVER_ERROR_MIN_CONTEXT_SLOT_NOT_REACHED as BEHIND,
    JSON_RPC_SERVER_ERROR_NODE_UNHEALTHY as UNHEALTHY,
};
use solana_rpc_client_api::request::RpcRequest;

use super::failure::printable;

/// Some providers report their rate limit as a JSON-RPC error with HTTP's code.
const RATE_LIMITED: i64 = 429;
/// How Agave refuses a list that is longer than its operator allows.
const TOO_MANY_INPUTS: &str = "Too many inputs";
const LONGEST_EXPLANATION: usize = 300;
/// A shorter part of a URL, such as `v2`, is no key.
const SHORTEST_KEY: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Passing,
    NoConnection,
    /// The node would answer a shorter request.
    TooLarge,
    Lasting,
}

/// A request that got no result.
pub(super) struct Fault {
    pub cause: Cause,
    /// The JSON-RPC error's code.
    pub code: Option<i64>,
    pub message: String,
    /// How long the node asked to be left alone.
    pub retry_after: Duration,
}

impl Fault {
    pub fn new(cause: Cause, message: impl AsRef<str>) -> Self {
        Self {
            cause,
            code: None,
            message: printable(message.as_ref()),
            retry_after: Duration::ZERO,
        }
    }
}

impl From<reqwest::Error> for Fault {
    fn from(error: reqwest::Error) -> Self {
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
        Self::new(
            cause,
            root.map_or(error.to_string(), |root| format!("{error}: {root}")),
        )
    }
}

pub(super) struct Endpoint {
    http: reqwest::Client,
    url: String,
    timeout: Duration,
}

impl Endpoint {
    pub fn new(url: String, timeout: Duration) -> Self {
        let http = reqwest::Client::builder()
            .user_agent(concat!("uamm-sdk/", env!("CARGO_PKG_VERSION")))
            .pool_idle_timeout(timeout);
        let http = http.build().unwrap_or_default();
        Self { http, url, timeout }
    }

    /// Asks once.
    pub async fn ask<T: DeserializeOwned>(
        &self,
        request: RpcRequest,
        params: Value,
    ) -> Result<T, Fault> {
        let post = self.http.post(&self.url).timeout(self.timeout);
        let response = post
            .json(&request.build_request_json(1, params))
            .send()
            .await?;
        let (status, pause) = (response.status(), response.headers().get(RETRY_AFTER));
        let pause = pause.and_then(|seconds| seconds.to_str().ok()?.parse().ok());
        let body = response.text().await?;
        let mut reply: Value = serde_json::from_str(&body).unwrap_or_default();
        if status.is_success() && reply["error"].is_null() {
            if let Some(result) = reply.get_mut("result") {
                let unreadable =
                    |error| Fault::new(Cause::Lasting, self.quote(&format!("{error}")));
                return serde_json::from_value(result.take()).map_err(unreadable);
            }
        }
        Err(Fault {
            retry_after: Duration::from_secs(pause.unwrap_or(0)),
            ..self.refusal(status, &reply, &body)
        })
    }

    fn refusal(&self, status: StatusCode, reply: &Value, body: &str) -> Fault {
        let (error, code) = (&reply["error"], reply["error"]["code"].as_i64());
        let stated = [&error["message"], error, &reply["message"]];
        let stated = stated.into_iter().find_map(Value::as_str);
        // A web page says no more than its status.
        let is_page = body.trim_start().starts_with('<');
        let words = self.quote(stated.unwrap_or(if is_page { "" } else { body }));
        let cause = match status {
            StatusCode::PAYLOAD_TOO_LARGE => Cause::TooLarge,
            StatusCode::TOO_MANY_REQUESTS | StatusCode::REQUEST_TIMEOUT => Cause::Passing,
            _ if status.is_server_error() => Cause::Passing,
            _ if matches!(code, Some(BEHIND | UNHEALTHY | RATE_LIMITED)) => Cause::Passing,
            _ if words.contains(TOO_MANY_INPUTS) => Cause::TooLarge,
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
        let message = match words.is_empty() {
            true => summary,
            false => format!("{words} ({summary})"),
        };
        Fault {
            code,
            ..Fault::new(cause, message)
        }
    }

    /// A node's own words, without the key that it may have repeated from its URL.
    fn quote(&self, words: &str) -> String {
        let mut words = words.trim().to_owned();
        if let Ok(url) = Url::parse(&self.url) {
            let values = url.query().into_iter().flat_map(|query| query.split('&'));
            let values = values.filter_map(|pair| pair.rsplit('=').next());
            let keys = (url.path().split('/').chain(values)).chain(url.password());
            for key in keys.filter(|key| key.len() >= SHORTEST_KEY) {
                words = words.replace(key, "...");
            }
        }
        words.chars().take(LONGEST_EXPLANATION).collect()
    }
}
