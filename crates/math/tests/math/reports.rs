//! The figures that explain a price.

use uamm_math::{breakdown, fair_rate, slippage_rate, spontaneous_price, Atoms, Breakdown, Error};
use uamm_math::{Asset, OraclePrice, Price, PriceSettings, Terms};

use crate::support::draw::for_cases;
use crate::support::exact::{exact, Exact};
use crate::support::pool::{Pool, Token};

#[test]
fn the_fair_rate_is_the_ratio_of_the_prices_rounded_down() {
    for_cases(2_000, |draw| {
        let tokens = draw.extreme_pool().tokens;
        let rate = fair_rate(&tokens[0].asset().price, &tokens[1].asset().price);
        let rho = tokens[0].fair() / tokens[1].fair();
        assert!(exact(rate) <= rho && rho < exact(rate) * (Exact::power(2, -56) + 1));
        assert_eq!(rate.to_f64(), exact(rate).to_f64());
    });
}

#[test]
fn the_slippage_rate_is_the_part_of_the_fair_amount_that_the_curves_leave() {
    for_cases(2_000, |draw| {
        let pool = draw.any_pool();
        let (assets, amount) = (pool.assets(), draw.near(pool.tokens[0].reserve).max(1));
        let Pool {
            depth,
            input_slippage,
            ..
        } = pool;
        let curves = Pool {
            depth,
            input_slippage,
            ..pool.clone().plain()
        };
        let allows = |output| curves.allows_swap((0, 1), exact(amount), output);
        match slippage_rate(pool.terms(), &assets[0], &assets[1], Atoms(amount)) {
            Ok(rate) => {
                let output = pool.tokens[0].fair() / pool.tokens[1].fair() * amount * rate;
                let margin = &output * Exact::power(2, -54);
                assert!(exact(rate) <= exact(1));
                assert!(allows(&output - &margin) && !allows(output + margin));
            }
            Err(error) => {
                assert!(
                    error == Error::InsufficientLiquidity && allows(exact(pool.tokens[1].reserve))
                );
            }
        }
    });
}

#[test]
fn an_empty_reserve_has_no_slippage_rate_and_a_spontaneous_price_of_zero() {
    let (sell, buy) = (
        Token::new(9, 9, 1, 0).asset(),
        Token::new(0, 9, 1, 0).asset(),
    );
    assert_eq!(
        slippage_rate(Terms::PLAIN, &sell, &buy, Atoms(1)),
        Err(Error::EmptyReserve)
    );
    let price = spontaneous_price(Terms::PLAIN, &sell, &buy);
    assert_eq!((price.parts(), price.to_f64()), ((0, 0), 0.0));
}

#[test]
fn a_breakdown_accounts_for_the_whole_fair_amount() {
    for_cases(2_000, |draw| {
        let pool = draw.usual_pool();
        let (sell, buy) = (pool.tokens[0], pool.tokens[1]);
        let input = draw.part_of(sell.reserve);
        let Ok(output) = pool.clone().swap(0, 1, input) else {
            return;
        };
        let (bid, ask) = (sell.asset().price, buy.asset().price);
        let Breakdown {
            fair,
            spread,
            fee,
            slippage,
        } = breakdown(pool.terms(), &bid, &ask, Atoms(input), Atoms(output));
        assert_eq!(fair.0, output + spread.0 + fee.0 + slippage.0);

        let after_spread = sell.bid() / buy.ask() * input;
        for (found, expected) in [
            (fair.0, sell.fair() / buy.fair() * input),
            (fair.0 - spread.0, after_spread.clone()),
            (output + slippage.0, after_spread * pool.kept()),
        ] {
            assert!(exact(found) <= expected && expected < exact(found + 2 + (found >> 56)));
        }
    });
}

#[test]
fn a_fair_amount_beyond_64_bits_stops_at_the_most() {
    let (dear, cheap) = (
        Price::exact(1, 6, 0).unwrap(),
        Price::exact(1, -10, 18).unwrap(),
    );
    let parts = breakdown(Terms::PLAIN, &dear, &cheap, Atoms(1), Atoms(7));
    assert_eq!(
        (parts.fair, parts.slippage),
        (Atoms(u64::MAX), Atoms(u64::MAX - 7))
    );
}

/// The worked example of `docs/pricing.md`.
#[test]
fn the_manuals_example_sells_100_sol() -> Result<(), Error> {
    let settings = PriceSettings {
        confidence_multiple_ppm: 1_000_000,
        drift_ppm: 200,
        ..PriceSettings::NO_SPREAD
    };
    let reading = OraclePrice {
        price: 15_000,
        confidence: 3,
        exponent: -2,
    };
    let (sol_price, usdc_price) = (
        Price::new(reading, 9, 16, &settings)?,
        Price::exact(1, 0, 6)?,
    );
    let sol = Asset {
        reserve: Atoms(10u64.pow(12)),
        target: Atoms(10u64.pow(12)),
        price: sol_price,
    };
    let usdc = Asset {
        reserve: Atoms(155_000_000_000),
        target: Atoms(150_000_000_000),
        price: usdc_price,
    };
    let (terms, input) = (Terms::new(3_000, 1, false)?, Atoms(100_000_000_000));

    let output = uamm_math::swap_exact_in(terms, &sol, &usdc, input)?;
    assert_eq!(output, Atoms(14_322_285_422));
    let Breakdown {
        fair,
        spread,
        fee,
        slippage,
    } = breakdown(terms, &sol_price, &usdc_price, input, output);
    assert_eq!(
        [fair, spread, fee, slippage].map(|part| part.0),
        [15_000_000_000, 15_000_000, 44_955_000, 617_759_578]
    );
    Ok(())
}
