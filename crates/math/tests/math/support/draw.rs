//! Seeded random numbers, tokens, pools and actions.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use uamm_math::{
    GuardPrice, OraclePrice, PriceSettings, MAX_ASSETS, MAX_CONFIDENCE_MULTIPLE_PPM, MAX_DECIMALS,
    MAX_DEPTH, MAX_DRIFT_PPM, MAX_EXPONENT, MAX_FEE_PPM, MAX_MANAGER_SHARE_PPM, MIN_EXPONENT,
};

use super::pool::{Action, Pool, Token};

pub struct Draw(ChaCha8Rng);

/// Runs `cases` cases, each with its number as its seed. `UAMM_MATH_CASES` replaces the count:
/// lower for mutation testing, and higher for a long search.
pub fn for_cases(cases: u64, mut case: impl FnMut(&mut Draw)) {
    let cases = std::env::var("UAMM_MATH_CASES").map_or(cases, |count| count.parse().unwrap());
    (0..cases).for_each(|seed| case(&mut Draw(ChaCha8Rng::seed_from_u64(seed))));
}

impl Draw {
    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        self.0.random_range(least..=most)
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.0.random_ratio(1, odds)
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.0).unwrap()
    }

    /// Any `u64`: every length is as likely, and so are the edges of words and of round numbers.
    pub fn number(&mut self) -> u64 {
        let nudge = self.between(0, 4) as i64 - 2;
        match self.between(0, 9) {
            0 => 0u64.wrapping_add_signed(nudge),
            1 => (1u64 << self.between(0, 63)).wrapping_add_signed(nudge),
            2 => 10u64
                .pow(self.between(0, 19) as u32)
                .wrapping_add_signed(nudge / 2),
            3 => self.0.random(),
            _ => self.0.random::<u64>() >> self.between(0, 63),
        }
    }

    /// A setting from `least` to `most`, often at either bound.
    fn setting(&mut self, least: u32, most: u32) -> u32 {
        let inside = self.0.random_range(least..=most);
        self.one_of(&[least, least, most, inside, inside])
    }

    /// From a billionth of `whole` up to all of it.
    pub fn part_of(&mut self, whole: u64) -> u64 {
        let halvings = self.one_of(&[0, 0, 0, 1, 2, 4, 10, 20, 30]);
        self.between(0, whole >> halvings)
    }

    /// An amount that has to do with `scale`: a part of it, nearly all of it, or a multiple.
    pub fn near(&mut self, scale: u64) -> u64 {
        match self.between(0, 7) {
            0 => self.number(),
            1 => scale.saturating_sub(self.between(0, 2)),
            2 => scale - self.part_of(scale),
            3 => self.part_of(scale).saturating_mul(1 << self.between(1, 30)),
            _ => self.part_of(scale),
        }
    }

    /// A price from 10⁻¹⁰ to 10⁶ with 1 to 18 digits, and now and then any that is accepted.
    fn reading(&mut self) -> (i64, i32) {
        if self.one_in(20) {
            let exponent = self.0.random_range(MIN_EXPONENT..=MAX_EXPONENT);
            let exponent = self.one_of(&[MIN_EXPONENT, MAX_EXPONENT, exponent]);
            return (self.number().clamp(1, i64::MAX as u64) as i64, exponent);
        }
        let digits = self.0.random_range(0..18);
        let least = 10i64.pow(digits as u32);
        if self.one_in(5) {
            return (least, self.one_of(&[-10, 0, 6]) - digits);
        }
        (
            self.0.random_range(least..10 * least),
            self.0.random_range(-10..6) - digits,
        )
    }

    /// A token with any decimals, price and spread. The spread can be too wide.
    pub fn unchecked_token(&mut self) -> Token {
        let (price, exponent) = self.reading();
        let confidence = self.part_of(price as u64) / self.one_of(&[1, 20, 1_000]);
        let settings = PriceSettings {
            confidence_multiple_ppm: self.setting(0, MAX_CONFIDENCE_MULTIPLE_PPM),
            drift_ppm: self.setting(0, MAX_DRIFT_PPM),
            ..PriceSettings::NO_SPREAD
        };
        let oldest = self.one_of(&[70, 70, 3_600, u32::MAX]);
        Token {
            decimals: self.setting(0, MAX_DECIMALS.into()) as u8,
            reading: OraclePrice {
                price,
                confidence,
                exponent,
            },
            age: i64::from(self.setting(0, oldest)) - self.one_of(&[0, 0, 0, 5]),
            settings,
            ..Token::new(0, 0, price, exponent)
        }
    }

    /// A quote from a third to 1.7 times the price, or close to it, with any exponent near enough.
    pub fn quote(&mut self, reading: OraclePrice) -> GuardPrice {
        let shift = self.0.random_range(-18..=18);
        let shift = self.one_of(&[0, 1, -1, shift / 2, shift]);
        let price = reading.price as f64 / 10f64.powi(shift);
        let width = self.one_of(&[0.0, 1e-4, 1e-2, 0.7]);
        let mut side = || (price * (1.0 + self.0.random_range(-width..=width))) as u64;
        let (a, b) = (side(), side());
        GuardPrice {
            bid: a.min(b),
            ask: a.max(b),
            exponent: reading.exponent + shift,
        }
    }

    /// One in three has a keeper's quote.
    fn token(&mut self) -> Token {
        let guarded = self.one_in(3);
        (0..100)
            .map(|_| {
                let token = self.unchecked_token();
                let posted = guarded.then(|| self.quote(token.reading));
                Token { posted, ..token }
            })
            .find(|token| token.price().is_ok())
            .unwrap()
    }

    /// 2 to 8 of `token`, on any terms.
    fn pool_of(&mut self, supply: u64, mut token: impl FnMut(&mut Self) -> Token) -> Pool {
        let count = self.setting(2, MAX_ASSETS as u32);
        let tokens: Vec<Token> = (0..count).map(|_| token(self)).collect();
        Pool {
            fee_ppm: self.setting(0, MAX_FEE_PPM),
            depth: self.setting(1, MAX_DEPTH.into()) as u8,
            input_slippage: self.one_in(2),
            ..Pool::new(&tokens, supply)
        }
    }

    /// A pool whose tokens have nothing to do with each other. No reserve or target is zero.
    pub fn extreme_pool(&mut self) -> Pool {
        let supply = self.number().max(1);
        self.pool_of(supply, |draw| {
            let target = draw.number().max(1);
            let other = draw.near(target).max(1);
            let (reserve, target) = draw.one_of(&[(other, target), (target, other)]);
            Token {
                reserve,
                target,
                basket: target,
                ..draw.token()
            }
        })
    }

    /// A pool as people make them: targets of about the same worth, each of 10⁶ to 10¹⁷ atoms, and
    /// reserves from 30% to 200% of them.
    pub fn usual_pool(&mut self) -> Pool {
        let worth = 10f64.powf(self.0.random_range(2.0..9.0));
        self.pool_of((worth * 1e6) as u64, |draw| loop {
            let token = draw.token();
            let atom = token.reading.price as f64
                * 10f64.powi(token.reading.exponent - i32::from(token.decimals));
            let target = (worth * draw.0.random_range(0.3..3.0) / atom) as u64;
            if (1_000_000..10u64.pow(17)).contains(&target) {
                let reserve = draw.between(target * 3 / 10, target * 2);
                let reserve = draw.one_of(&[reserve, reserve, reserve, target]);
                break Token {
                    reserve,
                    target,
                    basket: target,
                    ..token
                };
            }
        })
    }

    /// An extreme pool, a usual one, or a usual one that fills the 64 bits, where the last bit of a
    /// product is an atom.
    pub fn any_pool(&mut self) -> Pool {
        if self.one_in(2) {
            return self.extreme_pool();
        }
        let mut pool = self.usual_pool();
        if self.one_in(2) {
            let largest = pool
                .tokens
                .iter()
                .map(|t| t.reserve.max(t.target))
                .max()
                .unwrap();
            let factor = u64::MAX / self.between(1, 3) / largest;
            pool.scale_tokens(factor);
            pool.supply = pool
                .supply
                .saturating_mul(factor)
                .min(self.between(1 << 61, 1 << 63));
            pool.basket_shares = pool.supply;
        }
        pool
    }

    pub fn manager_share(&mut self) -> u32 {
        self.setting(0, MAX_MANAGER_SHARE_PPM)
    }

    /// The indexes of two different tokens.
    pub fn pair(&mut self, pool: &Pool) -> (usize, usize) {
        let count = pool.tokens.len();
        let sell = self.0.random_range(0..count);
        (sell, (sell + self.0.random_range(1..count)) % count)
    }

    pub fn swap_exact_in(&mut self, pool: &Pool) -> Action {
        let (sell, buy) = self.pair(pool);
        Action::SwapExactIn {
            sell,
            buy,
            amount: self.near(pool.tokens[sell].reserve),
        }
    }

    pub fn swap_exact_out(&mut self, pool: &Pool) -> Action {
        let (sell, buy) = self.pair(pool);
        Action::SwapExactOut {
            sell,
            buy,
            amount: self.near(pool.tokens[buy].reserve),
        }
    }

    /// One token, some tokens, or nearly the pool's own mix.
    pub fn add_liquidity(&mut self, pool: &Pool) -> Action {
        let (index, _) = self.pair(pool);
        let (kind, divisor) = (self.between(0, 3), self.between(1, 1_000));
        let amount = |(position, token): (usize, &Token)| {
            let amount = match kind {
                0 => token.reserve / divisor,
                1 if position != index => 0,
                2 if self.one_in(2) => 0,
                _ => self.near(token.reserve),
            };
            // A reserve that overflows ends the case early, so it should be rare.
            if self.one_in(20) {
                amount
            } else {
                amount.min(u64::MAX - token.reserve)
            }
        };
        Action::AddLiquidity {
            amounts: pool.tokens.iter().enumerate().map(amount).collect(),
        }
    }

    /// Any action of a user who holds `held` shares.
    pub fn action(&mut self, pool: &Pool, held: u64) -> Action {
        let shares = self.near(held).min(held);
        match self.between(0, 5) {
            0 => self.swap_exact_in(pool),
            1 => self.swap_exact_out(pool),
            2 => self.add_liquidity(pool),
            3 => Action::AddProportional {
                shares: self.near(pool.supply),
            },
            4 => Action::RemoveLiquidity { shares },
            _ => Action::RemoveOne {
                shares,
                buy: self.pair(pool).0,
            },
        }
    }
}
