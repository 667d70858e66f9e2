//! A replay as one HTML page, with no scripts and nothing to fetch.

mod axis;
mod chart;
mod series;

use chart::{Chart, Line, Unit};
use series::Recorder;

use crate::replay::replay;
use crate::text::dollars;
use crate::{Error, Market, Outcome, Settings, STARTING_VALUE};

/// Replays a market as [`simulate`](crate::simulate) does, and also gives a page of charts.
pub fn report(market: &Market, settings: &Settings) -> Result<(Outcome, String), Error> {
    let mut recorder = Recorder::new(market);
    let outcome = replay(market, settings, &mut recorder)?;
    let names = escape(&market.names.join(", "));
    let charts: String = charts(market, &recorder)
        .iter()
        .map(|chart| chart.html(market.span()))
        .collect();
    let page = format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>UAMM simulation: {names}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<main>
<header>
<p class="source">UAMM simulation · {names}</p>
<h1>{headline}</h1>
<p>{start} in each pool, over {period}.<br>{pool}<br>{flow}</p>
</header>
{warnings}
{table}
{charts}
<footer>An arbitrageur with no costs trades at every row. The oracle has no confidence interval, and
the dollar is always worth 1. Percentages beside amounts are of the starting value. The gain from
trading alone is what traders paid over the market, less the arbitrage profit. A replay of the
past is not a forecast.</footer>
</main>
</body>
</html>
"#,
        style = include_str!("style.css"),
        headline = headline(&outcome),
        start = dollars(STARTING_VALUE),
        period = outcome.period(),
        pool = settings.describe(),
        flow = settings.flow.describe(),
        warnings = warnings(market, settings, &outcome),
        table = table(&outcome),
    );
    Ok((outcome, page))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn headline(outcome: &Outcome) -> String {
    let against = |fraction: f64, other: &str| match (fraction * STARTING_VALUE).round() {
        0.0 => format!("level with {other}"),
        gain @ 0.0.. => format!("{} ahead of {other}", dollars(gain)),
        loss => format!("{} behind {other}", dollars(-loss)),
    };
    let gain = outcome.uamm.lp_vs_hold;
    format!(
        "The pool ends {}, and {}",
        against(gain, "holding"),
        against(
            gain - outcome.constant_product.lp_vs_hold,
            "constant product"
        )
    )
}

fn warnings(market: &Market, settings: &Settings, outcome: &Outcome) -> String {
    let all = market.warnings().iter().cloned();
    let all = all
        .chain(settings.lag_warning(market))
        .chain(outcome.refusal_warning());
    let items: String = all
        .map(|warning| format!("<li><b>Warning:</b> {}.</li>", escape(&warning)))
        .collect();
    match items.is_empty() {
        true => items,
        false => format!(r#"<ul class="warnings">{items}</ul>"#),
    }
}

fn table(outcome: &Outcome) -> String {
    let mut html =
        String::from(r#"<section class="results" tabindex="0" aria-label="Results"><table>"#);
    for (index, [label, a, b, c]) in outcome.table().into_iter().enumerate() {
        html += &match index {
            0 => format!(
                r#"<tr><td></td><th scope="col">{a}</th><th scope="col">{b}</th><th scope="col">{c}</th></tr>"#
            ),
            _ => format!(
                r#"<tr><th scope="row">{label}</th><td>{a}</td><td>{b}</td><td>{c}</td></tr>"#
            ),
        };
    }
    html + "</table></section>"
}

fn charts<'a>(market: &'a Market, recorder: &'a Recorder) -> Vec<Chart<'a>> {
    let pools = |title, caption, unit, [uamm, rival]: &'a [series::Series; 2]| Chart {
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
            "Arbitrage profit",
            "What the arbitrageur has taken so far, after fees.",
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
