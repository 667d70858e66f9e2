use serde_json::{json, Value};
use tokio_tungstenite::tungstenite::Message;

use super::format::{decimal, strings, timestamp, Answer, Format};
use crate::market::{Book, Market, Pair, USD};

const QUOTES: [&str; 3] = [USD, "USDT", "USDC"];

/// The products on each channel.
#[derive(Default)]
pub struct Coinbase {
    tickers: Vec<String>,
    heartbeats: Vec<String>,
}

fn refusal(reason: String) -> Answer {
    json!({ "type": "error", "message": "Failed to subscribe", "reason": reason }).into()
}

impl Format for Coinbase {
    fn answer(&mut self, request: &Value, market: &Market) -> Answer {
        if request["type"] != "subscribe" {
            return refusal("Type has to be subscribe".into());
        }
        let mut wanted = Vec::new();
        for channel in request["channels"].as_array().into_iter().flatten() {
            let name = channel.as_str().or(channel["name"].as_str());
            let is_ticker = match name.unwrap_or_default() {
                "ticker" => true,
                "heartbeat" => false,
                other => return refusal(format!("{other} is not a valid channel")),
            };
            for product in strings(&request["product_ids"]).chain(strings(&channel["product_ids"]))
            {
                match market.find(product, "-", &QUOTES) {
                    Some(pair) => wanted.push((is_ticker, pair)),
                    None => return refusal(format!("{product} is not a valid product")),
                }
            }
        }
        let mut subscribed = Vec::new();
        for (is_ticker, pair) in wanted {
            let products = match is_ticker {
                true => &mut self.tickers,
                false => &mut self.heartbeats,
            };
            if !products.contains(&pair.name("-")) {
                products.push(pair.name("-"));
                subscribed.extend(is_ticker.then_some(pair));
            }
        }
        let channels: Vec<_> = [("ticker", &self.tickers), ("heartbeat", &self.heartbeats)]
            .into_iter()
            .filter(|(_, products)| !products.is_empty())
            .map(|(name, products)| json!({ "name": name, "product_ids": products }))
            .collect();
        Answer {
            frames: vec![json!({ "type": "subscriptions", "channels": channels })],
            subscribed,
        }
    }

    fn quote(&mut self, pair: &Pair, book: &Book) -> Value {
        let (bid, ask, size) = (decimal(book.bid), decimal(book.ask), decimal(book.size));
        json!({
            "type": "ticker", "sequence": book.sequence, "product_id": pair.name("-"),
            "price": ask, "open_24h": ask, "volume_24h": size, "low_24h": bid, "high_24h": ask,
            "volume_30d": size, "best_bid": bid, "best_bid_size": size, "best_ask": ask,
            "best_ask_size": size, "side": "buy", "time": timestamp(), "trade_id": book.sequence,
            "last_size": size,
        })
    }

    fn heartbeats(&self, _: &[Pair], sequence: u64) -> Vec<Message> {
        let frames = self.heartbeats.iter().map(|product| {
            json!({
                "type": "heartbeat", "sequence": sequence, "last_trade_id": sequence,
                "product_id": product, "time": timestamp(),
            })
        });
        frames.map(|it| Message::text(it.to_string())).collect()
    }
}
