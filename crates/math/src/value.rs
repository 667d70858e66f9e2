//! What tokens are worth in the quote currency, at the fair price.

use crate::scaled::Scaled;
use crate::wide::{self, Round::Down, Round::Up};
use crate::{Asset, Atoms, Error, Price, Result, Shares, Value, SHARE_DECIMALS};

/// What `amount` is worth at the fair price, rounded down.
pub fn worth(amount: Atoms, price: &Price) -> Result<Value> {
    let product = wide::mul(amount.0, price.fair);
    let power = price.power + i64::from(Value::DECIMALS);
    let scale = 10u128
        .checked_pow(power.unsigned_abs() as u32)
        .ok_or(Error::Overflow)?;
    let value = if power < 0 {
        product.checked_div(scale)
    } else {
        product.checked_mul(scale)
    };
    value.map(Value).ok_or(Error::Overflow)
}

fn sum(assets: &[Asset], amount: fn(&Asset) -> Atoms) -> Result<Value> {
    assets.iter().try_fold(Value(0), |total, asset| {
        let value = worth(amount(asset), &asset.price)?;
        total
            .0
            .checked_add(value.0)
            .map(Value)
            .ok_or(Error::Overflow)
    })
}

/// The worth of the reserves (`TV`), each rounded down.
pub fn total_value(assets: &[Asset]) -> Result<Value> {
    sum(assets, |asset| asset.reserve)
}

/// The worth of the targets (`TB`), each rounded down: what holding the basket would be worth.
pub fn target_balance(assets: &[Asset]) -> Result<Value> {
    sum(assets, |asset| asset.target)
}

/// The impermanent gain (`TV − TB`) in the units of [`Value`]. A loss is negative.
pub fn gain(assets: &[Asset]) -> Result<i128> {
    let (value, balance) = (total_value(assets)?, target_balance(assets)?);
    let signed = |Value(value)| i128::try_from(value).map_err(|_| Error::Overflow);
    Ok(signed(value)? - signed(balance)?)
}

/// The supply that a first deposit creates: one share for each unit of value, rounded down.
/// The assets' reserves are the deposit.
pub fn opening_shares(assets: &[Asset]) -> Result<Shares> {
    const VALUE_PER_ATOM: u128 = 10u128.pow((Value::DECIMALS - SHARE_DECIMALS) as u32);
    let shares = total_value(assets)?.0 / VALUE_PER_ATOM;
    shares.try_into().map(Shares).map_err(|_| Error::Overflow)
}

/// The shares that `value` buys in the pool's own proportions (`d₀·TS/TV`), rounded down.
pub fn shares_worth(value: Value, assets: &[Asset], supply: Shares) -> Result<Shares> {
    let total = Scaled::from_wide(total_value(assets)?.0, Up);
    if total.is_zero() {
        return Err(Error::EmptyReserve);
    }
    let shares = Scaled::from_wide(value.0, Down).mul_div(Scaled::new(supply.0), total, Down);
    shares.to_integer(Down).map(Shares).ok_or(Error::Overflow)
}

/// Splits `value` into the same number of whole tokens of each asset (`d₀/Σf`), rounded down.
pub fn equal_amounts(value: Value, assets: &[Asset]) -> impl Iterator<Item = Result<Atoms>> + '_ {
    let exponent = |price: &Price| price.power + i64::from(price.decimals);
    let value_exponent = -i64::from(Value::DECIMALS);
    let unit = assets
        .iter()
        .map(|asset| exponent(&asset.price))
        .fold(value_exponent, i64::min);
    let one_of_each = assets
        .iter()
        .fold(Scaled::ZERO, |total, Asset { price, .. }| {
            total.add(
                Scaled::new(price.fair).times_ten_to(exponent(price).abs_diff(unit), Up),
                Up,
            )
        });
    let value = Scaled::from_wide(value.0, Down).times_ten_to(value_exponent.abs_diff(unit), Down);
    assets.iter().map(move |asset| {
        let whole = Scaled::ONE.times_ten_to(asset.price.decimals.into(), Down);
        value
            .mul_div(whole, one_of_each, Down)
            .to_integer(Down)
            .map(Atoms)
            .ok_or(Error::Overflow)
    })
}
