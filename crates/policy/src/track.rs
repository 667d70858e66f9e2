//! What is remembered of one asset's price.

use crate::Policy;

/// Moves are measured over a second or more, so that the spread does not depend on how often
/// prices arrive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Track {
    /// When the current second began.
    since: f64,
    /// The price then.
    pub price: f64,
    /// The mean square of a second's move.
    pub variance: f64,
}

impl Track {
    pub fn new(now: f64, price: f64, variance: f64) -> Self {
        Self {
            since: now,
            price,
            variance,
        }
    }

    /// Takes in a price, and gives the track as it would be if the current second ended now.
    pub fn observe(&mut self, policy: &Policy, now: f64, price: f64) -> Self {
        let elapsed = now - self.since;
        let seconds = elapsed.max(1.0);
        let weight = 1.0 - (-seconds / policy.half_life).exp2();
        let square = (price / self.price - 1.0).powi(2) / seconds;
        let variance = self.variance + weight * (square - self.variance);
        let next = Self::new(now, price, variance);
        // A clock that has stepped back starts a new second.
        if !(0.0..1.0).contains(&elapsed) {
            *self = next;
        }
        next
    }
}
