//! The connection to one exchange, which is made again whenever it fails.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::{SinkExt, StreamExt};
use tokio::net::TcpStream;
use tokio::sync::mpsc;
use tokio::time::{interval, sleep, timeout};
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{self, Message};
use tokio_tungstenite::{connect_async_with_config, MaybeTlsStream, WebSocketStream};
use tracing::{info, warn};

use super::books::{Books, News};
use super::frames::Frame;
use super::market::Exchange;
use crate::metrics::Metrics;
use crate::secret_url::SecretUrl;

const PATIENCE: Duration = Duration::from_secs(10);
const PING_PERIOD: Duration = Duration::from_secs(20);
/// With the pauses doubling to this, no exchange's limit on connections is reached.
const LONGEST_PAUSE: Duration = Duration::from_secs(16);
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// A connection that lasted this long starts the pauses afresh.
const SETTLED: Duration = Duration::from_secs(60);
/// A floating price that rests this long has lost its subscription, whatever the heartbeats say.
const LONGEST_REST: Duration = Duration::from_secs(120);
const LONGEST_FRAME: usize = 1 << 20;
/// The buffer is zeroed for each read, and a quote takes under 1 KiB.
const READ_BUFFER: usize = 8 << 10;

type Socket = WebSocketStream<MaybeTlsStream<TcpStream>>;

pub struct Stream {
    exchange: Exchange,
    url: SecretUrl,
    /// Each symbol's place in the books, and whether its price floats.
    markets: HashMap<String, (usize, bool)>,
    /// After this long with no quote or heartbeat, the connection is given up.
    silence: Duration,
    metrics: Arc<Metrics>,
}

/// What one connection has brought.
struct Activity {
    heard: Instant,
    /// When each floating market last had a quote.
    quoted: HashMap<usize, Instant>,
    has_prices: bool,
    /// Only so many faults are logged, since an exchange could send them without end.
    warnings_left: usize,
}

impl Stream {
    /// `None` if the books have no market of this exchange.
    pub fn new(
        (exchange, url): (Exchange, SecretUrl),
        books: &Books,
        max_quote_age: Duration,
        metrics: Arc<Metrics>,
    ) -> Option<Self> {
        let markets: HashMap<_, _> = (books.markets())
            .filter(|(_, market)| market.exchange == exchange)
            .map(|(place, market)| (market.symbol(), (place, !market.is_pegged())))
            .collect();
        (!markets.is_empty()).then_some(Self {
            exchange,
            url,
            markets,
            silence: 2 * max_quote_age,
            metrics,
        })
    }

    pub async fn run(self, news: mpsc::Sender<(News, Instant)>) {
        let (exchange, mut pause) = (self.exchange.name(), FIRST_PAUSE);
        let mut last_cause = String::new();
        while !news.is_closed() {
            let started = Instant::now();
            let mut activity = Activity {
                heard: started,
                quoted: HashMap::new(),
                has_prices: false,
                warnings_left: self.markets.len() + 1,
            };
            let Err(cause) = self.listen(&news, &mut activity).await;
            let _ = news.send((News::Lost(self.exchange), Instant::now())).await;
            self.metrics.exchange(exchange, "disconnect").inc();
            if activity.has_prices || cause != last_cause {
                warn!(exchange, "no prices, and connecting again: {cause}");
            }
            last_cause = cause;
            if started.elapsed() >= SETTLED {
                pause = FIRST_PAUSE;
            }
            sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }

    async fn connect(&self) -> Result<Socket, tungstenite::Error> {
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_BUFFER)
            .max_message_size(Some(LONGEST_FRAME))
            .max_frame_size(Some(LONGEST_FRAME));
        let mut url = self.url.reveal().clone();
        // Binance's documentation gives its endpoints without this.
        if self.exchange == Exchange::Binance && url.path() == "/" {
            url.set_path("/ws");
        }
        let (mut socket, _) = connect_async_with_config(url.as_str(), Some(config), true).await?;
        let symbols: Vec<_> = self.markets.keys().cloned().collect();
        for request in self.exchange.subscriptions(&symbols) {
            socket.send(Message::text(request)).await?;
        }
        Ok(socket)
    }

    /// Passes on one connection's prices, and returns why it ended.
    async fn listen(
        &self,
        news: &mpsc::Sender<(News, Instant)>,
        activity: &mut Activity,
    ) -> Result<Infallible, String> {
        let explain = |error: tungstenite::Error| self.url.quote(&error.to_string());
        let late = |_| String::from("it does not answer");
        let connected = timeout(PATIENCE, self.connect()).await.map_err(late)?;
        let mut socket = connected.map_err(explain)?;
        let frames = self.metrics.exchange(self.exchange.name(), "frame");
        let (mut checks, mut pinged) = (interval(Duration::from_secs(1)), Instant::now());
        activity.heard = pinged;
        loop {
            tokio::select! {
                message = socket.next() => match message.transpose().map_err(explain)? {
                    Some(Message::Text(text)) => {
                        let at = Instant::now();
                        frames.inc();
                        for item in self.understand(&text, activity, at) {
                            news.send((item, at)).await.map_err(|error| error.to_string())?;
                        }
                    }
                    None | Some(Message::Close(_)) => return Err("it closed the stream".into()),
                    // The socket answers pings itself.
                    Some(_) => {}
                },
                _ = checks.tick() => {
                    if activity.heard.elapsed() > self.silence {
                        return Err("it has gone silent".into());
                    }
                    if activity.quoted.values().any(|at| at.elapsed() > LONGEST_REST) {
                        return Err("one of its markets has gone silent".into());
                    }
                    let is_due = pinged.elapsed() >= PING_PERIOD;
                    if let Some(ping) = self.exchange.ping().filter(|_| is_due) {
                        pinged = Instant::now();
                        let sent = timeout(PATIENCE, socket.send(Message::text(ping))).await;
                        sent.map_err(late)?.map_err(explain)?;
                    }
                }
            }
        }
    }

    fn understand(&self, text: &str, activity: &mut Activity, at: Instant) -> Vec<News> {
        let exchange = self.exchange.name();
        let (event, fault) = match self.exchange.read(text) {
            Frame::Books(books) => {
                let wanted =
                    |(symbol, price): (String, _)| Some((*self.markets.get(&symbol)?, price));
                let note = |((place, floats), price): ((usize, bool), _)| {
                    activity.heard = at;
                    if floats {
                        activity.quoted.insert(place, at);
                    }
                    if !std::mem::replace(&mut activity.has_prices, true) {
                        info!(exchange, "receiving prices");
                    }
                    News::Price(place, price)
                };
                return books.into_iter().filter_map(wanted).map(note).collect();
            }
            Frame::Heartbeat => {
                activity.heard = at;
                return vec![News::Heartbeat(self.exchange)];
            }
            Frame::Other => return Vec::new(),
            Frame::Refusal(words) => ("refusal", format!("refused: {}", self.url.quote(&words))),
            Frame::Corrupt => ("corrupt", "skipped a corrupt frame".into()),
        };
        self.metrics.exchange(exchange, event).inc();
        if let Some(left) = activity.warnings_left.checked_sub(1) {
            activity.warnings_left = left;
            warn!(exchange, "{fault}");
        }
        Vec::new()
    }
}
