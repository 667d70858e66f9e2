//! A pool's fee and curve, and their bounds.

use crate::scaled::Scaled;
use crate::{Error, Result, PPM};

/// The highest fee: 5%.
pub const MAX_FEE_PPM: u32 = 50_000;
/// The most of a swap's fee that goes to the manager: a quarter.
pub const MAX_MANAGER_SHARE_PPM: u32 = 250_000;
/// The flattest curve.
pub const MAX_DEPTH: u8 = 100;

/// The settings that shape a pool's prices, known to be within their bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terms {
    pub(crate) fee_ppm: u32,
    pub(crate) depth: u8,
    pub(crate) input_slippage: bool,
}

impl Terms {
    /// The paper's pool: no fee, a depth of 1 and no input slippage.
    pub const PLAIN: Self = Self {
        fee_ppm: 0,
        depth: 1,
        input_slippage: false,
    };

    /// Takes a fee up to [`MAX_FEE_PPM`] and a depth from 1 to [`MAX_DEPTH`].
    #[inline(always)]
    pub fn new(fee_ppm: u32, depth: u8, input_slippage: bool) -> Result<Self> {
        if fee_ppm > MAX_FEE_PPM || !(1..=MAX_DEPTH).contains(&depth) {
            return Err(Error::InvalidSetting);
        }
        Ok(Self {
            fee_ppm,
            depth,
            input_slippage,
        })
    }

    /// The part of an input that counts, in parts per million.
    #[inline(always)]
    pub(crate) fn kept_ppm(self) -> Scaled {
        // Every allowed fee leaves a number of the same length, so none needs counting.
        const ZEROS: u32 = (PPM as u64).leading_zeros();
        const _: () = assert!(((PPM - MAX_FEE_PPM) as u64).leading_zeros() == ZEROS);
        let kept = u64::from(PPM.wrapping_sub(self.fee_ppm));
        Scaled {
            exponent: -i64::from(ZEROS),
            mantissa: kept << ZEROS,
        }
    }
}
