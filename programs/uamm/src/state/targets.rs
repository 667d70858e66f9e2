//! The targets: the basket scaled to the supply, and then raised as the pool earns.

use uamm_math::{is_past_margin, Atoms, Level, Rise, Shares};

use crate::constants::MAX_ASSETS;
use crate::state::{Asset, Basket, Pool, StoredScale};
use crate::Checked;

/// One amount for each asset, and then zeros.
pub(crate) type Amounts = [u64; MAX_ASSETS];

/// The targets of a rise.
#[inline(always)]
pub(crate) fn amounts_of(risen: &Rise) -> Amounts {
    let [a, b, c, d, e, f, g, h] = risen.targets;
    [a.0, b.0, c.0, d.0, e.0, f.0, g.0, h.0]
}

impl Pool {
    /// What the supply would own of an asset, had the basket only been held. Gain is measured
    /// against this, and it is the asset's target until the targets rise.
    pub fn basket_target(&self, asset: &Asset) -> Checked<u64> {
        asset.target_of(asset.basket, self.basket_shares, self.supply)
    }

    /// Each asset's target at a supply and a scale.
    #[inline(never)]
    pub(crate) fn targets_at(&self, supply: u64, scale: StoredScale) -> Checked<Amounts> {
        let mut targets = [0; MAX_ASSETS];
        for (target, asset) in targets.iter_mut().zip(self.assets()) {
            *target = match scale.get() {
                None => asset.target_of(asset.basket, self.basket_shares, supply)?,
                Some(scale) => {
                    let target =
                        uamm_math::scaled_target(Atoms(asset.basket), Shares(supply), scale);
                    target.map_err(|error| asset.refusal(error))?.0
                }
            };
        }
        Ok(targets)
    }

    /// The rise that is called for, given the reserve and the target of the asset at each index.
    #[inline(always)]
    pub(crate) fn rise(&self, level: impl Fn(usize) -> (u64, u64), supply: u64) -> Option<Rise> {
        if self.options.fixed_targets != 0 {
            return None;
        }
        let mut levels = [Level::default(); MAX_ASSETS];
        for (index, asset) in self.assets().iter().enumerate() {
            let (reserve, target) = level(index);
            levels[index] = Level {
                reserve: Atoms(reserve),
                target: Atoms(target),
                basket: Atoms(asset.basket),
            };
        }
        uamm_math::rise(&levels[..self.assets().len()], Shares(supply))
    }

    /// Raises the targets, if every reserve is past its margin.
    #[inline(always)]
    pub(crate) fn raise_targets(&mut self) {
        let is_past = |asset: &Asset| is_past_margin(Atoms(asset.reserve), Atoms(asset.target));
        // `rise` decides. This spares most swaps the call.
        if self.options.fixed_targets == 0 && self.assets().iter().all(is_past) {
            self.record_rise();
        }
    }

    #[cold]
    #[inline(never)]
    fn record_rise(&mut self) {
        let recorded = |index: usize| (self.assets[index].reserve, self.assets[index].target);
        if let Some(risen) = &self.rise(recorded, self.supply) {
            self.set_targets(risen.scale.into(), &amounts_of(risen));
        }
    }

    #[inline(always)]
    pub(crate) fn set_targets(&mut self, scale: StoredScale, targets: &Amounts) {
        self.target_scale = scale;
        let [a, b, c, d, e, f, g, h] = &mut self.assets;
        // A loop would cost four times as much.
        [
            a.target, b.target, c.target, d.target, e.target, f.target, g.target, h.target,
        ] = *targets;
    }

    /// Makes a basket the targets, in place of any that had risen.
    pub(crate) fn set_basket(&mut self, basket: &Basket) -> Checked<()> {
        self.basket_shares = basket.shares;
        for (asset, &amount) in self.assets.iter_mut().zip(&basket.amounts) {
            asset.basket = amount;
        }
        let unrisen = StoredScale::default();
        self.set_targets(unrisen, &self.targets_at(self.supply, unrisen)?);
        Ok(())
    }
}
