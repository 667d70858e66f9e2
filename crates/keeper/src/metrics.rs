//! What an operator can watch. No label holds text from a server, or any part of a URL.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::atomic::AtomicU64;
use std::sync::{Mutex, MutexGuard, PoisonError};

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::registry::{Metric, Registry};
use uamm_sdk::Pubkey;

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
    prices: Family<Labels<2>, Gauge<f64, AtomicU64>>,
    requests: Family<Labels<2>, Counter>,
    pub spent: Counter,
    pub budget_left: Gauge,
    pub balance: Gauge,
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
        Self {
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
            withdrawals: add(to, "withdrawals", "Withdrawals of the guard"),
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

    pub fn post(&self, pool: &Pubkey, event: &str) {
        let labels = [("pool", pool.to_string()), ("event", event.into())];
        self.posts.get_or_create(&labels).inc();
    }

    pub fn withdrawal(&self, pool: &Pubkey, reason: &str) {
        let labels = [("pool", pool.to_string()), ("reason", reason.into())];
        self.withdrawals.get_or_create(&labels).inc();
    }

    fn statuses(&self) -> MutexGuard<'_, BTreeMap<Pubkey, Status>> {
        self.statuses.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_status(&self, pool: &Pubkey, status: Status) {
        let labels = [("pool", pool.to_string())];
        self.guarded
            .get_or_create(&labels)
            .set((status == Status::Guarded).into());
        self.statuses().insert(*pool, status);
    }

    /// Whether every pool is guarded, and a line for each.
    pub fn health(&self) -> (bool, String) {
        let (statuses, mut lines) = (self.statuses(), String::new());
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
