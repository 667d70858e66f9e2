//! Figures that explain a price. No instruction depends on them.

use crate::curve::Curve;
use crate::scaled::Scaled;
use crate::swap::bid_and_ask;
use crate::wide::Round::Down;
use crate::{Asset, Atoms, Error, Price, Result, Terms};

/// A ratio, kept to 64 significant bits and rounded down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rate(Scaled);

impl Rate {
    /// The rate is exactly `mantissa · 2^exponent`; this gives the two in that order.
    pub fn parts(self) -> (u64, i32) {
        if self.0.is_zero() {
            return (0, 0);
        }
        (self.0.mantissa, self.0.exponent as i32)
    }

    /// The nearest float, for display.
    pub fn to_f64(self) -> f64 {
        let (mantissa, exponent) = self.parts();
        let power_of_two = f64::from_bits(((exponent + 1023).clamp(0, 2046) as u64) << 52);
        mantissa as f64 * power_of_two
    }
}

/// `amount` of `sell` in atoms of `buy`, at the bid and the ask, after the fee.
fn convert(terms: Terms, sell: &Price, buy: &Price, amount: Scaled) -> Scaled {
    let (bid, ask) = bid_and_ask(terms, sell, buy);
    amount.mul_div(bid, ask, Down)
}

fn convert_fairly(sell: &Price, buy: &Price, amount: Scaled) -> Scaled {
    convert(
        Terms::PLAIN,
        &sell.without_spread(),
        &buy.without_spread(),
        amount,
    )
}

/// Atoms of `buy` for an atom of `sell` at the fair prices (`ρ`).
pub fn fair_rate(sell: &Price, buy: &Price) -> Rate {
    Rate(convert_fairly(sell, buy, Scaled::ONE))
}

/// Atoms of `buy` for an atom of `sell` in a vanishing trade: after the spread, before the fee.
pub fn spontaneous_price(terms: Terms, sell: &Asset, buy: &Asset) -> Rate {
    let slope = Curve::new(terms, sell).credit_slope();
    let slope = slope.mul(Curve::new(terms, buy).output_slope(), Down);
    Rate(convert(Terms::PLAIN, &sell.price, &buy.price, slope))
}

/// The part of its fair amount that a swap of `amount` keeps after slippage (`USX`), from 0 to 1.
///
/// It leaves out the fee, the spread and the rounding to atoms. For no amount it is the limit.
pub fn slippage_rate(terms: Terms, sell: &Asset, buy: &Asset, amount: Atoms) -> Result<Rate> {
    if buy.reserve.0 == 0 {
        return Err(Error::EmptyReserve);
    }
    let (selling, buying) = (Curve::new(terms, sell), Curve::new(terms, buy));
    if amount.0 == 0 {
        return Ok(Rate(
            selling.credit_slope().mul(buying.output_slope(), Down),
        ));
    }
    let credit = selling.credit(selling.reserve + u128::from(amount.0));
    let output = buying.output(convert_fairly(&sell.price, &buy.price, credit));
    crate::swap::less_than_reserve(output, buy)?;
    let fair = convert_fairly(&sell.price, &buy.price, Scaled::new(amount.0));
    Ok(Rate(output.div(fair, Down)))
}

/// Where a swap's fair amount went, in atoms of the token bought.
///
/// `fair − spread − fee − slippage` is the output. Rounding counts as slippage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Breakdown {
    /// The input at the fair prices. It stops at `u64::MAX`, far beyond any reserve.
    pub fair: Atoms,
    /// Lost to the bid and the ask.
    pub spread: Atoms,
    /// Lost to the pool's fee.
    pub fee: Atoms,
    /// Lost to the curves.
    pub slippage: Atoms,
}

/// Explains a swap of `input` for `output`, as [`swap_exact_in`](crate::swap_exact_in) or
/// [`swap_exact_out`](crate::swap_exact_out) priced it.
pub fn breakdown(
    terms: Terms,
    sell: &Price,
    buy: &Price,
    input: Atoms,
    output: Atoms,
) -> Breakdown {
    let input = Scaled::new(input.0);
    // Each stage is rounded by itself, so it is held to at least the next one.
    let at_least =
        |least: u64, amount: Scaled| amount.to_integer(Down).unwrap_or(u64::MAX).max(least);
    let after_fee = at_least(output.0, convert(terms, sell, buy, input));
    let after_spread = at_least(after_fee, convert(Terms::PLAIN, sell, buy, input));
    let fair = at_least(after_spread, convert_fairly(sell, buy, input));
    Breakdown {
        fair: Atoms(fair),
        spread: Atoms(fair - after_spread),
        fee: Atoms(after_spread - after_fee),
        slippage: Atoms(after_fee - output.0),
    }
}
