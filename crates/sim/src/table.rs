//! A replay's results as tables for people, the same in the terminal and in the report.

use crate::text::{cost, count, dollars, percent, yearly};
use crate::{Assessment, Band, Orders, Outcome, PoolOutcome, STARTING_VALUE};

/// A row's label, and its cell for a pool.
type Row = (&'static str, fn(&PoolOutcome) -> String);

/// The rows by which pools are compared.
const GAINS: [Row; 5] = [
    ("Gain against holding", |pool| money(pool.lp_vs_hold)),
    ("Gain from trading alone", |pool| money(pool.trading_gain)),
    ("The same, as an APR", |pool| {
        yearly(pool.yearly_gain_percent)
    }),
    ("Loss to arbitrage", |pool| money(pool.arbitrage_loss)),
    ("Part of the flow", |pool| {
        pool.flow_share.map_or("-".into(), percent)
    }),
];

const DETAILS: [Row; 3] = [
    ("Fees", |pool| money(pool.fees)),
    ("Traders' mean cost", |pool| {
        (pool.trader_cost).map_or("-".into(), cost)
    }),
    ("Drawdown against holding", |pool| {
        money(pool.worst_drawdown_vs_hold)
    }),
];

fn money(part: f64) -> String {
    let decimals = if part.abs() < 0.01 { 4 } else { 1 };
    let amount = dollars(part * STARTING_VALUE);
    format!("{amount} ({:.decimals$}%)", part * 100.0)
}

impl Band {
    /// Its range of sizes, as a phrase.
    pub(crate) fn describe(&self) -> String {
        match (self.from, self.to) {
            (0.0, Some(to)) => format!("under {}", dollars(to)),
            (from, Some(to)) => format!("{} to {}", dollars(from), dollars(to)),
            (from, None) => format!("{} or more", dollars(from)),
        }
    }
}

impl Outcome {
    /// The results for people: a row of headings, and then a label and three cells in each row.
    pub fn table(&self) -> Vec<[String; 4]> {
        let row = |(label, cell): Row, held: String| {
            let (ours, rivals) = (cell(&self.uamm), cell(&self.constant_product));
            [label.into(), ours, rivals, held]
        };
        let mut rows = vec![["", "UAMM", "Constant product", "Holding"].map(String::from)];
        let pools_only = GAINS.into_iter().chain(DETAILS);
        rows.extend(pools_only.map(|figure| row(figure, String::new())));
        rows.push(row(
            ("Worst drawdown", |pool| percent(pool.worst_drawdown)),
            percent(self.hold.worst_drawdown),
        ));
        rows.push(row(
            ("Final value", |pool| dollars(pool.final_value)),
            dollars(self.hold.final_value),
        ));
        rows
    }

    /// The recorded swaps by their size, under a row of headings. `None` where there are none.
    pub fn size_table(&self) -> Option<Vec<[String; 7]>> {
        let flow = self.recorded_flow.as_ref()?;
        let row = |label: String, orders: &Orders| {
            [
                label,
                count(orders.swaps),
                dollars(orders.volume),
                cost(orders.recorded_cost),
                percent(orders.informed_share),
                percent(orders.flow_share),
                dollars(orders.gain * STARTING_VALUE),
            ]
        };
        #[rustfmt::skip]
        let headings = ["Size of order", "Swaps", "Volume", "They paid", "Informed", "Pool won", "Pool earned"];
        let mut rows = vec![headings.map(String::from)];
        rows.extend((flow.by_size.iter()).map(|band| row(band.describe(), &band.orders)));
        rows.push(row("all".into(), &flow.all));
        Some(rows)
    }
}

impl Assessment {
    /// The pool beside itself under a keeper that fails, laid out as [`Outcome::table`] is. `None`
    /// where the replay has no keeper.
    pub fn keeper_table(&self) -> Option<Vec<[String; 4]>> {
        let (gone, hostile) = self.keeper_gone.zip(self.keeper_hostile)?;
        let headings = ["", "As replayed", "Keeper gone", "Keeper hostile"].map(String::from);
        let pool = &self.outcome.uamm;
        let row = |(label, cell): Row| [label.into(), cell(pool), cell(&gone), cell(&hostile)];
        Some([headings].into_iter().chain(GAINS.map(row)).collect())
    }

    /// The gain from trading against some of the rivals, as two rows with a label each. `None`
    /// where there are no recorded swaps.
    pub fn rival_table(&self) -> Option<[Vec<String>; 2]> {
        let mut rows = ["A rival charges", "Gain from trading alone"].map(|it| vec![it.into()]);
        let gains = self.rivals.as_ref()?.gains.iter();
        for gain in gains.filter(|it| [1, 3, 5, 10, 30].contains(&it.cost_bps)) {
            rows[0].push(format!("{} bps", gain.cost_bps));
            rows[1].push(dollars(gain.trading_gain * STARTING_VALUE));
        }
        Some(rows)
    }

    /// What to read beside [`Self::keeper_table`]: the posts and their cost, and the worst case.
    /// Each has a line.
    pub fn describe_keeper(&self) -> Option<String> {
        let outcome = &self.outcome;
        (outcome.posts > 0).then(|| {
            format!(
                "The keeper sent {} posts, and paid {:.4} SOL ({}) in network fees. The gains leave those out.\n\
                 A hostile keeper can cost more, by turning the traders away and trading on a price as old as max_age.",
                count(outcome.posts),
                outcome.network_fees_lamports as f64 / 1e9,
                dollars(outcome.network_fees * STARTING_VALUE)
            )
        })
    }
}
