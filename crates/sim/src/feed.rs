//! Which row of a history reaches the chain, and when.

use crate::Settings;

/// The latest row that is at least a lag old, or the first row until there is one.
pub struct Delay {
    lag: i64,
    row: usize,
}

impl Delay {
    pub fn new(lag: u32) -> Self {
        Self {
            lag: lag.into(),
            row: 0,
        }
    }

    /// Moves on to the time of row `now`, and gives the row that shows then.
    pub fn advance(&mut self, times: &[i64], now: usize) -> usize {
        while self.row < now && times[now] - times[self.row + 1] >= self.lag {
            self.row += 1;
        }
        self.row
    }
}

/// One token's price feed. It publishes each period or on a large move, and that lands later.
pub struct Feed {
    period: i64,
    deviation: f64,
    delay: Delay,
    /// The last row that it has had the chance to publish.
    considered: usize,
    published: usize,
}

impl Feed {
    pub fn new(settings: &Settings) -> Self {
        let deviation = settings.oracle_deviation_ppm;
        // With neither rule it publishes every row.
        let no_period = if deviation.is_some() { i64::MAX } else { 0 };
        Self {
            period: settings.oracle_period.map_or(no_period, i64::from),
            deviation: deviation.map_or(f64::INFINITY, |ppm| f64::from(ppm) / 1e6),
            delay: Delay::new(settings.oracle_lag),
            considered: 0,
            published: 0,
        }
    }

    /// Moves on to the time of row `now`, and gives the row that the chain has then.
    pub fn advance(&mut self, times: &[i64], prices: &[f64], now: usize) -> usize {
        let landed = self.delay.advance(times, now);
        for row in self.considered + 1..=landed {
            if times[row] - times[self.published] >= self.period
                || (prices[row] / prices[self.published] - 1.0).abs() >= self.deviation
            {
                self.published = row;
            }
        }
        self.considered = landed;
        self.published
    }
}
