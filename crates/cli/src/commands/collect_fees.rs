//! `uamm pool collect-fees`: a transaction for each token, so that one that cannot move holds up
//! no other.

use anyhow::{Context, Result};
use serde_json::json;
use uamm_sdk::events::Event;
use uamm_sdk::{Snapshot, UammError};

use crate::amount::Tokens;
use crate::outcome::Done;
use crate::output;
use crate::signing::Signing;
use crate::status::Status;
use crate::view::action::preview;

pub async fn collect(signing: &Signing<'_>, snapshot: &Snapshot, named: &[String]) -> Result<()> {
    let pool = snapshot.pool();
    let named = named.iter().map(|token| pool.find_asset(token));
    let named = named.collect::<Result<Vec<_>, _>>()?;
    let (mut indexes, mut tokens) = (Vec::new(), Vec::new());
    for (index, asset) in pool.assets().iter().enumerate() {
        match snapshot.quote_collect_fees(index) {
            _ if !named.is_empty() && !named.contains(&index) => {}
            Ok(transfer) => {
                indexes.push(index);
                tokens.push(Tokens::new(asset, transfer.received));
            }
            Err(refusal) if refusal.error == UammError::NothingToCollect => {}
            Err(refusal) if named.is_empty() => output::warn(refusal),
            Err(refusal) => return Err(refusal.into()),
        }
    }
    if signing.is_stepwise() && tokens.len() > 1 {
        output::warn(format_args!(
            "this collects one token. Run it again with --token for each of the rest: {}",
            Tokens::list(&tokens.split_off(1))
        ));
        indexes.truncate(1);
    }
    let mut done = Done::unsigned(Status::Unchanged);
    if !tokens.is_empty() {
        let summary = format!("collect {}", Tokens::list(&tokens));
        signing.ask(preview(pool, &summary, &[]))?;
    }
    let mut signatures = Vec::new();
    for (position, index) in indexes.into_iter().enumerate() {
        let so_far = || format!("collected {} so far", Tokens::list(&tokens[..position]));
        done = collect_one(signing, snapshot, index)
            .await
            .with_context(so_far)?;
        signatures.extend(done.signature.clone());
        for event in &done.events {
            if let Event::FeesCollected(event) = event {
                tokens[position] = Tokens::new(pool.asset(index)?, event.transfer.received);
            }
        }
    }
    let sentence = format!("Collected {}.", Tokens::list(&tokens));
    let pool = pool.address.to_string();
    let details = json!({ "pool": pool, "tokens": tokens, "signatures": signatures });
    signing.finish(&done, details, sentence)
}

async fn collect_one(signing: &Signing<'_>, snapshot: &Snapshot, index: usize) -> Result<Done> {
    let prepared = (signing.client).prepare_collect_fees(snapshot, &signing.wallet, index);
    signing.carry_out(&prepared.await?).await
}
