//! The steps that a pool's managers and its program's authority took since the last look.
//!
//! The pool's own history is nearly all posts and trades. Each step that matters here is signed by
//! a manager or names the program's code, so only those histories are read.

use std::collections::BTreeSet;
use std::fmt;

use anchor_lang::solana_program::bpf_loader_upgradeable::ID as LOADER;
use anyhow::{ensure, Result};
use uamm_sdk::events::Event;
use uamm_sdk::rpc::{Archive, Call, Listed};
use uamm_sdk::{Change, Pubkey};

use super::alert::Origin;
use super::sight::{paused, Fact, Sight};
use super::state::State;
use crate::view::optional;

/// The most transactions that one round reads. Anyone can fill an address's history, and that must
/// not hold up an alert for long.
const MOST_READ: usize = 300;
/// The loader's instructions, by their first byte.
const UPGRADE: u8 = 3;
const SET_AUTHORITY: u8 = 4;
const SET_AUTHORITY_CHECKED: u8 = 7;

/// A history that another try would find no shorter.
#[derive(Debug)]
pub struct TooLong;

impl fmt::Display for TooLong {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("it has too many transactions")
    }
}

pub enum Act {
    /// When it takes effect, and what it sets.
    Made(i64, Vec<Change>),
    Applied,
    Cancelled,
}

pub enum Step {
    Fact(Fact, Option<String>),
    Proposal(Act),
}

#[derive(Default)]
pub struct Past {
    /// Oldest first.
    pub steps: Vec<(Origin, Step)>,
    /// Each transaction that was read, with its slot.
    pub read: Vec<(String, u64)>,
}

pub async fn read(archive: &Archive<'_>, state: &State, sight: &Sight) -> Result<Past> {
    let pool = &sight.pool;
    let known = [Fact::Manager, Fact::PendingManager].map(|fact| state.facts.get(&fact));
    let known = known.into_iter().flatten().flatten();
    let mut addresses: Vec<Pubkey> = known.map(|it| it.parse()).collect::<Result<_, _>>()?;
    addresses.extend(sight.program_data);
    addresses.insert(0, pool.manager);
    let (mut listed, mut signatures, mut found) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    while let Some(address) = addresses.pop() {
        if address == Pubkey::default() || !listed.insert(address) {
            continue;
        }
        let mut new = unseen(archive, state, &address).await?;
        new.retain(|entry| signatures.insert(entry.signature));
        ensure!(signatures.len() <= MOST_READ, TooLong);
        for entry in new.into_iter().rev() {
            let transaction = archive.transaction(&entry.signature).await?;
            let (events, _) = transaction.events(&pool.program_id, &pool.address);
            addresses.extend(events.iter().filter_map(|event| match event {
                Event::ManagerProposed(offer) => Some(offer.new_manager),
                Event::ManagerAccepted(accepted) => Some(accepted.old_manager),
                _ => None,
            }));
            let calls = transaction.calls.iter();
            let of_loader = calls.filter_map(|call| of_loader(call, sight, entry.slot));
            let steps: Vec<_> = of_events(events).into_iter().chain(of_loader).collect();
            found.push((entry, transaction.time.unwrap_or(sight.now), steps));
        }
    }
    found.sort_by_key(|(entry, ..)| entry.slot);
    let mut past = Past::default();
    for (entry, time, steps) in found {
        let signature = Some(entry.signature);
        past.read.push((entry.signature.to_string(), entry.slot));
        let steps = steps.into_iter().map(|it| (Origin { time, signature }, it));
        past.steps.extend(steps);
    }
    Ok(past)
}

/// An address's successful transactions that no round has read, newest first.
async fn unseen(archive: &Archive<'_>, state: &State, address: &Pubkey) -> Result<Vec<Listed>> {
    let (mut entries, mut before, mut listed) = (Vec::new(), None, 0);
    loop {
        let page = archive.page(address, before.as_ref()).await?;
        let recent = page.iter().filter(|it| it.slot > state.settled_slot);
        let is_new =
            |it: &&Listed| !it.failed && !state.seen.contains_key(&it.signature.to_string());
        entries.extend(recent.filter(is_new));
        listed += page.len();
        match page.last() {
            Some(last) if last.slot > state.settled_slot => before = Some(last.signature),
            _ => return Ok(entries),
        }
        ensure!(listed <= 10 * MOST_READ, TooLong);
    }
}

fn of_events(events: Vec<Event>) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut events = events.into_iter().peekable();
    while let Some(event) = events.next() {
        let key = |fact, key| Step::Fact(fact, optional(key));
        let (effective_at, changes) = match event {
            Event::SettingsProposed(it) => (it.effective_at, it.proposal.changes()),
            Event::ChangesProposed(it) => (it.effective_at, it.changes),
            other => {
                steps.extend(match other {
                    Event::SettingsApplied(_) => Some(Step::Proposal(Act::Applied)),
                    Event::SettingsCancelled(_) => Some(Step::Proposal(Act::Cancelled)),
                    Event::ManagerProposed(it) => Some(key(Fact::PendingManager, it.new_manager)),
                    Event::ManagerAccepted(it) => Some(key(Fact::Manager, it.new_manager)),
                    Event::KeeperSet(it) => Some(key(Fact::Keeper, it.keeper)),
                    Event::PausedSet(it) => {
                        Some(Step::Fact(Fact::Paused, paused(it.swaps, it.deposits)))
                    }
                    _ => None,
                });
                continue;
            }
        };
        // One proposal can be logged in both forms.
        let mut changes = changes;
        match events
            .next_if(|it| matches!(it, Event::SettingsProposed(_) | Event::ChangesProposed(_)))
        {
            Some(Event::SettingsProposed(it)) => changes.extend(it.proposal.changes()),
            Some(Event::ChangesProposed(it)) => changes.extend(it.changes),
            _ => {}
        }
        steps.push(Step::Proposal(Act::Made(effective_at, changes)));
    }
    steps
}

fn of_loader(call: &Call, sight: &Sight, slot: u64) -> Option<Step> {
    if call.program != LOADER || call.accounts.first() != sight.program_data.as_ref() {
        return None;
    }
    match *call.data.first()? {
        UPGRADE => Some(Step::Fact(Fact::DeployedSlot, Some(slot.to_string()))),
        SET_AUTHORITY | SET_AUTHORITY_CHECKED => {
            let authority = call.accounts.get(2).map(Pubkey::to_string);
            Some(Step::Fact(Fact::UpgradeAuthority, authority))
        }
        _ => None,
    }
}
