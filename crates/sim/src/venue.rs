//! A pool in a replay, with the three kinds of trader that come to it.

use uamm_math::Atoms;

use crate::oracle::Oracle;
use crate::pool::{Pool, Swap};
use crate::recorded::Placed;
use crate::tally::{Fill, Taker, Tally};
use crate::targets::Bound;
use crate::traders::Order;
use crate::{arbitrage, Error};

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

/// A pool and its running results.
pub struct Venue {
    pub pool: Pool,
    pub tally: Tally,
}

impl Venue {
    pub fn new(pool: Pool) -> Self {
        let tally = Tally::new(pool.targets.as_ref().is_some_and(|it| it.has_floors()));
        Self { pool, tally }
    }

    /// One swap closes a pair. With more assets each swap can open another pair a little, so the
    /// arbitrageur goes on, up to once for each pair in each direction.
    pub fn arbitrage(
        &mut self,
        oracle: &Oracle,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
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
            self.make(&swap, Taker::Arbitrageur, None, oracle, observer)?;
        }
        Ok(())
    }

    /// The curve's swap for a synthetic order, if it is within the order's tolerance.
    pub fn offer(
        &self,
        order: &Order,
        input: Atoms,
        oracle: &Oracle,
    ) -> Result<Option<Swap>, Error> {
        let swap = self.pool.exact_in(order.sell, order.buy, input, oracle)?;
        Ok(swap.filter(|swap| {
            let (paid, received) = swap.worth(oracle);
            paid - received <= order.tolerance * paid
        }))
    }

    /// Takes a recorded swap if the pool pays more than its trader got, and more than the rival
    /// would. Gives the providers' gain from it.
    pub fn contest(
        &mut self,
        order: &Placed,
        rival_cost_ppm: Option<u32>,
        oracle: &Oracle,
        observer: &mut impl Observer,
    ) -> Result<Option<f64>, Error> {
        let to_beat = order.to_beat(rival_cost_ppm);
        let reserve = self.pool.reserves[order.buy].0 as f64;
        if reserve.min(self.pool.most_for(order, oracle)) <= to_beat {
            return Ok(None);
        }
        match self
            .pool
            .exact_in(order.sell, order.buy, order.input, oracle)?
        {
            Some(swap) if swap.output.0 as f64 > to_beat => {
                self.fill(&swap, Some(order.later), oracle, observer)
            }
            _ => Ok(None),
        }
    }

    /// Makes a trader's swap unless a bound refuses it, and gives the providers' gain from it.
    pub fn fill(
        &mut self,
        swap: &Swap,
        later: Option<[f64; 2]>,
        oracle: &Oracle,
        observer: &mut impl Observer,
    ) -> Result<Option<f64>, Error> {
        match self.pool.bound_against(swap)? {
            None => {
                return self
                    .make(swap, Taker::Trader, later, oracle, observer)
                    .map(Some)
            }
            Some(Bound::Floor) => self.tally.refuse_at_floor(swap.worth(oracle).0),
            Some(Bound::Ceiling) => {}
        }
        Ok(None)
    }

    /// The gain is at the `later` dollars for an atom of each side, or else at this row's.
    fn make(
        &mut self,
        swap: &Swap,
        taker: Taker,
        later: Option<[f64; 2]>,
        oracle: &Oracle,
        observer: &mut impl Observer,
    ) -> Result<f64, Error> {
        let managers = self.pool.apply(swap)?;
        let now = [swap.sell, swap.buy].map(|asset| oracle.values[asset]);
        let [sold, bought] = later.unwrap_or(now);
        let (paid, received) = swap.worth(oracle);
        let gain = (swap.input.0 - managers.0) as f64 * sold - swap.output.0 as f64 * bought;
        let fill = Fill {
            paid,
            received,
            fee: paid * self.pool.shape.fee - managers.0 as f64 * now[0],
            gain,
        };
        self.tally.add(taker, fill);
        observer.swap(oracle, swap, taker);
        Ok(gain)
    }
}
