//! The exchanges, their markets, and the markets of known tokens.

use std::fmt;

use uamm_sdk::known;

/// Tokens that are meant to be worth a dollar.
const PEGGED: [&str; 5] = ["USDC", "USDT", "PYUSD", "USDS", "USDG"];
const LONGEST_NAME: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exchange {
    Binance,
    Coinbase,
    Kraken,
    Bybit,
}

impl Exchange {
    pub const ALL: [Self; 4] = [Self::Binance, Self::Coinbase, Self::Kraken, Self::Bybit];

    pub fn name(self) -> &'static str {
        match self {
            Self::Binance => "binance",
            Self::Coinbase => "coinbase",
            Self::Kraken => "kraken",
            Self::Bybit => "bybit",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        (Self::ALL.into_iter()).find(|exchange| exchange.name().eq_ignore_ascii_case(name))
    }

    /// Its public stream of spot prices.
    pub fn public_url(self) -> &'static str {
        match self {
            Self::Binance => "wss://stream.binance.com:9443",
            Self::Coinbase => "wss://ws-feed.exchange.coinbase.com",
            Self::Kraken => "wss://ws.kraken.com/v2",
            Self::Bybit => "wss://stream.bybit.com/v5/public/spot",
        }
    }
}

/// A token against dollars or USDT, on one exchange.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Market {
    pub exchange: Exchange,
    base: String,
    pub in_usdt: bool,
}

impl Market {
    /// Reads `SOL/USD` or `SOL/USDT`, in any case, and with the exchanges' own separators.
    pub fn parse(exchange: Exchange, text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_uppercase();
        let (base, in_usdt) = match text.strip_suffix("USDT") {
            Some(base) => (base, true),
            None => (text.strip_suffix("USD")?, false),
        };
        let base = match base.trim_end().strip_suffix(['/', '-', '_']) {
            Some(base) => base.trim_end(),
            // With no separator, SOLFDUSD could be priced in FDUSD.
            None if in_usdt => base,
            None => return None,
        };
        let is_name = (1..=LONGEST_NAME).contains(&base.len())
            && base.bytes().all(|byte| byte.is_ascii_alphanumeric());
        is_name.then(|| Self::new(exchange, base, in_usdt))
    }

    fn new(exchange: Exchange, base: &str, in_usdt: bool) -> Self {
        Self {
            exchange,
            base: base.into(),
            in_usdt,
        }
    }

    /// The markets that turn USDT into dollars.
    pub fn of_usdt() -> [Self; 2] {
        [Exchange::Coinbase, Exchange::Kraken].map(|exchange| Self::new(exchange, "USDT", false))
    }

    pub fn is_pegged(&self) -> bool {
        PEGGED.contains(&self.base.as_str())
    }

    /// As the exchange spells it in its frames.
    pub fn symbol(&self) -> String {
        let separator = match self.exchange {
            Exchange::Binance | Exchange::Bybit => "",
            Exchange::Coinbase => "-",
            Exchange::Kraken => "/",
        };
        let quote = if self.in_usdt { "USDT" } else { "USD" };
        format!("{}{separator}{quote}", self.base)
    }
}

impl fmt::Display for Market {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.exchange.name(), self.symbol())
    }
}

/// Where an asset's price comes from. `M` is a market, or its place in the books.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source<M = Market> {
    Markets(Vec<M>),
    /// The rate by which USDT quotes are converted.
    Usdt,
    /// Pyth's price, for a token that too few exchanges list. The policy's spread and momentum
    /// are added to the pool's own spread.
    Pyth,
}

/// A creator chooses the symbol and the mint freely, but the guard is compared with the feed.
fn known_symbol(feed_id: &[u8; 32]) -> Option<&'static str> {
    let token = known::TOKENS.iter().find(|token| token.feed_id == *feed_id);
    token.map(|token| token.symbol)
}

pub fn is_pegged_feed(feed_id: &[u8; 32]) -> bool {
    known_symbol(feed_id).is_some_and(|symbol| PEGGED.contains(&symbol))
}

impl Source {
    /// For the token with this feed, if it is known.
    pub fn known(feed_id: &[u8; 32]) -> Option<Self> {
        let (base, exchanges): (_, &[_]) = match known_symbol(feed_id)? {
            "SOL" => ("SOL", &Exchange::ALL),
            "cbBTC" => ("BTC", &Exchange::ALL),
            // Coinbase counts USDC as dollars, and so has no market for it.
            "USDC" => (
                "USDC",
                &[Exchange::Binance, Exchange::Kraken, Exchange::Bybit],
            ),
            "USDT" => return Some(Self::Usdt),
            symbol => return PEGGED.contains(&symbol).then_some(Self::Pyth),
        };
        let market = |&exchange| {
            let in_usdt = matches!(exchange, Exchange::Binance | Exchange::Bybit);
            Market::new(exchange, base, in_usdt)
        };
        Some(Self::Markets(exchanges.iter().map(market).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_known_token_has_a_source() {
        for token in known::TOKENS {
            assert!(Source::known(&token.feed_id).is_some(), "{}", token.symbol);
        }
        assert_eq!(Source::known(&[7; 32]), None);
    }

    #[test]
    fn a_market_is_spelled_as_its_exchange_spells_it() {
        let symbol = |exchange, text| Market::parse(exchange, text).map(|market| market.symbol());
        for text in ["JUP/USDT", " jup-usdt ", "JUPUSDT", "JUP / USDT"] {
            assert_eq!(symbol(Exchange::Bybit, text).unwrap(), "JUPUSDT");
        }
        assert_eq!(symbol(Exchange::Coinbase, "JUP/USD").unwrap(), "JUP-USD");
        assert_eq!(symbol(Exchange::Kraken, "jup-usd").unwrap(), "JUP/USD");
        for text in [
            "JUP/USDC", "JUP/EUR", "SOLFDUSD", "/USD", "USDT", "J\"P/USD",
        ] {
            assert_eq!(symbol(Exchange::Binance, text), None, "{text}");
        }
    }
}
