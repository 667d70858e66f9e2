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

use crate::formats::{Answer, Exchange, Format};
use crate::market::{Market, Pair};
use crate::venue::{Event, State, Venue};

const REQUOTE: Duration = Duration::from_millis(500);

pub async fn accept(listener: TcpListener, exchange: Exchange, venue: Arc<Venue>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(serve(stream, exchange, venue.clone()))),
            // The process is out of file descriptors, or the client has already left.
            Err(_) => tokio::time::sleep(REQUOTE).await,
        }
    }
}

/// Checks a client's request to upgrade, and keeps its path and query.
struct Handshake<'a> {
    exchange: Exchange,
    venue: &'a Venue,
    target: &'a mut String,
}

impl Callback for Handshake<'_> {
    fn on_request(self, request: &Request, ok: Response) -> Result<Response, ErrorResponse> {
        let status = if self.venue.status().state == State::Down {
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
    let mut events = venue.events.subscribe();
    let mut target = String::new();
    let handshake = Handshake {
        exchange,
        venue: &venue,
        target: &mut target,
    };
    let socket = tokio_tungstenite::accept_hdr_async(stream, handshake).await?;
    venue.connections.fetch_add(1, SeqCst);
    let market = || venue.status().market.clone();
    let mut client = Client {
        socket,
        format: exchange.format(),
        venue: &venue,
        pairs: Vec::new(),
    };
    let greeting = client.format.greet(&target, &market());
    client.answer(greeting, &market()).await?;
    let (mut requote, mut heartbeat) = (every(REQUOTE), every(client.format.heartbeat_period()));
    loop {
        tokio::select! {
            // A repeated quote must not overtake the moves that came before it.
            biased;
            event = events.recv() => match event {
                Ok(Event::Moved(token, market)) => client.quote(&market, |it| it.has(&token)).await?,
                Ok(Event::Inject(text)) => client.socket.send(Message::text(&*text)).await?,
                Ok(Event::Cut) | Err(_) => return Ok(()),
            },
            message = client.socket.next() => match message.transpose()? {
                Some(Message::Text(text)) => {
                    let request = serde_json::from_str(&text).unwrap_or(Value::Null);
                    let answer = client.format.answer(&request, &market());
                    client.answer(answer, &market()).await?;
                }
                Some(_) => {}
                None => return Ok(()),
            },
            _ = requote.tick() => client.quote(&market(), |_| true).await?,
            _ = heartbeat.tick() => {
                for frame in client.format.heartbeats(&client.pairs, venue.sequence.load(SeqCst)) {
                    client.send(frame).await?;
                }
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
    pairs: Vec<Pair>,
}

impl Client<'_> {
    fn state(&self) -> State {
        self.venue.status().state
    }

    async fn send(&mut self, frame: Message) -> Result<()> {
        match self.state() {
            State::Stalled => Ok(()),
            _ => self.socket.send(frame).await,
        }
    }

    async fn answer(&mut self, answer: Answer, market: &Market) -> Result<()> {
        for frame in answer.frames {
            self.send(Message::text(frame.to_string())).await?;
        }
        for pair in answer.subscribed {
            if !self.pairs.contains(&pair) {
                self.pairs.push(pair.clone());
                self.venue.subscriptions.fetch_add(1, SeqCst);
                self.quote(market, |it| *it == pair).await?;
            }
        }
        Ok(())
    }

    async fn quote(&mut self, market: &Market, wanted: impl Fn(&Pair) -> bool) -> Result<()> {
        if self.state() != State::Up {
            return Ok(());
        }
        for pair in self.pairs.iter().filter(|pair| wanted(pair)) {
            let book = market.book(pair, self.venue.sequence.fetch_add(1, SeqCst));
            let frame = self.format.quote(pair, &book);
            self.socket.feed(Message::text(frame.to_string())).await?;
        }
        self.socket.flush().await
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        self.venue.subscriptions.fetch_sub(self.pairs.len(), SeqCst);
    }
}
