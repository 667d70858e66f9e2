//! A pool as plain numbers, which the library prices and moves as the program would.

use uamm_math::{
    Asset, Atoms, GuardPrice, OraclePrice, Price, PriceSettings, Result, Shares, Terms,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    pub reserve: u64,
    pub target: u64,
    /// The target at the pool's `basket_shares`.
    pub basket: u64,
    pub decimals: u8,
    pub reading: OraclePrice,
    pub age: i64,
    pub settings: PriceSettings,
    /// A keeper's live quote, which takes the place of the spread.
    pub posted: Option<GuardPrice>,
}

impl Token {
    /// A token with no decimals and no spread, at `price · 10^exponent`.
    pub fn new(reserve: u64, target: u64, price: i64, exponent: i32) -> Self {
        let reading = OraclePrice {
            price,
            confidence: 0,
            exponent,
        };
        let settings = PriceSettings::NO_SPREAD;
        Self {
            reserve,
            target,
            basket: target,
            decimals: 0,
            reading,
            age: 0,
            settings,
            posted: None,
        }
    }

    pub fn price(&self) -> Result<Price> {
        let Self {
            reading,
            decimals,
            age,
            settings,
            ..
        } = *self;
        match self.posted {
            Some(posted) => Price::guarded(reading, decimals, age, &settings, posted),
            None => Price::new(reading, decimals, age, &settings),
        }
    }

