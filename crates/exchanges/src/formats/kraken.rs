use serde_json::{json, Value};
use tokio_tungstenite::tungstenite::Message;

use super::format::{strings, timestamp, Answer, Format};
use crate::market::{Book, Market, Pair, USD};

const QUOTES: [&str; 3] = [USD, "USDT", "USDC"];

#[derive(Default)]
pub struct Kraken {
    /// The markets whose snapshot has been sent.
    quoted: Vec<Pair>,
}

/// Adds what every answer to a request has.
fn reply(request: &Value, mut frame: Value) -> Value {
    frame["time_in"] = timestamp().into();
    frame["time_out"] = timestamp().into();
    if let Some(id) = request.get("req_id") {
        frame["req_id"] = id.clone();
    }
    frame
}

impl Format for Kraken {
    fn greet(&mut self, _: &str, _: &Market) -> Answer {
        // Real ids pass 2⁶³ too.
        let status = json!({
            "api_version": "v2", "connection_id": u64::MAX - 1, "system": "online", "version": "2.0.6",
        });
        json!({ "channel": "status", "type": "update", "data": [status] }).into()
    }

    fn answer(&mut self, request: &Value, market: &Market) -> Answer {
        if request["method"] == "ping" {
            return reply(request, json!({ "method": "pong" })).into();
        }
        let params = &request["params"];
        if request["method"] != "subscribe" || params["channel"] != "ticker" {
            let error =
                json!({ "method": "subscribe", "success": false, "error": "Unsupported event" });
            return reply(request, error).into();
        }
        let trigger = params["event_trigger"].as_str().unwrap_or("trades");
        let mut answer = Answer::default();
        for symbol in strings(&params["symbol"]) {
            let pair = market.find(symbol, "/", &QUOTES);
            let frame = match pair {
                Some(_) => json!({
                    "method": "subscribe", "success": true,
                    "result": {
                        "channel": "ticker", "event_trigger": trigger, "snapshot": true, "symbol": symbol,
                    },
                }),
                None => json!({
                    "method": "subscribe", "success": false, "symbol": symbol,
                    "error": format!("Currency pair not supported {symbol}"),
                }),
            };
            answer.frames.push(reply(request, frame));
            answer.subscribed.extend(pair);
        }
        answer
    }

    fn quote(&mut self, pair: &Pair, book: &Book) -> Value {
        let kind = if self.quoted.contains(pair) {
            "update"
        } else {
            self.quoted.push(pair.clone());
            "snapshot"
        };
        let Book { bid, ask, size, .. } = *book;
        let ticker = json!({
            "symbol": pair.name("/"), "bid": bid, "bid_qty": size, "ask": ask, "ask_qty": size,
            "last": ask, "volume": size, "vwap": ask, "low": bid, "high": ask, "change": 0,
            "change_pct": 0, "timestamp": timestamp(),
        });
        json!({ "channel": "ticker", "type": kind, "data": [ticker] })
    }

    fn heartbeats(&self, subscribed: &[Pair], _: u64) -> Vec<Message> {
        let heartbeat = Message::text(json!({ "channel": "heartbeat" }).to_string());
        Vec::from_iter((!subscribed.is_empty()).then_some(heartbeat))
    }
}
