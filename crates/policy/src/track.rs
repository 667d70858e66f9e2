//! What is remembered of one asset's price.

/// Below this a variance is zero for every purpose, and arithmetic on it would be slow.
const NO_VARIANCE: f64 = 1e-30;
/// No move counts for more, so that the sums stay finite.
const MAX_MOVE: f64 = 1e3;

/// How a price has been moving, in fractions of it.
#[derive(Clone, Copy)]
pub struct Motion {
    /// The standard deviation of a second's move.
    pub deviation: f64,
    /// The last second's move. A fall is negative.
    pub rise: f64,
}

/// Moves are measured over a second or more, so that the spread does not depend on how often
/// prices arrive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Track {
    /// When the current second began.
    since: f64,
    /// The price then.
    price: f64,
    /// The mean square of a second's move, until then.
    variance: f64,
    /// The move in the second before.
    rise: f64,
}

impl Track {
    pub fn new(since: f64, price: f64, variance: f64) -> Self {
        Self {
            since,
            price,
            variance,
            rise: 0.0,
        }
    }

    /// Takes in a price. A move counts in full at once, before its second has ended.
    pub fn observe(&mut self, half_life: f64, now: f64, price: f64) -> Motion {
        // After a clock has stepped back, the price starts a new second.
        let elapsed = if now < self.since {
            1.0
        } else {
            now - self.since
        };
        let kept = |seconds: f64| (-seconds / half_life).exp2();
        let moved = (price / self.price - 1.0).min(MAX_MOVE);
        let (variance, rise);
        if elapsed < 1.0 {
            variance = kept(elapsed) * self.variance + (1.0 - kept(1.0)) * moved * moved;
            rise = moved + (1.0 - elapsed) * self.rise;
        } else {
            // The moves of a random walk grow with the root of the time.
            rise = moved / elapsed.sqrt();
            variance = rise * rise + kept(elapsed) * (self.variance - rise * rise);
            let variance = if variance < NO_VARIANCE {
                0.0
            } else {
                variance
            };
            *self = Self {
                rise,
                ..Self::new(now, price, variance)
            };
        }
        Motion {
            deviation: variance.sqrt(),
            rise,
        }
    }
}
