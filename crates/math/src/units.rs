//! One type for each unit, so that they cannot be mixed up.

use crate::{Error, Result};

/// The whole, in parts per million.
pub const PPM: u32 = 1_000_000;

/// The decimals of a pool's share token.
pub const SHARE_DECIMALS: u8 = 6;

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u64);

        impl $name {
            /// The sum, or [`Error::Overflow`].
            #[inline]
            pub fn plus(self, other: Self) -> Result<Self> {
                self.0.checked_add(other.0).map(Self).ok_or(Error::Overflow)
            }
        }
    };
}

quantity! {
    /// An amount of a token, in its smallest unit.
    Atoms
}

quantity! {
    /// An amount of a pool's shares, in millionths of a share.
    Shares
}

/// An amount of the feeds' quote currency, with [`Value::DECIMALS`] decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u128);

impl Value {
    /// Twelve leave room for eight reserves of `u64::MAX` whole tokens at a price of 10⁶.
    pub const DECIMALS: u8 = 12;
    /// One unit of the quote currency.
    pub const ONE: Self = Self(10u128.pow(Self::DECIMALS as u32));
}
