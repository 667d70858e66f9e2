//! Why a calculation has no result.

use core::fmt;

/// The result of a calculation.
pub type Result<T> = core::result::Result<T, Error>;

/// Why a calculation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A result, a reserve or the share supply would not fit its type.
    Overflow,
    /// A reserve that the operation prices is empty.
    EmptyReserve,
    /// The trade would take the whole of a reserve, or more.
    InsufficientLiquidity,
    /// With input slippage, no reasonable input buys this output.
    InputSaturated,
    /// The shares are not fewer than the supply, or the supply is zero.
    TooManyShares,
    /// A list does not have one entry for each asset, or an index is past its end.
    WrongAssetCount,
    /// A setting is outside its bounds.
    InvalidSetting,
    /// The price is zero or negative.
    PriceNotPositive,
    /// The price's exponent is outside the supported range.
    PriceExponentOutOfRange,
    /// The price is older than `max_age`.
    PriceStale,
    /// The price is dated further ahead than `max_age`.
    PriceInFuture,
    /// The confidence interval is wider than `max_confidence_ppm`.
    PriceUncertain,
    /// The bid or the ask would be more than half of the price away.
    SpreadTooWide,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overflow => "the result is too large",
            Self::EmptyReserve => "a reserve is empty",
            Self::InsufficientLiquidity => "the trade would empty a reserve",
            Self::InputSaturated => "with input slippage, no input buys this much",
            Self::TooManyShares => "the shares must be fewer than the supply",
            Self::WrongAssetCount => "there must be one entry for each asset",
            Self::InvalidSetting => "a setting is out of bounds",
            Self::PriceNotPositive => "the price is not positive",
            Self::PriceExponentOutOfRange => "the price's exponent is out of range",
            Self::PriceStale => "the price is too old",
            Self::PriceInFuture => "the price is dated too far ahead",
            Self::PriceUncertain => "the price's confidence interval is too wide",
            Self::SpreadTooWide => "the spread is more than half of the price",
        })
    }
}

impl core::error::Error for Error {}
