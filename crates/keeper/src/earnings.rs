//! Measures what a pool earns: each fill at the market's price 30 s later, less what the posts cost.

use std::time::Instant;

use tracing::warn;
use uamm_sdk::Pubkey;

use crate::cluster::{Holdings, PoolView};
use crate::guard::{Guard, Moment};
use crate::metrics::PoolGauges;
use crate::state::{unix_time, Fill, Ledger, Tally};
use crate::LAMPORTS_PER_SOL;

/// The seconds after which a fill is valued. By then what its trader knew is in the price.
const HORIZON: f64 = 30.0;
/// The seconds for which a fill that is due waits for the exchanges, before Pyth's price is used.
const PATIENCE: f64 = 5.0;
/// A fill that is older, as after a long stop, says nothing of its trader, and is dropped.
const OLDEST_FILL: f64 = 300.0;
/// No pool holds this many dollars, and no sum of such amounts overflows.
const MOST_DOLLARS: f64 = 1e15;

pub struct Earnings {
    /// The pool's place in a view.
    index: usize,
    address: String,
    loss_limit: Option<f64>,
    started: Instant,
    holdings: Option<Holdings>,
    gauges: PoolGauges,
}

fn is_sound(dollars: &f64) -> bool {
    dollars.abs() < MOST_DOLLARS
}

impl Earnings {
    pub fn new(index: usize, pool: &Pubkey, loss_limit: Option<f64>, gauges: PoolGauges) -> Self {
        Self {
            index,
            address: pool.to_string(),
            loss_limit,
            started: Instant::now(),
            holdings: None,
            gauges,
        }
    }

    /// Brings the pool's ledger up to date, and tells its guard whether losses have stopped it.
    pub fn step(&mut self, moment: &Moment, guard: &mut Guard) {
        let (store, now) = (&moment.sender.store, unix_time(moment.now).as_secs());
        let fill = self.new_fill(&moment.view.pools[self.index]);
        let (posts, cost_lamports) = moment.sender.take_costs(self.index);
        let cost = cost_lamports as f64 / LAMPORTS_PER_SOL * moment.view.sol_price;
        let mut tally = Tally {
            posts,
            cost_lamports,
            cost: Some(cost).filter(is_sound).unwrap_or(0.0),
            ..Tally::default()
        };
        store.with(|state| {
            let ledger = state.pools.entry(self.address.clone());
            let ledger = ledger.or_insert_with(|| Ledger::new(now));
            ledger.fills.extend(fill);
            self.value_fills(ledger, moment, guard, &mut tally);
            if tally != Tally::default() {
                ledger.add(&tally, now);
            }
            let limit = self.loss_limit.filter(|_| !moment.sender.dry_run);
            if let Some(limit) = limit.filter(|&limit| ledger.check(limit, now)) {
                let loss = ledger.stop.map_or(0.0, |stop| stop.loss);
                warn!(pool = %self.address, "it has lost ${loss:.2} in a day, and the limit is ${limit}");
                store.save_soon();
            }
            guard.is_stopped = ledger.stop.is_some();
            self.show(ledger, now);
        });
    }

    fn show(&self, ledger: &Ledger, now: u64) {
        let (gauges, total) = (&self.gauges, ledger.total);
        gauges.fills.set(total.fills as f64);
        gauges.gain.set(total.gain);
        gauges.cost.set(total.cost);
        gauges.day_result.set(ledger.day(now).result);
        gauges.stopped.set(u8::from(ledger.stop.is_some()).into());
    }

    fn new_fill(&mut self, view: &PoolView) -> Option<Fill> {
        let (holdings, at) = view.holdings?;
        let before = self.holdings.replace(holdings);
        let atoms = holdings.traded_since(&before.filter(|before| *before != holdings)?)?;
        let assets = view.pool.assets().iter().zip(atoms);
        Some(Fill {
            time: unix_time(at).as_secs_f64(),
            tokens: (assets.map(|(asset, atoms)| atoms / 10f64.powi(asset.decimals.into())))
                .collect(),
        })
    }

    fn value_fills(&self, ledger: &mut Ledger, moment: &Moment, guard: &Guard, tally: &mut Tally) {
        let (now, view) = (
            unix_time(moment.now).as_secs_f64(),
            &moment.view.pools[self.index],
        );
        let running = (moment.now - self.started).as_secs_f64();
        (ledger.fills).retain(|fill| (now - fill.time).abs() <= OLDEST_FILL);
        while let Some(fill) = (ledger.fills.front()).filter(|fill| now >= fill.time + HORIZON) {
            let has_waited = (now - fill.time - HORIZON).min(running) > PATIENCE;
            let worth = |(asset, &tokens): (usize, &f64)| {
                let pyth = view.prices.get(asset)?.price;
                let market = guard.market_price(moment, asset);
                let price = market.or((has_waited && pyth.is_normal()).then_some(pyth));
                price
                    .or((tokens == 0.0).then_some(0.0))
                    .map(|price| price * tokens)
            };
            let gain: Option<f64> = fill.tokens.iter().enumerate().map(worth).sum();
            let Some(gain) = gain.filter(is_sound) else {
                return;
            };
            (tally.fills, tally.gain) = (tally.fills + 1, tally.gain + gain);
            ledger.fills.pop_front();
        }
    }
}
