//! Finds the most shares that a deposit pays for.
//!
//! The rule's balance is concave in the shares, and has no closed-form root once several reserves
//! are on their curves. False position with the Pegasus correction finds it in about six
//! evaluations, where bisection takes forty. Only a point that was seen to be paid for is ever
//! returned, so the choice of guesses decides the cost and never the safety.

use crate::scaled::Scaled;
use crate::wide::Round::Down;

/// After this many guesses the search halves instead, which bounds the worst case.
const INTERPOLATIONS: u32 = 16;
/// The search stops within one share atom plus 1 part in 2⁴⁰.
const TOLERANCE_BITS: u32 = 40;

/// Whether the credit covers the cost, and how far apart they are.
#[derive(Clone, Copy)]
pub(crate) struct Balance {
    paid: bool,
    gap: Scaled,
}

impl Balance {
    pub fn of(credit: Scaled, cost: Scaled) -> Self {
        #[cfg(test)]
        crate::tests::solve::count_evaluation();
        Self {
            paid: credit >= cost,
            gap: credit.max(cost).saturating_sub(credit.min(cost), Down),
        }
    }
}

/// `length · a/(a + b)`.
#[inline(never)]
fn portion(length: Scaled, a: Scaled, b: Scaled) -> Scaled {
    length.mul_div(a, a.add(b, Down), Down)
}

/// The last point before `high` that is paid for. `low` is paid for, and below `high`.
/// `None` where `high` is paid for too.
pub(crate) fn largest_paid(
    mut low: u64,
    mut high: u64,
    balance: impl Fn(u64) -> Balance,
) -> Option<u64> {
    let top = balance(high);
    if top.paid {
        return None;
    }
    let (mut surplus, mut deficit) = (balance(low).gap, top.gap);
    let (mut last_paid, mut guesses) = (false, 0);
    loop {
        let (width, tolerance) = (high - low, 1 + (low >> TOLERANCE_BITS));
        if width <= tolerance {
            return Some(low);
        }
        let step = if guesses < INTERPOLATIONS {
            portion(Scaled::new(width), surplus, deficit)
                .to_integer(Down)
                .unwrap_or(width)
        } else {
            width / 2
        };
        let guess = low + step.min(width - tolerance).max(tolerance);
        let Balance { paid, gap } = balance(guess);
        let (end, near, far) = if paid {
            (&mut low, &mut surplus, &mut deficit)
        } else {
            (&mut high, &mut deficit, &mut surplus)
        };
        // An end that stays put twice loses weight, so that the next guess lands on its side.
        if paid == last_paid {
            *far = portion(*far, *near, gap);
        }
        (*end, *near, last_paid) = (guess, gap, paid);
        guesses += 1;
    }
}
