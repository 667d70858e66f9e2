//! A replay as one HTML page, with no scripts and nothing to fetch.

mod axis;
mod chart;
mod charts;
mod series;

use charts::charts;
use series::Recorder;

use crate::assess::assess_observed;
use crate::text::{dollars, escape};
use crate::{Assessment, Error, Market, Outcome, Settings, STARTING_VALUE};

/// Replays a market as [`simulate`](crate::simulate) does, and also gives a page of charts.
pub fn report(market: &Market, settings: &Settings) -> Result<(Outcome, String), Error> {
    let (assessment, page) = assess_with_report(market, settings, |_, _| ())?;
    Ok((assessment.outcome, page))
}

/// Does what [`assess`](crate::assess()) does, and also gives a page of charts.
pub fn assess_with_report(
    market: &Market,
    settings: &Settings,
    progress: impl Fn(u64, u64) + Sync,
) -> Result<(Assessment, String), Error> {
    let mut recorder = Recorder::new(market);
    let assessment = assess_observed(market, settings, &mut recorder, progress)?;
    let Assessment {
        outcome, verdict, ..
    } = &assessment;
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
<h1>{summary}</h1>
<p class="verdict">{reason} {headline}.<br><b>Next:</b> {next_step}</p>
<p>{start} in each pool, over {period}.<br>{pool}<br>{flow}{notes}</p>
</header>
{warnings}
{table}
{recorded}
{keeper}
{charts}
<footer>An arbitrageur with no costs trades at every row. The oracle has no confidence interval, and
the dollar is always worth 1. Percentages beside amounts are of the starting value. The gain from
trading alone is what traders paid over the market, less the loss to arbitrage. The APR
repeats this history for 365 days. A replay of the past is not a forecast.</footer>
</main>
</body>
</html>
"#,
        style = include_str!("style.css"),
        headline = headline(outcome),
        summary = escape(&verdict.summary),
        reason = escape(&verdict.reason),
        next_step = escape(&verdict.next_step).replace('`', ""),
        recorded = recorded(&assessment).unwrap_or_default(),
        keeper = keeper(&assessment).unwrap_or_default(),
        start = dollars(STARTING_VALUE),
        period = outcome.period(),
        pool = settings.describe().replace('\n', " "),
        flow = settings.describe_flow(outcome),
        notes = String::from_iter(
            market
                .notes()
                .iter()
                .map(|it| format!("<br>{}.", escape(it)))
        ),
        warnings = warnings(market, settings, outcome),
        table = table("Results", outcome.table(), ""),
    );
    Ok((assessment, page))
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

fn keeper(assessment: &Assessment) -> Option<String> {
    let posts = format!("<p>{}</p>", assessment.describe_keeper()?);
    Some(table(
        "If the keeper fails",
        assessment.keeper_table()?,
        &posts,
    ))
}

fn recorded(assessment: &Assessment) -> Option<String> {
    let sizes = table(
        "The recorded swaps, by size",
        assessment.outcome.size_table()?,
        "<p>A swap is informed if its trader was ahead when it was valued. What the pool earned is before its loss to arbitrage.</p>",
    );
    Some(sizes + &table("Against a rival", assessment.rival_table()?, ""))
}

fn table<Row: AsRef<[String]>>(
    title: &str,
    rows: impl IntoIterator<Item = Row>,
    after: &str,
) -> String {
    let mut html = format!(r#"<section class="results" tabindex="0" aria-label="{title}"><table>"#);
    for (index, row) in rows.into_iter().enumerate() {
        let cells = row
            .as_ref()
            .iter()
            .enumerate()
            .map(|(column, cell)| match (index, column) {
                (0, _) if !cell.is_empty() => format!(r#"<th scope="col">{cell}</th>"#),
                (1.., 0) => format!(r#"<th scope="row">{cell}</th>"#),
                _ => format!("<td>{cell}</td>"),
            });
        html += &format!("<tr>{}</tr>", String::from_iter(cells));
    }
    format!("{html}</table>{after}</section>")
}
