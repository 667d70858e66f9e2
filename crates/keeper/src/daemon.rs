//! Starts the streams and the readers, and steps every guard when either brings something new.

use std::future::Future;
use std::panic::resume_unwind;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, oneshot, watch};
use tokio::task::JoinSet;
use tokio::time::{interval, MissedTickBehavior};
use tracing::{info, warn};
use uamm_sdk::rpc::{Keypair, Signer};

use crate::cluster::{Endpoint, Limits, Reader, Sender, View};
use crate::earnings::Earnings;
use crate::error::refuse;
use crate::guard::{Guard, Moment};
use crate::lag::{self, Sample};
use crate::metrics::Metrics;
use crate::prices::{Books, News, Stream};
use crate::state::Store;
use crate::{checks, history, server, upkeep, Error, Result, Settings};

/// How often guards are stepped for the posts that can wait, and for what no frame announces.
const TICK: Duration = Duration::from_millis(250);
/// How long a stop waits to see its withdrawals land.
const LAST_WAIT: Duration = Duration::from_secs(8);
/// When this much is waiting, the streams wait too.
const BACKLOG: usize = 1_024;

/// Guards the pools until `stop` completes, and then withdraws the guards. It needs a Tokio runtime.
///
/// It fails only before its first post, on a fault in the settings, the state, the key or a pool. After that
/// it withdraws a guard that it cannot keep right, and posts again when it can.
pub async fn run(settings: Settings, key: Keypair, stop: impl Future<Output = ()>) -> Result<()> {
    let mut stop = pin!(stop);
    let daemon = tokio::select! {
        daemon = Daemon::start(settings, key) => daemon?,
        () = &mut stop => return Ok(()),
    };
    // A task runs as soon as a stream wakes it. The future that a runtime blocks on runs only after
    // the sockets have been polled again, and its post then waits behind whatever they brought.
    let ((tell, told), mut task) = (oneshot::channel(), JoinSet::new());
    task.spawn(daemon.run(told));
    let ended = tokio::select! {
        ended = task.join_next() => ended,
        () = stop => {
            let _ = tell.send(());
            task.join_next().await
        }
    };
    match ended {
        Some(Ok(result)) => result,
        Some(Err(error)) if error.is_panic() => resume_unwind(error.into_panic()),
        _ => refuse!("the keeper's runtime was shut down"),
    }
}

struct Daemon {
    guards: Vec<Guard>,
    earnings: Vec<Earnings>,
    samples: mpsc::Sender<Sample>,
    books: Books,
    sender: Arc<Sender>,
    metrics: Arc<Metrics>,
    news: mpsc::Receiver<(News, Instant)>,
    views: watch::Receiver<Arc<View>>,
    limits: watch::Receiver<Vec<Limits>>,
    /// None of them ends, and all are dropped with the daemon.
    tasks: JoinSet<()>,
}

impl Daemon {
    async fn start(settings: Settings, key: Keypair) -> Result<Self> {
        let (metrics, keeper) = (Arc::new(Metrics::new()), key.pubkey());
        info!(%keeper, dry_run = settings.dry_run, "starting");
        let (store, mut tasks) = (Arc::new(Store::open(&settings)?), JoinSet::new());
        tasks.spawn(store.clone().keep_saving());
        if let Some(port) = settings.metrics_port {
            tasks.spawn(server::serve(server::bind(port).await?, metrics.clone()));
        }
        let pools: Vec<_> = settings.pools.iter().map(|pool| pool.address).collect();
        let senders = settings.senders.iter().map(|sender| &sender.url);
        let mut endpoints = Vec::new();
        for (number, url) in (1..).zip(settings.rpc.iter().chain(senders)) {
            let endpoint = Endpoint::new(number, url.clone(), metrics.clone())
                .map_err(|error| Error(format!("cannot start an HTTP client: {error}")))?;
            endpoints.push(Arc::new(endpoint));
        }
        let reader = |endpoint| Reader::new(endpoint, settings.program_id, keeper, pools.clone());
        let mut readers =
            Vec::from_iter(endpoints[..settings.rpc.len()].iter().cloned().map(reader));
        let sender = Arc::new(Sender::new(
            key,
            &endpoints,
            &settings,
            store,
            metrics.clone(),
        ));
        let panel = checks::panel(&mut readers, keeper, &metrics).await?;
        let view = panel.view().clone();

        let exchanges = settings.exchanges.iter().map(|(exchange, _)| *exchange);
        let mut books = Books::new(exchanges.collect(), settings.max_quote_age);
        let (mut guards, mut earnings) = (Vec::new(), Vec::new());
        for (index, (pool, seen)) in settings.pools.iter().zip(&view.pools).enumerate() {
            let sights = checks::sights(pool, &seen.pool, &mut books)?;
            guards.push(Guard::new(index, pool.address, pool.policy, sights));
            let gauges = metrics.of_pool(&pool.address);
            earnings.push(Earnings::new(index, &pool.address, pool.loss_limit, gauges));
        }
        let (measured, limits) = watch::channel(checks::limits(&sender, &view).await?);

        let (tell, news) = mpsc::channel(BACKLOG);
        for exchange in settings.exchanges {
            if let Some(stream) =
                Stream::new(exchange, &books, settings.max_quote_age, metrics.clone())
            {
                tasks.spawn(stream.run(tell.clone()));
            }
        }
        let (publish, mut views) = watch::channel(view);
        views.mark_changed();
        let (report, reports) = mpsc::channel(readers.len());
        tasks.spawn(panel.follow(reports, publish));
        for reader in readers {
            tasks.spawn(reader.follow(report.clone()));
        }
        let (samples, sampled) = mpsc::channel(1);
        if !settings.dry_run {
            tasks.spawn(lag::keep_timing(sender.clone(), sampled, metrics.clone()));
            tasks.spawn(upkeep::keep_measuring(
                sender.clone(),
                views.clone(),
                measured,
            ));
            tasks.spawn(history::keep_recording(sender.clone(), views.clone()));
        }
        Ok(Self {
            guards,
            earnings,
            samples,
            books,
            sender,
            metrics,
            news,
            views,
            limits,
            tasks,
        })
    }

