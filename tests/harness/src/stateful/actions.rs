//! Chooses an instruction, and says what its sender asked for.

use solana_instruction::Instruction;
use uamm::instruction as data;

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

fn pays(balance: Balance, least: u64, most: u64) -> (Balance, i128, i128) {
    (balance, -i128::from(most), -i128::from(least))
}

fn gets(balance: Balance, least: u64, most: u64) -> (Balance, i128, i128) {
    (balance, least.into(), most.into())
}

impl Episode {
    pub fn choose(&mut self) -> Action {
        let user = self.dice.below(USERS);
        let paused = self.ledger.pool.swaps_paused | self.ledger.pool.deposits_paused != 0;
        match self.dice.below(20) {
            0..=2 if paused => self.set_paused(false, false),
            0..=9 => self.swap(user),
            10..=13 => self.deposit(user),
            14..=17 => self.withdraw(user),
            _ => self.manage(user),
        }
    }

    /// Mostly no limit, and otherwise one that can bind.
    fn least(&mut self, usual: u64) -> u64 {
        if self.dice.one_in(10) {
            self.dice.amount(usual)
        } else {
            0
        }
    }

    fn most(&mut self, usual: u64) -> u64 {
        if self.dice.one_in(10) {
            self.dice.amount(usual)
        } else {
            u64::MAX
        }
    }

    /// An amount to measure a trade by, even where the reserve is all but gone.
    fn usual(&self, index: usize) -> u64 {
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
            let (amount, least) = (
                self.dice.amount(self.usual(sell)),
                self.least(self.usual(buy)),
            );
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

    fn deposit(&mut self, user: usize) -> Action {
        let (assets, provider, supply) = (
            0..self.mints.len(),
            self.addresses.users[user],
            self.ledger.pool.supply,
        );
        if self.dice.one_in(2) {
            let amount = |index| {
                if self.dice.one_in(3) {
                    0
                } else {
                    self.dice.amount(self.usual(index))
                }
            };
            let amounts: Vec<u64> = assets.map(amount).collect();
            let least = self.least(supply);
            let paid = amounts
                .iter()
                .enumerate()
                .map(|(index, &amount)| pays(Balance::Token(index), amount, amount));
            let limits = paid
                .chain([gets(Balance::Shares, least.max(1), u64::MAX)])
                .collect();
            let instruction = self.pool.add_liquidity(provider, &amounts, least);
            return Action {
                name: "add_liquidity",
                kind: Kind::PricedDeposit,
                user,
                instruction,
                limits,
            };
        }
        let shares = self.dice.amount(supply);
        let max_amounts: Vec<u64> = assets.map(|index| self.most(self.usual(index))).collect();
        let paid = max_amounts
            .iter()
            .enumerate()
            .map(|(index, &most)| pays(Balance::Token(index), 0, most));
        let limits = paid
            .chain([gets(Balance::Shares, shares, shares)])
            .collect();
        let instruction = self.pool.liquidity(
            provider,
            false,
            data::AddProportional {
                shares,
                max_amounts,
            },
        );
        Action {
            name: "add_proportional",
            kind: Kind::ProportionalDeposit,
            user,
            instruction,
            limits,
        }
    }

    fn withdraw(&mut self, user: usize) -> Action {
        let (count, provider) = (self.mints.len(), self.addresses.users[user]);
        let shares = self.dice.amount(self.ledger.shares[user]);
        let burnt = pays(Balance::Shares, shares, shares);
        if self.dice.one_in(2) {
            let asset = self.dice.below(count);
            let least = self.least(self.usual(asset));
            let limits = vec![burnt, gets(Balance::Token(asset), least.max(1), u64::MAX)];
            let instruction = self.pool.remove_one(provider, shares, asset, least);
            return Action {
                name: "remove_one",
                kind: Kind::PricedWithdrawal,
                user,
                instruction,
                limits,
            };
        }
        let (any, stuck) = (self.dice.below(1 << count) as u8, self.stuck());
        let forgo = self.dice.pick(&[0, stuck, stuck, any]);
        let min_amounts: Vec<u64> = (0..count)
            .map(|index| self.least(self.usual(index) >> 10))
            .collect();
        let most = |index: usize| if forgo >> index & 1 == 0 { u64::MAX } else { 0 };
        let got = min_amounts
            .iter()
            .enumerate()
            .map(|(index, &least)| gets(Balance::Token(index), least, most(index)));
        let limits = got.chain([burnt]).collect();
        let instruction = self.pool.liquidity(
            provider,
            false,
            data::RemoveLiquidity {
                shares,
                min_amounts,
                forgo,
            },
        );
        Action {
            name: "remove_liquidity",
            kind: Kind::ProportionalWithdrawal,
            user,
            instruction,
            limits,
        }
    }
}
