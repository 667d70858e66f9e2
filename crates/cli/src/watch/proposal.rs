//! The life of a proposal: made, matured, and then applied, cancelled, replaced or lapsed.

use std::mem::replace;

use uamm_sdk::{Change, KeyedPool, Pool};

use super::alert::{Kind, Origin};
use super::history::{Act, Step};
use super::sight::Sight;
use super::state::{Pending, State};
use crate::view::settings::Difference;
use crate::view::time;

/// How many past proposals are remembered, in case a node lists one after its effect was seen.
const REMEMBERED: usize = 8;

/// One round's account of proposals.
pub struct Proposals<'a> {
    before: &'a KeyedPool,
    sight: &'a Sight,
    /// The pool at the last look, with each proposal that has since been told of as applied.
    known: Box<Pool>,
    /// What the proposal that was last told of sets.
    changes: Vec<Change>,
    /// How many of the round's first acts are older than the proposal that the last look saw.
    outdated: usize,
    /// How many of the round's proposals are still to come.
    to_come: usize,
    /// Whether the alerts so far cover any new targets. Those can depend on the supply of their
    /// moment, so `known` need not have them exactly.
    covers_targets: bool,
    /// Whether a matured proposal was replaced, and so may have been applied unseen.
    is_in_doubt: bool,
}

impl<'a> Proposals<'a> {
    pub fn new(before: &'a KeyedPool, sight: &'a Sight, steps: &[(Origin, Step)]) -> Self {
        let acts = steps.iter().filter_map(|(origin, step)| match step {
            Step::Proposal(act) => Some((origin.time, act)),
            Step::Fact(..) => None,
        });
        let acts: Vec<_> = acts.collect();
        let outdated = outdated(before, &acts);
        let is_made = |(_, act): &&(i64, &Act)| matches!(act, Act::Made(..));
        Self {
            before,
            sight,
            changes: before.proposed_changes(),
            known: Box::new(**before),
            outdated,
            to_come: acts[outdated..].iter().filter(is_made).count(),
            covers_targets: false,
            is_in_doubt: false,
        }
    }

    /// Tells what the passing of time had done to the pending proposal by `now`.
    pub fn reach(&self, state: &mut State, now: i64) {
        let Some(mut pending) = state.pending.take() else {
            return;
        };
        let (pool, words, effective_at) = (&self.sight.pool, &pending.words, pending.effective_at);
        if now >= effective_at && !pending.has_lapsed && !replace(&mut pending.has_matured, true) {
            let message = format!(
                "The timelock is over, and the proposal can be applied at any moment: {words}."
            );
            state.tell(Kind::ProposalMatured, effective_at.into(), message);
        }
        // One that the account no longer holds may have been applied in time.
        let is_held = pool.pending.effective_at == effective_at;
        if let Some(lapses_at) = pool.proposal_lapses_at().filter(|_| is_held) {
            if now > lapses_at && !replace(&mut pending.has_lapsed, true) {
                let message =
                    format!("The proposal lapsed, and can no longer be applied: {words}.");
                state.tell(Kind::ProposalLapsed, lapses_at.into(), message);
            }
        }
        state.pending = Some(pending);
    }

    pub fn step(&mut self, state: &mut State, act: Act, origin: Origin) {
        if self.outdated > 0 {
            self.outdated -= 1;
            return;
        }
        let (kind, verb) = match act {
            Act::Made(effective_at, changes) => {
                self.to_come -= 1;
                self.is_in_doubt |= state.pending.as_ref().is_some_and(|it| it.has_matured);
                let pool = &self.sight.pool;
                let is_last = self.to_come == 0 && pool.has_proposal != 0;
                if is_last && pool.pending.effective_at == effective_at {
                    self.tell_applied(state, origin.time);
                    self.tell_pending(state, origin);
                } else if !state.proposals.contains(&effective_at) {
                    let words = self.words(&changes);
                    announce(state, effective_at, words, origin);
                    self.changes = changes;
                }
                return;
            }
            Act::Applied => (Kind::ProposalApplied, "applied"),
            Act::Cancelled => (Kind::ProposalCancelled, "cancelled"),
        };
        let Some(Pending { words, .. }) = state.pending.take() else {
            return;
        };
        if kind == Kind::ProposalApplied {
            self.covers_targets = true;
            if let Ok(after) = self.known.with_changes(&self.changes) {
                self.known = after;
            }
        }
        state.tell(kind, origin, format!("The proposal was {verb}: {words}."));
    }

