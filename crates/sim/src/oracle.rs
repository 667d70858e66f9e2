//! What the market and the lagging oracle say at each row, for each asset. The dollar is last.

use uamm_math::{Atoms, OraclePrice, Price, PriceSettings, MAX_DECIMALS, PPM};

use crate::market::extremes;
use crate::{Error, Market, Settings, STARTING_VALUE};

/// How an asset's amounts and prices become integers.
#[derive(Clone, Copy)]
pub struct Token {
    pub decimals: u8,
    exponent: i32,
    /// 10^decimals.
    atoms: f64,
    /// 10^−exponent.
    price_scale: f64,
    drift_ppm: u32,
}

impl Token {
    fn new(decimals: u8, exponent: i32, drift_ppm: u32) -> Self {
        Self {
            decimals,
            exponent,
            atoms: 10f64.powi(decimals.into()),
            price_scale: 10f64.powi(-exponent),
            drift_ppm,
        }
    }

    /// Gives the highest price 18 digits. At the lowest, the starting value is at most 10¹⁶
    /// atoms, which leaves a reserve room to grow 900-fold.
    fn fitting(prices: &[f64], drift_ppm: u32) -> Self {
        let (low, high) = extremes(prices);
        let decimals = (1e16 * low / STARTING_VALUE).log10().floor();
        let exponent = high.log10().floor() as i32 - 17;
        Self::new(
            decimals.clamp(0.0, MAX_DECIMALS.into()) as u8,
            exponent,
            drift_ppm,
        )
    }

    fn reading(&self, price: f64) -> OraclePrice {
        OraclePrice {
            price: (price * self.price_scale).round() as i64,
            confidence: 0,
            exponent: self.exponent,
        }
    }
}

/// An asset's price as the pool sees it.
#[derive(Clone, Copy)]
pub struct Quote {
    pub reading: OraclePrice,
    pub price: Price,
    /// The bid and the ask in dollars an atom, near enough to choose a trade's size.
    pub bid: f64,
    pub ask: f64,
}

/// A cursor over a market's rows.
pub struct Oracle<'a> {
    market: &'a Market,
    lag: i64,
    /// The row that the oracle shows.
    shown: usize,
    pub tokens: Vec<Token>,
    /// The row's time.
    pub time: i64,
    /// Each asset's market price, in dollars an atom.
    pub values: Vec<f64>,
    /// `None` where the spread is so wide that the program would refuse the price.
    pub quotes: Vec<Option<Quote>>,
}

impl<'a> Oracle<'a> {
    /// Starts at the first row.
    pub fn new(market: &'a Market, settings: &Settings) -> Result<Self, Error> {
        let fitted = market.prices.iter().enumerate();
        let fitted = fitted.map(|(token, prices)| Token::fitting(prices, settings.drift_of(token)));
        let dollar = Token::new(6, -8, 0);
        let tokens: Vec<Token> = fitted.chain([dollar]).collect();
        let mut oracle = Self {
            market,
            lag: settings.oracle_lag.into(),
            shown: 0,
            time: market.times[0],
            values: vec![1.0 / dollar.atoms; tokens.len()],
            quotes: vec![quote(&dollar, 1.0, 0)?; tokens.len()],
            tokens,
        };
        oracle.advance(0)?;
        Ok(oracle)
    }

    /// Moves to a row that is no earlier.
    pub fn advance(&mut self, row: usize) -> Result<(), Error> {
        let times = &self.market.times;
        self.time = times[row];
        while self.shown < row && self.time - times[self.shown + 1] >= self.lag {
            self.shown += 1;
        }
        let age = self.time - self.published();
        for (index, prices) in self.market.prices.iter().enumerate() {
            let token = &self.tokens[index];
            self.values[index] = prices[row] / token.atoms;
            self.quotes[index] = quote(token, prices[self.shown], age)?;
        }
        Ok(())
    }

    /// The time of the row that the oracle shows.
    pub fn published(&self) -> i64 {
        self.market.times[self.shown]
    }

    /// The starting value in equal parts, at this row's market prices.
    pub fn basket(&self) -> Vec<Atoms> {
        let part = STARTING_VALUE / self.values.len() as f64;
        let amounts = self
            .values
            .iter()
            .map(|value| Atoms((part / value).round() as u64));
        amounts.collect()
    }

    /// What amounts of the assets are worth at the market, in dollars.
    pub fn worth(&self, amounts: &[Atoms]) -> f64 {
        let pairs = amounts.iter().zip(&self.values);
        pairs.map(|(amount, value)| amount.0 as f64 * value).sum()
    }
}

fn quote(token: &Token, dollars: f64, age: i64) -> Result<Option<Quote>, Error> {
    let settings = PriceSettings {
        drift_ppm: token.drift_ppm,
        ..PriceSettings::NO_SPREAD
    };
    let reading = token.reading(dollars);
    let price = match Price::new(reading, token.decimals, age, &settings) {
        Err(uamm_math::Error::SpreadTooWide) => return Ok(None),
        price => price?,
    };
    let fair = dollars / token.atoms;
    let spread = fair * f64::from(token.drift_ppm) / f64::from(PPM) * (age as f64).sqrt();
    Ok(Some(Quote {
        reading,
        price,
        bid: fair - spread,
        ask: fair + spread,
    }))
}
