//! Parts of a whole as people type them: `5bp`, `0.05%`, or a bare number in the flag's own unit.

use anyhow::{ensure, Result};
use uamm_policy::ratio::{self, RatioError};

const PPM_PER_BP: u32 = 100;

/// Millionths, where a bare number is in `unit`.
fn read(text: &str, unit: &str) -> Result<u32> {
    Ok(match ratio::parse(text) {
        Err(RatioError::NoUnit) => ratio::parse(&format!("{text}{unit}"))?,
        read => read?,
    })
}

/// Millionths, for a flag that is in them.
pub fn ppm(text: &str) -> Result<u32> {
    read(text, "ppm")
}

/// Millionths up to `MAX_PPM`, for a flag that is in basis points.
pub fn bps_up_to<const MAX_PPM: u32>(text: &str) -> Result<u32> {
    let ppm = read(text, "bp")?;
    ensure!(
        ppm <= MAX_PPM,
        "the most is {}",
        uamm_sim::text::bps(MAX_PPM)
    );
    Ok(ppm)
}

/// Whole basis points, up to 100%.
pub fn whole_bps(text: &str) -> Result<u16> {
    ensure!(
        !text.contains('.') || text.trim().ends_with('%'),
        "{text:?} has a point. Type a whole number of basis points, as in 50, or a percentage, as \
         in 0.5%"
    );
    let ppm = read(text, "bp")?;
    ensure!(ppm <= uamm_math::PPM, "the most is 10000, which is 100%");
    ensure!(
        ppm.is_multiple_of(PPM_PER_BP),
        "it must be a whole number of basis points, of which one is 0.01%"
    );
    Ok((ppm / PPM_PER_BP) as u16)
}

/// Whole basis points, from one up to 100%.
pub fn positive_bps(text: &str) -> Result<u32> {
    let bps = whole_bps(text)?;
    ensure!(bps > 0, "the least is 1");
    Ok(bps.into())
}
