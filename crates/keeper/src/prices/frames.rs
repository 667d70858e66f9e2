//! What is said to each exchange, and what its frames mean.

use serde_json::{json, Value};

use super::market::Exchange;

/// The middle of a wider book says little about the price.
const WIDEST_BOOK: f64 = 0.02;

/// The meaning of one text frame from an exchange.
#[derive(Clone, Debug, PartialEq)]
pub enum Frame {
    /// Markets as the exchange spells them, each with the middle of its best bid and ask. That is
    /// `None` for a book that is empty, crossed or very wide.
    Books(Vec<(String, Option<f64>)>),
    /// The subscriptions are alive, and no book has changed.
    Heartbeat,
    /// The exchange refuses a request, in these words.
    Refusal(String),
    /// An acknowledgement, or a kind of frame that came later than this code.
    Other,
    /// It is not JSON, or is a quote of no market.
    Corrupt,
}

impl Exchange {
    /// Coinbase, Kraken and Bybit get a request for each market, so that one that is not listed
    /// does not take the others with it. Binance allows only 5 requests a second.
    pub fn subscriptions(self, symbols: &[String]) -> Vec<String> {
        let each = |request: fn(&String) -> Value| symbols.iter().map(request).collect();
        let requests: Vec<Value> = match self {
            Self::Binance => {
                let stream = |symbol: &String| format!("{}@bookTicker", symbol.to_lowercase());
                let streams: Vec<_> = symbols.iter().map(stream).collect();
                vec![json!({ "method": "SUBSCRIBE", "params": streams, "id": 1 })]
            }
            Self::Coinbase => each(|symbol| {
                let channel = |name| json!({ "name": name, "product_ids": [symbol] });
                json!({ "type": "subscribe", "channels": [channel("ticker"), channel("heartbeat")] })
            }),
            Self::Kraken => each(|symbol| {
                let ticker =
                    json!({ "channel": "ticker", "symbol": [symbol], "event_trigger": "bbo" });
                json!({ "method": "subscribe", "params": ticker })
            }),
            Self::Bybit => each(
                |symbol| json!({ "op": "subscribe", "args": [format!("orderbook.1.{symbol}")] }),
            ),
        };
        requests.iter().map(Value::to_string).collect()
    }

    /// What keeps an idle connection open. The others need only the protocol's own pongs.
    pub fn ping(self) -> Option<&'static str> {
        match self {
            Self::Kraken => Some(r#"{"method":"ping"}"#),
            Self::Bybit => Some(r#"{"op":"ping"}"#),
            Self::Binance | Self::Coinbase => None,
        }
    }

    /// Reads one of this exchange's text frames.
    pub fn read(self, text: &str) -> Frame {
        let Ok(frame @ Value::Object(_)) = serde_json::from_str(text) else {
            return Frame::Corrupt;
        };
        match self {
            Self::Binance => binance(&frame),
            Self::Coinbase => coinbase(&frame),
            Self::Kraken => kraken(&frame),
            Self::Bybit => bybit(&frame),
        }
    }
}

fn binance(frame: &Value) -> Frame {
    let frame = frame.get("data").unwrap_or(frame);
    match (
        frame.get("error").unwrap_or(frame).get("msg"),
        frame.get("u"),
    ) {
        (Some(message), _) => refusal(&[message]),
        // Other streams' events have a type, and other meanings for these letters.
        (_, Some(_)) if frame.get("e").is_none() => {
            books([(&frame["s"], &frame["b"], &frame["a"])])
        }
        _ => Frame::Other,
    }
}

fn coinbase(frame: &Value) -> Frame {
    match frame["type"].as_str() {
        Some("ticker") => books([(&frame["product_id"], &frame["best_bid"], &frame["best_ask"])]),
        Some("heartbeat") => Frame::Heartbeat,
        Some("error") => refusal(&[&frame["message"], &frame["reason"]]),
        _ => Frame::Other,
    }
}

fn kraken(frame: &Value) -> Frame {
    match (frame["channel"].as_str(), frame["data"].as_array()) {
        (Some("ticker"), Some(data)) => {
            books((data.iter()).map(|book| (&book["symbol"], &book["bid"], &book["ask"])))
        }
        (Some("ticker"), None) => Frame::Corrupt,
        (Some("heartbeat"), _) => Frame::Heartbeat,
        _ if frame["success"] == false => refusal(&[&frame["error"]]),
        _ => Frame::Other,
    }
}

fn bybit(frame: &Value) -> Frame {
    let (topic, book) = (frame["topic"].as_str().unwrap_or_default(), &frame["data"]);
    if topic.starts_with("orderbook.1.") && frame["type"] == "snapshot" {
        books([(&book["s"], &book["b"][0][0], &book["a"][0][0])])
    } else if frame["success"] == false {
        refusal(&[&frame["ret_msg"]])
    } else {
        Frame::Other
    }
}

fn refusal(parts: &[&Value]) -> Frame {
    let words: Vec<_> = parts.iter().filter_map(|part| part.as_str()).collect();
    Frame::Refusal(words.join(": "))
}

fn books<'a>(books: impl IntoIterator<Item = (&'a Value, &'a Value, &'a Value)>) -> Frame {
    let read =
        |(symbol, bid, ask): (&Value, _, _)| Some((symbol.as_str()?.into(), middle(bid, ask)));
    let books: Option<_> = books.into_iter().map(read).collect();
    books.map_or(Frame::Corrupt, Frame::Books)
}

fn middle(bid: &Value, ask: &Value) -> Option<f64> {
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let (bid, ask) = (number(bid)?, number(ask)?);
    let is_sound = bid.is_normal() && bid > 0.0 && (1.0..=1.0 + WIDEST_BOOK).contains(&(ask / bid));
    is_sound.then(|| bid.midpoint(ask))
}

#[cfg(test)]
mod tests;
