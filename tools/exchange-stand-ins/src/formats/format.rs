//! What a connection asks of a format, and what formats share.

use std::time::{Duration, Instant};

use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::Value;

use crate::market::{Book, Pair};
use crate::venue::Status;

/// One connection's side of an exchange's protocol. A method returns the frames to send.
pub trait Format: Send + Sync {
    /// Takes in the path and the query of a new connection.
    fn open(&mut self, _target: &str, _status: &Status) {}

    /// Answers a message, which is null where it was not JSON.
    fn answer(&mut self, request: &Value, status: &Status) -> Vec<Value>;

    /// What is sent as soon as it is so, and has not been yet.
    fn news(&mut self, status: &Status) -> Vec<Value>;

    fn trade(&mut self, _token: &str, _status: &Status) -> Vec<Value> {
        Vec::new()
    }

    /// What is sent by the clock. It is called once in each [`Format::period`].
    fn tick(&mut self, status: &Status) -> Vec<Value>;

    fn period(&self) -> Duration {
        Duration::from_millis(100)
    }

    /// How many markets it subscribes to.
    fn markets(&self) -> usize;
}

/// A market that a client subscribes to.
pub struct Watch {
    pub pair: Pair,
    /// The book as the client last learnt it.
    pub book: Option<Book>,
    pub sent: Instant,
}

impl Watch {
    /// Its place among `watches`, to which it is added if it is new.
    pub fn add(watches: &mut Vec<Self>, pair: Pair) -> usize {
        let found = watches.iter().position(|watch| watch.pair == pair);
        found.unwrap_or_else(|| {
            watches.push(Self {
                pair,
                book: None,
                sent: Instant::now(),
            });
            watches.len() - 1
        })
    }

    /// The book, if its prices are new to the client.
    pub fn change(&mut self, status: &Status) -> Option<Book> {
        let book = status.book(&self.pair)?;
        if self.book.is_some_and(|old| old.bid == book.bid) {
            return None;
        }
        (self.book, self.sent) = (Some(book), Instant::now());
        self.book
    }

    /// The book as it was last sent, while quotes are.
    pub fn repeat(&self, status: &Status) -> Option<Book> {
        status.book(&self.pair).and(self.book)
    }
}

/// A number as text, with 8 decimals, or more where it has fewer than 8 digits in those.
pub fn decimal(number: f64) -> String {
    let decimals = (7.0 - number.log10().floor()).clamp(8.0, 30.0) as usize;
    format!("{number:.decimals$}")
}

/// A time in RFC 3339, to the microsecond.
pub fn timestamp(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Micros, true)
}

/// The strings in an array.
pub fn strings(array: &Value) -> impl Iterator<Item = &str> {
    let items = array.as_array().into_iter().flatten();
    items.filter_map(Value::as_str)
}
