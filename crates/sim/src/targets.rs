//! The UAMM pool's targets and ceilings, which follow the program's rules.

use uamm_math::{
    is_past_ceiling, is_past_margin, opening_shares, scaled_target, target_scale, Asset, Atoms,
    Price, Shares, PPM,
};

use crate::oracle::Oracle;
use crate::{Error, Settings};

pub struct Targets {
    /// The targets in force.
    pub amounts: Vec<Atoms>,
    basket: Vec<Atoms>,
    /// It never changes, and only the rounding of a risen target depends on it.
    supply: Shares,
    is_fixed: bool,
    ceilings_ppm: Vec<u32>,
}

impl Targets {
    /// The targets of a pool that opens at the oracle's present row.
    pub fn new(settings: &Settings, oracle: &Oracle) -> Result<Self, Error> {
        let basket = oracle.basket();
        let opened = basket.iter().enumerate().map(|(index, &amount)| {
            let (reading, decimals) = (oracle.reading(index), oracle.tokens[index].decimals);
            Ok(Asset {
                reserve: amount,
                target: amount,
                price: Price::exact(reading.price, reading.exponent, decimals)?,
            })
        });
        let mut ceilings_ppm = settings.ceiling_ppm.clone();
        ceilings_ppm.resize(basket.len(), 0);
        Ok(Self {
            supply: opening_shares(&opened.collect::<Result<Vec<_>, Error>>()?)?,
            amounts: basket.clone(),
            basket,
            is_fixed: settings.fixed_targets,
            ceilings_ppm,
        })
    }

    /// The targets after a rise, where these reserves call for one.
    fn risen(&self, reserves: &[Atoms]) -> Option<Vec<Atoms>> {
        let mut levels = reserves.iter().zip(&self.amounts);
        if self.is_fixed || !levels.all(|(&reserve, &target)| is_past_margin(reserve, target)) {
            return None;
        }
        let baskets = self.basket.iter().copied();
        let held: Vec<_> = reserves.iter().copied().zip(baskets.clone()).collect();
        let scale = target_scale(&held, self.supply)?;
        let targets = baskets.map(|basket| scaled_target(basket, self.supply, scale).ok());
        targets.collect()
    }

    /// Raises the targets, if a swap that left these reserves calls for it.
    pub fn follow(&mut self, reserves: &[Atoms]) {
        if let Some(risen) = self.risen(reserves) {
            self.amounts = risen;
        }
    }

    /// The most that a reserve may hold, in atoms, where it has a ceiling.
    pub fn ceiling(&self, index: usize) -> Option<f64> {
        let ppm = self.ceilings_ppm[index];
        (ppm != 0).then(|| self.amounts[index].0 as f64 * f64::from(ppm) / f64::from(PPM))
    }

    /// Whether a swap may raise the reserve of `sell` and leave these reserves.
    pub fn allow(&self, sell: usize, reserves: &[Atoms]) -> bool {
        let risen = self.risen(reserves);
        let target = risen.as_ref().unwrap_or(&self.amounts)[sell];
        !is_past_ceiling(reserves[sell], target, self.ceilings_ppm[sell])
    }
}