    /// Tells what the pool's account shows and the steps did not.
    pub fn finish(mut self, state: &mut State) {
        let (pool, now) = (&self.sight.pool, self.sight.now);
        if pool.has_proposal != 0 {
            let made = (pool.pending.effective_at).saturating_sub(pool.timelock.into());
            self.tell_applied(state, made);
            self.tell_pending(state, made.into());
            return self.reach(state, now);
        }
        self.tell_applied(state, now);
        if let Some(Pending { words, .. }) = state.pending.take() {
            let message = format!("The proposal is gone, and changed nothing: {words}.");
            state.tell(Kind::ProposalCancelled, now.into(), message);
        }
    }

    /// How `changes` differ from the settings that the alerts have told of.
    fn words(&self, changes: &[Change]) -> String {
        describe(match self.known.with_changes(changes) {
            Ok(after) => Some(Difference::between(&self.known, &after)),
            // This also shows a proposal whose targets do not fit.
            Err(_) => Difference::made_by(self.before, changes).ok(),
        })
    }

    /// Announces the proposal that the account holds, unless that is done.
    fn tell_pending(&mut self, state: &mut State, origin: Origin) {
        let pool = &self.sight.pool;
        let (effective_at, changes) = (pool.pending.effective_at, pool.proposed_changes());
        // Two proposals of one second take effect together, so the time alone does not name one.
        let told = state.pending.as_ref().map(|it| it.effective_at);
        if told != Some(effective_at) || self.changes != changes {
            let words = describe(Difference::pending(pool));
            announce(state, effective_at, words, origin);
            self.changes = changes;
        }
    }

    /// Tells of the settings in force that no alert covers. Anyone can apply a matured proposal,
    /// and the managers' histories do not show that. It was done by `latest`.
    fn tell_applied(&mut self, state: &mut State, latest: i64) {
        let pool = &self.sight.pool;
        let basket = |pool: &Pool| {
            let amounts: Vec<_> = pool.assets().iter().map(|asset| asset.basket).collect();
            (pool.basket_shares, amounts)
        };
        let mut parts = Vec::new();
        if self.known.all_settings() != pool.all_settings() {
            parts.push(self.words(&pool.all_settings()));
        }
        let known = replace(&mut self.known, Box::new(**pool));
        let is_covered = self.covers_targets && !self.is_in_doubt && state.pending.is_none();
        if !is_covered && basket(&known) != basket(pool) {
            parts.push("new targets".into());
        }
        if known.is_open() && !parts.is_empty() {
            self.reach(state, latest);
            state.pending = None;
            let message = format!("A proposal was applied: {}.", parts.join("; "));
            state.tell(Kind::ProposalApplied, latest.into(), message);
        }
    }
}

/// How many of the first acts led up to the proposal that `before` holds. A node can list them
/// after the account has shown their outcome, and they must not end or replace that proposal.
fn outdated(before: &KeyedPool, acts: &[(i64, &Act)]) -> usize {
    if before.has_proposal == 0 {
        return 0;
    }
    let effective_at = before.pending.effective_at;
    let made = effective_at.saturating_sub(before.timelock.into());
    let is_it = |(_, act): &(i64, &Act)| matches!(act, Act::Made(at, _) if *at == effective_at);
    let earlier = acts.iter().take_while(|(time, _)| *time < made).count();
    earlier.max(acts.iter().rposition(is_it).unwrap_or(0))
}

fn describe(differences: Option<Vec<Difference>>) -> String {
    match differences {
        Some(none) if none.is_empty() => "no change from the settings in force".into(),
        Some(differences) => Difference::list(&differences),
        None => "changes that this version cannot show".into(),
    }
}

fn announce(state: &mut State, effective_at: i64, words: String, origin: Origin) {
    let from = time(effective_at);
    let message =
        format!("The manager made a proposal, which can be applied from {from}: {words}.");
    state.tell(Kind::ProposalMade, origin, message);
    state.proposals.insert(0, effective_at);
    state.proposals.truncate(REMEMBERED);
    state.pending = Some(Pending {
        effective_at,
        words,
        has_matured: false,
        has_lapsed: false,
    });
}
