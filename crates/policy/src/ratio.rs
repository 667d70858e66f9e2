//! Parts of a whole as people write them, such as `5bp` or `0.05%`. A policy's keys, a pool file's
//! keys and the command's flags are all read here.
//!
//! ```
//! assert_eq!(uamm_policy::ratio::parse("0.05%"), Ok(500));
//! ```

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};

/// Each unit, with the decimals that make millionths of it.
const UNITS: [(&str, usize); 4] = [("%", 4), ("bps", 2), ("bp", 2), ("ppm", 0)];

/// Why a text is not a ratio. It does not repeat the text, which may be a misplaced secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RatioError {
    /// It does not end in `%`, `bp`, `bps` or `ppm`.
    NoUnit,
    /// The unit follows something other than digits and one point.
    NotANumber,
    /// It has a comma, which marks thousands in some countries and decimals in others.
    Comma,
    /// It is in millionths, and has a point.
    Point,
    /// It is finer than a millionth.
    TooFine,
    /// Its millionths do not fit 32 bits.
    TooLarge,
}

impl fmt::Display for RatioError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoUnit => "it needs a known unit, as in 5bp, 0.05% or 500ppm",
            Self::NotANumber => {
                "it is not a number; write digits with at most one point, as in 5bp or 0.05%"
            }
            Self::Comma => {
                "it is ambiguous; write it with no comma, and with a point before any decimals"
            }
            Self::Point => {
                "it has a point, and millionths are whole. Write digits alone, as in 900000, or \
                 another unit, as in 90% or 0.5bp"
            }
            Self::TooFine => "it has too many decimals; the finest is a millionth, or 0.01bp",
            Self::TooLarge => "it is too large",
        })
    }
}

impl std::error::Error for RatioError {}

/// Reads a number and its unit as millionths. It never rounds.
pub fn parse(text: &str) -> Result<u32, RatioError> {
    let text = text.trim().to_ascii_lowercase().replace('_', "");
    let text = text.strip_prefix('+').unwrap_or(&text);
    let named = |&(unit, decimals): &(&str, usize)| Some((text.strip_suffix(unit)?, decimals));
    let (number, decimals) = UNITS.iter().find_map(named).ok_or(RatioError::NoUnit)?;
    let number = number.trim();
    if number.contains(',') {
        return Err(RatioError::Comma);
    }
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(RatioError::NotANumber);
    }
    // Some write 900.000 for 900,000, so even a point before zeros cannot be passed over.
    if decimals == 0 && number.contains('.') {
        return Err(RatioError::Point);
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > decimals {
        return Err(RatioError::TooFine);
    }
    let millionths = format!("0{whole}{fraction:0<decimals$}");
    millionths.parse().map_err(|_| RatioError::TooLarge)
}

/// Reads whole millionths, or a string with a unit. It is for serde's `deserialize_with`.
pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match deserializer.is_human_readable() {
        true => deserializer.deserialize_any(Millionths),
        false => u32::deserialize(deserializer),
    }
}

struct Millionths;

impl Visitor<'_> for Millionths {
    type Value = u32;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("whole millionths, or a unit in quotes, as in '5bp' or '0.05%'")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<u32, E> {
        u32::try_from(number).map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<u32, E> {
        u32::try_from(number).map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<u32, E> {
        parse(text).map_err(E::custom)
    }
}
