//! Keeps one stored reading for each feed, where several assets or rates have the same one.
//!
//! A swap prices only two assets. Without this, a third could still be traded at a price that the
//! pool had already seen replaced.

use crate::bytes::same_bytes;
use crate::constants::MAX_ASSETS;
use crate::state::{Asset, Pool};

// The values of `Pool::feed_sharing`, beside zero.
const DISTINCT: u8 = 1;
const SHARED_PRICES: u8 = 2;
const SHARED_RATES: u8 = 3;

impl Pool {
    /// Passes the readings that a swap has stored on to whatever else has the same feeds.
    #[inline(always)]
    pub(crate) fn share_readings(&mut self, sell: usize, buy: usize) {
        if self.feed_sharing != DISTINCT {
            self.pass_on(sell, buy);
        }
    }

    #[cold]
    #[inline(never)]
    fn pass_on(&mut self, sell: usize, buy: usize) {
        if self.feed_sharing != SHARED_PRICES {
            self.pass_on_rates(sell, buy);
        }
        for index in 0..self.assets().len() {
            if index != sell && index != buy {
                self.catch_up(index, sell);
                self.catch_up(index, buy);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn pass_on_rates(&mut self, sell: usize, buy: usize) {
        if self.feed_sharing == 0 {
            self.note_shared_feeds();
        }
        let slots = self.rate_slots.map(usize::from);
        for slot in slots.into_iter().filter(|&slot| slot != 0) {
            // A traded asset with no rate gives entry 0, whose feed is never a rate's.
            for traded in [sell, buy] {
                self.catch_up(slot, slots[traded]);
            }
        }
    }

    /// Gives one entry of `assets` another's reading, if that is a newer one of the same feed.
    #[inline(always)]
    fn catch_up(&mut self, entry: usize, source: usize) {
        let (own, other) = (
            &self.assets[entry % MAX_ASSETS],
            &self.assets[source % MAX_ASSETS],
        );
        let reading = other.reading;
        if reading.publish_time > own.reading.publish_time && same_feed(own, other) {
            self.assets[entry % MAX_ASSETS].reading = reading;
        }
    }

    /// Works out `feed_sharing`, so that most pools never look again.
    #[inline(never)]
    pub(crate) fn note_shared_feeds(&mut self) {
        self.feed_sharing = DISTINCT;
        for second in 1..self.assets().len() {
            for first in 0..second {
                let rates = self.rate(first).zip(self.rate(second));
                if rates.is_some_and(|(one, other)| same_feed(one, other)) {
                    self.feed_sharing = SHARED_RATES;
                    return;
                }
                if same_feed(&self.assets[first], &self.assets[second]) {
                    self.feed_sharing = SHARED_PRICES;
                }
            }
        }
    }
}

#[inline(always)]
fn same_feed(one: &Asset, other: &Asset) -> bool {
    same_bytes(&one.feed_id, &other.feed_id)
}
