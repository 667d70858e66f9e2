//! Control of the feeds.

use uamm_fixtures::{Feed, Price};

use crate::chain::Locked;
use crate::publishers::Publisher;
use crate::{Error, Localnet, Result};

impl Locked<'_> {
    /// Publishes a price. With no age it is the newest, and its feed runs.
    fn publish(&mut self, feed: &Feed, price: Price, age: Option<u32>) -> Result<()> {
        let price = price.checked().map_err(Error::invalid)?;
        let last = self.state.feeds.by_account.remove(&feed.account);
        // A pool keeps the price that it last used unless it is offered a later one.
        if age.is_none() && last.is_some_and(|last| last.published_at == self.now()) {
            self.set_time(self.now() + 1)?;
        }
        let publish_time = self.now() - i64::from(age.unwrap_or(0));
        let mut publisher = Publisher::new(*feed, price, age.is_none());
        publisher.publish(self.svm, publish_time)?;
        self.state.feeds.by_account.insert(feed.account, publisher);
        Ok(())
    }
}

impl Localnet {
    /// Publishes a price, and keeps it fresh from then on. Where the feed has already published in
    /// this second, the clock moves on by one, so that every pool takes the price as newer.
    pub fn set_price(&self, feed: &Feed, price: Price) -> Result<()> {
        self.lock(|chain| chain.publish(feed, price, None))
    }

    /// Publishes a price that is already `age` seconds old, and stops its feed. A pool that has used
    /// a newer price keeps that one, so to make its price stale, stop the feed and advance the time.
    pub fn set_price_aged(&self, feed: &Feed, price: Price, age: u32) -> Result<()> {
        self.lock(|chain| chain.publish(feed, price, Some(age)))
    }

    /// Stops publishing a feed, so that its price grows old.
    pub fn stop_feed(&self, feed: &Feed) {
        self.lock(|chain| {
            if let Some(publisher) = chain.state.feeds.by_account.get_mut(&feed.account) {
                publisher.running = false;
            }
        });
    }

    /// Publishes a feed again, from its last price.
    pub fn resume_feed(&self, feed: &Feed) -> Result<()> {
        self.lock(
            |chain| match chain.state.feeds.by_account.get(&feed.account) {
                Some(&Publisher { price, .. }) => chain.publish(feed, price, None),
                None => Err(no_price(feed)),
            },
        )
    }

    /// Makes running feeds take a random step every 2 seconds. When this is off, as at first, they
    /// repeat their price every second, so its age is always 0.
    pub fn move_prices(&self, moving: bool) {
        self.lock(|chain| chain.state.feeds.moving = moving);
    }

    /// Tells a feed the market's price. From then until its next [`Localnet::set_price`], it
    /// publishes as Pyth's sponsored feeds do: on a move of 0.5% and after the catalogue's usual gap,
    /// or else each 60 seconds, 2 seconds late.
    pub fn set_market_price(&self, feed: &Feed, price: Price) -> Result<()> {
        let price = price.checked().map_err(Error::invalid)?;
        self.lock(|chain| {
            let now = chain.milliseconds();
            let publisher = chain.state.feeds.by_account.get_mut(&feed.account);
            publisher.ok_or_else(|| no_price(feed))?.see(now, price);
            Ok(())
        })
    }

    /// The price that a feed last published.
    pub fn price(&self, feed: &Feed) -> Option<Price> {
        self.lock(|chain| Some(chain.state.feeds.by_account.get(&feed.account)?.price))
    }
}

fn no_price(feed: &Feed) -> Error {
    Error::Invalid(format!(
        "the feed at {} has no price yet; set one",
        feed.account
    ))
}
