use chrono::Utc;
use serde_json::{json, Value};

use super::format::{decimal, strings, Answer, Format};
use crate::market::{Book, Market, Pair, STABLECOINS};

const TOPIC: &str = "orderbook.1.";
const MAX_TOPICS_IN_A_REQUEST: usize = 10;

pub struct Bybit;

fn reply(request: &Value, success: bool, message: &str) -> Answer {
    let mut frame =
        json!({ "success": success, "ret_msg": message, "conn_id": "local", "op": request["op"] });
    if let Some(id) = request.get("req_id") {
        frame["req_id"] = id.clone();
    }
    frame.into()
}

impl Format for Bybit {
    fn answer(&mut self, request: &Value, market: &Market) -> Answer {
        if request["op"] == "ping" {
            return reply(request, true, "pong");
        }
        if request["op"] != "subscribe" {
            return reply(request, false, "Invalid op");
        }
        if strings(&request["args"]).count() > MAX_TOPICS_IN_A_REQUEST {
            return reply(request, false, "args size >10");
        }
        let mut subscribed = Vec::new();
        for topic in strings(&request["args"]) {
            let symbol = topic.strip_prefix(TOPIC).unwrap_or_default();
            match market.find(symbol, "", &STABLECOINS) {
                Some(pair) => subscribed.push(pair),
                None => return reply(request, false, &format!("Invalid symbol :[{topic}]")),
            }
        }
        Answer {
            subscribed,
            ..reply(request, true, "subscribe")
        }
    }

    fn quote(&mut self, pair: &Pair, book: &Book) -> Value {
        let (symbol, now) = (pair.name(""), Utc::now().timestamp_millis());
        let level = |price| [[decimal(price), decimal(book.size)]];
        json!({
            "topic": format!("{TOPIC}{symbol}"), "ts": now, "type": "snapshot", "cts": now,
            "data": {
                "s": symbol, "b": level(book.bid), "a": level(book.ask),
                "u": book.sequence, "seq": book.sequence,
            },
        })
    }
}
