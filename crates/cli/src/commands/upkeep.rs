//! What anyone can add to a pool: its history, its shares' name and a lookup table.

use anyhow::Result;
use serde_json::json;
use uamm_sdk::program::constants::HISTORY_INTERVAL;
use uamm_sdk::rpc::Prepared;
use uamm_sdk::{address, amount, instruction, Error, History, KeyedPool, Pubkey};

use crate::cli::ManageArgs;
use crate::outcome::Done;
use crate::session::Session;
use crate::signing::Signing;
use crate::status::Status;
use crate::view::{self, action::preview};

const SOL_DECIMALS: u8 = 9;

/// Too soon is no error, so that a scheduler can run this as often as it likes.
pub async fn record_history(session: &Session, args: &ManageArgs) -> Result<()> {
    let signing = Signing::new(session, &args.send)?;
    let snapshot = session.client.snapshot(&args.pool).await?;
    let pool = snapshot.pool();
    let history = session.client.history(pool).await?;
    let address = address::history(&pool.program_id, &pool.address);
    let details = json!({ "pool": pool.address.to_string(), "history": address.to_string() });
    let latest = history.as_ref().and_then(History::latest);
    let summary = match latest.map(|entry| entry.time + i64::from(HISTORY_INTERVAL)) {
        Some(next) if snapshot.time().now < next => {
            let sentence = format!("The next entry can be made from {}.", view::time(next));
            return signing.finish(&Done::unsigned(Status::Unchanged), details, sentence);
        }
        Some(_) => "add an entry to its history".into(),
        None => {
            let rent = amount::format(session.client.rent(History::LEN).await?, SOL_DECIMALS);
            format!("start its history, for {rent} SOL of rent that cannot be had back")
        }
    };
    let record = instruction::record_history(pool, &signing.wallet);
    let prepared = Prepared::new(signing.wallet, vec![record]);
    let done = signing.run(preview(pool, &summary, &[]), &prepared).await?;
    signing.finish(&done, details, "Recorded.")
}

pub async fn add_share_metadata(session: &Session, args: &ManageArgs) -> Result<()> {
    let signing = Signing::new(session, &args.send)?;
    let pool = session.client.pool(&args.pool).await?;
    let details = json!({ "pool": pool.address.to_string() });
    let prepared = session
        .client
        .prepare_share_metadata(&pool, &signing.wallet);
    let Some(prepared) = prepared.await? else {
        let sentence = "Nothing to do: the shares have a name, or this cluster has no Metaplex.";
        return signing.finish(&Done::unsigned(Status::Unchanged), details, sentence);
    };
    let summary = format!(
        "name its shares {:?}, paying rent and Metaplex's fee",
        pool.share_name()
    );
    let done = signing
        .run(preview(&pool, &summary, &[]), &prepared)
        .await?;
    signing.finish(&done, details, "Done.")
}

pub async fn set_lookup_table(
    signing: &Signing<'_>,
    pool: &KeyedPool,
    finished: Option<Pubkey>,
) -> Result<()> {
    let Some(table) = finished else {
        return make_lookup_table(signing, pool).await;
    };
    let prepared = (signing.client).prepare_lookup_table(pool, &signing.wallet, &table);
    let preview = preview(pool, &format!("record lookup table {table}"), &[]);
    let done = signing.run(preview, &prepared.await?).await?;
    let details = json!({ "pool": pool.address.to_string(), "lookup_table": table.to_string() });
    signing.finish(&done, details, "Done.")
}

async fn make_lookup_table(signing: &Signing<'_>, pool: &KeyedPool) -> Result<()> {
    if signing.is_stepwise() {
        return Err(Error::TableCannotWait.into());
    }
    let (summary, use_it) = match signing.wallet == pool.manager {
        true => ("make a lookup table and record it in the pool", ""),
        false => (
            "make a lookup table of your own",
            " Name it with --lookup-table.",
        ),
    };
    signing.ask(preview(pool, summary, &[]))?;
    let mut details = json!({ "pool": pool.address.to_string(), "lookup_table": null });
    if signing.dry_run {
        let sentence = "Nothing was sent. A dry run does not simulate the making of a table.";
        return signing.finish(&Done::unsigned(Status::Unchanged), details, sentence);
    }
    let signers = signing.signers();
    let table = (signing.client).create_lookup_table_with_signers(pool, &signing.wallet, &signers);
    let table = table.await?.to_string();
    let sentence = format!("Made lookup table {table}.{use_it}");
    details["lookup_table"] = table.into();
    signing.finish(&Done::unsigned(Status::Landed), details, sentence)
}
