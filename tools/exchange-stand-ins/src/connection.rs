//! One client's WebSocket.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::Arc;
use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use serde_json::Value;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{interval_at, Instant, Interval, MissedTickBehavior};
use tokio_tungstenite::tungstenite::handshake::server::{
    Callback, ErrorResponse, Request, Response,
};
use tokio_tungstenite::tungstenite::http::StatusCode;
use tokio_tungstenite::tungstenite::{Message, Result};
use tokio_tungstenite::WebSocketStream;

use crate::formats::{Exchange, Format};
use crate::venue::{Event, State, Venue};

const ACCEPT_PAUSE: Duration = Duration::from_millis(500);
/// Binance alone sends the protocol's own pings.
const PING_PERIOD: Duration = Duration::from_secs(20);

pub async fn accept(listener: TcpListener, exchange: Exchange, venue: Arc<Venue>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(serve(stream, exchange, venue.clone()))),
            // The process is out of file descriptors, or the client has already left.
            Err(_) => tokio::time::sleep(ACCEPT_PAUSE).await,
        }
    }
}

/// Checks a client's request to upgrade, and keeps its path and query.
struct Handshake<'a> {
    exchange: Exchange,
    state: State,
    target: &'a mut String,
}

impl Callback for Handshake<'_> {
    fn on_request(self, request: &Request, ok: Response) -> Result<Response, ErrorResponse> {
        let status = if self.state == State::Down {
            StatusCode::SERVICE_UNAVAILABLE
        } else if !self.exchange.serves(request.uri().path()) {
            StatusCode::NOT_FOUND
        } else {
            *self.target = request.uri().to_string();
            return Ok(ok);
        };
        let mut refusal = ErrorResponse::new(None);
        *refusal.status_mut() = status;
        Err(refusal)
    }
}

async fn serve(stream: TcpStream, exchange: Exchange, venue: Arc<Venue>) -> Result<()> {
    stream.set_nodelay(true)?;
    let ((mut status, mut events), mut target) = (venue.follow(), String::new());
    let handshake = Handshake {
        exchange,
        state: status.state,
        target: &mut target,
    };
    let socket = tokio_tungstenite::accept_hdr_async(stream, handshake).await?;
    venue.connections.fetch_add(1, SeqCst);
    let mut client = Client {
        socket,
        format: exchange.format(),
        venue: &venue,
        subscriptions: 0,
    };
    client.format.open(&target, &status);
    let (mut ticks, mut pings) = (every(client.format.period()), every(PING_PERIOD));
    let mut frames = Vec::new();
    loop {
        let runs = status.state != State::Stalled;
        if runs {
            frames.extend(client.format.news(&status));
            client.send(std::mem::take(&mut frames)).await?;
        }
        tokio::select! {
            // A repeated quote must not overtake the moves that came before it.
            biased;
            event = events.recv() => match event {
                Ok(Event::Changed(changed)) => status = changed,
                Ok(Event::Traded(token)) if status.state == State::Up => {
                    frames = client.format.trade(&token, &status);
                }
                Ok(Event::Traded(_)) => {}
                Ok(Event::Inject(text)) => client.socket.send(Message::text(&*text)).await?,
                Ok(Event::Cut) | Err(_) => return Ok(()),
            },
            message = client.socket.next(), if runs => match message.transpose()? {
                Some(Message::Text(text)) => {
                    let request = serde_json::from_str(&text).unwrap_or(Value::Null);
                    frames = client.format.answer(&request, &status);
                }
                Some(_) => {}
                None => return Ok(()),
            },
            _ = ticks.tick(), if runs => frames = client.format.tick(&status),
            _ = pings.tick(), if runs && exchange == Exchange::Binance => {
                let payload = status.market.sequence.to_string();
                client.socket.send(Message::Ping(payload.into())).await?;
            }
        }
    }
}

fn every(period: Duration) -> Interval {
    let mut interval = interval_at(Instant::now() + period, period);
    interval.set_missed_tick_behavior(MissedTickBehavior::Delay);
    interval
}

struct Client<'a> {
    socket: WebSocketStream<TcpStream>,
    format: Box<dyn Format>,
    venue: &'a Venue,
    /// Its part of the venue's count.
    subscriptions: usize,
}

impl Client<'_> {
    async fn send(&mut self, frames: Vec<Value>) -> Result<()> {
        self.count(self.format.markets());
        for frame in frames {
            self.socket.feed(Message::text(frame.to_string())).await?;
        }
        self.socket.flush().await
    }

    fn count(&mut self, subscriptions: usize) {
        let before = std::mem::replace(&mut self.subscriptions, subscriptions);
        (self.venue.subscriptions).fetch_add(subscriptions.wrapping_sub(before), SeqCst);
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        self.count(0);
    }
}
