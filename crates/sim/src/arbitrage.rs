//! Chooses the arbitrageur's trade. Floats choose its size, and the pool then prices it.

use uamm_math::{Atoms, MAX_ASSETS};

use crate::oracle::Oracle;
use crate::pool::{Pool, Swap};
use crate::Error;

/// Less profit than this, in dollars, is rounding and not an opportunity.
const LEAST_PROFIT: f64 = 1e-5;

/// A pool's terms, in floats.
#[derive(Clone, Copy)]
pub struct Shape {
    pub fee: f64,
    pub depth: f64,
    pub input_slippage: bool,
}

/// One asset: amounts in atoms, the pool's bid and ask in any one unit, and dollars an atom.
#[derive(Clone, Copy)]
pub struct Side {
    pub reserve: f64,
    pub target: f64,
    pub bid: f64,
    pub ask: f64,
    pub market: f64,
}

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

/// The curve through the target, at a signed distance from it.
fn bend(distance: f64, width: f64) -> f64 {
    width * distance / (width + distance)
}

/// The inverse of [`bend`].
fn unbend(level: f64, width: f64) -> f64 {
    width * level / (width - level)
}

/// The output at which the next atom would earn nothing, and the profit in dollars.
///
/// Measure the input's potential `ψ` and the output's `φ` from their targets, in widths. The
/// marginal rate is then the flat rate times `((1 − max(ψ, 0)) / (1 + max(−φ, 0)))²`. Both
/// potentials are linear in the input's credit, so that rate meets the market's at the first root
/// of three lines: the output's curve bends, the input's does, or both do.
fn best_size(shape: Shape, sold: &Side, bought: &Side) -> Option<(f64, f64)> {
    let offered = (1.0 - shape.fee) * sold.bid * bought.market;
    let asked = bought.ask * sold.market;
    if offered <= asked {
        return None;
    }
    let edge = (offered / asked).sqrt();
    let rate = (1.0 - shape.fee) * sold.bid / bought.ask;
    let (in_width, out_width) = (shape.depth * sold.target, shape.depth * bought.target);
    let (in_gap, out_gap) = (sold.reserve - sold.target, bought.reserve - bought.target);
    let input_bends = |level: f64| shape.input_slippage && level > 0.0;
    let output_potential = |gap: f64| if gap < 0.0 { bend(gap, out_width) } else { gap };
    let psi = if input_bends(in_gap) {
        bend(in_gap, in_width)
    } else {
        in_gap
    };
    let phi = output_potential(out_gap);

    let mut credit = ((edge - 1.0) * out_width + phi) / rate;
    if shape.input_slippage {
        let input_alone = (1.0 - 1.0 / edge) * in_width - psi;
        let both = (edge - 1.0 - edge * psi / in_width + phi / out_width)
            / (edge / in_width + rate / out_width);
        credit = credit.min(input_alone).min(both);
    }
    if shape.depth > 1.0 {
        credit = credit.min((phi - output_potential(-bought.target)) / rate);
    }
    if credit <= 0.0 {
        return None;
    }
    let (psi, phi) = (psi + credit, phi - rate * credit);
    let input = if input_bends(psi) {
        unbend(psi, in_width)
    } else {
        psi
    } - in_gap;
    let output = out_gap
        - if phi < 0.0 {
            unbend(phi, out_width)
        } else {
            phi
        };
    Some((output, output * bought.market - input * sold.market))
}