    async fn run(mut self, mut stop: oneshot::Receiver<()>) -> Result<()> {
        let mut ticks = interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut stopped, mut has_failed): (Option<Instant>, _) = (None, false);
        // A stop for losses must be known before the first price is.
        self.step(true, None, false);
        loop {
            let (mut is_tick, mut moved) = (false, None);
            tokio::select! {
                Some((news, at)) = self.news.recv() => {
                    if !self.books.hear(news, at) {
                        continue;
                    }
                    moved = matches!(news, News::Price(_, Some(_))).then_some(at);
                }
                Ok(()) = self.views.changed() => self.views.mark_changed(),
                _ = ticks.tick() => is_tick = true,
                _ = &mut stop, if stopped.is_none() => stopped = Some(Instant::now()),
                Some(_) = self.tasks.join_next() => {
                    has_failed = true;
                    stopped.get_or_insert_with(Instant::now);
                }
            }
            // Only the newest prices matter, so a burst of frames is one decision.
            for (news, at) in std::iter::from_fn(|| self.news.try_recv().ok()).take(BACKLOG) {
                self.books.hear(news, at);
            }
            self.step(is_tick, moved, stopped.is_some());
            let has_posts = self.guards.iter().any(Guard::has_post);
            if stopped.is_some_and(|since| !has_posts || since.elapsed() > LAST_WAIT) {
                match has_posts {
                    true => {
                        warn!("stopped before a cancellation landed; the last post will expire")
                    }
                    false => info!("stopped"),
                }
                self.step(true, None, true);
                self.tasks.abort_all();
                self.sender.store.clone().close().await;
                if has_failed {
                    refuse!("a part of the keeper failed, which is a bug; start it again");
                }
                return Ok(());
            }
        }
    }

    fn step(&mut self, is_tick: bool, moved: Option<Instant>, is_stopping: bool) {
        let (is_new, view) = {
            let view = self.views.borrow_and_update();
            (view.has_changed(), view.clone())
        };
        let moment = Moment {
            now: Instant::now(),
            view: &view,
            books: &self.books,
            sender: &self.sender,
            metrics: &self.metrics,
            is_stopping,
            moved,
            samples: &self.samples,
        };
        if is_tick {
            for (earnings, guard) in self.earnings.iter_mut().zip(&mut self.guards) {
                earnings.step(&moment, guard);
            }
        }
        for (guard, limits) in self.guards.iter_mut().zip(self.limits.borrow().iter()) {
            if is_new {
                guard.observe(&moment);
            }
            guard.step(&moment, limits);
        }
        if is_tick {
            report(&self.guards, &moment);
        }
    }
}

fn report(guards: &[Guard], moment: &Moment) {
    let Moment {
        now,
        view,
        books,
        metrics,
        ..
    } = *moment;
    for (guard, seen) in guards.iter().zip(&view.pools) {
        metrics.set_status(&seen.pool.address, guard.status(moment));
    }
    for (place, market) in books.markets() {
        let dollars = books.dollars(place, now);
        metrics.price(market.exchange.name(), market.symbol(), dollars);
    }
    let gauge = |lamports: u64| lamports.try_into().unwrap_or(i64::MAX);
    metrics
        .budget_left
        .set(gauge(moment.sender.store.left(now)));
    metrics.balance.set(gauge(view.balance));
}
