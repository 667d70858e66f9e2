use std::time::{Duration, Instant};

use chrono::Utc;
use serde_json::{json, Value};

use super::format::{decimal, strings, Format, Watch};
use crate::market::{Book, Pair, STABLECOINS};
use crate::venue::Status;

const TOPIC: &str = "orderbook.1.";
const MAX_TOPICS_IN_A_REQUEST: usize = 10;
const REPEAT: Duration = Duration::from_secs(3);

#[derive(Default)]
pub struct Bybit(Vec<Watch>);

fn reply(request: &Value, success: bool, message: &str) -> Vec<Value> {
    let mut frame =
        json!({ "success": success, "ret_msg": message, "conn_id": "local", "op": request["op"] });
    if let Some(id) = request.get("req_id") {
        frame["req_id"] = id.clone();
    }
    vec![frame]
}

fn quote(pair: &Pair, book: Book) -> Value {
    let symbol = pair.name("");
    let level = |price| [[decimal(price), decimal(book.size)]];
    json!({
        "topic": format!("{TOPIC}{symbol}"), "type": "snapshot",
        "ts": Utc::now().timestamp_millis(), "cts": book.time.timestamp_millis(),
        "data": {
            "s": symbol, "b": level(book.bid), "a": level(book.ask),
            "u": book.sequence, "seq": book.sequence,
        },
    })
}

impl Format for Bybit {
    fn answer(&mut self, request: &Value, status: &Status) -> Vec<Value> {
        if request["op"] == "ping" {
            return reply(request, true, "pong");
        }
        if request["op"] != "subscribe" {
            return reply(request, false, "Invalid op");
        }
        if strings(&request["args"]).count() > MAX_TOPICS_IN_A_REQUEST {
            return reply(request, false, "args size >10");
        }
        let mut pairs = Vec::new();
        for topic in strings(&request["args"]) {
            let symbol = topic.strip_prefix(TOPIC).unwrap_or_default();
            match status.market.find(symbol, "", &STABLECOINS) {
                Some(pair) => pairs.push(pair),
                None => return reply(request, false, &format!("Invalid symbol :[{topic}]")),
            }
        }
        for pair in pairs {
            Watch::add(&mut self.0, pair);
        }
        reply(request, true, "subscribe")
    }

    fn news(&mut self, status: &Status) -> Vec<Value> {
        let changed = |watch: &mut Watch| watch.change(status).map(|book| quote(&watch.pair, book));
        self.0.iter_mut().filter_map(changed).collect()
    }

    fn tick(&mut self, status: &Status) -> Vec<Value> {
        let repeated = |watch: &mut Watch| {
            let book = (watch.repeat(status)).filter(|_| watch.sent.elapsed() >= REPEAT)?;
            watch.sent = Instant::now();
            Some(quote(&watch.pair, book))
        };
        self.0.iter_mut().filter_map(repeated).collect()
    }

    fn markets(&self) -> usize {
        self.0.len()
    }
}
