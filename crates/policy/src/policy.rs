//! The policy's parameters.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How widely a keeper quotes, and how often. In a file, a key that is left out has its default.
///
/// The spread to each side is `added_spread_ppm` plus `sigmas` standard deviations of a second's
/// move, and at least `least_spread_ppm`. The side towards which the price moved in the last second
/// is further out by `momentum` times that move, since a move often goes on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Policy {
    /// The narrowest spread, in parts per million.
    #[serde(deserialize_with = "crate::ratio::deserialize")]
    pub least_spread_ppm: u32,
    /// The part of the spread that does not depend on the market, in parts per million.
    #[serde(deserialize_with = "crate::ratio::deserialize")]
    pub added_spread_ppm: u32,
    /// How many standard deviations of a second's move the spread counts.
    pub sigmas: f64,
    /// The seconds after which a move counts half in that deviation.
    pub half_life: f64,
    /// How many times the last second's move is added to the side that it threatens.
    pub momentum: f64,
    /// A side that is too wide by this part of the spread is worth a post. One that is too narrow
    /// loses money, and is posted at half of the spread.
    pub slack: f64,
    /// The most seconds between posts. Half of the guard's life is used if that is less.
    pub heartbeat: f64,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            least_spread_ppm: 400,
            added_spread_ppm: 0,
            sigmas: 4.0,
            half_life: 40.0,
            momentum: 1.5,
            slack: 0.8,
            ..Self::PLAIN
        }
    }
}

impl Policy {
    /// The simplest policy that works, against which the default is measured.
    pub const PLAIN: Self = Self {
        least_spread_ppm: 0,
        added_spread_ppm: 300,
        sigmas: 3.0,
        half_life: 5.0,
        momentum: 0.0,
        slack: 0.5,
        heartbeat: 5.0,
    };

    /// Refuses a parameter that is outside its bounds.
    pub fn check(&self) -> Result<(), PolicyError> {
        let bounds = [
            ("least_spread_ppm", self.least_spread_ppm.into(), 0.0, 1e5),
            ("added_spread_ppm", self.added_spread_ppm.into(), 0.0, 1e5),
            ("sigmas", self.sigmas, 0.0, 100.0),
            ("half_life", self.half_life, 1.0, 3_600.0),
            ("momentum", self.momentum, 0.0, 100.0),
            ("slack", self.slack, 0.1, 100.0),
            ("heartbeat", self.heartbeat, 0.5, 60.0),
        ];
        for (key, found, min, max) in bounds {
            if !(min..=max).contains(&found) {
                return Err(PolicyError {
                    key,
                    found,
                    min,
                    max,
                });
            }
        }
        Ok(())
    }
}

/// A parameter outside its bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolicyError {
    key: &'static str,
    found: f64,
    min: f64,
    max: f64,
}

impl fmt::Display for PolicyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            key,
            found,
            min,
            max,
        } = self;
        write!(f, "{key} is {found}; it must be from {min} to {max}")
    }
}

impl std::error::Error for PolicyError {}
