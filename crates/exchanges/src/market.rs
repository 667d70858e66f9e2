//! Prices, and the books that follow from them.

use std::collections::BTreeMap;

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
pub struct Book {
    pub bid: f64,
    pub ask: f64,
    pub size: f64,
    /// Rises with each quote of the exchange.
    pub sequence: u64,
}

/// The prices at one exchange, in dollars.
#[derive(Clone)]
pub struct Market {
    pub prices: BTreeMap<String, f64>,
    /// Multiplies the price of every token but the stablecoins.
    pub skew: f64,
}

impl Default for Market {
    fn default() -> Self {
        Self {
            prices: STABLECOINS.map(|coin| (coin.to_owned(), 1.0)).into(),
            skew: 1.0,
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

    pub fn book(&self, pair: &Pair, sequence: u64) -> Book {
        let middle = self.dollars(&pair.base) / self.dollars(pair.quote);
        Book {
            bid: middle * (1.0 - HALF_SPREAD),
            ask: middle * (1.0 + HALF_SPREAD),
            size: 10.0 + (sequence % 997) as f64 / 8.0,
            sequence,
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
