//! Amounts as people write them: whole tokens with a decimal point, and never a float.
//!
//! ```
//! use uamm_sdk::amount;
//!
//! assert_eq!(amount::parse("1.5", 9)?, 1_500_000_000);
//! assert_eq!(amount::format(1_500_000_000, 9), "1.5");
//! assert!(amount::parse("1,000", 9).is_err());
//! # Ok::<(), amount::AmountError>(())
//! ```

use crate::Value;

/// Why a text is not an amount.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AmountError {
    /// It has something other than digits and one point.
    #[error("{0:?} is not an amount; write digits with at most one point, such as 12.5")]
    NotANumber(String),
    /// It has a comma, which marks thousands in some countries and decimals in others.
    #[error("{0:?} is ambiguous; write it with no comma, and with a point before any decimals")]
    Ambiguous(String),
    /// It is finer than an atom.
    #[error("{text:?} has too many decimals; at most {decimals} are allowed")]
    TooManyDecimals {
        /// The text.
        text: String,
        /// The token's decimals.
        decimals: u8,
    },
    /// It does not fit the amount's type.
    #[error("{text:?} is too large; the most is {most}")]
    TooLarge {
        /// The text.
        text: String,
        /// The largest amount, in whole tokens.
        most: String,
    },
}

/// Reads whole tokens as atoms. It never rounds.
pub fn parse(text: &str, decimals: u8) -> Result<u64, AmountError> {
    parse_scaled(text, decimals, u64::MAX.into()).map(|atoms| atoms as u64)
}

/// Writes atoms as whole tokens, exactly and with no trailing zeros.
pub fn format(atoms: u64, decimals: u8) -> String {
    format_scaled(atoms.into(), decimals)
}

/// Reads an amount of the quote currency.
pub fn parse_value(text: &str) -> Result<Value, AmountError> {
    parse_scaled(text, Value::DECIMALS, u128::MAX).map(Value)
}

/// Writes an amount of the quote currency, exactly and with no trailing zeros.
pub fn format_value(value: Value) -> String {
    format_scaled(value.0, Value::DECIMALS)
}

fn parse_scaled(text: &str, decimals: u8, most: u128) -> Result<u128, AmountError> {
    let text = text.trim();
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if text.contains(',') && is_digits(&text.replace([',', '.'], "")) {
        return Err(AmountError::Ambiguous(text.into()));
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if whole.len() + fraction.len() == 0 || !is_digits(whole) || !is_digits(fraction) {
        return Err(AmountError::NotANumber(text.into()));
    }
    let (fraction, width) = (fraction.trim_end_matches('0'), usize::from(decimals));
    if fraction.len() > width {
        return Err(AmountError::TooManyDecimals {
            text: text.into(),
            decimals,
        });
    }
    match format!("0{whole}{fraction:0<width$}").parse() {
        Ok(scaled) if scaled <= most => Ok(scaled),
        _ => Err(AmountError::TooLarge {
            text: text.into(),
            most: format_scaled(most, decimals),
        }),
    }
}

fn format_scaled(scaled: u128, decimals: u8) -> String {
    let digits = format!("{scaled:0width$}", width = usize::from(decimals) + 1);
    let (whole, fraction) = digits.split_at(digits.len() - usize::from(decimals));
    match fraction.trim_end_matches('0') {
        "" => whole.into(),
        fraction => format!("{whole}.{fraction}"),
    }
}
