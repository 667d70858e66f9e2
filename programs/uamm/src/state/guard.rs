//! The keeper's latest post, and when it prices trades.

use anchor_lang::prelude::*;
use uamm_math::{GuardPrice, Terms, MAX_EXPONENT, MIN_EXPONENT};

use crate::bytes::same_key;
use crate::state::{Asset, Pool};
use crate::{Checked, Detail, UammError};

/// A keeper's prices for one asset: a whole token is worth from `bid` to `ask`, times `10^exponent`.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct GuardQuote {
    /// The most that the pool should pay, above zero.
    pub bid: u64,
    /// The least that it should charge, at least `bid`.
    pub ask: u64,
    /// The power of ten that scales both, from -30 to 12.
    pub exponent: i32,
}

impl Asset {
    /// This asset's part of the latest post, which need not be live.
    #[inline(always)]
    pub fn guard_price(&self) -> GuardPrice {
        GuardPrice {
            bid: self.guard_bid,
            ask: self.guard_ask,
            exponent: self.guard_exponent.into(),
        }
    }

    #[inline(always)]
    fn check_quote(&self, GuardQuote { bid, ask, exponent }: GuardQuote) -> Checked<()> {
        if bid == 0 || bid > ask {
            return Err(UammError::InvalidQuote.limit(self.symbol, bid, ask));
        }
        if !(MIN_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            let found = Detail::Found(exponent.into());
            return Err(UammError::PriceExponentOutOfRange.of(self.symbol, found));
        }
        Ok(())
    }
}

impl Pool {
    /// The last second of the post that is live at the cluster's time `now`, if one is.
    #[inline(always)]
    pub fn guarded_until(&self, now: i64) -> Option<i64> {
        let (life, expires) = (self.options.guard_life, self.guard_expires);
        let live = life != 0
            && self.guard_sequence != 0
            && now <= expires
            && expires.abs_diff(now) <= life.into();
        live.then_some(expires)
    }

    /// Whether the latest post is dated so far ahead that it is not live yet.
    #[inline(always)]
    pub(crate) fn has_early_post(&self, now: i64) -> bool {
        let expires = self.guard_expires;
        expires > now && expires.abs_diff(now) > self.options.guard_life.into()
    }

    /// Ends the latest post. One that is dated too far ahead would be stale by the time it was live.
    #[inline(always)]
    pub(crate) fn withdraw_post(&mut self) {
        self.guard_expires = 0;
    }

    /// When a post that is made at the cluster's time `now` expires: no later than the guard's life.
    #[inline(always)]
    pub fn post_expiry(&self, expires: i64, now: i64) -> i64 {
        expires.min(now.wrapping_add(self.options.guard_life.into()))
    }

    /// The fee and the curve at the cluster's time `now`: the guard's depth while a post is live.
    #[inline(always)]
    pub fn terms(&self, now: i64) -> Checked<Terms> {
        let mut settings = self.settings;
        if self.guarded_until(now).is_some() {
            settings.depth = self.options.guard_depth;
        }
        settings.terms()
    }

    /// Names the keeper, and forgets the latest post.
    pub fn set_keeper(&mut self, keeper: Pubkey) {
        (self.keeper, self.guard_sequence, self.guard_expires) = (keeper, 0, 0);
        for asset in &mut self.assets {
            (asset.guard_bid, asset.guard_ask, asset.guard_exponent) = (0, 0, 0);
        }
    }

    /// Carries out `post_guard`. A refusal can leave the post half written, so a caller that goes
    /// on must discard the pool.
    #[inline(always)]
    pub fn post_guard(
        &mut self,
        signer: &Pubkey,
        sequence: u64,
        expires: i64,
        mut quotes: impl ExactSizeIterator<Item = GuardQuote>,
    ) -> Checked<()> {
        // All zeros means no keeper. It is also a weak public key, whose signatures can be forged.
        if !same_key(signer, &self.keeper) || same_key(signer, &Pubkey::new_from_array([0; 32])) {
            return Err(UammError::NotKeeper.with(Detail::Keys {
                found: *signer,
                expected: self.keeper,
            }));
        }
        self.require_open()?;
        self.require_one_each(quotes.len())?;
        if sequence <= self.guard_sequence && !starts_again(self.guard_sequence, sequence) {
            for asset in &self.assets {
                let Some(quote) = quotes.next() else { break };
                asset.check_quote(quote)?;
            }
            return Ok(());
        }
        (self.guard_sequence, self.guard_expires) = (sequence, expires);
        // `zip` would multiply out an index for each, at half as much again.
        for asset in &mut self.assets {
            let Some(quote) = quotes.next() else { break };
            asset.check_quote(quote)?;
            (asset.guard_bid, asset.guard_ask) = (quote.bid, quote.ask);
            asset.guard_exponent = quote.exponent as i8;
        }
        Ok(())
    }
}

/// A sequence in the upper half of its range yields to any in the lower, so that some number is
/// always newer than the stored one.
#[inline(always)]
fn starts_again(stored: u64, sequence: u64) -> bool {
    (stored as i64) < 0 && sequence as i64 > 0
}
