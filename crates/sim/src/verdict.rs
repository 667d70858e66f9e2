//! The answer to "should I deposit?".
//!
//! It rests on the gain from trading, since the rest of the gain against holding is luck in the price.
//! A rate's rise is no luck, so a pool of rates must also keep up with holding.

use std::fmt;

use serde::Serialize;

use crate::text::{cost, dollars, percent, yearly};
use crate::{Keeper, Market, Outcome, RecordedFlow, Rivals, Settings, STARTING_VALUE};

/// Below this share of synthetic orders, a pool's prices are what keeps traders away. Of recorded
/// swaps, most of which are arbitrage, no pool wins much more.
const LITTLE_FLOW: f64 = 0.01;
/// A verdict on fewer seconds than this says that the history is short.
const SHORT_HISTORY: i64 = 20 * 3_600;

/// What a replay says of a deposit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// Trading pays for the keeper's posts, and earns more than in constant product.
    Earns,
    /// Trading earns, and constant product earns more.
    EarnsLess,
    /// Trading earns nothing, or less than the keeper's posts cost.
    Loses,
    /// The replay has no traders, or rows too far apart for its lags.
    Unknown,
}

/// An answer with its reason. It prints as its summary, its reason and its next step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The answer, for programs.
    pub answer: Answer,
    /// The answer, as a sentence.
    pub summary: String,
    /// The figures behind it.
    pub reason: String,
    /// What to try next.
    pub next_step: String,
}

impl Verdict {
    pub(crate) fn of(
        market: &Market,
        settings: &Settings,
        outcome: &Outcome,
        rivals: Option<&Rivals>,
    ) -> Self {
        let (pool, rival) = (&outcome.uamm, &outcome.constant_product);
        let money = |part: f64| dollars(part * STARTING_VALUE);
        let (gain, taken) = (pool.trading_gain, money(pool.arbitrage));
        let balance = format!(
            "The pool earned {} from traders, and arbitrage took {taken}.",
            money(gain + pool.arbitrage)
        );
        let rate = yearly(pool.yearly_gain_percent);
        let posts = money(outcome.network_fees);
        let (answer, summary, mut reason, next_step);
        if settings.lag_warning(market).is_some() {
            answer = Answer::Unknown;
            summary = "These prices cannot say whether to deposit.".into();
            reason = "Their rows are too far apart, so the pool's prices are older than you asked."
                .into();
            next_step = "Use a history with finer rows. A keeper needs prices by the second.";
        } else if pool.flow_share.is_none() {
            answer = Answer::Unknown;
            summary = "With no traders, this run cannot say whether to deposit.".into();
            reason = format!(
                "It shows only the cost: arbitrage took {taken} from the pool, and {} from constant product.",
                money(rival.arbitrage)
            );
            next_step =
                "Replay real orders with --swaps, or make some up with --traders 10000 --tolerance-bps 10.";
        } else if gain <= 0.0 {
            answer = Answer::Loses;
            summary = "Do not deposit: on this history, trading earns the pool nothing.".into();
            reason = balance;
            next_step = remedy(settings, outcome);
        } else if market.is_stepped && pool.lp_vs_hold < 0.0 {
            answer = Answer::Loses;
            summary = "Do not deposit: the pool misses more yield than trading earns it.".into();
            reason = format!(
                "{balance} It still ends {} behind holding, since it sold a token whose rate went on rising.",
                money(-pool.lp_vs_hold)
            );
            next_step =
                "Try a higher --floor-ppm, which limits what it sells, or a higher --fee-bps.";
        } else if gain <= outcome.network_fees {
            answer = Answer::Loses;
            summary = "Do not deposit: the keeper costs more than the pool earns.".into();
            reason =
                format!("{balance} The posts cost {posts}, so nobody has a reason to send them.");
            next_step = "Try the pool with --keeper none, or wait until more traders come.";
        } else if gain - outcome.network_fees < rival.trading_gain {
            answer = Answer::EarnsLess;
            summary = format!(
                "The pool earns {rate} a year, and constant product is the better deposit."
            );
            reason = format!(
                "{balance} Constant product gained {} from trading, with no keeper to pay.",
                money(rival.trading_gain)
            );
            next_step = remedy(settings, outcome);
        } else {
            answer = Answer::Earns;
            summary = format!("Worth a deposit, if such orders come: trading earns {rate} a year.");
            let luck = match pool.lp_vs_hold < 0.0 {
                true => {
                    " The pool still ends behind holding, as the price moved against its reserves."
                }
                false => "",
            };
            reason = format!("{balance}{luck}");
            next_step = match (settings.live_guard().is_some(), rivals.is_some()) {
                (true, true) => "Replay other days, and try --keeper-lag 3. Deposit only if you trust the keeper, and no rival is as cheap as that.",
                (false, true) => "Replay other days. Deposit only if no rival is as cheap as that.",
                (true, false) => "Made-up orders flatter a pool: replay real ones with --swaps. Try a history with a crash, and --keeper-lag 3. Deposit only if you trust the keeper.",
                (false, false) => "Made-up orders flatter a pool: replay real ones with --swaps. Try a history with a crash.",
            };
        }
        if answer != Answer::Unknown {
            if outcome.end - outcome.start < SHORT_HISTORY {
                reason += " This history is under a day long, so luck decides much of that.";
            }
            if let Some(share) = pool.floor_refused_share.filter(|&share| share > 0.0) {
                let share = percent(share);
                reason += &format!(" Its floors turned away {share} of the orders.");
            }
            if let Some((flow, rivals)) = outcome.recorded_flow.as_ref().zip(rivals) {
                reason += &describe_traders(flow, rivals);
            }
        }
        Self {
            answer,
            summary,
            reason,
            next_step: next_step.into(),
        }
    }
}

