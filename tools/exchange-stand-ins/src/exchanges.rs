//! Starting the servers, and controlling them.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::Arc;

use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

use crate::connection;
use crate::formats::Exchange;
use crate::venue::{Event, State, Venue};

/// The four exchanges, each on a free port. They stop when this is dropped.
///
/// They run on a thread of their own, so no method blocks or needs a runtime.
pub struct Exchanges {
    servers: Vec<(SocketAddr, Arc<Venue>)>,
    runtime: Option<Runtime>,
}

impl Exchanges {
    /// Starts them, with USDT and USDC at $1.
    pub fn start() -> io::Result<Self> {
        let runtime = Builder::new_multi_thread()
            .worker_threads(1)
            .thread_name("exchanges")
            .enable_all()
            .build()?;
        let handle = runtime.handle().clone();
        let mut exchanges = Self {
            servers: Vec::new(),
            runtime: Some(runtime),
        };
        let _entered = handle.enter();
        for exchange in Exchange::ALL {
            let listener = std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
            listener.set_nonblocking(true)?;
            let venue = Arc::new(Venue::new());
            exchanges
                .servers
                .push((listener.local_addr()?, venue.clone()));
            let listener = TcpListener::from_std(listener)?;
            handle.spawn(connection::accept(listener, exchange, venue));
        }
        Ok(exchanges)
    }

    /// What stands in for an exchange's public URL. Binance's has no path, so add `/ws` or
    /// `/stream?streams=…`.
    pub fn url(&self, exchange: Exchange) -> String {
        let address = self.servers[exchange as usize].0;
        format!("ws://{address}{}", exchange.path())
    }

    /// Sets a token's price in dollars, which moves its books with no trade. A token is listed from
    /// its first price, and a subscription made before that is refused.
    pub fn set_price(&self, symbol: &str, dollars: f64) {
        for (_, venue) in &self.servers {
            venue.change(|_, market| {
                market.prices.insert(symbol.to_owned(), dollars);
            });
        }
    }

    /// Makes a trade in each of a token's markets, which a ticker of trades reports.
    pub fn trade(&self, symbol: &str) {
        for (_, venue) in &self.servers {
            venue.tell(Event::Traded(symbol.into()));
        }
    }

    /// Makes an exchange work or fail.
    pub fn set_state(&self, exchange: Exchange, state: State) {
        self.venue(exchange).change(|old, _| *old = state);
        if state == State::Down {
            self.cut(exchange);
        }
    }

    /// Drops an exchange's connections, with no closing frame.
    pub fn cut(&self, exchange: Exchange) {
        self.venue(exchange).tell(Event::Cut);
    }

    /// Multiplies an exchange's prices, but for USDT's and USDC's.
    pub fn skew(&self, exchange: Exchange, factor: f64) {
        self.venue(exchange)
            .change(|_, market| market.skew = factor);
    }

    /// Sends any text as a frame, on each of an exchange's connections.
    pub fn inject(&self, exchange: Exchange, text: &str) {
        self.venue(exchange).tell(Event::Inject(text.into()));
    }

    /// How many connections an exchange has accepted since it started.
    pub fn connections(&self, exchange: Exchange) -> usize {
        self.venue(exchange).connections.load(SeqCst)
    }

    /// How many markets an exchange's open connections subscribe to, in all.
    pub fn subscriptions(&self, exchange: Exchange) -> usize {
        self.venue(exchange).subscriptions.load(SeqCst)
    }

    fn venue(&self, exchange: Exchange) -> &Venue {
        &self.servers[exchange as usize].1
    }
}

impl Drop for Exchanges {
    fn drop(&mut self) {
        // A plain drop waits for the runtime, which panics inside another.
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}
