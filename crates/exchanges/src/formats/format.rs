//! What a connection asks of a format, and the spellings that formats share.

use std::time::Duration;

use chrono::{SecondsFormat, Utc};
use serde_json::Value;
use tokio_tungstenite::tungstenite::Message;

use crate::market::{Book, Market, Pair};

/// The frames to send, and then the markets to start quoting.
#[derive(Default)]
pub struct Answer {
    pub frames: Vec<Value>,
    pub subscribed: Vec<Pair>,
}

impl From<Value> for Answer {
    fn from(frame: Value) -> Self {
        Self {
            frames: vec![frame],
            subscribed: Vec::new(),
        }
    }
}

/// One connection's side of an exchange's protocol.
pub trait Format: Send + Sync {
    /// Answers a new connection to this path and query.
    fn greet(&mut self, _target: &str, _market: &Market) -> Answer {
        Answer::default()
    }

    /// Answers a message, which is null where it was not JSON.
    fn answer(&mut self, request: &Value, market: &Market) -> Answer;

    fn quote(&mut self, pair: &Pair, book: &Book) -> Value;

    fn heartbeats(&self, _subscribed: &[Pair], _sequence: u64) -> Vec<Message> {
        Vec::new()
    }

    fn heartbeat_period(&self) -> Duration {
        Duration::from_secs(1)
    }
}

/// A number as text, with 8 decimals, or more where it has fewer than 8 digits in those.
pub fn decimal(number: f64) -> String {
    let decimals = (7.0 - number.log10().floor()).clamp(8.0, 30.0) as usize;
    format!("{number:.decimals$}")
}

/// The time in RFC 3339, to the microsecond.
pub fn timestamp() -> String {
    Utc::now().to_rfc3339_opts(SecondsFormat::Micros, true)
}

/// The strings in an array.
pub fn strings(array: &Value) -> impl Iterator<Item = &str> {
    let items = array.as_array().into_iter().flatten();
    items.filter_map(Value::as_str)
}
