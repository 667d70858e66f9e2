//! Chooses a deposit or a withdrawal.

use uamm::instruction as data;

use super::actions::{gets, pays, Action, Balance, Kind};
use super::episode::Episode;

impl Episode {
    pub fn deposit(&mut self, user: usize) -> Action {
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
        self.add_proportional(user, shares, max_amounts)
    }

    pub fn add_proportional(&self, user: usize, shares: u64, max_amounts: Vec<u64>) -> Action {
        let provider = self.addresses.users[user];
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

    pub fn withdraw(&mut self, user: usize) -> Action {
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
        self.remove_liquidity(user, shares, min_amounts, forgo)
    }

    pub fn remove_liquidity(
        &self,
        user: usize,
        shares: u64,
        min_amounts: Vec<u64>,
        forgo: u8,
    ) -> Action {
        let (provider, burnt) = (
            self.addresses.users[user],
            pays(Balance::Shares, shares, shares),
        );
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
