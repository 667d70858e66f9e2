use std::time::Duration;

use chrono::Utc;
use serde_json::{json, Value};

use super::format::{decimal, strings, timestamp, Format, Watch};
use crate::market::{Book, Pair, USD};
use crate::venue::Status;

const QUOTES: [&str; 3] = [USD, "USDT", "USDC"];
const BATCH: Duration = Duration::from_millis(50);
const BATCHES_A_SECOND: u64 = 20;
/// A book's levels on each side, each this part of the price behind the last.
const LEVELS: i32 = 3;
const LEVEL_STEP: f64 = 0.001;

/// The products on each channel.
#[derive(Default)]
pub struct Coinbase {
    tickers: Vec<Watch>,
    books: Vec<Watch>,
    heartbeats: Vec<Watch>,
    has_status: bool,
    ticks: u64,
}

fn refusal(reason: String) -> Vec<Value> {
    vec![json!({ "type": "error", "message": "Failed to subscribe", "reason": reason })]
}

fn ticker(pair: &Pair, book: Book) -> Value {
    let (bid, ask, size) = (decimal(book.bid), decimal(book.ask), decimal(book.size));
    json!({
        "type": "ticker", "sequence": book.sequence, "product_id": pair.name("-"),
        "price": ask, "open_24h": ask, "volume_24h": size, "low_24h": bid, "high_24h": ask,
        "volume_30d": size, "best_bid": bid, "best_bid_size": size, "best_ask": ask,
        "best_ask_size": size, "side": "buy", "time": timestamp(book.time),
        "trade_id": book.sequence, "last_size": size,
    })
}

/// Each level's side, price and size.
fn levels(book: Book, size: f64) -> impl Iterator<Item = [String; 3]> {
    let size = format!("{size:.8}");
    let sides = [("buy", book.bid, -1.0), ("sell", book.ask, 1.0)].into_iter();
    sides.flat_map(move |(side, best, outwards)| {
        let size = size.clone();
        (0..LEVELS).map(move |level| {
            let price = best * (1.0 + outwards * LEVEL_STEP * f64::from(level));
            [side.into(), decimal(price), size.clone()]
        })
    })
}

/// The whole book at first, and then its changes.
fn level_2(watch: &mut Watch, status: &Status) -> Option<Value> {
    let (old, book) = (watch.book, watch.change(status)?);
    let product = watch.pair.name("-");
    let Some(old) = old else {
        let side = |wanted: &str| {
            let levels = levels(book, book.size).filter(|[side, ..]| side == wanted);
            Vec::from_iter(levels.map(|[_, price, size]| [price, size]))
        };
        let (bids, asks) = (side("buy"), side("sell"));
        return Some(
            json!({ "type": "snapshot", "product_id": product, "bids": bids, "asks": asks }),
        );
    };
    let changes = Vec::from_iter(levels(old, 0.0).chain(levels(book, book.size)));
    let time = timestamp(book.time);
    Some(json!({ "type": "l2update", "product_id": product, "changes": changes, "time": time }))
}

fn products(status: &Status) -> Value {
    let products = status.market.pairs(&QUOTES).into_iter().map(|pair| {
        json!({
            "id": pair.name("-"), "base_currency": pair.base, "quote_currency": pair.quote,
            "status": "online", "status_message": null, "post_only": false, "limit_only": false,
            "cancel_only": status.state.is_frozen(),
        })
    });
    json!({ "type": "status", "products": Vec::from_iter(products), "currencies": [] })
}

impl Coinbase {
    fn subscriptions(&self) -> Value {
        let lists = [
            ("ticker", &self.tickers),
            ("level2_batch", &self.books),
            ("heartbeat", &self.heartbeats),
        ];
        let channels = (lists.into_iter())
            .filter(|(_, watches)| !watches.is_empty())
            .map(|(name, watches)| {
                let products = Vec::from_iter(watches.iter().map(|watch| watch.pair.name("-")));
                json!({ "name": name, "product_ids": products })
            })
            .chain(self.has_status.then(|| json!({ "name": "status" })));
        json!({ "type": "subscriptions", "channels": Vec::from_iter(channels) })
    }
}

impl Format for Coinbase {
    fn answer(&mut self, request: &Value, status: &Status) -> Vec<Value> {
        if request["type"] != "subscribe" {
            return refusal("Type has to be subscribe".into());
        }
        let mut wanted = Vec::new();
        for channel in request["channels"].as_array().into_iter().flatten() {
            let name = channel.as_str().or(channel["name"].as_str());
            let name = name.unwrap_or_default();
            match name {
                "status" => self.has_status = true,
                "ticker" | "level2_batch" | "heartbeat" => {}
                other => return refusal(format!("{other} is not a valid channel")),
            }
            for product in strings(&request["product_ids"]).chain(strings(&channel["product_ids"]))
            {
                match status.market.find(product, "-", &QUOTES) {
                    Some(pair) => wanted.push((name, pair)),
                    None => return refusal(format!("{product} is not a valid product")),
                }
            }
        }
        for (name, pair) in wanted {
            let watches = match name {
                "ticker" => &mut self.tickers,
                "level2_batch" => &mut self.books,
                "heartbeat" => &mut self.heartbeats,
                _ => continue,
            };
            Watch::add(watches, pair);
        }
        vec![self.subscriptions()]
    }

    /// A new subscriber gets the last trade.
    fn news(&mut self, status: &Status) -> Vec<Value> {
        let first = |watch: &mut Watch| watch.change(status).map(|book| ticker(&watch.pair, book));
        let new = self.tickers.iter_mut().filter(|watch| watch.book.is_none());
        new.filter_map(first).collect()
    }

    fn trade(&mut self, token: &str, status: &Status) -> Vec<Value> {
        let traded = self.tickers.iter().filter(|watch| watch.pair.has(token));
        (traded.filter_map(|watch| Some(ticker(&watch.pair, status.book(&watch.pair)?)))).collect()
    }

    fn tick(&mut self, status: &Status) -> Vec<Value> {
        let books = self.books.iter_mut();
        let mut frames = Vec::from_iter(books.filter_map(|watch| level_2(watch, status)));
        self.ticks += 1;
        if self.ticks.is_multiple_of(BATCHES_A_SECOND) {
            let sequence = status.market.sequence;
            frames.extend(self.heartbeats.iter().map(|watch| {
                json!({
                    "type": "heartbeat", "sequence": sequence, "last_trade_id": sequence,
                    "product_id": watch.pair.name("-"), "time": timestamp(Utc::now()),
                })
            }));
            frames.extend(self.has_status.then(|| products(status)));
        }
        frames
    }

    fn period(&self) -> Duration {
        BATCH
    }

    fn markets(&self) -> usize {
        self.tickers.len().max(self.books.len())
    }
}
