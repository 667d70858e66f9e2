//! A line chart in SVG. The lines stretch with the page, and the labels keep their size.
//!
//! Plotting libraries scale the labels with the lines, so that a phone cannot show them, and
//! `plotters` also fixes each colour, which rules out a dark theme.

use super::axis::{time_ticks, value_ticks};
use super::series::{Point, Series};
use crate::market::extremes;
use crate::text::{dollars, escape};

/// What a chart's values are.
#[derive(Clone, Copy)]
pub enum Unit {
    /// A gain or a loss, drawn with its zero.
    Dollars,
    Percent,
    Price,
}

pub struct Line<'a> {
    pub label: &'a str,
    /// The style sheet's name for its colour.
    pub class: &'a str,
    pub series: &'a Series,
}

pub struct Chart<'a> {
    pub title: &'a str,
    pub caption: &'a str,
    pub unit: Unit,
    pub lines: Vec<Line<'a>>,
}

impl Unit {
    /// A range around the values that is wide enough to label.
    fn range(self, (low, high): (f64, f64)) -> (f64, f64) {
        let (low, high, least) = match self {
            Self::Dollars => (low.min(0.0), high.max(0.0), 5.0),
            Self::Percent => (low, high, 0.5),
            Self::Price => (low, high, high * 1e-4),
        };
        let missing = (least - (high - low)).max(0.0);
        (low - missing / 2.0, high + missing / 2.0)
    }

    /// A value, with enough decimals to tell apart values that are `step` apart.
    fn label(self, value: f64, step: f64) -> String {
        let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
        match self {
            Self::Percent => format!("{value:.decimals$}%"),
            _ if step >= 1e6 && value != 0.0 => format!("{}M", dollars(value / 1e6)),
            Self::Price if decimals > 7 => format!("{value:.3e}"),
            Self::Price if decimals > 0 => format!("${value:.decimals$}"),
            _ => dollars(value),
        }
    }
}

impl Chart<'_> {
    /// The chart from `start` to `end`, in Unix seconds.
    pub fn html(&self, (start, end): (i64, i64)) -> String {
        let points: Vec<Vec<Point>> = self.lines.iter().map(|line| line.series.points()).collect();
        let (low, high) = self
            .unit
            .range(extremes(points.iter().flatten().map(|point| &point.1)));
        let ticks = value_ticks(low, high);
        let (bottom, top) = extremes(&ticks);
        let step = ticks[1] - ticks[0];
        let x = |time: i64| 100.0 * (time - start) as f64 / (end - start) as f64;
        let y = |value: f64| 100.0 * (top - value) / (top - bottom);

        let mut axes = String::new();
        for &tick in &ticks {
            let (y, label) = (y(tick), self.unit.label(tick, step));
            let class = if tick == 0.0 { "zero" } else { "grid" };
            axes += &format!(
                r#"<line class="{class}" x2="100%" y1="{y:.2}%" y2="{y:.2}%"/><text x="-8" y="{y:.2}%" dy="4" text-anchor="end">{label}</text>"#
            );
        }
        for (time, label) in time_ticks(start, end) {
            let x = x(time);
            axes += &format!(
                r#"<line class="grid" x1="{x:.2}%" x2="{x:.2}%" y2="100%"/><text x="{x:.2}%" y="100%" dy="20" text-anchor="middle">{label}</text>"#
            );
        }
        let (mut legend, mut paths) = (String::new(), String::new());
        for (Line { label, class, .. }, points) in self.lines.iter().zip(&points) {
            let last = points.last().map_or(0.0, |point| point.1);
            let last = match self.unit {
                Unit::Dollars => dollars(last),
                Unit::Percent => format!("{last:.1}%"),
                Unit::Price => Unit::Price.label(last, (last / 1e3).min(1.0)),
            };
            legend += &format!(r#"<li class="{class}">{label} <b>{last}</b></li>"#);
            let places = points
                .iter()
                .map(|&(time, value)| format!("{:.2},{:.2} ", x(time), y(value)));
            let places: String = places.collect();
            // The first line is drawn last, on top.
            paths.insert_str(
                0,
                &format!(r#"<polyline class="{class}" points="{places}"/>"#),
            );
        }
        let (title, caption) = (self.title, escape(self.caption));
        format!(
            r#"<figure>
<figcaption><div><h2>{title}</h2><p>{caption}</p></div><ul class="legend">{legend}</ul></figcaption>
<div class="plot"><svg role="img" aria-label="{title}, over time">{axes}<svg viewBox="0 0 100 100" preserveAspectRatio="none">{paths}</svg></svg></div>
</figure>
"#
        )
    }
}
