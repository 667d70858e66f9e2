//! The settings in words, and what a history cannot show of them.

use crate::text::{bps, count, dollars, duration, several};
use crate::{Flow, Keeper, Market, Outcome, Settings};

impl Settings {
    /// Says so where the market's rows are too far apart to show the keeper's lag, the oracle's, or
    /// the markout of recorded swaps.
    pub fn lag_warning(&self, market: &Market) -> Option<String> {
        let warning = |lag: u32, article: &str, who: &str, state: &str| {
            let (lag, step) = (i64::from(lag), market.step);
            let age = (lag + step - 1) / step * step;
            (lag > 0 && (step > lag || 4 * age > 5 * lag)).then(|| {
                format!(
                    "rows {} apart are too far apart to show {article} {who} lag of {}: the {who} is {} \
                     {state} here, and the results are for that; use finer rows, or another --{who}-lag",
                    duration(step),
                    duration(lag),
                    duration(age)
                )
            })
        };
        let honest = self.guard.filter(|guard| guard.keeper == Keeper::Honest);
        (honest.and_then(|guard| warning(guard.keeper_lag, "a", "keeper", "late")))
            .or_else(|| {
                warning(self.oracle_lag, "an", "oracle", "old").filter(|_| !market.is_stepped)
            })
            .or_else(|| self.markout_warning(market))
    }

    fn markout_warning(&self, market: &Market) -> Option<String> {
        let longest = i64::from(self.markout().max(1));
        (!market.swaps.is_empty() && !market.is_stepped && market.step > longest).then(|| {
            format!(
                "rows {} apart are too far apart to show what the recorded traders paid, or what \
                 they knew; use prices by the second",
                duration(market.step)
            )
        })
    }

    /// Who traded in a replay with these settings, in sentences.
    pub fn describe_flow(&self, outcome: &Outcome) -> String {
        let Some(flow) = &outcome.recorded_flow else {
            return self.flow.describe();
        };
        let rival = (self.rival_cost_ppm).map_or(String::new(), |ppm| {
            format!(", and more than a rival who charges {} bps", bps(ppm))
        });
        format!(
            "The trader flow is recorded: {} worth {}, each valued {} later.\n\
             A pool wins one by paying more than its trader got{rival}.",
            several(flow.all.swaps, "swap"),
            dollars(flow.all.volume),
            duration(self.markout().into())
        )
    }

    /// The pool, its oracle and its guard, in sentences with a line for each.
    pub fn describe(&self) -> String {
        let rival =
            (self.rival_fee_ppm).map(|ppm| format!("Constant product charges {} bps.", bps(ppm)));
        let guard = self.guard.map(|guard| guard.describe());
        let lines = [
            Some(self.describe_pool()),
            self.describe_feed(),
            guard,
            rival,
        ];
        Vec::from_iter(lines.into_iter().flatten()).join("\n")
    }

    fn describe_pool(&self) -> String {
        let drifts: Vec<String> = self.drift_ppm.iter().map(|&ppm| bps(ppm)).collect();
        let manager = match self.manager_share_ppm {
            0 => String::new(),
            ppm => format!(" ({}% of it to the manager)", f64::from(ppm) / 1e4),
        };
        let mut limits = String::from(if self.fixed_targets {
            ", fixed targets"
        } else {
            ""
        });
        for (name, bounds) in [("floors", &self.floor_ppm), ("ceilings", &self.ceiling_ppm)] {
            if bounds.iter().any(|&ppm| ppm > 0) {
                let each = bounds.iter().map(|&ppm| match ppm {
                    0 => "none".into(),
                    ppm => format!("{}%", f64::from(ppm) / 1e4),
                });
                limits += &format!(", {name} {}", Vec::from_iter(each).join(" / "));
            }
        }
        format!(
            "Fee {} bps{manager}, drift {} bps per √second, depth {}, {}surplus impact{limits}, oracle lag {}.",
            bps(self.fee_ppm),
            drifts.join(" / "),
            self.depth,
            if self.input_slippage { "" } else { "no " },
            duration(self.oracle_lag.into())
        )
    }

    fn describe_feed(&self) -> Option<String> {
        let period =
            (self.oracle_period).map(|seconds| format!("each {}", duration(seconds.into())));
        let deviation =
            (self.oracle_deviation_ppm).map(|ppm| format!("on a move of {} bps", bps(ppm)));
        let rules: Vec<String> = period.into_iter().chain(deviation).collect();
        (!rules.is_empty()).then(|| format!("The oracle publishes {}.", rules.join(" or ")))
    }
}

impl Flow {
    /// Who trades, in a sentence.
    pub fn describe(&self) -> String {
        if self.traders == 0 {
            return "Only the arbitrageur trades.".into();
        }
        let size = match self.trade_size.fract() {
            0.0 => dollars(self.trade_size),
            _ => format!("${:.2}", self.trade_size),
        };
        format!(
            "The trader flow is synthetic: {} a day, median {size}, mean tolerance {} bps, seed {}.",
            count(self.traders.into()),
            bps(self.tolerance_ppm),
            self.seed
        )
    }
}
