//! A pool and its program, as one look finds them.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use uamm_sdk::address::CLOCK;
use uamm_sdk::rpc::Archive;
use uamm_sdk::{Error, KeyedPool, NotDeployed, Pubkey};

use crate::view::optional;

/// Where the clock's account has the Unix time.
const CLOCK_TIME: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fact {
    Manager,
    PendingManager,
    Keeper,
    Paused,
    UpgradeAuthority,
    DeployedSlot,
}

/// A pool and its program at one look.
pub struct Sight {
    pub slot: u64,
    pub now: i64,
    pub account: Vec<u8>,
    pub pool: KeyedPool,
    /// The account that holds the program's code, where it can be upgraded.
    pub program_data: Option<Pubkey>,
    authority: Option<String>,
    deployed_slot: Option<String>,
}

impl Sight {
    pub async fn read(
        archive: &Archive<'_>,
        program_id: &Pubkey,
        address: &Pubkey,
    ) -> Result<Self> {
        let account = archive.account(address).await?;
        let account = account.ok_or(Error::AccountNotFound(*address))?;
        if account.owner != *program_id {
            return Err(Error::NotAPool(*address).into());
        }
        let slot = archive.slot();
        let program = match archive.deployment(program_id).await? {
            // The pool of a program under an unknown loader can still be watched.
            Err(NotDeployed::Other { .. }) => None,
            found => Some(found.with_context(|| format!("no program runs at {program_id}"))?),
        };
        let clock = archive.account(&CLOCK).await?.unwrap_or_default().data;
        let now = clock.get(CLOCK_TIME..).and_then(<[u8]>::first_chunk);
        let now = i64::from_le_bytes(*now.context("the node has no valid clock")?);
        let program = program.as_ref();
        Ok(Self {
            slot,
            now,
            pool: KeyedPool::decode(*address, program_id, &account.data)?,
            account: account.data,
            program_data: program.and_then(|it| it.program_data),
            authority: program.and_then(|it| Some(it.upgrade_authority?.to_string())),
            deployed_slot: program.and_then(|it| Some(it.slot?.to_string())),
        })
    }

    pub fn facts(&self) -> BTreeMap<Fact, Option<String>> {
        let pool = &self.pool;
        let pause = paused(pool.swaps_paused != 0, pool.deposits_paused != 0);
        BTreeMap::from([
            (Fact::Manager, optional(pool.manager)),
            (Fact::PendingManager, optional(pool.pending_manager)),
            (Fact::Keeper, optional(pool.keeper)),
            (Fact::Paused, pause),
            (Fact::UpgradeAuthority, self.authority.clone()),
            (Fact::DeployedSlot, self.deployed_slot.clone()),
        ])
    }

    /// Whether the two differ only by trades and posts.
    pub fn is_like(&self, other: &Self) -> bool {
        let terms = |pool: &KeyedPool| (pool.pending, pool.proposed_changes(), pool.all_settings());
        self.facts() == other.facts() && terms(&self.pool) == terms(&other.pool)
    }
}

pub fn paused(swaps: bool, deposits: bool) -> Option<String> {
    match (swaps, deposits) {
        (true, true) => Some("Swaps and deposits".into()),
        (true, false) => Some("Swaps".into()),
        (false, true) => Some("Deposits".into()),
        (false, false) => None,
    }
}
