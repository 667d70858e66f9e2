//! What a pool's recorded history says.

use serde::Serialize;
use uamm_sdk::Performance;

use super::{duration, row, time};
use crate::amount::Money;

#[derive(Serialize)]
pub struct PerformanceView {
    recorded_at: i64,
    volume_24h: Option<Money>,
    fees_24h: Option<Money>,
    activity_period: i64,
    return_against_holding: Option<f64>,
    yearly_return: Option<f64>,
    return_period: i64,
}

impl From<Performance> for PerformanceView {
    fn from(figures: Performance) -> Self {
        Self {
            recorded_at: figures.recorded_at,
            volume_24h: figures.volume_24h.map(Money::from),
            fees_24h: figures.fees_24h.map(Money::from),
            activity_period: figures.activity_period,
            return_against_holding: figures.return_against_holding,
            yearly_return: figures.yearly_return,
            return_period: figures.return_period,
        }
    }
}

impl PerformanceView {
    pub fn rows(&self) -> Vec<[String; 2]> {
        let mut rows = vec![row("History", format!("up to {}", time(self.recorded_at)))];
        if let Some((volume, fees)) = self.volume_24h.zip(self.fees_24h) {
            let period = duration(self.activity_period.unsigned_abs());
            rows.push(row(
                "  Volume",
                format!("{volume} in {period}, with {fees} of fees"),
            ));
        }
        if let Some(gained) = self.return_against_holding {
            let period = duration(self.return_period.unsigned_abs());
            let yearly = match self.yearly_return {
                Some(rate) => format!("or {:+.2}% a year", 100.0 * rate),
                None => "too short for a yearly figure".into(),
            };
            let gained = format!("{:+.4}% against holding in {period}", 100.0 * gained);
            rows.push(row("  Return", format!("{gained}, {yearly}")));
        }
        rows
    }
}
