//! Chooses an instruction, and says what its sender asked for.

use solana_instruction::Instruction;

use super::episode::{Episode, USERS};
use crate::{TestPool, USER_FUNDS};

/// What an instruction is for, and so which rules hold of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Swap { sell: usize, buy: usize },
    PricedDeposit,
    PricedWithdrawal,
    ProportionalDeposit,
    ProportionalWithdrawal,
    Collect,
    Apply,
    Accept,
    Manage,
    SetKeeper,
    Post,
    Record,
    Describe,
}

/// A balance of the sender's: of the asset at an index, or of shares.
#[derive(Clone, Copy, Debug)]
pub enum Balance {
    Token(usize),
    Shares,
}

#[derive(Debug)]
pub struct Action {
    pub name: &'static str,
    pub kind: Kind,
    pub user: usize,
    pub instruction: Instruction,
    /// The least and the most by which each of these balances may change.
    pub limits: Vec<(Balance, i128, i128)>,
}

impl Action {
    /// An instruction whose sender sets no limit on a balance.
    pub fn plain(name: &'static str, kind: Kind, user: usize, instruction: Instruction) -> Self {
        let limits = vec![];
        Self {
            name,
            kind,
            user,
            instruction,
            limits,
        }
    }
}

pub fn pays(balance: Balance, least: u64, most: u64) -> (Balance, i128, i128) {
    (balance, -i128::from(most), -i128::from(least))
}

pub fn gets(balance: Balance, least: u64, most: u64) -> (Balance, i128, i128) {
    (balance, least.into(), most.into())
}

impl Episode {
    pub fn choose(&mut self) -> Action {
        let user = self.dice.below(USERS);
        let paused = self.ledger.pool.swaps_paused | self.ledger.pool.deposits_paused != 0;
        if let Some(action) = self.follow_tide(user) {
            return action;
        }
        let is_guarded = self.ledger.pool.options.guard_life > 0;
        match self.dice.below(24) {
            0..=2 if paused => self.set_paused(false, false),
            0..=2 if is_guarded => self.post(user),
            0..=11 => self.swap(user),
            12..=15 => self.deposit(user),
            16..=19 => self.withdraw(user),
            20 => self.serve(user),
            _ => self.manage(user),
        }
    }

    /// An instruction that moves no tokens and is not the manager's.
    fn serve(&mut self, user: usize) -> Action {
        let payer = self.addresses.users[user];
        match self.dice.below(16) {
            0 => {
                let instruction = self.pool.add_share_metadata(payer);
                Action::plain("add_share_metadata", Kind::Describe, user, instruction)
            }
            1..=7 => {
                let instruction = self.pool.record_history(payer);
                Action::plain("record_history", Kind::Record, user, instruction)
            }
            _ => self.post(user),
        }
    }

    /// Mostly no limit, and otherwise one that can bind.
    pub fn least(&mut self, usual: u64) -> u64 {
        if self.dice.one_in(10) {
            self.dice.amount(usual)
        } else {
            0
        }
    }

    pub fn most(&mut self, usual: u64) -> u64 {
        if self.dice.one_in(10) {
            self.dice.amount(usual)
        } else {
            u64::MAX
        }
    }

    /// An amount to measure a trade by, even where the reserve is all but gone.
    pub fn usual(&self, index: usize) -> u64 {
        self.ledger
            .reserve(index)
            .max(self.ledger.pool.assets[index].target)
            .min(USER_FUNDS)
    }

    fn swap(&mut self, user: usize) -> Action {
        let (count, trader) = (self.mints.len(), self.addresses.users[user]);
        let sell = self.dice.below(count);
        let buy = (sell + 1 + self.dice.below(count - 1)) % count;
        let (sold, bought) = (Balance::Token(sell), Balance::Token(buy));
        let (name, swap, limits) = if self.dice.one_in(2) {
            let usual = match self.ignores_the_tide() {
                true => self.pool.spec.assets[sell].deposit,
                false => self.usual(sell),
            };
            let (amount, least) = (self.dice.amount(usual), self.least(self.usual(buy)));
            let swap = self.pool.swap_exact_in(trader, sell, buy, amount, least);
            (
                "swap_exact_in",
                swap,
                vec![
                    pays(sold, amount, amount),
                    gets(bought, least.max(1), u64::MAX),
                ],
            )
        } else {
            let (amount, most) = (
                self.dice.amount(self.ledger.reserve(buy)),
                self.most(self.usual(sell)),
            );
            let swap = self.pool.swap_exact_out(trader, sell, buy, amount, most);
            (
                "swap_exact_out",
                swap,
                vec![pays(sold, 1, most), gets(bought, amount, amount)],
            )
        };
        let instruction = match self.dice.below(4) {
            0 => TestPool::with_placeholders(swap),
            1 => TestPool::through_anchor(swap),
            _ => swap,
        };
        Action {
            name,
            kind: Kind::Swap { sell, buy },
            user,
            instruction,
            limits,
        }
    }
}
