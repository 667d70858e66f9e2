//! What `uamm pool propose-settings` and `propose-changes` describe.
//!
//! A pool holds one proposal, of one kind, and a pool file has the keys of both.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{ensure, Context, Result};
use uamm_sdk::rpc::Client;
use uamm_sdk::{AssetSettings, Basket, Change, KeyedPool, PriceSettings, Proposal};

use crate::args::{ChangeArgs, ForToken, ProposeArgs};
use crate::output;
use crate::pool_file::PoolFile;
use crate::view::settings::Difference;

/// The settings in force, under the file, under the flags.
pub fn proposal(pool: &KeyedPool, args: &ProposeArgs) -> Result<Proposal> {
    let mut proposal = pool.current_proposal();
    if let Some(path) = &args.file {
        let described = Described::read(pool, path)?;
        let left = Difference::made_by(pool, &described.changes)?;
        warn_of_the_rest(&left, "propose-changes");
        proposal = described.proposal;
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

/// The file's changes, and then the flags', since a later one prevails.
pub fn changes(pool: &KeyedPool, args: &ChangeArgs) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    if let Some(path) = &args.file {
        let described = Described::read(pool, path)?;
        let left = Difference::between(pool, &described.proposal);
        warn_of_the_rest(&left, "propose-settings");
        changes = described.changes;
    }
    let so_far = pool.with_changes(&changes)?.options;
    let depth = args.guard_depth.unwrap_or(so_far.guard_depth);
    let life = args.guard_life.unwrap_or(so_far.guard_life);
    ensure!(
        args.guard_depth.is_none() || args.guard_life.is_some() || life > 0,
        "the guard is off; give --guard-life too"
    );
    ensure!(
        args.guard_depth.is_some() || depth > 0 || life == 0,
        "the guard has no depth yet; give --guard-depth too"
    );
    let is_named = args.guard_depth.is_some() || args.guard_life.is_some();
    changes.extend(is_named.then_some(Change::Guard { depth, life }));
    changes.extend(args.fixed_targets.map(Change::FixedTargets));
    for (index, ppm) in for_each_token(pool, &args.ceiling_ppm)? {
        let asset = index as u8;
        changes.push(Change::Ceiling { asset, ppm });
    }
    Ok(changes)
}

fn warn_of_the_rest(left: &[Difference], command: &str) {
    if !left.is_empty() {
        output::warn(format_args!(
            "this leaves out the file's {}. Once it is applied, run `uamm pool {command} --file`",
            Difference::list(left)
        ));
    }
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

fn set_each(
    pool: &KeyedPool,
    assets: &mut [AssetSettings],
    values: &[ForToken<u32>],
    field: fn(&mut PriceSettings) -> &mut u32,
) -> Result<()> {
    for (index, value) in for_each_token(pool, values)? {
        *field(&mut assets[index].price_settings) = value;
    }
    Ok(())
}

/// The value for each asset that is given one. A value for one token wins over one for all, in
/// whichever order they were typed.
fn for_each_token(pool: &KeyedPool, values: &[ForToken<u32>]) -> Result<BTreeMap<usize, u32>> {
    let mut each = BTreeMap::new();
    if let Some(all) = values.iter().rfind(|given| given.token.is_none()) {
        each.extend((0..pool.assets().len()).map(|index| (index, all.value)));
    }
    for ForToken { token, value } in values {
        if let Some(token) = token {
            each.insert(pool.find_asset(token)?, *value);
        }
    }
    Ok(each)
}

/// What a pool file asks of a pool that exists. Its amounts are its first deposit, and say
/// nothing of the basket from now on.
struct Described {
    proposal: Proposal,
    changes: Vec<Change>,
}

impl Described {
    fn read(pool: &KeyedPool, path: &Path) -> Result<Self> {
        let file = PoolFile::read(path)?;
        let keeper = file.guard.as_ref().and_then(|guard| guard.keeper);
        if let Some(keeper) = keeper.filter(|keeper| *keeper != pool.keeper) {
            output::warn(format_args!(
                "the file's keeper is not the pool's; `uamm pool set-keeper` names {keeper}"
            ));
        }
        Self::new(pool, &file)
            .with_context(|| format!("{} does not describe this pool", path.display()))
    }

    fn new(pool: &KeyedPool, file: &PoolFile) -> Result<Self> {
        let timelock = pool.timelock;
        ensure!(
            file.timelock == timelock,
            "the pool's timelock is {timelock}, and cannot change"
        );
        let count = pool.assets().len();
        ensure!(file.assets.len() == count, "the pool has {count} assets");
        let (mut proposal, mut indexes) = (pool.current_proposal(), Vec::new());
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
            indexes.push(index);
        }
        let changes = file.changes(indexes);
        Ok(Self { proposal, changes })
    }
}
