//! From the policy's dollars to the program's integers.

use uamm_policy::Quote;
use uamm_sdk::math::{MAX_EXPONENT, MIN_EXPONENT};
use uamm_sdk::GuardQuote;

/// The digits that are kept of an ask, after its first.
const DIGITS: i32 = 11;

/// Rounds the bid down and the ask up.
pub fn encode(Quote { bid, ask }: Quote) -> GuardQuote {
    let exponent = (ask.log10().floor() as i32).saturating_sub(DIGITS);
    let exponent = exponent.clamp(MIN_EXPONENT, MAX_EXPONENT);
    let scale = 10f64.powi(-exponent);
    let bid = ((bid * scale).floor() as u64).max(1);
    GuardQuote {
        bid,
        ask: ((ask * scale).ceil() as u64).max(bid),
        exponent,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_price_gives_a_quote_that_the_program_takes() {
        let parts = |bid, ask| {
            let GuardQuote { bid, ask, exponent } = encode(Quote { bid, ask });
            (bid, ask, exponent)
        };
        assert_eq!(parts(149.5, 150.25), (149_500_000_000, 150_250_000_000, -9));
        let thirds = parts(1.0 / 3.0, 2.0 / 3.0);
        assert_eq!(thirds, (333_333_333_333, 666_666_666_667, -12));
        assert_eq!(parts(1e-40, 1e-40), (1, 1, -30));
        assert_eq!(parts(1e300, 1e300), (u64::MAX, u64::MAX, 12));
    }
}
