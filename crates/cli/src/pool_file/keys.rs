//! The file's keys as TOML gives them, each with its place.

use serde::{Deserialize, Deserializer};
use toml::{Spanned, Table, Value};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PoolKeys {
    #[serde(default)]
    pub index: u16,
    pub timelock: Spanned<u32>,
    #[serde(deserialize_with = "ppm")]
    pub fee_ppm: Spanned<u32>,
    #[serde(default, deserialize_with = "some_ppm")]
    pub manager_share_ppm: Option<Spanned<u32>>,
    pub depth: Option<Spanned<u8>>,
    #[serde(default)]
    pub input_slippage: bool,
    #[serde(default)]
    pub fixed_targets: bool,
    pub guard: Option<GuardKeys>,
    pub assets: Vec<AssetKeys>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AssetKeys {
    pub symbol: Spanned<String>,
    pub mint: Spanned<String>,
    pub feed_id: Spanned<String>,
    pub price_account: Spanned<String>,
    pub amount: Spanned<Value>,
    pub max_age: Spanned<u32>,
    #[serde(deserialize_with = "ppm")]
    pub max_confidence_ppm: Spanned<u32>,
    #[serde(deserialize_with = "ppm")]
    pub confidence_multiple_ppm: Spanned<u32>,
    #[serde(deserialize_with = "ppm")]
    pub drift_ppm: Spanned<u32>,
    #[serde(default, deserialize_with = "some_ppm")]
    pub floor_ppm: Option<Spanned<u32>>,
    #[serde(default, deserialize_with = "some_ppm")]
    pub ceiling_ppm: Option<Spanned<u32>>,
    pub rate_feed_id: Option<Spanned<String>>,
    pub rate_price_account: Option<Spanned<String>>,
    pub rate_max_age: Option<Spanned<u32>>,
    #[serde(default)]
    pub allow_issuer_powers: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GuardKeys {
    pub keeper: Option<Spanned<String>>,
    pub depth: Spanned<u32>,
    pub life: Spanned<u32>,
    pub policy: Option<Table>,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Ppm(#[serde(deserialize_with = "uamm_policy::ratio::deserialize")] u32);

/// Whole millionths, or a string with a unit.
fn ppm<'de, D: Deserializer<'de>>(value: D) -> Result<Spanned<u32>, D::Error> {
    let read = Spanned::<Ppm>::deserialize(value)?;
    Ok(Spanned::new(read.span(), read.into_inner().0))
}

fn some_ppm<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Spanned<u32>>, D::Error> {
    ppm(value).map(Some)
}
