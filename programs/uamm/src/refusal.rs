//! An error together with the values that caused it.

use std::fmt;

use anchor_lang::prelude::*;

use crate::issuer_power::IssuerPower;
use crate::symbol::Symbol;
use crate::UammError;

/// The result of a check or a plan.
pub type Checked<T> = std::result::Result<T, Refusal>;

/// A refusal, which displays as the line that the program logs for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The error code.
    pub error: UammError,
    /// The token concerned. It is empty where there is none.
    pub symbol: Symbol,
    /// The values behind it.
    pub detail: Detail,
}

/// The values behind a [`Refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// The error says it all.
    None,
    /// A signed value, such as a price or an exponent.
    Found(i64),
    /// A value, and the limit that it missed. Amounts are in atoms and times in seconds.
    Limit {
        /// The value.
        found: u64,
        /// The limit.
        limit: u64,
    },
    /// An address or a feed id, and the one that was expected.
    Keys {
        /// The one given.
        found: Pubkey,
        /// The right one.
        expected: Pubkey,
    },
    /// An address that is refused.
    Key(Pubkey),
    /// A setting, and its bounds.
    Setting {
        /// The setting's name.
        name: &'static str,
        /// Its value.
        found: u64,
        /// The least allowed.
        min: u64,
        /// The most allowed.
        max: u64,
    },
    /// A trade that the pool cannot fill.
    Trade {
        /// The exact amount that the user gave.
        amount: u64,
        /// The reserve of the token that they asked for.
        reserve: u64,
    },
    /// What made a spread too wide.
    Spread {
        /// The confidence interval, in millionths of the price.
        confidence_ppm: u64,
        /// The price's age, in seconds.
        age: i64,
    },
    /// The name of a token extension.
    Extension(&'static str),
    /// The keeper's bid or ask is the cause.
    Guard,
    /// The bits of several [`IssuerPower`]s. One alone is an `Extension`.
    Powers(u8),
    /// What a price would have been refused with, where a rate has the same fault.
    Cause(UammError),
}

impl UammError {
    /// This error, for the pool as a whole.
    #[inline(always)]
    pub(crate) fn with(self, detail: Detail) -> Refusal {
        self.of(Symbol::NONE, detail)
    }

    /// This error, for one token.
    #[inline(always)]
    pub(crate) fn of(self, symbol: Symbol, detail: Detail) -> Refusal {
        Refusal {
            error: self,
            symbol,
            detail,
        }
    }

    /// This error, for a value that missed its limit.
    #[inline(always)]
    pub(crate) fn limit(self, symbol: Symbol, found: u64, limit: u64) -> Refusal {
        self.of(symbol, Detail::Limit { found, limit })
    }
}

impl From<UammError> for Refusal {
    #[inline(always)]
    fn from(error: UammError) -> Self {
        error.with(Detail::None)
    }
}

impl From<uamm_math::Error> for Refusal {
    #[inline(always)]
    fn from(error: uamm_math::Error) -> Self {
        UammError::from(error).into()
    }
}

/// The one place where a refusal is logged.
impl From<Refusal> for Error {
    #[cold]
    #[inline(never)]
    fn from(refusal: Refusal) -> Self {
        msg!("{}", refusal);
        refusal.error.into()
    }
}

impl std::error::Error for Refusal {}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            error,
            symbol,
            detail,
        } = self;
        if let Detail::Limit { found, limit } = detail {
            match error {
                UammError::PriceStale | UammError::RateStale => {
                    let is_rate = *error == UammError::RateStale;
                    let what = if is_rate { "rate" } else { "price" };
                    return write!(
                        f,
                        "{symbol} {what} is {found} s old; this pool allows {limit}"
                    );
                }
                UammError::PriceInFuture => {
                    return write!(
                        f,
                        "{symbol} price is {found} s ahead; this pool allows {limit}"
                    );
                }
                UammError::PriceUncertain => {
                    let allowed = "ppm; this pool allows";
                    return write!(
                        f,
                        "{symbol} price is uncertain by {found} {allowed} {limit}"
                    );
                }
                _ => {}
            }
        }
        if *symbol != Symbol::NONE {
            write!(f, "{symbol}: ")?;
        }
        write!(f, "{error}")?;
        match detail {
            Detail::None => Ok(()),
            Detail::Found(found) => write!(f, " (found {found})"),
            Detail::Limit { found, limit } => write!(f, " (found {found}, limit {limit})"),
            Detail::Keys { found, expected }
                if matches!(
                    error,
                    UammError::PriceWrongFeed | UammError::WrongRateAccount
                ) =>
            {
                write!(f, " (found {}, expected {})", Hex(found), Hex(expected))
            }
            Detail::Keys { found, expected } => write!(f, " (found {found}, expected {expected})"),
            Detail::Key(found) => write!(f, " (found {found})"),
            Detail::Setting {
                name,
                found,
                min,
                max,
            } => {
                write!(f, " ({name} is {found}; it must be from {min} to {max})")
            }
            Detail::Trade { amount, reserve } => write!(f, " (amount {amount}, reserve {reserve})"),
            Detail::Spread {
                confidence_ppm,
                age,
            } => {
                write!(f, " (uncertain by {confidence_ppm} ppm and {age} s old)")
            }
            Detail::Extension(name) => write!(f, " ({name})"),
            Detail::Cause(cause) => write!(f, " ({cause})"),
            Detail::Guard => f.write_str(" (the keeper's post has closed this token)"),
            Detail::Powers(bits) => {
                let mut separator = " (";
                for power in IssuerPower::all_in(*bits) {
                    f.write_str(std::mem::replace(&mut separator, ", "))?;
                    f.write_str(power.name())?;
                }
                f.write_str(")")
            }
        }
    }
}

/// Pyth writes feed ids in hexadecimal.
struct Hex<'a>(&'a Pubkey);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .as_array()
            .iter()
            .try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}
