//! A factor that an account can store.

use crate::scaled::Scaled;
use crate::wide::TOP_BIT;

/// A positive number of any size, kept to 64 significant bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(pub(crate) Scaled);

impl Scale {
    /// A whole number, or `None` for zero.
    pub fn new(integer: u64) -> Option<Self> {
        Self::positive(Scaled::new(integer))
    }

    pub(crate) fn positive(number: Scaled) -> Option<Self> {
        (!number.is_zero()).then_some(Self(number))
    }

    /// The inverse of [`Scale::parts`]. It is `None` for any other pair, such as zeros.
    pub fn from_parts(mantissa: u64, exponent: i32) -> Option<Self> {
        (mantissa >= TOP_BIT).then_some(Self(Scaled {
            exponent: exponent.into(),
            mantissa,
        }))
    }

    /// The number is exactly `mantissa · 2^exponent`; this gives the two in that order.
    pub fn parts(self) -> (u64, i32) {
        (self.0.mantissa, self.0.exponent as i32)
    }
}
