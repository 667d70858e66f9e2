//! `uamm pool create`. Each step is read off the chain, so a second run goes on from the first.

use anyhow::{Context, Result};
use serde_json::json;
use uamm_sdk::events::Event;
use uamm_sdk::rpc::{CreationStep, NewPool, OpeningAsset, PoolExtras, Prepared};
use uamm_sdk::{address, amount, Error, Pubkey, UammError};

use crate::amount::{shares, Tokens};
use crate::cli::CreateArgs;
use crate::failure::Creating;
use crate::outcome::Done;
use crate::output::{self, columns};
use crate::pool_file::PoolFile;
use crate::session::Session;
use crate::setting;
use crate::signing::Signing;
use crate::status::Status;
use crate::view::settings::SettingsView;
use crate::view::{caution, row};

/// A pool file, with its amounts in atoms.
struct Wanted {
    pool: NewPool,
    deposit: Vec<Tokens>,
}

pub async fn create(session: &Session, args: &CreateArgs) -> Result<()> {
    let file = PoolFile::read(&args.file)?;
    let signing = Signing::for_transfers(session, &args.transfer)?;
    let index = args.index.unwrap_or(file.index);
    let address = address::pool(&session.program_id, &signing.wallet, index);
    let Wanted { pool, deposit } = with_decimals(session, &file, index).await?;
    let mut extras = PoolExtras::default();
    extras.changes = file.changes(0..);
    let rates = file.assets.iter().map(|asset| asset.rate).enumerate();
    extras.rates = rates
        .filter_map(|(index, rate)| Some((index, rate?)))
        .collect();
    extras.keeper = args
        .keeper
        .or(file.guard.as_ref().and_then(|guard| guard.keeper));
    let mut warnings = warnings(&file);
    warnings.extend(caution::of_keeper(
        extras.keeper,
        &signing.wallet,
        file.guard.is_some(),
    ));
    let mut details = json!({
        "pool": address.to_string(),
        "share_mint": address::share_mint(&session.program_id, &address).to_string(),
        "index": index,
        "settings": null,
        "tokens": [],
        "shares": null,
        "signatures": [],
        "warnings": warnings,
    });
    let quote = signing
        .client
        .quote_creation_with(&signing.wallet, &pool, &extras);
    let quote = match quote.await {
        Err(Error::Refused(refusal)) if refusal.error == UammError::AlreadyOpen => {
            let mut sentence = format!(
                "Pool {address} is open already, and was left as it is. Another --index makes \
                 another pool, and `uamm pool propose-settings --file` changes this one."
            );
            if naming(&signing, &address).await?.is_some() {
                sentence += " Its shares have no name yet: run `uamm pool add-share-metadata`.";
            }
            return signing.finish(&Done::unsigned(Status::Unchanged), details, sentence);
        }
        quote => quote.context(Creating)?,
    };
    warnings.iter().for_each(output::warn);

    let tokens = deposit.iter().map(|t| format!("{t} (mint {})", t.mint));
    let settings = SettingsView::new(file.settings, file.timelock);
    let mut rows = vec![row("Pool", format!("{address}, your number {index}"))];
    rows.extend(settings.rows());
    let symbols: Vec<_> = deposit.iter().map(|tokens| tokens.symbol.clone()).collect();
    rows.extend(setting::rows(&extras.changes, &symbols));
    rows.extend(extras.keeper.map(|keeper| row("Keeper", keeper)));
    rows.push(row("You pay", tokens.collect::<Vec<_>>().join("\n")));
    rows.push(row(
        "You get",
        format!("about {} shares", shares(quote.shares)),
    ));
    rows.push(row(
        "Permanent",
        "the choice of tokens and feeds, the timelock, the rent paid, and Metaplex's fee for naming the shares",
    ));
    signing.ask(columns(rows))?;

    let mut signatures = Vec::new();
    let done = take_steps(&signing, &pool, &extras, &mut signatures).await;
    let done = done.context(Creating);
    let done = done.context("creation stopped (run the same command to go on)")?;
    if !signing.dry_run && !signing.is_stepwise() {
        // The pool works without a name, so this must not read as a failure.
        if let Err(error) = name_shares(&signing, &address, &mut signatures).await {
            output::warn(format_args!(
                "the shares may have no name ({error}); `uamm pool add-share-metadata` gives one"
            ));
        }
    }
    details["settings"] = json!(settings);
    details["tokens"] = json!(deposit);
    details["signatures"] = json!(signatures);
    details["shares"] = json!(shares(minted(&done).unwrap_or(quote.shares)));
    signing.finish(&done, details, format!("Pool {address} is open."))
}

