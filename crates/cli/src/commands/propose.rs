//! The proposal that `uamm pool propose-settings` describes.

use anyhow::{ensure, Context, Result};
use uamm_sdk::rpc::Client;
use uamm_sdk::{AssetSettings, Basket, KeyedPool, PriceSettings, Proposal};

use crate::args::{ForToken, ProposeArgs};
use crate::pool_file::PoolFile;

/// The settings in force, under the file, under the flags.
pub fn proposal(pool: &KeyedPool, args: &ProposeArgs) -> Result<Proposal> {
    let mut proposal = pool.current_proposal();
    if let Some(path) = &args.file {
        take_file(pool, &PoolFile::read(path)?, &mut proposal)
            .with_context(|| format!("{} does not describe this pool", path.display()))?;
    }
    let settings = &mut proposal.settings;
    settings.fee_ppm = args.fee_ppm.unwrap_or(settings.fee_ppm);
    settings.manager_share_ppm = args.manager_share_ppm.unwrap_or(settings.manager_share_ppm);
    settings.depth = args.depth.unwrap_or(settings.depth);
    settings.input_slippage = args.input_slippage.unwrap_or(settings.input_slippage);

    let mut set = |values, field| set_each(pool, &mut proposal.assets, values, field);
    set(&args.max_age, |prices| &mut prices.max_age)?;
    set(&args.max_confidence_ppm, |prices| {
        &mut prices.max_confidence_ppm
    })?;
    set(&args.confidence_multiple_ppm, |prices| {
        &mut prices.confidence_multiple_ppm
    })?;
    set(&args.drift_ppm, |prices| &mut prices.drift_ppm)?;
    for (token, account) in &args.price_account {
        proposal.assets[pool.find_asset(token)?].price_account = *account;
    }
    for (token, target) in &args.basket {
        let basket = proposal.basket.get_or_insert_with(|| Basket {
            amounts: pool.assets().iter().map(|asset| asset.target).collect(),
            shares: pool.supply,
        });
        let index = pool.find_asset(token)?;
        basket.amounts[index] = target.atoms(pool.asset(index)?)?;
    }
    pool.validate_proposal(&proposal)?;
    Ok(proposal)
}

/// The program takes any address, and a wrong one would stop ordinary swaps for a whole timelock.
pub async fn check_price_accounts(
    client: &Client,
    pool: &KeyedPool,
    proposal: &Proposal,
) -> Result<()> {
    for (asset, new) in pool.assets().iter().zip(&proposal.assets) {
        let account = new.price_account;
        if account != asset.price_account {
            let reading = client.reading(asset, &account).await;
            reading.with_context(|| format!("{account} cannot price {}", asset.symbol))?;
        }
    }
    Ok(())
}

/// A value for one token wins over one for all, in whichever order they were typed.
fn set_each(
    pool: &KeyedPool,
    assets: &mut [AssetSettings],
    values: &[ForToken<u32>],
    field: fn(&mut PriceSettings) -> &mut u32,
) -> Result<()> {
    if let Some(all) = values.iter().rfind(|given| given.token.is_none()) {
        for asset in assets.iter_mut() {
            *field(&mut asset.price_settings) = all.value;
        }
    }
    for ForToken { token, value } in values {
        if let Some(token) = token {
            *field(&mut assets[pool.find_asset(token)?].price_settings) = *value;
        }
    }
    Ok(())
}

/// The file's amounts are its first deposit, and say nothing of the basket from now on.
fn take_file(pool: &KeyedPool, file: &PoolFile, proposal: &mut Proposal) -> Result<()> {
    let timelock = pool.timelock;
    ensure!(
        file.timelock == timelock,
        "the pool's timelock is {timelock}, and cannot change"
    );
    let count = pool.assets().len();
    ensure!(file.assets.len() == count, "the pool has {count} assets");
    proposal.settings = file.settings;
    for asset in &file.assets {
        let index = pool.find_asset(&asset.mint.to_string())?;
        ensure!(
            pool.asset(index)?.feed_id == asset.new.feed_id,
            "{}'s feed differs, and a feed cannot change",
            asset.new.symbol
        );
        proposal.assets[index] = AssetSettings {
            price_account: asset.new.price_account,
            price_settings: asset.new.price_settings,
        };
    }
    Ok(())
}
