//! The pool in exact arithmetic. It shares no formula with the library: it subtracts potentials,
//! and states the one rule without solving it.

use num_bigint::BigInt;
use uamm_math::PPM;

use super::exact::{exact, Exact};
use super::pool::{Pool, Token};

impl Token {
    /// What an atom is worth.
    pub fn fair(&self) -> Exact {
        Exact::power(10, self.reading.exponent - i32::from(self.decimals)) * self.reading.price
    }

    /// The distance to the bid and to the ask, as a part of the price.
    pub fn spread(&self) -> Exact {
        let square: BigInt = BigInt::from(self.age.max(0)) << 64;
        let root = square.sqrt();
        let root_up = exact(&root + u8::from(&root * &root < square)) / (1u64 << 32);
        let confidence = exact(self.reading.confidence) / self.reading.price;
        (confidence * self.settings.confidence_multiple_ppm + root_up * self.settings.drift_ppm)
            / PPM
    }

    /// What the keeper's bid and ask make of an atom. Each is rounded outwards, to 2⁻³² of a
    /// millionth of the oracle's last digit.
    fn posted_sides(&self) -> Option<(Exact, Exact)> {
        let posted = self.posted?;
        let atom = Exact::power(10, posted.exponent - i32::from(self.decimals));
        let step = self.fair() / self.reading.price / PPM / (1u64 << 32);
        let down = |amount: Exact| (amount / &step).floor() * &step;
        let up = |amount: Exact| exact(0) - down(exact(0) - amount);
        Some((down(&atom * posted.bid), up(atom * posted.ask)))
    }

    pub fn bid(&self) -> Exact {
        match self.posted_sides() {
            Some((bid, _)) if bid < self.fair() => bid,
            Some(_) => self.fair(),
            None => self.fair() * (exact(1) - self.spread()),
        }
    }

    pub fn ask(&self) -> Exact {
        match self.posted_sides() {
            Some((_, ask)) if ask > self.fair() => ask,
            Some(_) => self.fair(),
            None => self.fair() * (exact(1) + self.spread()),
        }
    }
}

impl Pool {
    /// The part of an input that the fee leaves.
    pub fn kept(&self) -> Exact {
        exact(PPM - self.fee_ppm) / PPM
    }

    /// `TV`.
    pub fn value(&self) -> Exact {
        let worth = |total: Exact, token: &Token| total + token.fair() * token.reserve;
        self.tokens.iter().fold(exact(0), worth)
    }

    pub fn share_worth(&self) -> Exact {
        self.value() / self.supply
    }

    /// The constant-product curve through the target, at a signed distance from it. It has no value
    /// where the virtual reserve is used up.
    fn bend(&self, token: &Token, distance: Exact) -> Option<Exact> {
        let width = exact(token.target) * self.depth;
        let virtual_reserve = &width + &distance;
        (virtual_reserve > exact(0)).then(|| width * distance / virtual_reserve)
    }

    /// `φ − T`.
    fn phi(&self, token: &Token, reserve: &Exact) -> Option<Exact> {
        let distance = reserve - token.target;
        if distance >= exact(0) {
            return Some(distance);
        }
        self.bend(token, distance)
    }

    /// `ψ − T`.
    fn psi(&self, token: &Token, reserve: &Exact) -> Exact {
        let distance = reserve - token.target;
        if distance <= exact(0) || !self.input_slippage {
            return distance;
        }
        self.bend(token, distance).unwrap()
    }

    /// The one rule, for these signed changes of the reserves and of the supply. It leaves it to the
    /// caller to refuse an empty reserve, which a depth above 1 puts at a finite price.
    pub fn is_paid_for(&self, changes: &[(usize, Exact)], minted: Exact) -> bool {
        let supply = minted + self.supply;
        let mut balance = exact(0);
        for (index, token) in self.tokens.iter().enumerate() {
            let before = exact(token.reserve);
            let change = changes.iter().find(|change| change.0 == index);
            let after =
                change.map_or(before.clone(), |change| &before + &change.1) * self.supply / &supply;
            if after > before {
                let rise = self.psi(token, &after) - self.psi(token, &before);
                balance = balance + rise * token.bid() * self.kept();
            } else if after < before {
                let Some(level) = self.phi(token, &after) else {
                    return false;
                };
                balance = balance - (self.phi(token, &before).unwrap() - level) * token.ask();
            }
        }
        balance >= exact(0)
    }

    /// Whether the rule allows a swap of `input` for `output`.
    pub fn allows_swap(&self, (sell, buy): (usize, usize), input: Exact, output: Exact) -> bool {
        self.is_paid_for(&[(sell, input), (buy, exact(0) - output)], exact(0))
    }
}
