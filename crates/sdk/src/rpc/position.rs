//! A provider's stake in a pool, against holding what they deposited.

use std::collections::BTreeSet;
use std::fmt;

use uamm_math::{Atoms, Shares};

use super::balances::Held;
use super::landed::Meta;
use super::Client;
use crate::events::{self, Event};
use crate::instruction::LiquidityAccounts;
use crate::{Checked, KeyedPool, PoolReport, Pubkey, Result, Snapshot, Value};

/// A wallet's stake in a pool. A list has one entry for each asset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The shares in all of its token accounts.
    pub shares: u64,
    /// Their part of each reserve.
    pub tokens: Vec<u64>,
    /// What those tokens are worth at the newest prices, where there are any.
    pub value: Option<Value>,
    /// All that it has sent to the pool as deposits.
    pub deposited: Vec<u128>,
    /// All that it has received from the pool as withdrawals.
    pub withdrawn: Vec<u128>,
    /// The impermanent gain: `tokens + withdrawn − deposited`, at the newest prices and in the units
    /// of [`Value`]. A loss is negative. It is `None` where there is a gap, or no value.
    pub gain: Option<i128>,
    /// Why `deposited` and `withdrawn` do not account for `shares`.
    pub gaps: Vec<Gap>,
}

/// Something that keeps a position's gain from being known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Gap {
    /// The endpoint did not give every transaction or its whole log, or there are more than
    /// [`history_limit`](super::Config::history_limit).
    HistoryMissing,
    /// Shares were sent, received or burnt other than by this wallet's deposits and withdrawals.
    SharesTransferred,
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HistoryMissing => "some of this wallet's history could not be read; an endpoint that keeps all of it may do better",
            Self::SharesTransferred => "shares were transferred to or from this wallet, so its deposits do not account for them",
        })
    }
}

/// The sum of a wallet's history.
struct Ledger<'a> {
    pool: &'a KeyedPool,
    wallet: &'a Pubkey,
    deposited: Vec<u128>,
    withdrawn: Vec<u128>,
    shares: i128,
    gaps: BTreeSet<Gap>,
}

impl Ledger<'_> {
    fn record(&mut self, meta: &Meta) {
        let logs = meta.log_messages.as_deref();
        let log = events::parse(&self.pool.program_id, logs.unwrap_or_default());
        let mut minted = 0;
        for event in log
            .events
            .iter()
            .filter(|event| *event.pool() == self.pool.address)
        {
            match event {
                Event::Deposited(deposit) if deposit.provider == *self.wallet => {
                    minted += i128::from(deposit.shares);
                    add(
                        &mut self.deposited,
                        deposit.transfers.iter().map(|transfer| transfer.sent),
                    );
                }
                Event::Withdrawn(withdrawal) if withdrawal.provider == *self.wallet => {
                    minted -= i128::from(withdrawal.shares);
                    add(
                        &mut self.withdrawn,
                        withdrawal
                            .transfers
                            .iter()
                            .map(|transfer| transfer.received),
                    );
                }
                _ => {}
            }
        }
        let change = meta
            .balance_change(self.wallet, &self.pool.share_mint)
            .unwrap_or(minted);
        self.shares += change;
        if logs.is_none() || log.truncated {
            self.gaps.insert(Gap::HistoryMissing);
        } else if change != minted {
            self.gaps.insert(Gap::SharesTransferred);
        }
    }
}

fn add(totals: &mut [u128], amounts: impl Iterator<Item = u64>) {
    for (total, amount) in totals.iter_mut().zip(amounts) {
        *total += u128::from(amount);
    }
}

/// What signed amounts of the assets are worth together, if that is in range.
fn worth(report: &PoolReport, amounts: impl Iterator<Item = i128>) -> Option<i128> {
    report
        .assets
        .iter()
        .zip(amounts)
        .try_fold(0i128, |total, (asset, amount)| {
            let value =
                uamm_math::worth(Atoms(amount.unsigned_abs().try_into().ok()?), &asset.price)
                    .ok()?;
            total.checked_add(i128::try_from(value.0).ok()? * amount.signum())
        })
}

impl Client {
    /// A wallet's position, from the history of its token accounts for the shares.
    /// It makes one request for each transaction there.
    pub async fn position(&self, snapshot: &Snapshot, wallet: &Pubkey) -> Result<Position> {
        let pool = snapshot.pool();
        let share_account = LiquidityAccounts::associated(pool, wallet).share_account;
        let found = self.accounts(&[share_account]).await?;
        let mut held = Held::associated(wallet, &share_account, &found);
        let searched = self.search(&mut held, &pool.share_mint, 1).await;
        let held = held.accounts;
        let shares = held
            .iter()
            .map(|held| held.amount)
            .fold(0, u64::saturating_add);
        // The associated account keeps its history after it is closed.
        let accounts = held.iter().map(|held| held.account).chain([share_account]);
        let accounts: BTreeSet<_> = accounts.collect();
        let count = pool.assets().len();
        let mut ledger = Ledger {
            pool,
            wallet,
            deposited: vec![0; count],
            withdrawn: vec![0; count],
            shares: 0,
            gaps: BTreeSet::new(),
        };
        // The shares and their worth are still news where an endpoint serves no history.
        let is_whole = matches!(self.read_ledger(&accounts, &mut ledger).await, Ok(true));
        let may_be_elsewhere = !searched && held.is_empty();
        if !is_whole || may_be_elsewhere || ledger.shares != i128::from(shares) {
            ledger.gaps.insert(Gap::HistoryMissing);
        }

        let part = |index| -> Checked<u64> {
            let reserve = Atoms(snapshot.holding(index)?.reserve);
            Ok(uamm_math::remove_liquidity(reserve, Shares(pool.supply.max(1)), Shares(shares))?.0)
        };
        let tokens = (0..count).map(part).collect::<Checked<Vec<_>>>()?;
        let Ledger {
            deposited,
            withdrawn,
            gaps,
            ..
        } = ledger;
        let report = snapshot.report().ok();
        let value = report
            .as_ref()
            .and_then(|report| worth(report, tokens.iter().map(|&amount| amount.into())));
        let gained = (0..count)
            .map(|at| i128::from(tokens[at]) + withdrawn[at] as i128 - deposited[at] as i128);
        let gain = report
            .filter(|_| gaps.is_empty())
            .and_then(|report| worth(&report, gained));
        Ok(Position {
            shares,
            value: value.map(|value| Value(value.unsigned_abs())),
            gain,
            tokens,
            deposited,
            withdrawn,
            gaps: gaps.into_iter().collect(),
        })
    }

    /// Records each transaction of `accounts` once, unless there are too many.
    async fn read_ledger(
        &self,
        accounts: &BTreeSet<Pubkey>,
        ledger: &mut Ledger<'_>,
    ) -> Result<bool> {
        let mut signatures = BTreeSet::new();
        for account in accounts {
            match self.signatures(account).await? {
                Some(found) if signatures.len() <= self.config.history_limit => {
                    signatures.extend(found)
                }
                _ => return Ok(false),
            }
        }
        for signature in signatures {
            ledger.record(&self.meta(&signature).await?);
        }
        Ok(true)
    }
}
