//! Price accounts in Pyth's format, and the feeds that keep them fresh.

use std::collections::BTreeMap;

use anchor_lang::prelude::Pubkey;
use anchor_lang::AccountSerialize;
use pyth_solana_receiver_sdk::price_update::{PriceFeedMessage, PriceUpdateV2, VerificationLevel};
use solana_account::Account;
use surfpool_core::surfnet::svm::SurfnetSvm;
use uamm_sdk::program::external::PYTH_RECEIVERS;

use crate::chain::{unix_time, Locked};
use crate::network::{get, rent_exempt, set};
use crate::{Error, Localnet, Result};

/// The owner of the demo's price accounts on mainnet.
const RECEIVER: Pubkey = PYTH_RECEIVERS[1];
/// As in Pyth's feeds of crypto assets.
const EXPONENT: i32 = -8;
/// The prices that this exponent can hold.
const LOWEST: f64 = 1e-8;
const HIGHEST: f64 = 1e10;
/// The seconds between two moving prices.
const PERIOD: i64 = 2;

/// A Pyth feed, and the account to which it is published.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feed {
    /// The feed's id.
    pub id: [u8; 32],
    /// The price account.
    pub account: Pubkey,
}

impl Feed {
    /// A new feed with a new account.
    pub fn unique() -> Self {
        Self {
            id: rand::random(),
            account: Pubkey::new_from_array(rand::random()),
        }
    }
}

/// The price of a whole token in the quote currency. It is published with 8 decimals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Price {
    value: f64,
    confidence: f64,
    volatility: f64,
}

impl Price {
    /// A price from 10⁻⁸ to 10¹⁰, with no uncertainty and SOL's volatility.
    pub const fn new(value: f64) -> Self {
        Self {
            value,
            confidence: 0.0,
            volatility: 0.000_22,
        }
    }

    /// Sets half the width of the confidence interval, in the quote currency.
    pub const fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Sets how far the price moves in one second, as a standard deviation and a part of the price,
    /// while [`Localnet::move_prices`] is on.
    pub const fn volatility(self, volatility: f64) -> Self {
        Self { volatility, ..self }
    }

    fn checked(self) -> Result<Self> {
        let bounds = [
            ("price", self.value, LOWEST, HIGHEST),
            ("confidence", self.confidence, 0.0, HIGHEST),
            ("volatility", self.volatility, 0.0, 0.1),
        ];
        match bounds
            .into_iter()
            .find(|(_, found, least, most)| !(*least..=*most).contains(found))
        {
            Some((name, found, least, most)) => Err(Error::Invalid(format!(
                "a {name} must be from {least} to {most}, not {found}"
            ))),
            None => Ok(self),
        }
    }

    fn step(&mut self) {
        // A uniform step of this width has the volatility as its standard deviation.
        let width = self.volatility * (3.0 * PERIOD as f64).sqrt();
        self.value =
            (self.value * (1.0 + width * rand::random_range(-1.0..1.0))).clamp(LOWEST, HIGHEST);
    }
}

#[derive(Default)]
pub(crate) struct Feeds {
    publishers: BTreeMap<Pubkey, Publisher>,
    moving: bool,
}

struct Publisher {
    feed: Feed,
    price: Price,
    running: bool,
    published_at: i64,
    /// What it last wrote, to tell when someone else has written the account.
    written: Account,
}

impl Feeds {
    pub fn publish_due(&mut self, svm: &mut SurfnetSvm) -> Result<()> {
        let (now, period) = (unix_time(svm), if self.moving { PERIOD } else { 1 });
        for publisher in self.publishers.values_mut() {
            let account = get(svm, &publisher.feed.account);
            publisher.running = account
                .as_ref()
                .is_none_or(|account| publisher.running && *account == publisher.written);
            let due = account.is_none() || !(0..period).contains(&(now - publisher.published_at));
            if publisher.running && due {
                if self.moving {
                    publisher.price.step();
                }
                publisher.publish(svm, now)?;
            }
        }
        Ok(())
    }
}

impl Publisher {
    fn publish(&mut self, svm: &mut SurfnetSvm, publish_time: i64) -> Result<()> {
        let scaled = |value: f64| (value * 10f64.powi(-EXPONENT)).round();
        let (price, conf) = (
            scaled(self.price.value) as i64,
            scaled(self.price.confidence) as u64,
        );
        let update = PriceUpdateV2 {
            write_authority: self.feed.account,
            verification_level: VerificationLevel::Full,
            price_message: PriceFeedMessage {
                feed_id: self.feed.id,
                price,
                conf,
                exponent: EXPONENT,
                publish_time,
                prev_publish_time: publish_time - 1,
                ema_price: price,
                ema_conf: conf,
            },
            posted_slot: svm.get_latest_absolute_slot(),
        };
        let mut data = Vec::new();
        update.try_serialize(&mut data).map_err(Error::validator)?;
        data.resize(PriceUpdateV2::LEN, 0);
        self.written = rent_exempt(svm, RECEIVER, data);
        self.published_at = publish_time;
        set(svm, &self.feed.account, self.written.clone())
    }
}

impl Locked<'_> {
    /// Publishes a price. With no age it is the newest, and its feed runs.
    fn publish(&mut self, feed: &Feed, price: Price, age: Option<u32>) -> Result<()> {
        let price = price.checked()?;
        let last = self.state.feeds.publishers.remove(&feed.account);
        // A pool keeps the price that it last used unless it is offered a later one.
        if age.is_none() && last.is_some_and(|last| last.published_at == self.now()) {
            self.set_time(self.now() + 1)?;
        }
        let publish_time = self.now() - i64::from(age.unwrap_or(0));
        let mut publisher = Publisher {
            feed: *feed,
            price,
            running: age.is_none(),
            published_at: publish_time,
            written: Account::default(),
        };
        publisher.publish(self.svm, publish_time)?;
        self.state.feeds.publishers.insert(feed.account, publisher);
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
            if let Some(publisher) = chain.state.feeds.publishers.get_mut(&feed.account) {
                publisher.running = false;
            }
        });
    }

    /// Publishes a feed again, from its last price.
    pub fn resume_feed(&self, feed: &Feed) -> Result<()> {
        self.lock(
            |chain| match chain.state.feeds.publishers.get(&feed.account) {
                Some(&Publisher { price, .. }) => chain.publish(feed, price, None),
                None => Err(Error::Invalid(format!(
                    "the feed at {} has no price yet; set one",
                    feed.account
                ))),
            },
        )
    }

    /// Makes running feeds take a random step every 2 seconds. When this is off, as at first, they
    /// repeat their price every second, so its age is always 0.
    pub fn move_prices(&self, moving: bool) {
        self.lock(|chain| chain.state.feeds.moving = moving);
    }
}
