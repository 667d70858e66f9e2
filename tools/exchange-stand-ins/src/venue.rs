//! What one exchange's connections share.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::broadcast;

use crate::market::{Book, Market, Pair};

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
    /// It keeps and accepts connections, and neither reads nor sends on them.
    Stalled,
    /// It answers requests and sends heartbeats, but no quotes.
    Quiet,
    /// Its books are frozen, and its streams go on. Kraken says so on its `status` channel, and
    /// Coinbase of each product. The streams of Binance and Bybit have no way to say it.
    Maintenance,
    /// The same, but Kraken stays online, and says so of each pair on its `instrument` channel.
    CancelOnly,
}

impl State {
    pub(crate) fn is_frozen(self) -> bool {
        matches!(self, Self::Maintenance | Self::CancelOnly)
    }
}

#[derive(Clone)]
pub enum Event {
    /// The exchange is now like this.
    Changed(Status),
    /// A token was traded in each of its markets.
    Traded(Arc<str>),
    Inject(Arc<str>),
    Cut,
}

/// What a client can learn of an exchange.
#[derive(Clone, Default)]
pub struct Status {
    pub state: State,
    pub market: Arc<Market>,
}

impl Status {
    /// `None` while no quote is to be sent.
    pub fn book(&self, pair: &Pair) -> Option<Book> {
        (self.state != State::Quiet).then(|| self.market.book(pair))
    }
}

#[derive(Default)]
struct Inner {
    shown: Status,
    /// What the books will show, once they are not frozen.
    market: Arc<Market>,
}

pub struct Venue {
    inner: Mutex<Inner>,
    events: broadcast::Sender<Event>,
    pub connections: AtomicUsize,
    pub subscriptions: AtomicUsize,
}

impl Venue {
    pub fn new() -> Self {
        Self {
            inner: Mutex::default(),
            events: broadcast::Sender::new(BACKLOG),
            connections: AtomicUsize::new(0),
            subscriptions: AtomicUsize::new(0),
        }
    }

    fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The status, and all that happens after it.
    pub fn follow(&self) -> (Status, broadcast::Receiver<Event>) {
        let inner = self.inner();
        (inner.shown.clone(), self.events.subscribe())
    }

    pub fn change(&self, change: impl FnOnce(&mut State, &mut Market)) {
        let Inner { shown, market } = &mut *self.inner();
        let changed = Arc::make_mut(market);
        change(&mut shown.state, changed);
        changed.sequence += 1;
        if !shown.state.is_frozen() {
            shown.market = market.clone();
        }
        self.tell(Event::Changed(shown.clone()));
    }

    /// Tells the open connections, if there are any.
    pub fn tell(&self, event: Event) {
        let _ = self.events.send(event);
    }
}
