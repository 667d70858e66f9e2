//! Prices, and the books that follow from them.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};

pub const USD: &str = "USD";
pub const STABLECOINS: [&str; 2] = ["USDT", "USDC"];
const HALF_SPREAD: f64 = 0.000_05;

/// A market: `base` priced in `quote`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    pub base: String,
    pub quote: &'static str,
}

impl Pair {
    pub fn name(&self, separator: &str) -> String {
        format!("{}{separator}{}", self.base, self.quote)
    }

    pub fn has(&self, token: &str) -> bool {
        self.base == token || self.quote == token
    }
}

/// The top of a book.
#[derive(Clone, Copy)]
pub struct Book {
    pub bid: f64,
    pub ask: f64,
    pub size: f64,
    /// Rises with each change at the exchange.
    pub sequence: u64,
    /// When it was made.
    pub time: DateTime<Utc>,
}

/// The prices at one exchange, in dollars.
#[derive(Clone)]
pub struct Market {
    pub prices: BTreeMap<String, f64>,
    /// Multiplies the price of every token but the stablecoins.
    pub skew: f64,
    pub sequence: u64,
}

impl Default for Market {
    fn default() -> Self {
        Self {
            prices: STABLECOINS.map(|coin| (coin.to_owned(), 1.0)).into(),
            skew: 1.0,
            // Bybit's update 1 means that the service has restarted.
            sequence: 1_000,
        }
    }
}

impl Market {
    /// The pair that an exchange with these quote currencies spells as `name`.
    pub fn find(&self, name: &str, separator: &str, quotes: &[&'static str]) -> Option<Pair> {
        quotes.iter().find_map(|&quote| {
            let base = name.strip_suffix(quote)?.strip_suffix(separator)?;
            (base != quote && self.prices.contains_key(base)).then(|| Pair {
                base: base.to_owned(),
                quote,
            })
        })
    }

    /// Every pair with one of these quote currencies.
    pub fn pairs(&self, quotes: &[&'static str]) -> Vec<Pair> {
        let of = |base: &String| {
            let base = base.clone();
            quotes.iter().map(move |&quote| Pair {
                base: base.clone(),
                quote,
            })
        };
        let pairs = self.prices.keys().flat_map(of);
        pairs.filter(|pair| pair.base != pair.quote).collect()
    }

    pub fn book(&self, pair: &Pair) -> Book {
        let middle = self.dollars(&pair.base) / self.dollars(pair.quote);
        Book {
            bid: middle * (1.0 - HALF_SPREAD),
            ask: middle * (1.0 + HALF_SPREAD),
            size: 10.0 + (self.sequence % 997) as f64 / 8.0,
            sequence: self.sequence,
            time: Utc::now(),
        }
    }

    fn dollars(&self, token: &str) -> f64 {
        match self.prices.get(token) {
            Some(price) if STABLECOINS.contains(&token) => *price,
            Some(price) => price * self.skew,
            None => 1.0,
        }
    }
}
