//! What `uamm pool propose-settings` and `propose-changes` describe: the settings in force, under
//! a file, under the flags.

use std::path::Path;

use anyhow::{ensure, Context, Result};
use uamm_sdk::program::constants::MAX_ASSETS;
use uamm_sdk::rpc::Client;
use uamm_sdk::{Basket, Change, KeyedPool, Pool, Proposal, Refusal, Snapshot, UammError};

use crate::cli::{BasketArgs, ChangeArgs, ProposeArgs};
use crate::output;
use crate::pool_file::PoolFile;
use crate::setting::Flags;
use crate::view::settings::Difference;

/// The changes that `propose-settings` is asked for.
pub fn settings(snapshot: &Snapshot, args: &ProposeArgs) -> Result<Vec<Change>> {
    let filed = from_file(
        snapshot.pool(),
        args.file.as_deref(),
        Change::is_in_proposal,
    )?;
    with_flags(snapshot, &filed, &args.settings, &args.basket)
}

/// The changes that `propose-changes` is asked for.
pub fn changes(snapshot: &Snapshot, args: &ChangeArgs) -> Result<Vec<Change>> {
    let pool = snapshot.pool();
    let filed = match &args.whole_file {
        Some(path) => from_file(pool, Some(path), |_| true)?,
        None => from_file(pool, args.file.as_deref(), |it| !it.is_in_proposal())?,
    };
    with_flags(snapshot, &filed, &args.settings, &args.basket)
}

/// The same changes, as `propose_settings` takes them.
pub fn as_proposal(pool: &KeyedPool, changes: &[Change]) -> Result<Proposal> {
    let mut proposal = pool.with_changes(changes)?.proposal_in_force();
    proposal.basket = changes.iter().find_map(|change| match *change {
        Change::Basket { shares, amounts } => Some(Basket {
            amounts: amounts[..pool.assets().len()].into(),
            shares,
        }),
        _ => None,
    });
    Ok(proposal)
}

/// Only what differs from the settings in force, so that any proposal fits a transaction.
fn with_flags<const ALL: bool>(
    snapshot: &Snapshot,
    filed: &[Change],
    flags: &Flags<ALL>,
    basket: &BasketArgs,
) -> Result<Vec<Change>> {
    let pool = snapshot.pool();
    // Before then they would apply at once, and the pool would differ from its file.
    if !pool.is_open() {
        return Err(Refusal::from(UammError::NotOpen).into());
    }
    let (in_force, mut changes) = (
        pool.all_settings(),
        pool.with_changes(filed)?.all_settings(),
    );
    flags.apply(pool, &mut changes)?;
    require_whole_guard(&changes, flags)?;
    changes.retain(|change| !in_force.contains(change));
    changes.extend(new_basket(snapshot, basket)?);
    Ok(changes)
}

fn require_whole_guard<const ALL: bool>(settings: &[Change], flags: &Flags<ALL>) -> Result<()> {
    let (has_depth, has_life) = (flags.has("guard_depth"), flags.has("guard_life"));
    for change in settings {
        if let Change::Guard { depth, life } = *change {
            ensure!(
                !has_depth || has_life || life > 0,
                "the guard is off; give --guard-life too"
            );
            ensure!(
                has_depth || depth > 0 || life == 0,
                "the guard has no depth yet; give --guard-depth too"
            );
        }
    }
    Ok(())
}

fn new_basket(snapshot: &Snapshot, args: &BasketArgs) -> Result<Option<Change>> {
    let (pool, mut amounts) = (snapshot.pool(), [0; MAX_ASSETS]);
    for (index, asset) in pool.assets().iter().enumerate() {
        amounts[index] = match args.basket_from_reserves {
            true => snapshot.holding(index)?.reserve,
            false => asset.target,
        };
    }
    for (token, target) in &args.basket {
        let index = pool.find_asset(token)?;
        amounts[index] = target.atoms(pool.asset(index)?)?;
    }
    let (is_new, shares) = (
        args.basket_from_reserves || !args.basket.is_empty(),
        pool.supply,
    );
    Ok(is_new.then_some(Change::Basket { shares, amounts }))
}

/// The program takes any address, and a wrong one would stop ordinary swaps for a whole timelock.
pub async fn check_accounts(client: &Client, pool: &Pool, changes: &[Change]) -> Result<()> {
    for change in changes {
        let (record, account) = match *change {
            Change::PriceAccount { asset, account } => (pool.asset(asset.into()).ok(), account),
            Change::RatePriceAccount { asset, account } => (pool.rate(asset.into()), account),
            _ => continue,
        };
        if let Some(record) = record {
            let reading = client.reading(record, &account).await;
            reading.with_context(|| format!("{account} cannot price {}", record.symbol))?;
        }
    }
    Ok(())
}

/// The settings of a pool file that are `wanted`. It warns of any others that differ.
fn from_file(
    pool: &KeyedPool,
    path: Option<&Path>,
    wanted: fn(&Change) -> bool,
) -> Result<Vec<Change>> {
    let Some(path) = path else {
        return Ok(Vec::new());
    };
    let file = PoolFile::read(path)?;
    let keeper = file.guard.as_ref().and_then(|guard| guard.keeper);
    if let Some(keeper) = keeper.filter(|keeper| *keeper != pool.keeper) {
        output::warn(format_args!(
            "the file's keeper is not the pool's; `uamm pool set-keeper` names {keeper}"
        ));
    }
    let described = described(pool, &file)
        .with_context(|| format!("{} does not describe this pool", path.display()))?;
    let (taken, left): (Vec<_>, Vec<_>) = described.into_iter().partition(wanted);
    let left = Difference::made_by(pool, &left)?;
    if !left.is_empty() {
        output::warn(format_args!(
            "this leaves out the file's {}. `uamm pool propose-changes --whole-file` takes it all",
            Difference::list(&left)
        ));
    }
    Ok(taken)
}

/// Every setting that a pool file gives a pool that exists. Its amounts are its first deposit,
/// and say nothing of the basket from now on.
fn described(pool: &KeyedPool, file: &PoolFile) -> Result<Vec<Change>> {
    let timelock = pool.timelock;
    ensure!(
        file.timelock == timelock,
        "the pool's timelock is {timelock}, and cannot change"
    );
    let count = pool.assets().len();
    ensure!(file.assets.len() == count, "the pool has {count} assets");
    let (mut wanted, mut indexes) = (Box::new(*pool.state()), Vec::new());
    wanted.settings = file.settings.into();
    let mut of_rates = Vec::new();
    for asset in &file.assets {
        let index = pool.find_asset(&asset.mint.to_string())?;
        ensure!(
            pool.rate(index).map(|rate| rate.feed_id) == asset.rate.map(|rate| rate.feed_id),
            "{}'s rate differs, and a rate cannot be added, removed or given another feed",
            asset.new.symbol
        );
        if let Some(rate) = asset.rate {
            let (asset, account, seconds) = (index as u8, rate.price_account, rate.max_age);
            of_rates.push(Change::RatePriceAccount { asset, account });
            of_rates.push(Change::RateMaxAge { asset, seconds });
        }
        let record = &mut wanted.assets[index];
        ensure!(
            record.feed_id == asset.new.feed_id,
            "{}'s feed differs, and a feed cannot change",
            asset.new.symbol
        );
        record.price_account = asset.new.price_account;
        record.price_settings = asset.new.price_settings;
        indexes.push(index);
    }
    let changes = [file.changes(indexes), of_rates].concat();
    Ok(wanted.with_changes(&changes)?.all_settings())
}
