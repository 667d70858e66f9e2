//! Holds one result of the library against the model.
//!
//! The bound here is tighter than the documented one: 1 atom of the result, plus 1 part in 10⁹.

use uamm_math::{Error, Result};

use super::exact::{exact, Exact};
use super::pool::{Action, Pool, Receipt};

const BILLION: u64 = 1_000_000_000;

/// The least amount that is beyond the rounding bound above `result`.
fn above(result: u64) -> Exact {
    (exact(result) + 1) * (BILLION + 1) / BILLION
}

fn below(result: u64) -> Exact {
    (exact(result) - 1) * (BILLION - 1) / BILLION
}

impl Pool {
    /// Prices an action, and panics unless the model agrees with the result or with the refusal.
    pub fn checked_quote(&self, action: &Action) -> Result<Receipt> {
        let quote = self.quote(action);
        let part = |part: fn(&Receipt, usize) -> u64, index| {
            quote
                .as_ref()
                .map(|receipt| part(receipt, index))
                .map_err(|&error| error)
        };
        let agrees = match *action {
            Action::SwapExactIn { sell, buy, amount } => {
                self.agrees_on_output((sell, buy), amount, part(|r, i| r.received[i], buy))
            }
            Action::SwapExactOut { sell, buy, amount } => {
                self.agrees_on_input((sell, buy), amount, part(|r, i| r.paid[i], sell))
            }
            Action::AddLiquidity { ref amounts } => {
                self.agrees_on_shares(amounts, part(|r, _| r.minted, 0))
            }
            Action::RemoveOne { shares, buy } => {
                self.agrees_on_withdrawal(shares, buy, part(|r, i| r.received[i], buy))
            }
            Action::AddProportional { shares } => self.agrees_on_cost(shares, &quote),
            Action::RemoveLiquidity { shares } => self.agrees_on_payout(shares, &quote),
        };
        assert!(agrees, "{action:?} gave {quote:?} in {self:?}");
        quote
    }

    /// For an output of the token at `buy`, where the rule `allows` any amount up to the model's.
    fn agrees_on_most(
        &self,
        buy: usize,
        output: Result<u64>,
        allows: impl Fn(Exact) -> bool,
    ) -> bool {
        let reserve = self.tokens[buy].reserve;
        match output {
            Ok(output) => output < reserve && allows(exact(output)) && !allows(above(output)),
            Err(Error::InsufficientLiquidity) => reserve > 0 && allows(exact(reserve)),
            Err(_) => false,
        }
    }

    fn agrees_on_output(&self, pair: (usize, usize), input: u64, output: Result<u64>) -> bool {
        if self.tokens[pair.1].reserve == 0 {
            return output == Err(Error::EmptyReserve);
        }
        self.agrees_on_most(pair.1, output, |output| {
            self.allows_swap(pair, exact(input), output)
        })
    }

    fn agrees_on_input(&self, pair: (usize, usize), output: u64, input: Result<u64>) -> bool {
        let (sell, buy) = (&self.tokens[pair.0], &self.tokens[pair.1]);
        if buy.reserve == 0 {
            return input == Err(Error::EmptyReserve);
        }
        if output >= buy.reserve {
            return input == Err(Error::InsufficientLiquidity);
        }
        let buys = |input| self.allows_swap(pair, input, exact(output));
        // The input that multiplies the virtual reserve at the knee by 2²⁶ + `margin`.
        let saturating = |margin: i32| {
            let knee = exact(sell.target) * (self.depth - 1) + sell.reserve.max(sell.target);
            knee * ((1 << 26) - 1 + margin) + sell.target.saturating_sub(sell.reserve)
        };
        match input {
            Ok(0) => output == 0,
            Ok(input) => {
                let unsaturated = !self.input_slippage || exact(input) <= saturating(1);
                unsaturated && buys(exact(input)) && !buys(below(input))
            }
            Err(Error::InputSaturated) => self.input_slippage && !buys(saturating(-1)),
            Err(Error::Overflow) => !buys(below(u64::MAX)),
            Err(_) => false,
        }
    }

    fn agrees_on_shares(&self, amounts: &[u64], minted: Result<u64>) -> bool {
        let after = || {
            self.tokens
                .iter()
                .zip(amounts)
                .map(|(t, &d)| t.reserve.checked_add(d))
        };
        let changes: Vec<_> = amounts.iter().map(|&d| exact(d)).enumerate().collect();
        let buys = |shares| self.is_paid_for(&changes, shares);
        let (overflows, stays_empty) =
            (after().any(|r| r.is_none()), after().any(|r| r == Some(0)));
        let all_empty = self.tokens.iter().all(|token| token.reserve == 0);
        match minted {
            Ok(minted) => {
                let fits = !overflows && self.supply.checked_add(minted).is_some();
                fits && !stays_empty && buys(exact(minted)) && !buys(above(minted))
            }
            Err(Error::Overflow) => overflows || buys(exact(u64::MAX - self.supply)),
            Err(Error::EmptyReserve) => stays_empty || all_empty,
            Err(_) => false,
        }
    }

    fn agrees_on_withdrawal(&self, shares: u64, buy: usize, output: Result<u64>) -> bool {
        if shares >= self.supply {
            return output == Err(Error::TooManyShares);
        }
        if self.tokens.iter().any(|token| token.reserve == 0) {
            return output == Err(Error::EmptyReserve);
        }
        let allows = |output| self.is_paid_for(&[(buy, exact(0) - output)], exact(0) - shares);
        self.agrees_on_most(buy, output, allows)
    }

    fn pro_rata(&self, shares: u64) -> impl Iterator<Item = Exact> + '_ {
        self.tokens
            .iter()
            .map(move |token| exact(token.reserve) * shares / self.supply)
    }

    fn agrees_on_cost(&self, shares: u64, quote: &Result<Receipt>) -> bool {
        let mut due = self.pro_rata(shares);
        match quote {
            Ok(receipt) => due
                .zip(receipt.paid)
                .all(|(due, paid)| exact(paid) >= due && exact(paid) < due + 1),
            Err(error) => *error == Error::Overflow && due.any(|due| due > exact(u64::MAX)),
        }
    }

    fn agrees_on_payout(&self, shares: u64, quote: &Result<Receipt>) -> bool {
        match quote {
            Ok(receipt) => {
                let mut payouts = self.pro_rata(shares).zip(receipt.received);
                shares < self.supply
                    && payouts.all(|(owed, received)| owed.floor() == exact(received))
            }
            Err(error) => *error == Error::TooManyShares && shares >= self.supply,
        }
    }
}
