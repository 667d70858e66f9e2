//! One reserve's curve: flat on one side of the target, constant-product on the other.
//!
//! The curve sees a virtual reserve, `(depth − 1)·T + R`, and a virtual target, `W = depth·T`.
//! Moving the virtual reserve between `a` and `b` on the bent side is worth `W²·|a − b|/(a·b)`
//! fair atoms. That is the difference of the potential `φ` (or `ψ`), in a form that subtracts only
//! exact integers, so a small trade against a large reserve loses no precision.

use crate::scaled::Scaled;
use crate::wide::{self, Round, Round::Down, Round::Up};
use crate::{Asset, Terms, MAX_DEPTH};

/// An exact-out input may be up to 2²⁶ times the virtual reserve. Beyond that nearly all of it is
/// lost to input slippage, and the last bit of a price moves it by more than the rounding bound.
const SATURATION_BITS: i64 = 26;

/// Below 2⁵⁷ atoms, a virtual reserve fits one word at any depth.
const NARROW_BITS: u32 = 57;
const _: () = assert!(MAX_DEPTH as u64 <= 1 << (64 - NARROW_BITS));

/// A reserve and its target, in atoms or in any common multiple of them.
#[derive(Clone, Copy)]
pub(crate) struct Curve {
    pub reserve: u128,
    target: u128,
    terms: Terms,
    /// Multiples of atoms are seldom narrow, so they are spared the code that looks for it.
    in_atoms: bool,
}

impl Curve {
    #[inline(always)]
    pub fn new(terms: Terms, asset: &Asset) -> Self {
        Self {
            reserve: asset.reserve.0.into(),
            target: asset.target.0.into(),
            terms,
            in_atoms: true,
        }
    }

    /// The curve is homogeneous, so amounts per share can be compared without dividing: each side
    /// is multiplied by the other's supply.
    #[inline(always)]
    pub fn times(terms: Terms, asset: &Asset, factor: u64) -> Self {
        let reserve = wide::mul(asset.reserve.0, factor);
        Self {
            reserve,
            target: wide::mul(asset.target.0, factor),
            terms,
            in_atoms: false,
        }
    }

    /// The virtual reserve where the real one is at `level`.
    #[inline(always)]
    fn virtual_at(&self, level: u128, round: Round) -> Scaled {
        let extra = u64::from(self.terms.depth).wrapping_sub(1);
        if extra == 0 {
            return Scaled::from_wide(level, round);
        }
        if self.in_atoms && (level | self.target) >> NARROW_BITS == 0 {
            let added = (self.target as u64).wrapping_mul(extra);
            return Scaled::new(added.wrapping_add(level as u64));
        }
        self.deepened(level, extra, round)
    }

    #[inline(never)]
    fn deepened(self, level: u128, extra: u64, round: Round) -> Scaled {
        Scaled::from_wide(self.target, round)
            .mul(Scaled::new(extra), round)
            .add(Scaled::from_wide(level, round), round)
    }

    /// `W²`.
    #[inline(always)]
    fn constant_product(&self, round: Round) -> Scaled {
        let width = self.virtual_at(self.target, round);
        width.mul(width, round)
    }

    /// The fair atoms that a move from the reserve to `end` is worth, where it bends from `knee`.
    #[inline(always)]
    fn bent_move(&self, knee: u128, end: u128, round: Round) -> Scaled {
        let against = round.opposite();
        let ends = self
            .virtual_at(knee, against)
            .mul(self.virtual_at(end, against), against);
        let distance = Scaled::from_wide(knee.abs_diff(end), round);
        let bent = self.constant_product(round).mul_div(distance, ends, round);
        bent.add(Scaled::from_wide(self.reserve.abs_diff(knee), round), round)
    }

    /// `φ(R) − φ(end)`, rounded up: the fair atoms that lowering the reserve to `end` costs.
    /// `end` is above zero and at most the reserve.
    #[inline(always)]
    pub fn cost(&self, end: u128) -> Scaled {
        if end >= self.target {
            return Scaled::from_wide(self.reserve.wrapping_sub(end), Up);
        }
        self.bent_move(self.reserve.min(self.target), end, Up)
    }

    /// `ψ(end) − ψ(R)`, rounded down: the fair atoms that raising the reserve to `end` earns.
    #[inline(always)]
    pub fn credit(&self, end: u128) -> Scaled {
        if !self.terms.input_slippage || end <= self.target {
            return Scaled::from_wide(end.wrapping_sub(self.reserve), Down);
        }
        self.bent_credit(end)
    }

    #[inline(never)]
    fn bent_credit(self, end: u128) -> Scaled {
        self.bent_move(self.reserve.max(self.target), end, Down)
    }

    /// The inverse of [`Curve::cost`], rounded down: how far `fair` atoms lower the reserve.
    /// With a depth above 1 that can be further than there is to go.
    #[inline(always)]
    pub fn output(&self, fair: Scaled) -> Scaled {
        if self.reserve <= self.target {
            return self.bent_output(self.reserve, fair);
        }
        let flat = Scaled::from_wide(self.reserve - self.target, Down);
        if fair <= flat {
            return fair;
        }
        self.bent_output(self.target, fair.saturating_sub(flat, Down))
            .add(flat, Down)
    }

    /// `V²·Δ/(W² + V·Δ)`, from the virtual reserve `V` at the knee.
    #[inline(always)]
    fn bent_output(&self, knee: u128, fair: Scaled) -> Scaled {
        let start = self.virtual_at(knee, Down);
        let pull = start.mul(fair, Down);
        start.mul_div(pull, self.constant_product(Up).add(pull, Up), Down)
    }

    /// The inverse of [`Curve::credit`], rounded up: how far the reserve must rise to earn `fair`
    /// atoms. With input slippage the credit has a ceiling, and near or past it this is `None`.
    #[inline(always)]
    pub fn input(&self, fair: Scaled) -> Option<Scaled> {
        if self.terms.input_slippage {
            return self.bent_input(fair);
        }
        Some(fair)
    }

    /// The flat part, and then `V²·Δ/(W² − V·Δ)`.
    #[inline(never)]
    fn bent_input(self, fair: Scaled) -> Option<Scaled> {
        let flat = Scaled::from_wide(self.target.saturating_sub(self.reserve), Down);
        if fair <= flat {
            return Some(fair);
        }
        let start = self.virtual_at(self.reserve.max(self.target), Up);
        let push = start.mul(fair.saturating_sub(flat, Up), Up);
        let product = self.constant_product(Down);
        let room = product.saturating_sub(push, Down);
        if room.is_zero() || room.times_two_to(SATURATION_BITS) < product {
            return None;
        }
        Some(start.mul_div(push, room, Up).add(flat, Up))
    }

    /// `dφ/dR` inverted, rounded down: the atoms that the next fair atom buys.
    pub fn output_slope(&self) -> Scaled {
        if self.reserve >= self.target {
            return Scaled::ONE;
        }
        let start = self.virtual_at(self.reserve, Down);
        start.mul_div(start, self.constant_product(Up), Down)
    }

    /// `dψ/dR`, rounded down: the fair atoms that the next atom earns.
    pub fn credit_slope(&self) -> Scaled {
        if !self.terms.input_slippage || self.reserve <= self.target {
            return Scaled::ONE;
        }
        let start = self.virtual_at(self.reserve, Up);
        self.constant_product(Down).div(start.mul(start, Up), Down)
    }
}