/// What the recorded swaps say of their market, on lines of their own.
fn describe_traders(flow: &RecordedFlow, rivals: &Rivals) -> String {
    let best = (flow.by_size.iter()).max_by(|a, b| a.orders.gain.total_cmp(&b.orders.gain));
    let best = best.filter(|band| band.orders.gain > 0.0).map(|band| {
        let gain = dollars(band.orders.gain * STARTING_VALUE);
        format!(
            "The pool earned most, {gain}, on orders of {}. ",
            band.describe()
        )
    });
    let limit = match rivals.break_even_bps {
        Some(bps) => format!("It stops earning once a rival charges under about {bps:.1} bps."),
        None => "It earns nothing, whatever a rival charges.".into(),
    };
    format!(
        "\nThese traders paid {} over the market on average. By volume, {} of them paid 5 bps \
         or more, and {} were informed.\n{}{limit}",
        cost(flow.all.recorded_cost),
        percent(flow.all.dear_share),
        percent(flow.all.informed_share),
        best.unwrap_or_default()
    )
}

/// What is likeliest to help a pool that earns too little.
fn remedy(settings: &Settings, outcome: &Outcome) -> &'static str {
    let wins_little = outcome.recorded_flow.is_none()
        && (outcome.uamm.flow_share).is_some_and(|share| share < LITTLE_FLOW);
    let has_cheap_rival = settings.rival_cost_ppm.is_some_and(|ppm| ppm < 500);
    let is_outbid = (outcome.recorded_flow.as_ref())
        .is_some_and(|flow| has_cheap_rival || flow.all.dear_share < LITTLE_FLOW);
    match (settings.live_guard().map(|guard| guard.keeper), wins_little) {
        (Some(Keeper::Hostile), _) => "Withdraw until the manager replaces such a keeper. A lower --guard-depth limits the loss.",
        _ if is_outbid => "These traders can pay under 5 bps elsewhere, which leaves the pool little to earn. Try a pair where traders pay more.",
        (Some(_), true) => "It wins under 1% of the orders. Try a lower --fee-bps, or search with `uamm tune`.",
        (Some(_), false) => "Try a lower --guard-depth or a faster keeper, or search with `uamm tune`.",
        (None, true) => "Its fee and spread drive traders away. Try a guard, as with --keeper honest --guard-depth 10 --fee-bps 1.",
        (None, false) => "Try a guard, as with --keeper honest --guard-depth 10, or search with `uamm tune`.",
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\n{}\nNext: {}",
            self.summary, self.reason, self.next_step
        )
    }
}
