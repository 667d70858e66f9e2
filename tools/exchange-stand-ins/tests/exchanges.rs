//! A client written from the exchanges' documentation, against the local ones.

use std::net::TcpStream;

use serde_json::{json, Value};
use tokio_tungstenite::tungstenite::stream::MaybeTlsStream;
use tokio_tungstenite::tungstenite::{connect, Error, Message, WebSocket};
use uamm_exchanges::Exchange::{self, Binance, Bybit, Coinbase, Kraken};
use uamm_exchanges::{Exchanges, State};

struct Client {
    socket: WebSocket<MaybeTlsStream<TcpStream>>,
    exchange: Exchange,
}

impl Client {
    fn subscribe(exchanges: &Exchanges, exchange: Exchange, token: &str) -> Self {
        let streams =
            ["bookTicker", "depth5"].map(|it| format!("{}usdt@{it}", token.to_lowercase()));
        let request = match exchange {
            Binance => json!({ "method": "SUBSCRIBE", "params": streams, "id": 1 }),
            Coinbase => json!({
                "type": "subscribe", "product_ids": [format!("{token}-USD")],
                "channels": ["ticker", "heartbeat"],
            }),
            Kraken => json!({
                "method": "subscribe",
                "params": { "channel": "ticker", "symbol": [format!("{token}/USD")], "event_trigger": "bbo" },
            }),
            Bybit => json!({ "op": "subscribe", "args": [format!("orderbook.1.{token}USDT")] }),
        };
        let path = if exchange == Binance { "/ws" } else { "" };
        let (mut socket, _) = connect(exchanges.url(exchange) + path).unwrap();
        socket.send(Message::text(request.to_string())).unwrap();
        Self { socket, exchange }
    }

    fn send(&mut self, request: Value) {
        let text = Message::text(request.to_string());
        self.socket.send(text).unwrap();
    }

    fn first(&mut self, key: &str, value: &str) -> Value {
        let mut frames = (0..100).map(|_| self.frame());
        frames.find(|frame| frame[key] == value).unwrap()
    }

    fn frame(&mut self) -> Value {
        loop {
            if let Message::Text(text) = self.socket.read().unwrap() {
                return serde_json::from_str(&text).unwrap_or_else(|_| text.as_str().into());
            }
        }
    }

    fn bid(&self, frame: &Value) -> Option<f64> {
        match self.exchange {
            Binance => frame
                .get("b")
                .unwrap_or(&frame["bids"][0][0])
                .as_str()?
                .parse()
                .ok(),
            Coinbase => frame["best_bid"].as_str()?.parse().ok(),
            Kraken => frame["data"][0]["bid"].as_f64(),
            Bybit => frame["data"]["b"][0][0].as_str()?.parse().ok(),
        }
    }

    /// Checks that a bid comes within a few frames.
    fn expect_bid(&mut self, expected: f64) {
        let found = (0..100).any(|_| {
            let frame = self.frame();
            self.bid(&frame)
                .is_some_and(|bid| (bid - expected).abs() < 1e-6)
        });
        assert!(found, "{:?} never bid {expected}", self.exchange);
    }
}

fn with_sol_at_200() -> Exchanges {
    let exchanges = Exchanges::start().unwrap();
    exchanges.set_price("SOL", 200.0);
    exchanges
}

#[test]
fn each_exchange_quotes_in_its_own_currency_and_follows_the_price() {
    for (exchange, bid) in Exchange::ALL
        .into_iter()
        .zip([249.9875, 199.99, 199.99, 249.9875])
    {
        let exchanges = with_sol_at_200();
        exchanges.set_price("USDT", 0.8);
        let mut client = Client::subscribe(&exchanges, exchange, "SOL");
        client.expect_bid(bid);
        assert_eq!(exchanges.subscriptions(exchange), 1);
        exchanges.set_price("SOL", 400.0);
        exchanges.trade("SOL");
        client.expect_bid(2.0 * bid);
    }
}

#[test]
fn binance_wraps_the_streams_that_a_url_names() {
    let exchanges = with_sol_at_200();
    let url = exchanges.url(Binance) + "/stream?streams=solusdt@bookTicker/usdcusdt@bookTicker";
    let mut client = Client {
        socket: connect(url).unwrap().0,
        exchange: Binance,
    };
    while exchanges.subscriptions(Binance) < 2 {
        std::thread::yield_now();
    }
    exchanges.set_price("USDT", 0.5);
    let (first, second) = (client.frame(), client.frame());
    assert_eq!(first["stream"], "solusdt@bookTicker");
    assert_eq!(first["data"]["a"], "400.02000000");
    assert_eq!(second["data"]["s"], "USDCUSDT");
}

#[test]
fn an_unlisted_token_is_refused() {
    let exchanges = with_sol_at_200();
    let ask = |exchange| Client::subscribe(&exchanges, exchange, "WWW");
    assert_eq!(ask(Coinbase).frame()["type"], "error");
    assert_eq!(ask(Bybit).frame()["success"], false);
    let mut kraken = ask(Kraken);
    assert_eq!(kraken.frame()["channel"], "status");
    assert_eq!(
        kraken.frame()["error"],
        "Currency pair not supported WWW/USD"
    );
}

