//! Steps both pools through the rows: the prices land, then the arbitrageur trades, and then the
//! traders who have arrived.

use uamm_math::Atoms;

use crate::oracle::Oracle;
use crate::pool::{Pool, Swap};
use crate::tally::{Drawdown, Taker, Tally};
use crate::traders::{Order, Traders};
use crate::{arbitrage, Error, Hold, Market, Outcome, Settings, POST_LAMPORTS, STARTING_VALUE};

/// Replays a market through a UAMM pool and a constant-product pool, beside holding.
pub fn simulate(market: &Market, settings: &Settings) -> Result<Outcome, Error> {
    replay(market, settings, &mut (), &|_| ())
}

/// Progress is reported after this many rows.
const STRIDE: usize = 1 << 14;

/// A pool and its running results.
pub struct Venue {
    pub pool: Pool,
    pub tally: Tally,
}

/// Watches a replay.
pub trait Observer {
    /// The replay is about to start.
    fn start(&mut self, _oracle: &Oracle) {}
    /// The keeper has posted.
    fn post(&mut self, _oracle: &Oracle) {}
    /// The UAMM pool has made a swap.
    fn swap(&mut self, _oracle: &Oracle, _swap: &Swap, _taker: Taker) {}
    /// A row has ended.
    fn row(&mut self, _row: usize, _oracle: &Oracle, _uamm: &Venue, _constant_product: &Venue) {}
}

impl Observer for () {}

/// `advance` is told now and then how many more rows are done.
pub fn replay(
    market: &Market,
    settings: &Settings,
    observer: &mut impl Observer,
    advance: &dyn Fn(u64),
) -> Result<Outcome, Error> {
    settings.check(market)?;
    let mut oracle = Oracle::new(market, settings);
    let basket = oracle.basket();
    let mut uamm = Venue::new(Pool::uamm(settings, &oracle)?);
    let rival_fee_ppm = settings.rival_fee_ppm.unwrap_or(settings.fee_ppm);
    let mut rival = Venue::new(Pool::constant_product(rival_fee_ppm, &oracle)?);
    let mut traders = Traders::new(settings.flow, basket.len());
    let (start, end) = market.span();
    let (mut held, mut held_drawdown) = (0.0, Drawdown::default());
    let (mut offered, mut refused_rows, mut posts) = (0.0, 0, 0);
    observer.start(&oracle);

    for row in 0..market.times.len() {
        if oracle.advance(row) {
            posts += 1;
            observer.post(&oracle);
        }
        refused_rows += u64::from(oracle.quotes.iter().any(Option::is_none));
        uamm.arbitrage(&oracle, observer)?;
        rival.arbitrage(&oracle, &mut ())?;
        while let Some(order) = traders.next_by(oracle.time - start) {
            let input = Atoms((order.dollars / oracle.values[order.sell]) as u64);
            offered += input.0 as f64 * oracle.values[order.sell];
            let ours = uamm.offer(&order, input, &oracle)?;
            let theirs = rival.offer(&order, input, &oracle)?;
            // A tie goes to the constant-product pool, so that it never flatters UAMM.
            match (ours, theirs) {
                (Some(swap), _) if theirs.is_none_or(|other| swap.output > other.output) => {
                    uamm.make(&swap, Taker::Trader, &oracle, observer)?;
                }
                (_, Some(swap)) => rival.make(&swap, Taker::Trader, &oracle, &mut ())?,
                _ => {}
            }
        }
        held = oracle.worth(&basket);
        held_drawdown.add(held);
        for venue in [&mut uamm, &mut rival] {
            venue.tally.mark(oracle.worth(&venue.pool.reserves), held);
        }
        observer.row(row, &oracle, &uamm, &rival);
        if (row + 1) % STRIDE == 0 {
            advance(STRIDE as u64);
        }
    }
    advance((market.times.len() % STRIDE) as u64);
    let network_fees_lamports = posts * POST_LAMPORTS;
    let sol_price = settings.guard.map_or(0.0, |guard| guard.sol_price);
    Ok(Outcome {
        rows: market.times.len(),
        start,
        end,
        refused_rows,
        posts,
        network_fees_lamports,
        network_fees: network_fees_lamports as f64 / 1e9 * sol_price / STARTING_VALUE,
        uamm: uamm.tally.outcome(offered, end - start),
        constant_product: rival.tally.outcome(offered, end - start),
        hold: Hold {
            final_value: held,
            worst_drawdown: held_drawdown.worst,
        },
    })
}

impl Venue {
    fn new(pool: Pool) -> Self {
        let tally = Tally::default();
        Self { pool, tally }
    }

    /// One swap closes a pair. With more assets each swap can open another pair a little, so the
    /// arbitrageur goes on, up to once for each pair in each direction.
    fn arbitrage(&mut self, oracle: &Oracle, observer: &mut impl Observer) -> Result<(), Error> {
        let assets = self.pool.reserves.len();
        let swaps = if assets == 2 {
            1
        } else {
            assets * (assets - 1)
        };
        for _ in 0..swaps {
            let Some(swap) = arbitrage::best_swap(&self.pool, oracle)? else {
                break;
            };
            self.make(&swap, Taker::Arbitrageur, oracle, observer)?;
        }
        Ok(())
    }

    /// The pool's swap for an order, if it is within the order's tolerance.
    fn offer(&self, order: &Order, input: Atoms, oracle: &Oracle) -> Result<Option<Swap>, Error> {
        let swap = self.pool.exact_in(order.sell, order.buy, input, oracle)?;
        Ok(swap.filter(|swap| {
            let (paid, received) = swap.worth(oracle);
            paid - received <= order.tolerance * paid
        }))
    }

    fn make(
        &mut self,
        swap: &Swap,
        taker: Taker,
        oracle: &Oracle,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let managers = self.pool.apply(swap)?.0 as f64 * oracle.values[swap.sell];
        let (paid, received) = swap.worth(oracle);
        self.tally
            .add(taker, paid, received, paid * self.pool.shape.fee, managers);
        observer.swap(oracle, swap, taker);
        Ok(())
    }
}
