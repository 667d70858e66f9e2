//! The UAMM pool's targets, floors and ceilings, by the rules in `uamm-math` that the program uses.

use uamm_math::{
    breaks_ceiling, breaks_floor, floor, opening_shares, rise, Asset, Atoms, Backing, Level, Price,
    Rise, Shares, MAX_ASSETS, PPM,
};

use crate::oracle::Oracle;
use crate::{Error, Settings};

/// What refuses a swap that the curve allows.
#[derive(Clone, Copy)]
pub enum Bound {
    Floor,
    Ceiling,
}

pub struct Targets {
    /// The targets in force.
    pub amounts: Vec<Atoms>,
    /// The least that each reserve may be lowered to.
    pub floors: Vec<Atoms>,
    basket: Vec<Atoms>,
    /// It never changes, and only the rounding of a risen target depends on it.
    supply: Shares,
    is_fixed: bool,
    floors_ppm: Vec<u32>,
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
        let [floors_ppm, ceilings_ppm] =
            [&settings.floor_ppm, &settings.ceiling_ppm].map(|given| {
                Vec::from_iter((0..basket.len()).map(|index| *given.get(index).unwrap_or(&0)))
            });
        let mut targets = Self {
            supply: opening_shares(&opened.collect::<Result<Vec<_>, Error>>()?)?,
            amounts: basket.clone(),
            floors: basket.clone(),
            basket: basket.clone(),
            is_fixed: settings.fixed_targets,
            floors_ppm,
            ceilings_ppm,
        };
        targets.set(&basket);
        Ok(targets)
    }

    fn set(&mut self, targets: &[Atoms]) {
        for (index, &ppm) in self.floors_ppm.iter().enumerate() {
            (self.amounts[index], self.floors[index]) =
                (targets[index], floor(targets[index], ppm));
        }
    }

    /// The rise that these reserves call for.
    fn rise(&self, reserves: &[Atoms]) -> Option<Rise> {
        let mut levels = [Level::default(); MAX_ASSETS];
        for (index, &reserve) in reserves.iter().enumerate() {
            levels[index] = Level {
                reserve,
                target: self.amounts[index],
                basket: self.basket[index],
            };
        }
        rise(&levels[..reserves.len()], self.supply).filter(|_| !self.is_fixed)
    }

    /// Raises the targets, if a swap that left these reserves calls for it.
    pub fn follow(&mut self, reserves: &[Atoms]) {
        if let Some(rise) = self.rise(reserves) {
            self.set(&rise.targets);
        }
    }

    pub fn has_floors(&self) -> bool {
        self.floors_ppm.iter().any(|&ppm| ppm > 0)
    }

    /// The most that a reserve may hold, in atoms, where it has a ceiling.
    pub fn ceiling(&self, index: usize) -> Option<f64> {
        let ppm = self.ceilings_ppm[index];
        (ppm != 0).then(|| self.amounts[index].0 as f64 * f64::from(ppm) / f64::from(PPM))
    }

    /// The bound that refuses a swap of `sell` for `buy`, which takes the reserves from `before` to
    /// `after`.
    pub fn bound_against(
        &self,
        [sell, buy]: [usize; 2],
        before: &[Atoms],
        after: &[Atoms],
    ) -> Option<Bound> {
        let supply = self.supply;
        let backing =
            |index: usize| [before[index], after[index]].map(|reserve| Backing { reserve, supply });
        let [was, is] = backing(buy);
        if breaks_floor(was, is, self.amounts[buy], self.floors_ppm[buy]) {
            return Some(Bound::Floor);
        }
        let ppm = Some(self.ceilings_ppm[sell]).filter(|&ppm| ppm > 0)?;
        let target = (self.rise(after)).map_or(self.amounts[sell], |rise| rise.targets[sell]);
        let [was, is] = backing(sell);
        breaks_ceiling(was, is, target, ppm).then_some(Bound::Ceiling)
    }
}
