//! What each exchange says, and how it spells it.

mod binance;
mod bybit;
mod coinbase;
mod format;
mod kraken;

pub use format::Format;

/// An exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exchange {
    /// Binance's spot `bookTicker`, on a change and with no first quote, and `depth5` each second.
    Binance,
    /// Coinbase Exchange's `ticker` on a trade, `level2_batch` at most each 50 ms, and each second
    /// `heartbeat` and `status`.
    Coinbase,
    /// Kraken's `ticker`, `instrument` and `status`, version 2, and a heartbeat in each idle second.
    Kraken,
    /// Bybit's spot `orderbook.1`, version 5, which repeats an unchanged book after 3 s.
    Bybit,
}

impl Exchange {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Binance, Self::Coinbase, Self::Kraken, Self::Bybit];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Binance => "binance",
            Self::Coinbase => "coinbase",
            Self::Kraken => "kraken",
            Self::Bybit => "bybit",
        }
    }

    pub(crate) fn path(self) -> &'static str {
        match self {
            Self::Binance | Self::Coinbase => "",
            Self::Kraken => "/v2",
            Self::Bybit => "/v5/public/spot",
        }
    }

    pub(crate) fn serves(self, path: &str) -> bool {
        match self {
            Self::Binance => ["/ws", "/stream"].contains(&path) || path.starts_with("/ws/"),
            _ => path.trim_end_matches('/') == self.path(),
        }
    }

    pub(crate) fn format(self) -> Box<dyn Format> {
        match self {
            Self::Binance => Box::<binance::Binance>::default(),
            Self::Coinbase => Box::<coinbase::Coinbase>::default(),
            Self::Kraken => Box::<kraken::Kraken>::default(),
            Self::Bybit => Box::<bybit::Bybit>::default(),
        }
    }
}