    pub fn asset(&self) -> Asset {
        let (reserve, target) = (Atoms(self.reserve), Atoms(self.target));
        Asset {
            reserve,
            target,
            price: self.price().unwrap(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pool {
    pub tokens: Vec<Token>,
    pub supply: u64,
    pub basket_shares: u64,
    pub fee_ppm: u32,
    pub manager_share_ppm: u32,
    pub depth: u8,
    pub input_slippage: bool,
}

/// What a user can do. A token is given by its index.
#[derive(Clone, Debug)]
pub enum Action {
    SwapExactIn {
        sell: usize,
        buy: usize,
        amount: u64,
    },
    SwapExactOut {
        sell: usize,
        buy: usize,
        amount: u64,
    },
    AddLiquidity {
        amounts: Vec<u64>,
    },
    AddProportional {
        shares: u64,
    },
    RemoveLiquidity {
        shares: u64,
    },
    RemoveOne {
        shares: u64,
        buy: usize,
    },
}

/// What an action moved.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Receipt {
    pub paid: [u64; 8],
    pub received: [u64; 8],
    pub manager_fees: [u64; 8],
    pub minted: u64,
    pub burnt: u64,
}

impl Pool {
    /// The paper's pool: no fee, a depth of 1 and no input slippage.
    pub fn new(tokens: &[Token], supply: u64) -> Self {
        Self {
            tokens: tokens.to_vec(),
            supply,
            basket_shares: supply,
            fee_ppm: 0,
            manager_share_ppm: 0,
            depth: 1,
            input_slippage: false,
        }
    }

    /// The same pool on the paper's terms, and with no spread.
    pub fn plain(mut self) -> Self {
        for token in &mut self.tokens {
            (token.settings, token.posted) = (PriceSettings::NO_SPREAD, None);
        }
        Self {
            basket_shares: self.basket_shares,
            ..Self::new(&self.tokens, self.supply)
        }
    }

    /// Multiplies every reserve and target.
    pub fn scale_tokens(&mut self, factor: u64) {
        for token in &mut self.tokens {
            token.reserve *= factor;
            token.target *= factor;
            token.basket *= factor;
        }
    }

    pub fn terms(&self) -> Terms {
        Terms::new(self.fee_ppm, self.depth, self.input_slippage).unwrap()
    }

    pub fn assets(&self) -> Vec<Asset> {
        self.tokens.iter().map(Token::asset).collect()
    }

    /// A deposit of `amount` of one token.
    pub fn only(&self, index: usize, amount: u64) -> Vec<u64> {
        let mut amounts = vec![0; self.tokens.len()];
        amounts[index] = amount;
        amounts
    }

    /// Prices an action, and changes nothing.
    pub fn quote(&self, action: &Action) -> Result<Receipt> {
        let (terms, assets, supply) = (self.terms(), self.assets(), Shares(self.supply));
        let mut receipt = Receipt::default();
        match *action {
            Action::SwapExactIn { sell, buy, amount } => {
                let out =
                    uamm_math::swap_exact_in(terms, &assets[sell], &assets[buy], Atoms(amount));
                (receipt.paid[sell], receipt.received[buy]) = (amount, out?.0);
            }
            Action::SwapExactOut { sell, buy, amount } => {
                let due =
                    uamm_math::swap_exact_out(terms, &assets[sell], &assets[buy], Atoms(amount));
                (receipt.paid[sell], receipt.received[buy]) = (due?.0, amount);
            }
            Action::AddLiquidity { ref amounts } => {
                let atoms: Vec<Atoms> = amounts.iter().copied().map(Atoms).collect();
                receipt.minted = uamm_math::add_liquidity(terms, &assets, supply, &atoms)?.0;
                receipt.paid[..amounts.len()].copy_from_slice(amounts);
            }
            Action::AddProportional { shares } => {
                receipt.minted = shares;
                for (paid, asset) in receipt.paid.iter_mut().zip(&assets) {
                    *paid = uamm_math::add_proportional(asset.reserve, supply, Shares(shares))?.0;
                }
            }
            Action::RemoveLiquidity { shares } => {
                receipt.burnt = shares;
                for (out, asset) in receipt.received.iter_mut().zip(&assets) {
                    *out = uamm_math::remove_liquidity(asset.reserve, supply, Shares(shares))?.0;
                }
            }
            Action::RemoveOne { shares, buy } => {
                let out = uamm_math::remove_one(terms, &assets, supply, Shares(shares), buy);
                (receipt.burnt, receipt.received[buy]) = (shares, out?.0);
            }
        }
        if let Action::SwapExactIn { sell, .. } | Action::SwapExactOut { sell, .. } = *action {
            let input = Atoms(receipt.paid[sell]);
            receipt.manager_fees[sell] =
                uamm_math::manager_fee(terms, self.manager_share_ppm, input)?.0;
        }
        Ok(receipt)
    }

    /// Carries an action out. A refused one changes nothing.
    pub fn apply(&mut self, action: &Action) -> Result<Receipt> {
        let receipt = self.quote(action)?;
        let supply = Shares(self.supply - receipt.burnt).plus(Shares(receipt.minted))?;
        let mut tokens = self.tokens.clone();
        for (index, token) in tokens.iter_mut().enumerate() {
            let kept = Atoms(receipt.paid[index] - receipt.manager_fees[index]);
            token.reserve = Atoms(token.reserve - receipt.received[index]).plus(kept)?.0;
            token.target =
                uamm_math::target(Atoms(token.basket), Shares(self.basket_shares), supply)?.0;
        }
        (self.tokens, self.supply) = (tokens, supply.0);
        Ok(receipt)
    }

    pub fn swap(&mut self, sell: usize, buy: usize, amount: u64) -> Result<u64> {
        Ok(self
            .apply(&Action::SwapExactIn { sell, buy, amount })?
            .received[buy])
    }

    pub fn add(&mut self, amounts: &[u64]) -> u64 {
        let amounts = amounts.to_vec();
        self.apply(&Action::AddLiquidity { amounts })
            .unwrap()
            .minted
    }

    pub fn add_proportional(&mut self, shares: u64) -> Vec<u64> {
        self.apply(&Action::AddProportional { shares })
            .unwrap()
            .paid[..self.tokens.len()]
            .to_vec()
    }

    pub fn remove(&mut self, shares: u64) -> Vec<u64> {
        let receipt = self.apply(&Action::RemoveLiquidity { shares }).unwrap();
        receipt.received[..self.tokens.len()].to_vec()
    }
}
