//! The guard in a replay: its terms, and how its keeper behaves.

use serde::Serialize;
use uamm_math::MAX_DEPTH;
use uamm_policy::Policy;

use crate::text::duration;
use crate::Error;

/// What the network charges for a post, which has one signature, before any priority fee.
pub const POST_LAMPORTS: u64 = 5_000;

/// How the keeper behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Keeper {
    /// It follows the policy.
    Honest,
    /// It takes away all of the spread, and keeps the guard's depth in force.
    Hostile,
    /// It posts nothing, so the pool has its own spread and depth.
    None,
}

/// A pool's guard and its keeper.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Guard {
    /// The curve's depth while a post is live.
    pub depth: u8,
    /// The seconds for which a post is live.
    pub life: u16,
    /// How the keeper behaves.
    pub keeper: Keeper,
    /// A post that lands now is made from the latest row that is at least this many seconds old.
    pub keeper_lag: u32,
    /// What an honest keeper posts.
    pub policy: Policy,
    /// The dollars for a SOL at which the network's fees are counted.
    pub sol_price: f64,
}

impl Default for Guard {
    fn default() -> Self {
        Self {
            depth: 1,
            life: 10,
            keeper: Keeper::Honest,
            keeper_lag: 1,
            policy: Policy::default(),
            sol_price: 200.0,
        }
    }
}

impl Guard {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let broken = if !(1..=MAX_DEPTH).contains(&self.depth) {
            "the guard's depth is from 1 to 100"
        } else if !(1..=60).contains(&self.life) {
            "the guard's life is from 1 to 60 seconds"
        } else if !(0.0..=1e6).contains(&self.sol_price) {
            "the price of SOL is at most 1000000 dollars"
        } else {
            return self.policy.check().map_err(Error::Policy);
        };
        Err(Error::Setting(broken))
    }

    /// The guard and its keeper, in a sentence.
    pub(crate) fn describe(&self) -> String {
        let keeper = match self.keeper {
            Keeper::Honest => format!("an honest keeper {} late", duration(self.keeper_lag.into())),
            Keeper::Hostile => "a hostile keeper".into(),
            Keeper::None => return "The guard has no keeper.".into(),
        };
        format!("Guarded at depth {}, by {keeper}.", self.depth)
    }
}
