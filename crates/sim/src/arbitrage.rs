//! Chooses the arbitrageur's trade. Floats choose its size, and the pool then prices it.

use uamm_math::{Atoms, MAX_ASSETS};

use crate::oracle::Oracle;
use crate::pool::{Pool, Swap};
use crate::sizing::best_size;
use crate::Error;

/// Less profit than an atom of the dollar is rounding and not an opportunity.
const LEAST_PROFIT: f64 = 1e-6;

/// The most profitable swap against the market, among all of the pool's pairs.
pub fn best_swap(pool: &Pool, oracle: &Oracle) -> Result<Option<Swap>, Error> {
    let count = pool.reserves.len();
    let mut sides = [None; MAX_ASSETS];
    for (index, side) in sides[..count].iter_mut().enumerate() {
        *side = pool.side(index, oracle);
    }
    let priced = || {
        sides[..count]
            .iter()
            .enumerate()
            .filter_map(|(index, side)| Some((index, side.as_ref()?)))
    };
    let (mut best, mut most) = (None, LEAST_PROFIT);
    for (sell, sold) in priced() {
        for (buy, bought) in priced().filter(|&(buy, _)| buy != sell) {
            match best_size(pool.shape, sold, bought) {
                Some((output, profit)) if profit > most => {
                    (best, most) = (Some((sell, buy, output)), profit);
                }
                _ => {}
            }
        }
    }
    let Some((sell, buy, output)) = best else {
        return Ok(None);
    };
    // With a depth above 1 the best size can be the whole reserve, which the pool refuses.
    let output = Atoms((output as u64).min(pool.reserves[buy].0 - 1));
    let swap = pool.exact_out(sell, buy, output, oracle)?;
    Ok(swap.filter(|swap| {
        let (paid, received) = swap.worth(oracle);
        received > paid
    }))
}
