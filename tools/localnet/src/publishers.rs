//! What keeps the price accounts fresh.

use std::collections::BTreeMap;

use anchor_lang::prelude::Pubkey;
use solana_account::Account;
use surfpool_core::surfnet::svm::SurfnetSvm;
use uamm_fixtures::{Feed, Price};

use crate::accounts::{get, rent_exempt, set, unix_time};
use crate::sponsored::Sponsored;
use crate::{Error, Result};

/// The seconds between two moving prices.
const PERIOD: u32 = 2;

#[derive(Default)]
pub struct Publishers {
    pub by_account: BTreeMap<Pubkey, Publisher>,
    pub moving: bool,
}

pub struct Publisher {
    feed: Feed,
    pub price: Price,
    pub running: bool,
    pub published_at: i64,
    /// Set once the feed follows a market.
    sponsored: Option<Sponsored>,
    /// What it last wrote, to tell when someone else has written the account.
    written: Account,
}

impl Publishers {
    pub fn publish_due(&mut self, svm: &mut SurfnetSvm) -> Result<()> {
        self.by_account
            .values_mut()
            .try_for_each(|publisher| publisher.publish_due(svm, self.moving))
    }
}

impl Publisher {
    pub fn new(feed: Feed, price: Price, running: bool) -> Self {
        Self {
            feed,
            price,
            running,
            published_at: 0,
            sponsored: None,
            written: Account::default(),
        }
    }

    /// Takes in the market's price at a Unix time in milliseconds.
    pub fn see(&mut self, time: u64, price: Price) {
        let sponsored = self
            .sponsored
            .get_or_insert_with(|| Sponsored::new(&self.feed, self.price));
        sponsored.see(time, price);
    }

    fn publish_due(&mut self, svm: &mut SurfnetSvm, moving: bool) -> Result<()> {
        let (now, account) = (unix_time(svm), get(svm, &self.feed.account));
        self.running = account
            .as_ref()
            .is_none_or(|account| self.running && *account == self.written);
        let published = account.map(|_| (self.price, self.published_at));
        let period = if moving { PERIOD.into() } else { 1 };
        let due = match &mut self.sponsored {
            Some(sponsored) => sponsored.due(svm.updated_at, published),
            None if published.is_some_and(|(_, at)| (0..period).contains(&(now - at))) => None,
            None if moving => Some((self.price.after(PERIOD), now)),
            None => Some((self.price, now)),
        };
        match due {
            Some((price, publish_time)) if self.running => {
                self.price = price;
                self.publish(svm, publish_time)
            }
            _ => Ok(()),
        }
    }

    pub fn publish(&mut self, svm: &mut SurfnetSvm, publish_time: i64) -> Result<()> {
        let update = self
            .feed
            .update(self.price, publish_time, svm.get_latest_absolute_slot())
            .map_err(Error::validator)?;
        self.written = rent_exempt(svm, update.owner, update.data);
        self.published_at = publish_time;
        set(svm, &self.feed.account, self.written.clone())
    }
}
