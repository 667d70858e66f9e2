//! Everyone can withdraw.

use anyhow::{bail, ensure, Result};
use uamm::constants::LOCKED_SHARES;
use uamm::external::{Reading, Vault};
use uamm::plan::Chain;
use uamm::state::Asset;
use uamm::{Checked, UammError};

use super::count;
use super::episode::Episode;
use super::ledger::{data, Ledger};
use crate::World;

impl Episode {
    /// What `shares` are owed of each token that can move.
    fn owed(&self, ledger: &Ledger, shares: u64) -> Vec<u64> {
        let part = |index| {
            u128::from(ledger.reserve(index)) * u128::from(shares) / u128::from(ledger.pool.supply)
        };
        let stuck = self.stuck();
        (0..self.mints.len())
            .map(|index| {
                if stuck >> index & 1 == 0 {
                    part(index) as u64
                } else {
                    0
                }
            })
            .collect()
    }

    /// Whether nothing of what is owed would arrive, so that the pool is right to keep the shares.
    fn is_worthless(&self, owed: &[u64]) -> bool {
        let epoch = self.world.clock().epoch;
        owed.iter().zip(&self.mints).all(|(&owed, mint)| {
            let (basis_points, cap) = mint.map_or((0, 0), |mint| mint.fee_in(epoch));
            (u128::from(owed) * u128::from(basis_points))
                .div_ceil(10_000)
                .min(cap.into())
                == owed.into()
        })
    }

    /// Asks the program's planning code, natively, to pay each holder in full.
    pub fn everyone_could_leave(&self) -> Result<()> {
        let no_limits = vec![0; self.mints.len()];
        for &shares in self.ledger.shares.iter().filter(|&&shares| shares > 0) {
            let owed = self.owed(&self.ledger, shares);
            match self.ledger.pool.plan_remove_liquidity(
                &NoPrices(&self.world),
                shares,
                &no_limits,
                self.stuck(),
            ) {
                Ok(plan) => ensure!(
                    plan.changes
                        .iter()
                        .map(|change| change.transfer.sent)
                        .eq(owed.iter().copied()),
                    "owed {owed:?}, planned {plan:?}"
                ),
                Err(refusal) => ensure!(
                    refusal.error == UammError::ZeroOutput && self.is_worthless(&owed),
                    "a holder could not leave: {refusal}"
                ),
            }
        }
        Ok(())
    }

    /// Each holder in turn withdraws everything from the compiled program.
    pub fn everyone_leaves(&mut self) -> Result<()> {
        let (mut before, mut kept) = (self.read(), 0);
        for (user, shares) in before
            .shares
            .clone()
            .into_iter()
            .enumerate()
            .filter(|(_, shares)| *shares > 0)
        {
            let owed = self.owed(&before, shares);
            let withdrawal =
                self.pool
                    .remove_liquidity(self.addresses.users[user], shares, self.stuck());
            match self.world.send(&withdrawal) {
                Ok(_) => count(&mut self.tally.between, "full withdrawal"),
                Err(failure) if failure.is(UammError::ZeroOutput) && self.is_worthless(&owed) => {
                    kept += shares;
                    continue;
                }
                Err(failure) => bail!("a holder could not leave: {failure:#?}"),
            }
            let after = self.read();
            let paid: Vec<u64> = before
                .tokens
                .iter()
                .zip(&after.tokens)
                .map(|(before, after)| before.vault - after.vault)
                .collect();
            ensure!(paid == owed, "owed {owed:?}, paid {paid:?}");
            before = after;
        }
        ensure!(
            before.pool.supply == LOCKED_SHARES + self.burnt + kept,
            "shares are left over: {before:?}"
        );
        Ok(())
    }
}

/// A chain on which every feed is gone.
struct NoPrices<'a>(&'a World);

impl Chain for NoPrices<'_> {
    fn now(&self) -> i64 {
        self.0.now()
    }

    fn vault(&self, _: usize, asset: &Asset) -> Checked<Vault> {
        let epoch = if asset.is_token_2022 == 0 {
            0
        } else {
            self.0.clock().epoch
        };
        Vault::read(
            asset,
            data(self.0, &asset.vault),
            data(self.0, &asset.mint),
            epoch,
        )
    }

    fn reading(&self, _: usize, _: &Asset) -> Checked<Reading> {
        Err(UammError::PriceStale.into())
    }
}
