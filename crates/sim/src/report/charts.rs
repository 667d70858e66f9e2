//! The report's charts.

use super::chart::{Chart, Line, Unit};
use super::series::{Recorder, Series};
use crate::Market;

pub fn charts<'a>(market: &'a Market, recorder: &'a Recorder) -> Vec<Chart<'a>> {
    let pools = |title, caption, unit, [uamm, rival]: &'a [Series; 2]| Chart {
        title,
        caption,
        unit,
        lines: vec![
            Line {
                label: "UAMM",
                class: "uamm",
                series: uamm,
            },
            Line {
                label: "Constant product",
                class: "rival",
                series: rival,
            },
        ],
    };
    let caption =
        "Where a pool's mix parts from holding's, each move in the price is a gain or a loss.";
    let mut mix = pools(
        "Share held in dollars",
        caption,
        Unit::Percent,
        &recorder.dollar_share,
    );
    mix.lines.push(Line {
        label: "Holding",
        class: "plain",
        series: &recorder.held_dollar_share,
    });
    let mut charts = vec![
        pools(
            "Gain against holding",
            "The reserves' worth, less that of the first deposit.",
            Unit::Dollars,
            &recorder.vs_hold,
        ),
        pools(
            "Loss to arbitrage",
            "What the arbitrageur has cost each pool so far, after fees.",
            Unit::Dollars,
            &recorder.arbitrage,
        ),
        mix,
    ];
    charts.extend(
        market
            .names
            .iter()
            .zip(&recorder.prices)
            .map(|(name, series)| Chart {
                title: "Market price",
                caption: name,
                unit: Unit::Price,
                lines: vec![Line {
                    label: "Close",
                    class: "plain",
                    series,
                }],
            }),
    );
    charts
}
