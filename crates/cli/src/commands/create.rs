//! `uamm pool create`. Each step is read off the chain, so a second run goes on from the first.

use anyhow::{Context, Result};
use serde_json::json;
use uamm_sdk::events::Event;
use uamm_sdk::rpc::{NewPool, OpeningAsset};
use uamm_sdk::{address, amount, Error, UammError};

use crate::amount::{shares, Tokens};
use crate::args::CreateArgs;
use crate::output::{self, columns};
use crate::pool_file::PoolFile;
use crate::session::Session;
use crate::signing::{Done, Signing, Status};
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
    let warnings = warnings(&file);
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
    let quote = match signing.client.quote_creation(&signing.wallet, &pool).await {
        Err(Error::Refused(refusal)) if refusal.error == UammError::AlreadyOpen => {
            let sentence = format!(
                "Pool {address} is open already, and was left as it is. Another --index makes \
                 another pool, and `uamm pool propose-settings --file` changes this one."
            );
            signing.finish(&Done::unsigned(Status::Unchanged), details, sentence);
            return Ok(());
        }
        quote => quote?,
    };
    warnings.iter().for_each(output::warn);

    let tokens = deposit.iter().map(|t| format!("{t} (mint {})", t.mint));
    let settings = SettingsView::new(file.settings, file.timelock);
    let mut rows = vec![row("Pool", format!("{address}, your number {index}"))];
    rows.extend(settings.rows());
    rows.push(row("You pay", tokens.collect::<Vec<_>>().join("\n")));
    rows.push(row(
        "You get",
        format!("about {} shares", shares(quote.shares)),
    ));
    rows.push(row(
        "Permanent",
        "the choice of tokens and feeds, the timelock, and the rent paid",
    ));
    signing.ask(columns(rows))?;

    let mut signatures = Vec::new();
    let done = take_steps(&signing, &pool, &mut signatures).await;
    let done = done.context("creation stopped (run the same command to go on)")?;
    details["settings"] = json!(settings);
    details["tokens"] = json!(deposit);
    details["signatures"] = json!(signatures);
    details["shares"] = json!(shares(minted(&done).unwrap_or(quote.shares)));
    signing.finish(&done, details, format!("Pool {address} is open."));
    Ok(())
}

fn minted(done: &Done) -> Option<u64> {
    done.events.iter().find_map(|event| match event {
        Event::Deposited(deposit) => Some(deposit.shares),
        _ => None,
    })
}

/// A dry run simulates one step, as each depends on the one before.
async fn take_steps(
    signing: &Signing<'_>,
    pool: &NewPool,
    signatures: &mut Vec<String>,
) -> Result<Done> {
    let mut done = Done::unsigned(Status::Unchanged);
    while let Some((step, prepared)) = (signing.client)
        .next_creation_step(&signing.wallet, pool)
        .await?
    {
        if signing.dry_run {
            return signing.carry_out(&prepared).await;
        }
        output::note(format_args!("Step {}: {step}", signatures.len() + 1));
        done = signing.carry_out(&prepared).await?;
        signatures.extend(done.signature.clone());
    }
    Ok(done)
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
    let doubts = assets().filter_map(|a| caution::doubt(&a.new.symbol, &a.mint, &a.new.feed_id));
    let prices = assets().map(|asset| (asset.new.symbol.clone(), asset.new.price_settings));
    let depth = caution::deep_and_stale(file.settings.depth, prices);
    doubts.chain(depth).collect()
}
