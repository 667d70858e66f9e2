//! What an operator can watch. No label holds text from a server, or any part of a URL.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::atomic::AtomicU64;
use std::sync::Mutex;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::{Metric, Registry};
use uamm_sdk::Pubkey;

use crate::locked;

/// In seconds.
const LAG_BUCKETS: [f64; 11] = [0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.6, 2.0, 3.0, 5.0, 9.0];
/// The gauges of each pool's ledger, in the order of [`PoolGauges`].
const LEDGER: [(&str, &str); 5] = [
    ("fills", "The fills that have been valued"),
    (
        "gain_dollars",
        "Their gain from trading, against the market 30 s after each",
    ),
    ("cost_dollars", "What the pool's posts have cost"),
    (
        "day_result_dollars",
        "The gain less the cost, in the last 24 hours",
    ),
    (
        "stopped",
        "1 while losses have stopped the guard, until a person resumes it",
    ),
];

type Real = Gauge<f64, AtomicU64>;
type Labels<const N: usize> = [(&'static str, String); N];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Guarded,
    Unguarded(String),
}

pub struct Metrics {
    registry: Registry,
    statuses: Mutex<BTreeMap<Pubkey, Status>>,
    guarded: Family<Labels<1>, Gauge>,
    posts: Family<Labels<2>, Counter>,
    withdrawals: Family<Labels<2>, Counter>,
    exchanges: Family<Labels<2>, Counter>,
    prices: Family<Labels<2>, Real>,
    requests: Family<Labels<2>, Counter>,
    disagreements: Family<Labels<1>, Gauge>,
    ledgers: [Family<Labels<1>, Real>; LEDGER.len()],
    pub lag: Histogram,
    pub spent: Counter,
    pub budget_left: Gauge,
    pub balance: Gauge,
}

pub struct PoolGauges {
    pub fills: Real,
    pub gain: Real,
    pub cost: Real,
    pub day_result: Real,
    pub stopped: Real,
}

fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
    let metric = M::default();
    registry.register(name, help, metric.clone());
    metric
}

impl Metrics {
    pub fn new() -> Self {
        let mut registry = Registry::with_prefix("uamm_keeper");
        let to = &mut registry;
        let lag = Histogram::new(LAG_BUCKETS);
        let help = "From hearing of a move until the pool shows its post, for a sample of them";
        to.register("lag_seconds", help, lag.clone());
        Self {
            lag,
            ledgers: LEDGER.map(|(name, help)| add(to, name, help)),
            disagreements: add(
                to,
                "rpc_disagrees",
                "1 while an endpoint's clock or pools are not as the others show them",
            ),
            guarded: add(
                to,
                "guarded",
                "1 while this keeper posts and the pool shows a live post",
            ),
            posts: add(
                to,
                "posts",
                "Posts that were sent, and those of them seen to be lost",
            ),
            withdrawals: add(to, "withdrawals", "Posts that were cancelled"),
            exchanges: add(
                to,
                "exchange_events",
                "Frames, corrupt ones, refusals and disconnects",
            ),
            prices: add(
                to,
                "price_dollars",
                "A market's price, or 0 while it does not count",
            ),
            requests: add(
                to,
                "rpc_requests",
                "Requests to each endpoint, by its place in the file",
            ),
            spent: add(
                to,
                "spent_lamports",
                "The cost of all that was sent, had it all landed",
            ),
            budget_left: add(
                to,
                "budget_left_lamports",
                "What is left of the daily budget",
            ),
            balance: add(to, "balance_lamports", "The balance of the keeper's key"),
            statuses: Mutex::default(),
            registry,
        }
    }

    pub fn exchange(&self, exchange: &str, event: &str) -> Counter {
        let labels = [("exchange", exchange.into()), ("event", event.into())];
        self.exchanges.get_or_create(&labels).clone()
    }

    pub fn price(&self, exchange: &str, market: String, dollars: Option<f64>) {
        let labels = [("exchange", exchange.into()), ("market", market)];
        self.prices
            .get_or_create(&labels)
            .set(dollars.unwrap_or(0.0));
    }

    pub fn request(&self, endpoint: usize, succeeded: bool) {
        let outcome = if succeeded { "ok" } else { "failed" };
        let labels = [
            ("endpoint", endpoint.to_string()),
            ("outcome", outcome.into()),
        ];
        self.requests.get_or_create(&labels).inc();
    }

    pub fn disagreement(&self, endpoint: usize, disagrees: bool) {
        let labels = [("endpoint", endpoint.to_string())];
        (self.disagreements.get_or_create(&labels)).set(disagrees.into());
    }

    pub fn of_pool(&self, pool: &Pubkey) -> PoolGauges {
        let labels = [("pool", pool.to_string())];
        let [fills, gain, cost, day_result, stopped] =
            (self.ledgers.each_ref()).map(|family| family.get_or_create(&labels).clone());
        PoolGauges {
            fills,
            gain,
            cost,
            day_result,
            stopped,
        }
    }

    pub fn posts(&self, pool: &Pubkey, event: &str) -> Counter {
        let labels = [("pool", pool.to_string()), ("event", event.into())];
        self.posts.get_or_create(&labels).clone()
    }

    pub fn withdrawal(&self, pool: &Pubkey, reason: &str) {
        let labels = [("pool", pool.to_string()), ("reason", reason.into())];
        self.withdrawals.get_or_create(&labels).inc();
    }

    pub fn set_status(&self, pool: &Pubkey, status: Status) {
        let labels = [("pool", pool.to_string())];
        self.guarded
            .get_or_create(&labels)
            .set((status == Status::Guarded).into());
        locked(&self.statuses).insert(*pool, status);
    }

    /// Whether every pool is guarded, and a line for each.
    pub fn health(&self) -> (bool, String) {
        let (statuses, mut lines) = (locked(&self.statuses), String::new());
        for (pool, status) in statuses.iter() {
            let _ = match status {
                Status::Guarded => writeln!(lines, "{pool} guarded"),
                Status::Unguarded(reason) => writeln!(lines, "{pool} not guarded: {reason}"),
            };
        }
        let are_guarded = statuses.values().all(|status| *status == Status::Guarded);
        (are_guarded && !statuses.is_empty(), lines)
    }

    /// In the OpenMetrics text format.
    pub fn text(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
        text
    }
}
