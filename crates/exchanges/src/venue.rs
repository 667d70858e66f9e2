//! What one exchange's connections share.

use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::broadcast;

use crate::market::Market;

/// A connection that falls this many events behind is dropped, as a slow reader is by an exchange.
const BACKLOG: usize = 16_384;

/// How an exchange behaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// It works.
    #[default]
    Up,
    /// It drops its connections, and answers new ones with HTTP 503.
    Down,
    /// It keeps and accepts connections, and sends no message on them.
    Stalled,
    /// It answers requests and sends heartbeats, but no quotes.
    Quiet,
}

#[derive(Clone)]
pub enum Event {
    /// A token has a new price in this market.
    Moved(Arc<str>, Arc<Market>),
    Inject(Arc<str>),
    Cut,
}

#[derive(Default)]
pub struct Status {
    pub state: State,
    pub market: Arc<Market>,
}

pub struct Venue {
    status: Mutex<Status>,
    pub events: broadcast::Sender<Event>,
    pub sequence: AtomicU64,
    pub connections: AtomicUsize,
    pub subscriptions: AtomicUsize,
}

impl Venue {
    pub fn new() -> Self {
        Self {
            status: Mutex::default(),
            events: broadcast::Sender::new(BACKLOG),
            // Bybit's update 1 means that the service has restarted.
            sequence: AtomicU64::new(1_000),
            connections: AtomicUsize::new(0),
            subscriptions: AtomicUsize::new(0),
        }
    }

    pub fn status(&self) -> MutexGuard<'_, Status> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells the open connections, if there are any.
    pub fn tell(&self, event: Event) {
        let _ = self.events.send(event);
    }
}
