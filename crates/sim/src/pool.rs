//! The two pools, both priced by `uamm-math`.
//!
//! Constant product is the UAMM curve of a pool that takes its own reserves as its targets and
//! their ratio as its fair price: `x` in and `y` out then gives `y·d/(x + d)` for an input `d`.

use uamm_math::Error::{InputSaturated, InsufficientLiquidity, Overflow};
use uamm_math::{
    manager_fee, swap_exact_in, swap_exact_out, Asset, Atoms, Price, Terms, MAX_ASSETS, PPM,
};

use crate::oracle::Oracle;
use crate::recorded::Placed;
use crate::sizing::{Shape, Side};
use crate::targets::{Bound, Targets};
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

    fn settle(&self, managers: Atoms, reserves: &mut [Atoms]) -> Result<(), Error> {
        reserves[self.sell] = reserves[self.sell].plus(Atoms(self.input.0 - managers.0))?;
        reserves[self.buy].0 -= self.output.0;
        Ok(())
    }
}

pub struct Pool {
    terms: Terms,
    manager_share_ppm: u32,
    pub shape: Shape,
    pub reserves: Vec<Atoms>,
    /// `None` in the constant-product pool.
    pub targets: Option<Targets>,
}

impl Pool {
    /// The UAMM pool, opened at the oracle's present row.
    pub fn uamm(settings: &Settings, oracle: &Oracle) -> Result<Self, Error> {
        let depth = settings
            .live_guard()
            .map_or(settings.depth, |guard| guard.depth);
        Ok(Self {
            manager_share_ppm: settings.manager_share_ppm,
            targets: Some(Targets::new(settings, oracle)?),
            ..Self::new(settings.fee_ppm, depth, settings.input_slippage, oracle)?
        })
    }

    pub fn constant_product(fee_ppm: u32, oracle: &Oracle) -> Result<Self, Error> {
        Self::new(fee_ppm, 1, false, oracle)
    }

    fn new(fee_ppm: u32, depth: u8, input_slippage: bool, oracle: &Oracle) -> Result<Self, Error> {
        Ok(Self {
            terms: Terms::new(fee_ppm, depth, input_slippage)?,
            manager_share_ppm: 0,
            shape: Shape {
                fee: f64::from(fee_ppm) / f64::from(PPM),
                depth: depth.into(),
                input_slippage,
            },
            reserves: oracle.basket(),
            targets: None,
        })
    }

    /// An asset's bid and ask before price impact, or `None` while the pool refuses its price.
    fn quotes(&self, index: usize, oracle: &Oracle) -> Option<(f64, f64)> {
        let own = || (self.reserves[index].0 as f64).recip();
        match self.targets {
            Some(_) => oracle.quotes[index],
            None => Some((own(), own())),
        }
    }

    /// More than the pool would pay for an order, found in floats. The UAMM pool's does not depend
    /// on its reserves.
    pub fn most_for(&self, order: &Placed, oracle: &Oracle) -> f64 {
        let quotes = self
            .quotes(order.sell, oracle)
            .zip(self.quotes(order.buy, oracle));
        quotes.map_or(0.0, |((bid, _), (_, ask))| {
            order.input.0 as f64 * (1.0 - self.shape.fee) * bid / ask * (1.0 + 1e-7)
        })
    }

    /// An asset in floats, or `None` while the pool refuses its price.
    pub fn side(&self, index: usize, oracle: &Oracle) -> Option<Side> {
        let reserve = self.reserves[index].0 as f64;
        let (target, floor, ceiling) = match &self.targets {
            Some(targets) => {
                let [target, floor] =
                    [&targets.amounts, &targets.floors].map(|it| it[index].0 as f64);
                (target, floor, targets.ceiling(index))
            }
            None => (reserve, 0.0, None),
        };
        let (bid, ask) = self.quotes(index, oracle)?;
        let market = oracle.values[index];
        Some(Side {
            reserve,
            target,
            floor,
            ceiling,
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
        Ok(oracle.price(index)?.map(|price| Asset {
            reserve,
            target: targets.amounts[index],
            price,
        }))
    }

    /// The swap of this input, or `None` where the curve refuses it.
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

    /// The swap for this output, or `None` where the curve refuses it.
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

    /// The floor or the ceiling that refuses a swap which the curve has just quoted.
    pub fn bound_against(&self, swap: &Swap) -> Result<Option<Bound>, Error> {
        let Some(targets) = &self.targets else {
            return Ok(None);
        };
        let mut after = [Atoms(0); MAX_ASSETS];
        let after = &mut after[..self.reserves.len()];
        after.copy_from_slice(&self.reserves);
        swap.settle(self.managers_part(swap)?, after)?;
        Ok(targets.bound_against([swap.sell, swap.buy], &self.reserves, after))
    }

    fn managers_part(&self, swap: &Swap) -> Result<Atoms, Error> {
        Ok(manager_fee(self.terms, self.manager_share_ppm, swap.input)?)
    }

    /// Makes a swap that this pool has just quoted, and gives the manager's part of its input.
    pub fn apply(&mut self, swap: &Swap) -> Result<Atoms, Error> {
        let managers = self.managers_part(swap)?;
        swap.settle(managers, &mut self.reserves)?;
        if let Some(targets) = &mut self.targets {
            targets.follow(&self.reserves);
        }
        Ok(managers)
    }
}
