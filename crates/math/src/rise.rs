//! Targets that rise with the reserves, and the ceiling on a reserve. Neither needs a price.
//!
//! A risen target is `basket · supply · scale`, with one scale for the pool. Each rise works the
//! scale out afresh from the reserves, so rounding never builds up in the targets' proportions.

use crate::scaled::Scaled;
use crate::wide::{self, Round::Down, Round::Up};
use crate::{Atoms, Error, Result, Scale, Shares, PPM};

/// How far every reserve must be above its target before the targets rise: 0.01%.
pub const TARGET_MARGIN_PPM: u32 = 100;

/// Whether a reserve is more than [`TARGET_MARGIN_PPM`] above its target.
#[inline(always)]
pub fn is_past_margin(reserve: Atoms, target: Atoms) -> bool {
    const PARTS: u64 = (PPM / TARGET_MARGIN_PPM) as u64;
    reserve.0.saturating_sub(target.0) > target.0 / PARTS
}

/// Whether a reserve is above `ceiling_ppm` of its target. Zero is no ceiling.
#[inline(always)]
pub fn is_past_ceiling(reserve: Atoms, target: Atoms, ceiling_ppm: u32) -> bool {
    ceiling_ppm != 0 && wide::mul(reserve.0, PPM.into()) > wide::mul(target.0, ceiling_ppm.into())
}

/// Rounded the same way for a scale and for its targets, so that no target passes its reserve.
#[inline(never)]
fn weight(basket: Atoms, supply: Shares) -> Scaled {
    Scaled::from_wide(wide::mul(basket.0, supply.0), Up)
}

/// The scale at which the nearest target meets its reserve, from each reserve and its amount in
/// the basket. It is `None` where there are no assets, or any of the numbers is zero.
pub fn target_scale(assets: &[(Atoms, Atoms)], supply: Shares) -> Option<Scale> {
    let mut least: Option<Scale> = None;
    for &(reserve, basket) in assets {
        let Scale(weight) = Scale::positive(weight(basket, supply))?;
        let scale = Scale::positive(Scaled::new(reserve.0).div(weight, Down))?;
        least = Some(least.map_or(scale, |least| least.min(scale)));
    }
    least
}

/// A risen target, rounded up. It never grows as the supply falls.
#[inline(never)]
pub fn scaled_target(basket: Atoms, supply: Shares, scale: Scale) -> Result<Atoms> {
    let target = weight(basket, supply).mul(scale.0, Up).to_integer(Up);
    target.map(Atoms).ok_or(Error::Overflow)
}
