//! Each formula of the paper that this pool departs from: what it does as printed, and what the
//! pool does instead.

use uamm_math::{slippage_rate, target_balance, total_value, Atoms, Value};

use crate::support::pool::{Pool, Token};

/// The output for a fair amount that crosses the target, as printed.
fn printed_crossing_piece(reserve: f64, target: f64, fair: f64, rho: f64) -> f64 {
    let alpha = reserve / (target * target / reserve + fair);
    alpha * fair + (rho - alpha) * (reserve - target)
}

/// `USX` below the target, as printed.
fn printed_slippage_rate(reserve: f64, target: f64, fair: f64) -> f64 {
    reserve / (target * target / reserve + fair)
}

fn usx(pool: &Pool, amount: u64) -> f64 {
    let assets = pool.assets();
    slippage_rate(pool.terms(), &assets[0], &assets[1], Atoms(amount))
        .unwrap()
        .to_f64()
}

#[track_caller]
fn assert_about(found: f64, expected: f64) {
    assert!((found - expected).abs() < 0.05, "{found} is not {expected}");
}

#[test]
fn crossing_the_target_pays_neither_a_bonus_nor_more_than_the_reserve() {
    assert_about(printed_crossing_piece(150.0, 100.0, 60.0, 1.0), 61.8);
    assert_about(printed_crossing_piece(150.0, 100.0, 10_000.0, 1.0), 198.3);

    // In thousandths.
    let pool = Pool::new(
        &[
            Token::new(100_000, 100_000, 1, 0),
            Token::new(150_000, 100_000, 1, 0),
        ],
        1,
    );
    assert_eq!(pool.clone().swap(0, 1, 60_000), Ok(59_090));
    assert_eq!(pool.clone().swap(0, 1, 10_000_000), Ok(149_004));
}

#[test]
fn a_fall_in_price_adds_no_slippage() {
    // Against a fixed target of $100, a reserve that is now worth $90 keeps 81% of a small trade.
    assert_about(100.0 * printed_slippage_rate(90.0, 100.0, 0.0), 81.0);

    let pool = Pool::new(
        &[Token::new(100, 100, 1, 0), Token::new(100, 100, 9, -1)],
        1,
    );
    assert_eq!(usx(&pool, 0), 1.0);
}

#[test]
fn the_target_balance_stays_positive_when_most_holders_leave() {
    let (value, balance) = (110.0, 100.0);
    assert_about(balance - 0.95 * value, -4.5);

    let mut pool = Pool::new(&[Token::new(5_500, 5_000, 1, -2); 2], 10_000);
    assert_eq!(total_value(&pool.assets()), Ok(Value(110 * Value::ONE.0)));
    assert_eq!(
        target_balance(&pool.assets()),
        Ok(Value(100 * Value::ONE.0))
    );
    pool.remove(9_500);
    assert_eq!(target_balance(&pool.assets()), Ok(Value(5 * Value::ONE.0)));
}

#[test]
fn add_then_remove_is_no_swap_without_slippage() {
    const DEPOSIT: u64 = 18_000_000;
    let start = Pool::new(&[Token::new(1_000_000, 1_000_000, 1, 0); 2], 2_000_000);
    assert_eq!(start.clone().swap(0, 1, 900_000), Ok(473_684));

    // As printed, the deposit gets d₀·TS/TV shares.
    let mut printed = start.clone();
    printed.tokens[0].reserve += DEPOSIT;
    printed.supply += DEPOSIT;
    assert_eq!(printed.remove(DEPOSIT), [DEPOSIT - 900_000, 900_000]);

    let mut pool = start.clone();
    let minted = pool.add(&[DEPOSIT, 0]);
    let back = pool.remove(minted);
    let swapped = start.clone().swap(0, 1, DEPOSIT - back[0]).unwrap();
    assert!(back[1] <= swapped && swapped - back[1] <= 1);
}

#[test]
fn input_slippage_pays_no_bonus_above_the_target() {
    let (reserve, target, input) = (150.0, 100.0, 50.0);
    assert_about((reserve + input) / (target * target / reserve), 3.0);

    // 100²/150 − 100²/200 of the 50 count. In thousandths.
    let tokens = [
        Token::new(150_000, 100_000, 1, 0),
        Token::new(900_000, 100_000, 1, 0),
    ];
    let mut pool = Pool {
        input_slippage: true,
        ..Pool::new(&tokens, 1)
    };
    assert_eq!(pool.swap(0, 1, 50_000), Ok(16_666));
}

#[test]
fn the_slippage_rate_falls_with_size_while_the_output_rises() {
    assert!(printed_slippage_rate(1e3, 1e3, 3e3) < printed_slippage_rate(1e3, 1e3, 1e3));

    let pool = Pool::new(&[Token::new(1_000, 1_000, 1, 0); 2], 1);
    assert_eq!((usx(&pool, 1_000), usx(&pool, 3_000)), (0.5, 0.25));
    assert_eq!(
        (
            pool.clone().swap(0, 1, 1_000),
            pool.clone().swap(0, 1, 3_000)
        ),
        (Ok(500), Ok(750))
    );
}
