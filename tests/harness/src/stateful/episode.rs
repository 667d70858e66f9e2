//! One pool's life.

use anyhow::{anyhow, bail, ensure, Context, Result};
use uamm::constants::LOCKED_SHARES;
use uamm::external::{Reading, Vault};
use uamm::plan::Chain;
use uamm::state::Asset;
use uamm::{Checked, UammError};

use super::invariants::{self, Step};
use super::ledger::{data, Addresses, Ledger};
use super::random::{Dice, MintState};
use super::{count, Tally};
use crate::{Failure, PriceUpdate, TestPool, World, USER_FUNDS};

/// The creator, who is also the first manager, and two more.
pub const USERS: usize = 3;
/// How often everyone really withdraws, on a copy of the chain.
const STEPS_BETWEEN_EXITS: u64 = 100;

pub struct Episode {
    pub dice: Dice,
    pub world: World,
    pub pool: TestPool,
    pub addresses: Addresses,
    pub ledger: Ledger,
    pub tally: Tally,
    /// What each price account holds.
    pub prices: Vec<PriceUpdate>,
    pub mints: Vec<Option<MintState>>,
    /// A bit for each frozen vault.
    pub frozen: u8,
    /// Shares that were burnt outside the program.
    pub burnt: u64,
    steps: u64,
}

impl Episode {
    pub fn open(seed: u64, number: u64) -> Result<Self> {
        thread_local!(static CLASSIC: World = World::with_classic_token());
        let mut dice = Dice::new(seed, number);
        let mut tally = Tally::default();
        loop {
            let mut world = if dice.one_in(8) {
                CLASSIC.with(World::clone)
            } else {
                World::new()
            };
            let (spec, mints) = dice.pool();
            let pool = spec.create(&mut world);
            if let Err(failure) = world.send(&pool.open_pool()) {
                // A deposit can be worth too little or too much, or go wholly in a transfer fee.
                let expected = [
                    UammError::OpeningTooSmall,
                    UammError::Overflow,
                    UammError::ZeroAmount,
                ];
                ensure!(
                    expected.into_iter().any(|error| failure.is(error)),
                    "{failure:#?}"
                );
                count(&mut tally.between, "opening refused");
                continue;
            }
            count(&mut tally.between, "pool opened");
            let mut users = vec![pool.creator];
            users.resize_with(USERS, || pool.new_user(&mut world));
            for asset in &pool.assets {
                world.fund(pool.creator, asset.token, USER_FUNDS);
            }
            let addresses = Addresses::new(&pool, users);
            let ledger = Ledger::read(&world, &pool, &addresses);
            invariants::of_state(&ledger, 0)?;
            let prices = (0..mints.len())
                .map(|index| pool.price_update(&world, index))
                .collect();
            return Ok(Self {
                dice,
                world,
                pool,
                addresses,
                ledger,
                tally,
                prices,
                mints,
                frozen: 0,
                burnt: 0,
                steps: 0,
            });
        }
    }

    pub fn step(&mut self) -> Result<()> {
        self.interfere()?;
        let action = self.choose();
        let outcome = self.world.send(&action.instruction);
        let after = self.read();
        match outcome {
            Ok(success) => {
                let step = Step {
                    action: &action,
                    success: &success,
                    before: &self.ledger,
                    after: &after,
                    offered: &self.prices,
                    now: self.world.now(),
                };
                step.check().with_context(|| {
                    format!("{action:?}\nbefore: {:?}\nafter: {after:?}", self.ledger)
                })?;
                count(&mut self.tally.successes, action.name);
            }
            Err(failure) => {
                ensure!(
                    after == self.ledger,
                    "a refusal changed something: {failure:#?}"
                );
                count(
                    &mut self.tally.refusals,
                    named_refusal(&failure).with_context(|| format!("{action:?}"))?,
                );
            }
        }
        self.ledger = after;
        invariants::of_state(&self.ledger, self.burnt)?;
        self.everyone_could_leave()?;
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_EXITS) {
            let chain = self.world.clone();
            self.everyone_leaves()?;
            self.world = chain;
        }
        Ok(())
    }

    pub fn read(&self) -> Ledger {
        Ledger::read(&self.world, &self.pool, &self.addresses)
    }

    /// A bit for each token that its issuer has stopped.
    pub fn stuck(&self) -> u8 {
        let stopped = |(index, mint): (usize, &Option<MintState>)| {
            u8::from(mint.is_some_and(|mint| mint.paused || mint.hooked)) << index
        };
        self.mints.iter().enumerate().map(stopped).sum::<u8>() | self.frozen
    }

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
            let (basis_points, cap) = mint.map_or((0, 0), |mint| {
                mint.fees[usize::from(epoch >= mint.fee_epoch)]
            });
            (u128::from(owed) * u128::from(basis_points))
                .div_ceil(10_000)
                .min(cap.into())
                == owed.into()
        })
    }

    /// Asks the program's planning code, natively, to pay each holder in full.
    fn everyone_could_leave(&self) -> Result<()> {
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

/// The name of an error that the pool may give. A panic or a token program's error is a violation.
fn named_refusal(failure: &Failure) -> Result<&str> {
    let own = failure
        .code()
        .is_some_and(|code| code >= UammError::UnsupportedVersion.into());
    let impossible =
        failure.is(UammError::InvariantBroken) || failure.is(UammError::TransferMismatch);
    failure
        .error_name()
        .filter(|_| own && !impossible)
        .ok_or_else(|| anyhow!("an unexpected failure: {failure:#?}"))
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
