//! What moves the market, and how the feeds learn of it.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::{bail, ensure, Result};
use uamm_localnet::{DemoToken, Feed, Localnet, Market, Price, Replay, DEMO_TOKENS, SOL};

use crate::options::Options;

/// One second in this many is a jump, which is as wide as this many ordinary seconds.
const JUMP: u32 = 100;

pub enum Source {
    /// The feeds stand or move by themselves, and the market follows them.
    Feeds,
    /// The market walks at random, and the feeds follow it.
    MadeUp,
    /// The same, but SOL moves as in a file, from this second of it.
    File(Replay, u64),
}

impl Source {
    pub fn new(options: &Options) -> Result<Self> {
        let path = match (&options.replay, options.skip) {
            (None, _) => return Ok(Self::Feeds),
            (Some(None), None) => return Ok(Self::MadeUp),
            (Some(None), Some(_)) => bail!("--skip needs a file; name one after --replay"),
            (Some(Some(path)), _) => path,
        };
        let (replay, skip) = (
            Replay::open(path, &options.file_flags)?,
            options.skip.unwrap_or(0),
        );
        for warning in replay.warnings() {
            eprintln!("warning: {warning}");
        }
        ensure!(
            skip < replay.seconds(),
            "{} ends at second {}, so --skip must be less than that",
            path.display(),
            replay.seconds()
        );
        Ok(Self::File(replay, skip))
    }

    /// The demo's tokens, at their first prices.
    pub fn tokens(&self) -> [DemoToken; 3] {
        DEMO_TOKENS.map(|mut token| {
            match self {
                Self::File(replay, skip) if token == SOL => token.price = replay.price(*skip),
                _ => {}
            }
            token
        })
    }
}

pub struct Prices {
    pub market: Market,
    source: Source,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    started: Option<Instant>,
    /// The seconds that have been played.
    played: u64,
    /// The price that the market last took from each feed.
    followed: BTreeMap<Feed, Price>,
}

impl Prices {
    pub fn start(source: Source) -> Result<Self> {
        let tokens = source.tokens();
        let followed = tokens.map(|token| (token.feed, token.at(token.price)));
        let state = State {
            followed: followed.into(),
            ..State::default()
        };
        Ok(Self {
            market: Market::start(&tokens)?,
            source,
            state: Mutex::new(state),
        })
    }

    /// Moves the market and the feed at once, and they go on from there.
    pub fn publish(&self, net: &Localnet, token: &DemoToken, price: f64) -> Result<()> {
        let mut state = self.lock();
        net.set_price(&token.feed, token.at(price))?;
        state.followed.insert(token.feed, token.at(price));
        Ok(self.market.set_price(token, price)?)
    }

    /// Moves the market alone.
    pub fn move_market(&self, token: &DemoToken, price: f64) -> Result<()> {
        let _no_tick = self.lock();
        Ok(self.market.set_price(token, price)?)
    }

    /// Catches up with the time. It should be called several times a second.
    pub fn tick(&self, net: &Localnet) -> Result<()> {
        let mut state = self.lock();
        if let Source::Feeds = self.source {
            return self.follow_feeds(net, &mut state);
        }
        let now = state.started.get_or_insert_with(Instant::now).elapsed();
        let (from, to) = (state.played, now.as_secs());
        if from == to {
            return Ok(());
        }
        state.played = to;
        for token in self.market.tokens() {
            let price = match &self.source {
                Source::File(replay, skip) if token.mint == SOL.mint => {
                    if (skip + from..skip + to).contains(&replay.seconds()) {
                        eprintln!("The price file has ended, and its last price stands.");
                    }
                    token.price / replay.price(skip + from) * replay.price(skip + to)
                }
                _ if rand::random_ratio(1, JUMP) => token.at(token.price).after(JUMP).value(),
                _ => token.at(token.price).after(1).value(),
            };
            self.market.set_price(&token, price)?;
            net.set_market_price(&token.feed, token.at(price))?;
        }
        Ok(())
    }

    fn follow_feeds(&self, net: &Localnet, state: &mut State) -> Result<()> {
        for token in self.market.tokens() {
            if let Some(price) = net.price(&token.feed) {
                if state.followed.insert(token.feed, price) != Some(price) {
                    self.market.set_price(&token, price.value())?;
                }
            }
        }
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