fn minted(done: &Done) -> Option<u64> {
    done.events.iter().find_map(|event| match event {
        Event::Deposited(deposit) => Some(deposit.shares),
        _ => None,
    })
}

/// A dry run simulates one step, and a key that is elsewhere is given one, as each depends on the
/// one before.
async fn take_steps(
    signing: &Signing<'_>,
    pool: &NewPool,
    extras: &PoolExtras,
    signatures: &mut Vec<String>,
) -> Result<Done> {
    let mut done = Done::unsigned(Status::Unchanged);
    while let Some((step, prepared)) = (signing.client)
        .next_creation_step_with(&signing.wallet, pool, extras)
        .await?
    {
        if signing.dry_run {
            return signing.carry_out(&prepared).await;
        }
        match signing.is_stepwise() {
            true => output::note(format_args!("Next step: {step}")),
            false => output::note(format_args!("Step {}: {step}", signatures.len() + 1)),
        }
        done = signing.carry_out(&prepared).await?;
        signatures.extend(done.signature.clone());
        if let Some(more) = &mut done.more {
            *more |= step != CreationStep::OpenPool;
            if !*more {
                output::note("`uamm pool add-share-metadata` can then name the shares");
            }
            break;
        }
    }
    Ok(done)
}

async fn naming(signing: &Signing<'_>, pool: &Pubkey) -> Result<Option<Prepared>> {
    let pool = signing.client.pool(pool).await?;
    Ok(signing
        .client
        .prepare_share_metadata(&pool, &signing.wallet)
        .await?)
}

async fn name_shares(
    signing: &Signing<'_>,
    pool: &Pubkey,
    signatures: &mut Vec<String>,
) -> Result<()> {
    if let Some(prepared) = naming(signing, pool).await? {
        output::note(format_args!(
            "Step {}: name the shares",
            signatures.len() + 1
        ));
        signatures.extend(signing.carry_out(&prepared).await?.signature);
    }
    Ok(())
}

async fn with_decimals(session: &Session, file: &PoolFile, index: u16) -> Result<Wanted> {
    let (mut assets, mut deposit) = (Vec::new(), Vec::new());
    for asset in &file.assets {
        let symbol = &asset.new.symbol;
        let mint = session.client.mint(&asset.mint).await;
        let decimals = mint.with_context(|| format!("{symbol}'s mint"))?.decimals;
        let atoms = asset.amount.scaled(decimals, symbol);
        let atoms = atoms.context(asset.amount_place.clone())?;
        deposit.push(Tokens {
            symbol: symbol.clone(),
            mint: asset.mint.to_string(),
            amount: amount::format(atoms, decimals),
        });
        assets.push(OpeningAsset {
            mint: asset.mint,
            asset: asset.new.clone(),
            amount: atoms,
        });
    }
    let pool = NewPool {
        index,
        settings: file.settings,
        timelock: file.timelock,
        assets,
    };
    Ok(Wanted { pool, deposit })
}

fn warnings(file: &PoolFile) -> Vec<String> {
    let assets = || file.assets.iter();
    let doubts = assets().filter_map(|it| {
        let rate = it.rate.as_ref().map(|rate| &rate.feed_id);
        caution::doubt(&it.new.symbol, &it.mint, &it.new.feed_id, rate)
    });
    let prices = assets().map(|it| (it.new.symbol.clone(), it.new.feed_id, it.new.price_settings));
    let depth = caution::deep_and_stale(file.settings.depth, prices);
    doubts.chain(file.feed_warnings()).chain(depth).collect()
}
