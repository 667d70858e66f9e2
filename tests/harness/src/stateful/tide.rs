//! Empties a pool, leaves it to strangers for a few steps, and fills it again.

use super::actions::Action;
use super::count;
use super::episode::{Episode, USERS};

#[derive(Clone, Copy, Debug)]
pub enum Tide {
    Full,
    /// The users from `next` on have yet to leave a pool that had `supply`.
    Ebbing {
        next: usize,
        supply: u64,
    },
    /// It is filled to `supply` again after `steps` more.
    Empty {
        steps: usize,
        supply: u64,
    },
}

impl Episode {
    /// The next instruction, where the tide decides it.
    pub fn follow_tide(&mut self, anyone: usize) -> Option<Action> {
        match self.tide {
            Tide::Full if self.dice.one_in(200) => {
                let supply = self.ledger.pool.supply;
                self.tide = Tide::Ebbing { next: 0, supply };
                None
            }
            Tide::Full => None,
            Tide::Ebbing {
                next: USERS,
                supply,
            } => {
                if self.ledger.shares.iter().all(|&shares| shares == 0) {
                    count(&mut self.tally.between, "pool emptied");
                }
                let steps = self.dice.below(12);
                self.tide = Tide::Empty { steps, supply };
                None
            }
            Tide::Ebbing { next: user, supply } => {
                let next = user + 1;
                self.tide = Tide::Ebbing { next, supply };
                let no_limits = vec![0; self.mints.len()];
                let shares = self.ledger.shares[user];
                Some(self.remove_liquidity(user, shares, no_limits, self.stuck()))
            }
            Tide::Empty { steps: 0, supply } => {
                self.tide = Tide::Full;
                // A stranger's trade can have made a share far dearer than it was.
                let shares = supply >> self.dice.pick(&[0, 0, 20]);
                let no_limits = vec![u64::MAX; self.mints.len()];
                Some(self.add_proportional(anyone, shares, no_limits))
            }
            Tide::Empty { steps, supply } => {
                let steps = steps - 1;
                self.tide = Tide::Empty { steps, supply };
                None
            }
        }
    }

    /// Whether a trade is sized for the pool as it opened, however little is left of it.
    pub fn ignores_the_tide(&mut self) -> bool {
        matches!(self.tide, Tide::Empty { .. }) && self.dice.one_in(2)
    }
}
