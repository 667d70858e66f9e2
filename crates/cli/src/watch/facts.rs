//! Who controls a pool and its program, and how that has changed.
//!
//! The accounts have the last word, so a cut log or a node with no history hides no change that
//! still stands. The history adds the steps between two looks, with their times and signatures.

use anyhow::{Context, Result};

use super::alert::{Kind, Origin};
use super::history::{Past, Step, TooLong};
use super::proposal::Proposals;
use super::sight::{Fact, Sight};
use super::state::State;

/// A node lists a transaction a moment after it shows its effect, so these slots are listed again.
/// They are a minute, at 200 ms each.
const LISTING_LAG: u64 = 300;
/// The trouble of having no history.
const HISTORY: &str = "history";

/// Tells of each step since the last look, and then of whatever the steps do not account for.
///
/// The inner error is that of a history that may yet be read. For `patience` seconds it leaves
/// everything for the next look, since what the accounts show would be told out of order, and twice.
pub fn compare(
    state: &mut State,
    sight: &Sight,
    past: Result<Past>,
    patience: i64,
) -> Result<Result<()>> {
    let may_pass = past.as_ref().is_err_and(|error| !error.is::<TooLong>());
    let wait = if may_pass { patience } else { 0 };
    if state.turns(HISTORY, past.is_err(), sight.now, sight.now, wait) {
        if let Err(error) = &past {
            let message = format!(
                "The history cannot be read, so a change that is undone between two looks goes \
                 untold: {}.",
                super::words(error)
            );
            state.tell(Kind::HistoryMissing, sight.now.into(), message);
        }
    }
    if past.is_err() && !state.is_told(HISTORY) {
        return Ok(past.map(drop).context("the history cannot be read"));
    }
    let before = state.advance(sight)?;
    let lag = if past.is_ok() { LISTING_LAG } else { 0 };
    let settled = state.settled_slot.max(sight.slot.saturating_sub(lag));
    let Past { steps, read } = past.unwrap_or_default();
    state.settled_slot = settled;
    state.seen.extend(read);
    state.seen.retain(|_, slot| *slot > settled);

    let mut proposals = Proposals::new(&before, sight, &steps);
    for (origin, step) in steps {
        proposals.reach(state, origin.time);
        match step {
            Step::Fact(fact, value) => set(state, fact, value, origin),
            Step::Proposal(act) => proposals.step(state, act, origin),
        }
    }
    proposals.finish(state);
    for (fact, value) in sight.facts() {
        set(state, fact, value, sight.now.into());
    }
    Ok(Ok(()))
}

fn set(state: &mut State, fact: Fact, value: Option<String>, origin: Origin) {
    let old = state.facts.insert(fact, value.clone()).flatten();
    if old == value {
        return;
    }
    let [from, to] = [&old, &value].map(|it| it.as_deref().unwrap_or("nobody"));
    let changed = |role: &str| format!("The {role} changed from {from} to {to}.");
    let (kind, message) = match fact {
        Fact::Manager => {
            // Taking over uses the offer up.
            state.facts.insert(Fact::PendingManager, None);
            (Kind::ManagerChanged, changed("manager"))
        }
        Fact::PendingManager => match value {
            Some(_) => (
                Kind::ManagerProposed,
                format!("The pool was offered to {to}, who can become its manager at any time."),
            ),
            None => (
                Kind::ManagerProposed,
                format!("The offer of the pool to {from} was cancelled."),
            ),
        },
        Fact::Keeper => (Kind::KeeperChanged, changed("keeper")),
        Fact::Paused => match value {
            Some(_) => (Kind::PauseChanged, format!("{to} are paused.")),
            None => (Kind::PauseChanged, "Nothing is paused any longer.".into()),
        },
        Fact::UpgradeAuthority => (
            Kind::UpgradeAuthorityChanged,
            changed("program's upgrade authority"),
        ),
        Fact::DeployedSlot => {
            // Anyone can enlarge a program's account, and that too counts as a deployment.
            let doubt = if origin.signature.is_some() {
                ""
            } else {
                ", or its account was enlarged,"
            };
            (
                Kind::ProgramUpgraded,
                format!("The program was upgraded{doubt} in slot {to}."),
            )
        }
    };
    state.tell(kind, origin, message);
}
