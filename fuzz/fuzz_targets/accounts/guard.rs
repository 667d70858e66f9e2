//! `post_guard` and changes of settings, as steps before a plan.

use anchor_lang::prelude::Pubkey;
use arbitrary::Arbitrary;
use uamm::external::Reading;
use uamm::state::{Change, GuardQuote, Pool};

use crate::code;

const KEEPER: Pubkey = Pubkey::new_from_array([7; 32]);

/// The settings that `Change` sets, each a little past its bounds.
#[derive(Arbitrary, Debug)]
pub struct Options {
    depth: u8,
    life: u8,
    fixed_targets: bool,
    /// An asset, and its ceiling above 100% in steps of 100 ppm.
    ceiling: Option<(u8, u16)>,
}

impl Options {
    /// Changes a pool, unless it refuses.
    pub fn apply(&self, pool: &mut Pool) {
        let guard = Change::Guard {
            depth: self.depth % 102,
            life: (self.life % 62).into(),
        };
        let ceiling = self.ceiling.map(|(asset, over)| Change::Ceiling {
            asset: asset % 3,
            ppm: 999_900 + 100 * u32::from(over),
        });
        let mut changes = vec![guard, Change::FixedTargets(self.fixed_targets)];
        changes.extend(ceiling);
        if let Ok(changed) = code(pool.with_changes(&changes)) {
            assert_eq!(
                changed.with_changes(&changed.changes()).ok().as_ref(),
                Some(&changed)
            );
            *pool = *changed;
        }
    }
}

/// A post whose sides lie around the oracle's prices, on either side of them.
#[derive(Arbitrary, Debug)]
pub struct Post {
    sequence: u8,
    /// The seconds until it expires.
    life: i8,
    /// The bid's distance from the price, and the ask's from the bid, in parts of 2¹⁵.
    sides: [(i16, u16); 2],
    /// How many more decimals than the price each side has.
    decimals: u8,
}

impl Post {
    /// Posts it, unless the pool refuses. A keeper changes nothing but its own post.
    pub fn apply(&self, pool: &mut Pool, now: i64, readings: &[Reading]) {
        let quote = |(index, reading): (usize, &Reading)| {
            let ((shift, width), decimals) = (self.sides[index % 2], self.decimals % 12);
            let price = i128::from(reading.price) * 10_i128.pow(decimals.into());
            let bid = price + ((price * i128::from(shift)) >> 15);
            GuardQuote {
                bid: bid as u64,
                ask: (bid + ((price * i128::from(width)) >> 15)) as u64,
                exponent: reading.exponent - i32::from(decimals),
            }
        };
        pool.set_keeper(KEEPER);
        let (mut posted, expires) = (*pool, now.wrapping_add((self.life % 64).into()));
        let quotes = readings.iter().enumerate().map(quote);
        if code(posted.post_guard(&KEEPER, self.sequence.into(), expires, quotes)).is_ok() {
            let mut forgotten = posted;
            forgotten.set_keeper(KEEPER);
            assert_eq!(forgotten, *pool);
            *pool = posted;
        }
    }
}