#[test]
fn a_skew_and_a_corrupt_frame_reach_one_exchange_only() {
    let exchanges = with_sol_at_200();
    let mut bybit = Client::subscribe(&exchanges, Bybit, "SOL");
    bybit.expect_bid(199.99);
    exchanges.skew(Bybit, 1.05);
    bybit.expect_bid(209.9895);
    Client::subscribe(&exchanges, Binance, "SOL").expect_bid(199.99);
    exchanges.inject(Bybit, "{\"topic\":");
    assert!((0..100).any(|_| bybit.frame() == "{\"topic\":"));
}

#[test]
fn a_quiet_exchange_sends_heartbeats_and_a_stalled_one_nothing() {
    let exchanges = with_sol_at_200();
    exchanges.set_state(Coinbase, State::Quiet);
    let mut coinbase = Client::subscribe(&exchanges, Coinbase, "SOL");
    assert_eq!(coinbase.frame()["type"], "subscriptions");
    assert_eq!(coinbase.frame()["type"], "heartbeat");

    exchanges.set_state(Kraken, State::Stalled);
    let mut kraken = Client::subscribe(&exchanges, Kraken, "SOL");
    exchanges.set_price("SOL", 300.0);
    exchanges.inject(Kraken, "first");
    assert_eq!(kraken.frame(), "first");
    exchanges.set_state(Kraken, State::Up);
    kraken.expect_bid(299.985);
}

#[test]
fn an_exchange_that_is_down_drops_and_refuses_connections_until_it_is_up() {
    let exchanges = with_sol_at_200();
    let mut client = Client::subscribe(&exchanges, Kraken, "SOL");
    client.expect_bid(199.99);
    exchanges.set_state(Kraken, State::Down);
    assert!((0..100).any(|_| client.socket.read().is_err()));
    let refused = connect(exchanges.url(Kraken));
    assert!(matches!(refused, Err(Error::Http(answer)) if answer.status() == 503));
    exchanges.set_state(Kraken, State::Up);
    Client::subscribe(&exchanges, Kraken, "SOL").expect_bid(199.99);
    assert_eq!(exchanges.connections(Kraken), 2);
}

#[test]
fn an_unchanged_book_brings_only_what_each_exchange_promises() {
    let exchanges = with_sol_at_200();
    let [mut binance, mut coinbase, mut kraken, mut bybit] =
        Exchange::ALL.map(|exchange| Client::subscribe(&exchanges, exchange, "SOL"));
    assert_eq!(binance.frame(), json!({ "result": null, "id": 1 }));
    coinbase.expect_bid(199.99);
    kraken.expect_bid(199.99);
    for _ in 0..2 {
        assert_eq!(binance.frame()["bids"][0][0], "199.99000000");
        assert_eq!(coinbase.frame()["type"], "heartbeat");
        assert_eq!(kraken.frame(), json!({ "channel": "heartbeat" }));
    }
    let (first, repeat) = (bybit.first("type", "snapshot"), bybit.frame());
    assert_eq!(first["data"], repeat["data"]);
    assert!(repeat["ts"].as_i64().unwrap() - first["ts"].as_i64().unwrap() >= 2_900);
}

#[test]
fn a_move_with_no_trade_reaches_coinbases_book_and_not_its_ticker() {
    let exchanges = with_sol_at_200();
    let mut coinbase = Client::subscribe(&exchanges, Coinbase, "SOL");
    let channels = ["level2_batch"];
    coinbase.send(json!({ "type": "subscribe", "product_ids": ["SOL-USD"], "channels": channels }));
    let snapshot = coinbase.first("type", "snapshot");
    assert_eq!(snapshot["asks"][0][0], "200.01000000");
    exchanges.set_price("SOL", 400.0);
    let mut frames = std::iter::repeat_with(|| coinbase.frame());
    let update = frames.find(|frame| frame["type"] != "heartbeat").unwrap();
    let changes = update["changes"].as_array().unwrap();
    assert_eq!(changes[0], json!(["buy", "199.99000000", "0.00000000"]));
    assert!(changes.iter().any(|change| change[1] == "399.98000000"));
    assert_eq!(coinbase.frame()["type"], "heartbeat");
}

#[test]
fn kraken_announces_maintenance_and_its_book_stands_until_the_end() {
    let exchanges = with_sol_at_200();
    let mut kraken = Client::subscribe(&exchanges, Kraken, "SOL");
    kraken.expect_bid(199.99);
    exchanges.set_state(Kraken, State::Maintenance);
    exchanges.set_price("SOL", 400.0);
    let status = kraken.first("channel", "status");
    assert_eq!(status["data"][0]["system"], "maintenance");
    assert_eq!(kraken.frame()["channel"], "heartbeat");
    Client::subscribe(&exchanges, Kraken, "SOL").expect_bid(199.99);
    exchanges.set_state(Kraken, State::Up);
    kraken.expect_bid(399.98);
}
