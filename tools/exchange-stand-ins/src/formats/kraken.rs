use std::time::{Duration, Instant};

use chrono::Utc;
use serde_json::{json, Value};

use super::format::{strings, timestamp, Format, Watch};
use crate::market::{Book, Pair, USD};
use crate::venue::{State, Status};

const QUOTES: [&str; 3] = [USD, "USDT", "USDC"];
const IDLE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Kraken {
    tickers: Vec<Watch>,
    /// The pairs whose ticker follows trades, as it does unless `bbo` is asked for.
    on_trades: Vec<Pair>,
    has_instruments: bool,
    /// What was last said of the system, and of the pairs.
    system: Option<&'static str>,
    pairs: Option<&'static str>,
    /// When any channel last had a frame.
    sent: Option<Instant>,
}

/// Adds what every answer to a request has.
fn reply(request: &Value, mut frame: Value) -> Value {
    frame["time_in"] = timestamp(Utc::now()).into();
    frame["time_out"] = timestamp(Utc::now()).into();
    if let Some(id) = request.get("req_id") {
        frame["req_id"] = id.clone();
    }
    frame
}

fn kind(is_first: bool) -> &'static str {
    match is_first {
        true => "snapshot",
        false => "update",
    }
}

fn ticker(pair: &Pair, book: Book, is_first: bool) -> Value {
    let Book { bid, ask, size, .. } = book;
    let ticker = json!({
        "symbol": pair.name("/"), "bid": bid, "bid_qty": size, "ask": ask, "ask_qty": size,
        "last": ask, "volume": size, "vwap": ask, "low": bid, "high": ask, "change": 0,
        "change_pct": 0, "timestamp": timestamp(book.time),
    });
    json!({ "channel": "ticker", "type": kind(is_first), "data": [ticker] })
}

impl Kraken {
    fn ticker_request(&mut self, request: &Value, symbol: &str, status: &Status) -> Value {
        let method = &request["method"];
        let trigger = request["params"]["event_trigger"].as_str();
        let trigger = trigger.unwrap_or("trades");
        let refusal = |error: String| json!({ "method": method, "success": false, "symbol": symbol, "error": error });
        let Some(pair) = status.market.find(symbol, "/", &QUOTES) else {
            return refusal(format!("Currency pair not supported {symbol}"));
        };
        let is_watched = self.tickers.iter().any(|watch| watch.pair == pair);
        match (method == "subscribe", is_watched) {
            (true, true) => return refusal("Already subscribed".into()),
            (false, false) => return refusal("Subscription Not Found".into()),
            (true, false) => {
                self.on_trades
                    .extend((trigger != "bbo").then(|| pair.clone()));
                Watch::add(&mut self.tickers, pair);
            }
            (false, true) => {
                self.on_trades.retain(|other| *other != pair);
                self.tickers.retain(|watch| watch.pair != pair);
            }
        }
        let result = json!({
            "channel": "ticker", "event_trigger": trigger, "snapshot": true, "symbol": symbol,
        });
        json!({ "method": method, "success": true, "result": result })
    }

    fn sending(&mut self, frames: Vec<Value>) -> Vec<Value> {
        if !frames.is_empty() {
            self.sent = Some(Instant::now());
        }
        frames
    }
}

impl Format for Kraken {
    fn answer(&mut self, request: &Value, status: &Status) -> Vec<Value> {
        let params = &request["params"];
        let frames = match (request["method"].as_str(), params["channel"].as_str()) {
            (Some("ping"), _) => vec![json!({ "method": "pong" })],
            (Some("subscribe"), Some("instrument")) => {
                self.has_instruments = true;
                let result = json!({ "channel": "instrument", "snapshot": true });
                vec![json!({ "method": "subscribe", "success": true, "result": result })]
            }
            (Some("subscribe" | "unsubscribe"), Some("ticker")) => strings(&params["symbol"])
                .map(|symbol| self.ticker_request(request, symbol, status))
                .collect(),
            _ => {
                vec![
                    json!({ "method": "subscribe", "success": false, "error": "Unsupported event" }),
                ]
            }
        };
        (frames.into_iter().map(|frame| reply(request, frame))).collect()
    }

    fn news(&mut self, status: &Status) -> Vec<Value> {
        let (system, pairs) = match status.state {
            State::Maintenance => ("maintenance", "online"),
            State::CancelOnly => ("online", "cancel_only"),
            _ => ("online", "online"),
        };
        let mut frames = Vec::new();
        if self.system.replace(system) != Some(system) {
            // Real ids pass 2⁶³ too.
            let data = json!({
                "api_version": "v2", "connection_id": u64::MAX - 1, "system": system, "version": "2.0.6",
            });
            frames.push(json!({ "channel": "status", "type": "update", "data": [data] }));
        }
        if self.has_instruments && self.pairs != Some(pairs) {
            let kind = kind(self.pairs.replace(pairs).is_none());
            let listed = status.market.pairs(&QUOTES).into_iter().map(|pair| {
                json!({ "symbol": pair.name("/"), "base": pair.base, "quote": pair.quote, "status": pairs })
            });
            let data = json!({ "assets": [], "pairs": Vec::from_iter(listed) });
            frames.push(json!({ "channel": "instrument", "type": kind, "data": data }));
        }
        for watch in &mut self.tickers {
            let is_first = watch.book.is_none();
            if is_first || !self.on_trades.contains(&watch.pair) {
                let book = watch.change(status);
                frames.extend(book.map(|book| ticker(&watch.pair, book, is_first)));
            }
        }
        self.sending(frames)
    }

    fn trade(&mut self, token: &str, status: &Status) -> Vec<Value> {
        let traded = self.on_trades.iter().filter(|pair| pair.has(token));
        let frames = traded.filter_map(|pair| Some(ticker(pair, status.book(pair)?, false)));
        self.sending(frames.collect())
    }

    fn tick(&mut self, _: &Status) -> Vec<Value> {
        let is_subscribed = self.has_instruments || !self.tickers.is_empty();
        let is_due = is_subscribed && self.sent.is_none_or(|at| at.elapsed() >= IDLE);
        let heartbeat = is_due.then(|| json!({ "channel": "heartbeat" }));
        self.sending(Vec::from_iter(heartbeat))
    }

    fn markets(&self) -> usize {
        self.tickers.len()
    }
}
