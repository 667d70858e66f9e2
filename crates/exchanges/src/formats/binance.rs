use std::time::Duration;

use serde_json::{json, Value};
use tokio_tungstenite::tungstenite::Message;

use super::format::{decimal, strings, Answer, Format};
use crate::market::{Book, Market, Pair, STABLECOINS};

const STREAM: &str = "@bookTicker";

#[derive(Default)]
pub struct Binance {
    /// Under `/stream`, each quote is wrapped with its stream's name.
    combined: bool,
}

/// A stream that is unknown, or not in lower case, is accepted and stays silent.
fn pairs<'a>(streams: impl Iterator<Item = &'a str>, market: &Market) -> Vec<Pair> {
    streams
        .filter_map(|stream| stream.strip_suffix(STREAM))
        .filter(|symbol| *symbol == symbol.to_lowercase())
        .filter_map(|symbol| market.find(&symbol.to_uppercase(), "", &STABLECOINS))
        .collect()
}

impl Format for Binance {
    fn greet(&mut self, target: &str, market: &Market) -> Answer {
        self.combined = target.starts_with("/stream");
        Answer {
            frames: Vec::new(),
            subscribed: pairs(target.split(['/', '=', '&']), market),
        }
    }

    fn answer(&mut self, request: &Value, market: &Market) -> Answer {
        if request.is_null() {
            return json!({ "code": 3, "msg": "Invalid JSON" }).into();
        }
        if request["method"] != "SUBSCRIBE" {
            return json!({ "code": 2, "msg": "Invalid request", "id": request["id"] }).into();
        }
        Answer {
            frames: vec![json!({ "result": null, "id": request["id"] })],
            subscribed: pairs(strings(&request["params"]), market),
        }
    }

    fn quote(&mut self, pair: &Pair, book: &Book) -> Value {
        let (symbol, size) = (pair.name(""), decimal(book.size));
        let data = json!({
            "u": book.sequence, "s": symbol,
            "b": decimal(book.bid), "B": size, "a": decimal(book.ask), "A": size,
        });
        match self.combined {
            true => json!({ "stream": symbol.to_lowercase() + STREAM, "data": data }),
            false => data,
        }
    }

    fn heartbeats(&self, _: &[Pair], sequence: u64) -> Vec<Message> {
        vec![Message::Ping(sequence.to_string().into())]
    }

    fn heartbeat_period(&self) -> Duration {
        Duration::from_secs(20)
    }
}
