//! The two pools, both priced by `uamm-math`.
//!
//! Constant product is the UAMM curve of a pool that takes its own reserves as its targets and
//! their ratio as its fair price: `x` in and `y` out then gives `y·d/(x + d)` for an input `d`.

use uamm_math::Error::{InputSaturated, InsufficientLiquidity, Overflow};
use uamm_math::{manager_fee, swap_exact_in, swap_exact_out, Asset, Atoms, Price, Terms, PPM};

use crate::arbitrage::{Shape, Side};
use crate::oracle::Oracle;
use crate::{Error, Settings};

/// A swap that a pool would make. `sell` and `buy` are the trader's, as indices of assets.
#[derive(Clone, Copy)]
pub struct Swap {
    pub sell: usize,
    pub buy: usize,
    pub input: Atoms,
    pub output: Atoms,
}

impl Swap {
    /// The input's and the output's worth at the market, in dollars.
    pub fn worth(&self, oracle: &Oracle) -> (f64, f64) {
        (
            self.input.0 as f64 * oracle.values[self.sell],
            self.output.0 as f64 * oracle.values[self.buy],
        )
    }
}

pub struct Pool {
    terms: Terms,
    manager_share_ppm: u32,
    pub shape: Shape,
    pub reserves: Vec<Atoms>,
    /// `None` in the constant-product pool.
    targets: Option<Vec<Atoms>>,
}

impl Pool {
    pub fn uamm(settings: &Settings, basket: &[Atoms]) -> Result<Self, Error> {
        Ok(Self {
            terms: Terms::new(settings.fee_ppm, settings.depth, settings.input_slippage)?,
            manager_share_ppm: settings.manager_share_ppm,
            shape: Shape {
                fee: f64::from(settings.fee_ppm) / f64::from(PPM),
                depth: settings.depth.into(),
                input_slippage: settings.input_slippage,
            },
            reserves: basket.to_vec(),
            targets: Some(basket.to_vec()),
        })
    }

    pub fn constant_product(fee_ppm: u32, basket: &[Atoms]) -> Result<Self, Error> {
        let settings = Settings {
            fee_ppm,
            manager_share_ppm: 0,
            depth: 1,
            input_slippage: false,
            ..Settings::default()
        };
        Ok(Self {
            targets: None,
            ..Self::uamm(&settings, basket)?
        })
    }

    /// An asset in floats, or `None` while the pool refuses its price.
    pub fn side(&self, index: usize, oracle: &Oracle) -> Option<Side> {
        let reserve = self.reserves[index].0 as f64;
        let (target, bid, ask) = match &self.targets {
            Some(targets) => {
                let quote = oracle.quotes[index].as_ref()?;
                (targets[index].0 as f64, quote.bid, quote.ask)
            }
            None => (reserve, reserve.recip(), reserve.recip()),
        };
        let market = oracle.values[index];
        Some(Side {
            reserve,
            target,
            bid,
            ask,
            market,
        })
    }

    /// An asset as it is priced in a swap for `other`.
    fn asset(&self, index: usize, other: usize, oracle: &Oracle) -> Result<Option<Asset>, Error> {
        let reserve = self.reserves[index];
        let Some(targets) = &self.targets else {
            let price = self.reserves[other].0.try_into().map_err(|_| Overflow)?;
            let (target, price) = (reserve, Price::exact(price, 0, 0)?);
            return Ok(Some(Asset {
                reserve,
                target,
                price,
            }));
        };
        Ok(oracle.quotes[index].map(|quote| Asset {
            reserve,
            target: targets[index],
            price: quote.price,
        }))
    }

    /// The swap of this input, or `None` where the pool refuses it.
    pub fn exact_in(
        &self,
        sell: usize,
        buy: usize,
        input: Atoms,
        oracle: &Oracle,
    ) -> Result<Option<Swap>, Error> {
        self.quote(sell, buy, oracle, |sold, bought| {
            Ok((input, swap_exact_in(self.terms, sold, bought, input)?))
        })
    }

    /// The swap for this output, or `None` where the pool refuses it.
    pub fn exact_out(
        &self,
        sell: usize,
        buy: usize,
        output: Atoms,
        oracle: &Oracle,
    ) -> Result<Option<Swap>, Error> {
        self.quote(sell, buy, oracle, |sold, bought| {
            Ok((swap_exact_out(self.terms, sold, bought, output)?, output))
        })
    }

    fn quote(
        &self,
        sell: usize,
        buy: usize,
        oracle: &Oracle,
        amounts: impl Fn(&Asset, &Asset) -> uamm_math::Result<(Atoms, Atoms)>,
    ) -> Result<Option<Swap>, Error> {
        let sold = self.asset(sell, buy, oracle)?;
        let Some((sold, bought)) = sold.zip(self.asset(buy, sell, oracle)?) else {
            return Ok(None);
        };
        match amounts(&sold, &bought) {
            Ok((_, Atoms(0))) | Err(InsufficientLiquidity | InputSaturated) => Ok(None),
            Ok((input, output)) => Ok(Some(Swap {
                sell,
                buy,
                input,
                output,
            })),
            Err(error) => Err(error.into()),
        }
    }

    /// Makes a swap that this pool has just quoted, and gives the manager's part of its input.
    pub fn apply(&mut self, swap: &Swap) -> Result<Atoms, Error> {
        let managers = manager_fee(self.terms, self.manager_share_ppm, swap.input)?;
        self.reserves[swap.sell] =
            self.reserves[swap.sell].plus(Atoms(swap.input.0 - managers.0))?;
        self.reserves[swap.buy].0 -= swap.output.0;
        Ok(managers)
    }
}
