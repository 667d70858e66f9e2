//! The manager's actions.

use anyhow::{ensure, Context, Result};
use serde_json::json;
use uamm_sdk::rpc::Prepared;
use uamm_sdk::{instruction, Change, Instruction, KeyedPool, Pubkey, Refusal, Snapshot, UammError};

use super::{collect_fees, propose, upkeep};
use crate::cli::{ManageCommand, PauseArgs};
use crate::session::Session;
use crate::signing::Signing;
use crate::view::settings::Difference;
use crate::view::{self, action::preview, caution};

/// One instruction, in words.
struct Action {
    instruction: Instruction,
    summary: String,
    changes: Vec<Difference>,
    warnings: Vec<String>,
}

impl Action {
    fn new(instruction: Instruction, summary: impl Into<String>) -> Self {
        Self {
            instruction,
            summary: summary.into(),
            changes: Vec::new(),
            warnings: Vec::new(),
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
            let changes = propose::settings(&snapshot, args)?;
            let proposal = propose::as_proposal(pool, &changes)?;
            let instruction = instruction::propose_settings(pool, wallet, proposal);
            announce(session, &snapshot, instruction, &changes).await?
        }
        ProposeChanges(args) => {
            let changes = propose::changes(&snapshot, args)?;
            let instruction = instruction::propose_changes(pool, wallet, changes.clone());
            announce(session, &snapshot, instruction, &changes).await?
        }
        SetKeeper { keeper, .. } => set_keeper(pool, *keeper),
        ApplySettings(_) => apply_settings(&snapshot, wallet)?,
        CancelSettings(_) => Action {
            changes: pending_changes(pool)?,
            ..Action::new(
                instruction::cancel_settings(pool, wallet),
                "cancel the pending settings",
            )
        },
        ProposeManager { new_manager, .. } => Action::new(
            instruction::propose_manager(pool, wallet, &new_manager.unwrap_or_default()),
            match new_manager {
                Some(to) => format!("offer the pool to {to}, who must then accept it"),
                None => "cancel the offer of the pool".into(),
            },
        ),
        AcceptManager(_) => Action {
            warnings: caution::of_inheritance(&snapshot),
            ..Action::new(
                instruction::accept_manager(pool, wallet),
                format!("take the pool over from {}", pool.manager),
            )
        },
        SetLookupTable { lookup_table, .. } => {
            return upkeep::set_lookup_table(&signing, pool, *lookup_table).await
        }
        CollectFees { token, .. } => {
            return collect_fees::collect(&signing, &snapshot, token).await
        }
    };
    let warnings = caution::warn(action.warnings);
    let prepared = Prepared::new(*wallet, vec![action.instruction]);
    let preview = preview(pool, &action.summary, &action.changes);
    let done = signing.run(preview, &prepared).await?;
    let details = json!({
        "pool": pool.address.to_string(),
        "changes": action.changes,
        "warnings": warnings,
    });
    signing.finish(&done, details, "Done.")
}

/// The program checks this too, but does not say who may sign.
fn require_role(pool: &KeyedPool, wallet: &Pubkey, command: &ManageCommand) -> Result<()> {
    let (signer, error) = match command {
        ManageCommand::SetLookupTable {
            lookup_table: None, ..
        }
        | ManageCommand::ApplySettings(_) => return Ok(()),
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

async fn announce(
    session: &Session,
    snapshot: &Snapshot,
    instruction: Instruction,
    proposed: &[Change],
) -> Result<Action> {
    let pool = snapshot.pool();
    let changes = Difference::made_by(pool, proposed)?;
    ensure!(!changes.is_empty(), "those settings are in force already");
    propose::check_accounts(&session.client, pool, proposed).await?;
    let mut warnings = caution::of_proposal(snapshot, proposed)?;
    warnings.extend(Difference::pending(pool).map(|pending| {
        format!(
            "this replaces all the pending settings, and starts the timelock again. It drops: {}",
            Difference::list(&pending)
        )
    }));
    let notice = view::duration(pool.timelock.into());
    let summary = format!("announce these settings, for `uamm pool apply-settings` after {notice}");
    Ok(Action {
        changes,
        warnings,
        ..Action::new(instruction, summary)
    })
}

fn set_keeper(pool: &KeyedPool, keeper: Option<Pubkey>) -> Action {
    let summary = match keeper {
        Some(named) => format!("end any live post, and let only {named} post the guard"),
        None => "end any live post, and leave the pool with no keeper".into(),
    };
    let has_guard = pool.options.guard_life > 0;
    let warning = keeper.and(caution::of_keeper(keeper, &pool.manager, has_guard));
    let instruction = instruction::set_keeper(pool, &pool.manager, &keeper.unwrap_or_default());
    Action {
        warnings: Vec::from_iter(warning),
        ..Action::new(instruction, summary)
    }
}

fn apply_settings(snapshot: &Snapshot, wallet: &Pubkey) -> Result<Action> {
    let (pool, now) = (snapshot.pool(), snapshot.time().now);
    let (changes, from) = (pending_changes(pool)?, pool.pending.effective_at);
    if *wallet != pool.manager && pool.anyone_applies == 0 {
        return Err(Refusal::from(UammError::NotManager)).context(format!(
            "these settings were proposed before a handover or an upgrade, so only {} can apply them",
            pool.manager
        ));
    }
    if now < from {
        let (time, left) = (view::time(from), view::duration(from.abs_diff(now)));
        let early = Err(Refusal::from(UammError::TimelockNotOver));
        return early.context(format!("wait {left}, until {time}"));
    }
    if let Some(last) = pool.proposal_lapses_at().filter(|&last| last < now) {
        let late = Err(Refusal::from(UammError::ProposalLapsed));
        return late.context(format!("they could be applied until {}", view::time(last)));
    }
    let instruction = match *wallet == pool.manager {
        true => instruction::apply_settings(pool, wallet),
        false => instruction::apply_matured(pool),
    };
    Ok(Action {
        changes,
        ..Action::new(instruction, "put these settings into force")
    })
}

fn pending_changes(pool: &KeyedPool) -> Result<Vec<Difference>, Refusal> {
    Ok(Difference::pending(pool).ok_or(UammError::NoProposal)?)
}
