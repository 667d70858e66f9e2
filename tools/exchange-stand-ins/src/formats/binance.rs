use std::time::Duration;

use serde_json::{json, Value};

use super::format::{decimal, strings, Format, Watch};
use crate::market::{Pair, STABLECOINS};
use crate::venue::Status;

const TICKER: &str = "bookTicker";
const DEPTH: &str = "depth5";

#[derive(Default)]
pub struct Binance {
    /// Whether each payload is wrapped with its stream's name, as under `/stream`.
    combined: bool,
    tickers: Vec<Watch>,
    depths: Vec<Watch>,
}

fn wrap(combined: bool, pair: &Pair, kind: &str, data: Value) -> Value {
    match combined {
        true => {
            json!({ "stream": format!("{}@{kind}", pair.name("").to_lowercase()), "data": data })
        }
        false => data,
    }
}

impl Binance {
    /// A stream that is unknown, or not in lower case, is accepted and stays silent.
    fn subscribe<'a>(&mut self, streams: impl Iterator<Item = &'a str>, status: &Status) {
        for (symbol, kind) in streams.filter_map(|stream| stream.split_once('@')) {
            let pair = (status.market).find(&symbol.to_uppercase(), "", &STABLECOINS);
            let watches = match kind {
                TICKER => &mut self.tickers,
                DEPTH => &mut self.depths,
                _ => continue,
            };
            if let Some(pair) = pair.filter(|_| symbol == symbol.to_lowercase()) {
                let place = Watch::add(watches, pair);
                // No first quote is sent.
                watches[place].change(status);
            }
        }
    }
}

impl Format for Binance {
    fn open(&mut self, target: &str, status: &Status) {
        self.combined = target.starts_with("/stream");
        self.subscribe(target.split(['/', '=', '&']), status);
    }

    fn answer(&mut self, request: &Value, status: &Status) -> Vec<Value> {
        let (params, id) = (&request["params"], &request["id"]);
        match (request["method"].as_str(), params[1].as_bool()) {
            _ if request.is_null() => return vec![json!({ "code": 3, "msg": "Invalid JSON" })],
            (Some("SUBSCRIBE"), _) => self.subscribe(strings(params), status),
            (Some("SET_PROPERTY"), Some(on)) if params[0] == "combined" => self.combined = on,
            _ => return vec![json!({ "code": 2, "msg": "Invalid request", "id": id })],
        }
        vec![json!({ "result": null, "id": id })]
    }

    fn news(&mut self, status: &Status) -> Vec<Value> {
        let quote = |watch: &mut Watch| {
            let book = watch.change(status)?;
            let size = decimal(book.size);
            let data = json!({
                "u": book.sequence, "s": watch.pair.name(""),
                "b": decimal(book.bid), "B": size, "a": decimal(book.ask), "A": size,
            });
            Some(wrap(self.combined, &watch.pair, TICKER, data))
        };
        self.tickers.iter_mut().filter_map(quote).collect()
    }

    fn tick(&mut self, status: &Status) -> Vec<Value> {
        let depth = |watch: &Watch| {
            let book = status.book(&watch.pair)?;
            let level = |price| [[decimal(price), decimal(book.size)]];
            let data = json!({
                "lastUpdateId": book.sequence, "bids": level(book.bid), "asks": level(book.ask),
            });
            Some(wrap(self.combined, &watch.pair, DEPTH, data))
        };
        self.depths.iter().filter_map(depth).collect()
    }

    fn period(&self) -> Duration {
        Duration::from_secs(1)
    }

    fn markets(&self) -> usize {
        self.tickers.len()
    }
}
