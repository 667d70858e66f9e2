//! `uamm decode`, `uamm sign` and `uamm send`: a transaction that was built by another run.

use anyhow::{ensure, Result};
use serde_json::json;

use crate::args::{DecodeArgs, SignArgs, SubmitArgs};
use crate::decode::{Decoded, Facts};
use crate::failure::NotPassed;
use crate::outcome::{Done, Printed};
use crate::portable::{self, SignOnly};
use crate::session::Session;
use crate::{output, signing};

pub async fn decode(session: &Session, args: &DecodeArgs) -> Result<()> {
    let transaction = portable::read(&args.carried.transaction)?;
    let mut facts = Facts::default();
    if !args.offline {
        match Facts::read(&session.client, &transaction.message).await {
            Ok(read) => facts = read,
            Err(error) => output::warn(uamm_sdk::redact::text(&format!(
                "going on without {}: {error}",
                session.config.cluster()
            ))),
        }
    }
    let mut decoded = Decoded::new(&transaction, session.program_id, &facts);
    // Otherwise a limit that gives everything away would pass whenever the node is down.
    if !args.offline && !facts.is_from_node {
        let danger = "the node gave no answer, so neither the pool nor the limits were checked";
        decoded.dangers.push(danger.into());
    }
    session.report(&decoded)?;
    ensure!(
        decoded.dangers.is_empty(),
        NotPassed {
            message: "this transaction shows a danger".into(),
            hint: None,
        }
    );
    Ok(())
}

pub fn sign(session: &Session, args: &SignArgs) -> Result<()> {
    let mut transaction = portable::read(&args.carried.transaction)?;
    let key = session.config.keypair()?;
    portable::place_of(&transaction, &key.pubkey())?;
    let decoded = Decoded::new(&transaction, session.program_id, &Facts::default());
    // Standard output may be going to a file, and whoever signs must see this.
    output::note(&decoded);
    ensure!(
        !args.yes || decoded.dangers.is_empty(),
        "--yes does not sign through a danger, so nothing was signed; leave it out to be asked"
    );
    if !args.yes {
        signing::confirm(format_args!("Sign as {}?", key.pubkey()))?;
    }
    portable::sign(&mut transaction, key.as_ref())?;
    let signed = Printed::Offline(SignOnly::new(&transaction, false));
    Done::printed(signed, None).report(session.json, json!({ "decoded": decoded }), "")
}

pub async fn send(session: &Session, args: &SubmitArgs) -> Result<()> {
    let mut transaction = portable::read(&args.carried.transaction)?;
    for given in &args.signer {
        portable::add(&mut transaction, given)?;
    }
    let done = signing::submit(&session.client, &transaction).await?;
    done.report(session.json, json!({}), "It landed.")
}
