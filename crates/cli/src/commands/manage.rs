//! The manager's actions.

use anyhow::{ensure, Context, Result};
use serde_json::json;
use uamm_sdk::rpc::Prepared;
use uamm_sdk::{
    instruction, Instruction, KeyedPool, Proposal, Pubkey, Refusal, Snapshot, UammError,
};

use super::{collect_fees, propose};
use crate::args::{ManageCommand, PauseArgs};
use crate::output::{self, columns};
use crate::session::Session;
use crate::signing::{Done, Signing, Status};
use crate::view::settings::Change;
use crate::view::{self, row};

/// One instruction, in words.
struct Action {
    instruction: Instruction,
    summary: String,
    changes: Vec<Change>,
}

impl Action {
    fn new(instruction: Instruction, summary: impl Into<String>) -> Self {
        Self {
            instruction,
            summary: summary.into(),
            changes: Vec::new(),
        }
    }
}

pub async fn manage(session: &Session, command: &ManageCommand) -> Result<()> {
    use ManageCommand::*;
    let signing = Signing::new(session, &command.manage().send)?;
    let snapshot = session.client.snapshot(&command.manage().pool).await?;
    let (pool, wallet) = (snapshot.pool(), &signing.wallet);
    require_role(pool, wallet, command)?;
    let action = match command {
        Pause(args) => set_paused(pool, args, true),
        Resume(args) => set_paused(pool, args, false),
        ProposeSettings(args) => {
            let proposal = propose::proposal(pool, args)?;
            propose::check_price_accounts(&session.client, pool, &proposal).await?;
            propose_settings(pool, proposal)?
        }
        ApplySettings(_) => apply_settings(&snapshot)?,
        CancelSettings(_) => Action {
            changes: pending_changes(pool)?,
            ..Action::new(
                instruction::cancel_settings(pool, wallet),
                "withdraw the pending settings",
            )
        },
        ProposeManager { new_manager, .. } => Action::new(
            instruction::propose_manager(pool, wallet, &new_manager.unwrap_or_default()),
            match new_manager {
                Some(to) => format!("offer the pool to {to}, who must then accept it"),
                None => "withdraw the offer of the pool".into(),
            },
        ),
        AcceptManager(_) => Action::new(
            instruction::accept_manager(pool, wallet),
            format!("take the pool over from {}", pool.manager),
        ),
        SetLookupTable(_) => return make_lookup_table(&signing, pool).await,
        CollectFees { token, .. } => {
            return collect_fees::collect(&signing, &snapshot, token).await
        }
    };
    let prepared = Prepared::new(*wallet, vec![action.instruction]);
    let preview = preview(pool, &action.summary, &action.changes);
    let done = signing.run(preview, &prepared).await?;
    let details = json!({ "pool": pool.address.to_string(), "changes": action.changes });
    signing.finish(&done, details, "Done.");
    Ok(())
}

pub fn preview(pool: &KeyedPool, summary: &str, changes: &[Change]) -> String {
    let rows = [row("Pool", pool.address), row("Action", summary)];
    columns(
        rows.into_iter()
            .chain(changes.iter().map(|change| row("", change))),
    )
}

/// The program checks this too, but does not say who may sign.
fn require_role(pool: &KeyedPool, wallet: &Pubkey, command: &ManageCommand) -> Result<()> {
    let (signer, error) = match command {
        ManageCommand::SetLookupTable(_) => return Ok(()),
        ManageCommand::AcceptManager(_) => (pool.pending_manager, UammError::NotPendingManager),
        _ => (pool.manager, UammError::NotManager),
    };
    if signer == *wallet {
        return Ok(());
    }
    let signer = view::optional(signer).unwrap_or("nobody".into());
    Err(Refusal::from(error)).context(format!("your keypair is {wallet}, and {signer} may sign"))
}

fn set_paused(pool: &KeyedPool, args: &PauseArgs, paused: bool) -> Action {
    let both = args.swaps == args.deposits;
    let after = |named: bool, now: u8| if both || named { paused } else { now != 0 };
    let swaps = after(args.swaps, pool.swaps_paused);
    let deposits = after(args.deposits, pool.deposits_paused);
    let state = |paused| if paused { "paused" } else { "allowed" };
    Action::new(
        instruction::set_paused(pool, &pool.manager, swaps, deposits),
        format!(
            "leave swaps {} and deposits {}",
            state(swaps),
            state(deposits)
        ),
    )
}

fn propose_settings(pool: &KeyedPool, proposal: Proposal) -> Result<Action> {
    let changes = Change::between(pool, &proposal);
    ensure!(!changes.is_empty(), "those settings are in force already");
    if pool.proposal().is_some() {
        output::warn("this replaces all the pending settings, and starts the timelock again");
    }
    let symbols = pool.assets().iter().map(|asset| asset.symbol.to_string());
    let prices = proposal.assets.iter().map(|asset| asset.price_settings);
    (view::caution::deep_and_stale(proposal.settings.depth, symbols.zip(prices)).iter())
        .for_each(output::warn);
    let notice = view::duration(pool.timelock.into());
    Ok(Action {
        changes,
        ..Action::new(
            instruction::propose_settings(pool, &pool.manager, proposal),
            format!("announce these settings, for `uamm pool apply-settings` after {notice}"),
        )
    })
}

fn apply_settings(snapshot: &Snapshot) -> Result<Action> {
    let (pool, now) = (snapshot.pool(), snapshot.time().now);
    let (changes, from) = (pending_changes(pool)?, pool.pending.effective_at);
    if now < from {
        let (time, left) = (view::time(from), view::duration(from.abs_diff(now)));
        let early = Err(Refusal::from(UammError::TimelockNotOver));
        return early.context(format!("wait {left}, until {time}"));
    }
    Ok(Action {
        changes,
        ..Action::new(
            instruction::apply_settings(pool, &pool.manager),
            "put these settings into force",
        )
    })
}

fn pending_changes(pool: &KeyedPool) -> Result<Vec<Change>, Refusal> {
    let proposal = pool.proposal().ok_or(UammError::NoProposal)?;
    Ok(Change::between(pool, &proposal))
}

async fn make_lookup_table(signing: &Signing<'_>, pool: &KeyedPool) -> Result<()> {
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
        signing.finish(&Done::unsigned(Status::Unchanged), details, sentence);
        return Ok(());
    }
    let table = signing.client.create_lookup_table(pool, &signing.keypair);
    let table = table.await?.to_string();
    let sentence = format!("Made lookup table {table}.{use_it}");
    details["lookup_table"] = table.into();
    signing.finish(&Done::unsigned(Status::Landed), details, sentence);
    Ok(())
}
