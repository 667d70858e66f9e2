//! The decision: what to quote, and whether that is worth a post.

use crate::track::Track;
use crate::{Policy, Pool, Seen};

/// The most assets that a pool has.
pub const MAX_ASSETS: usize = 8;

/// The program refuses a side that is over half the price away.
const MAX_SPREAD: f64 = 0.4;

/// What the keeper has seen and posted. The default has seen nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Memory {
    tracks: [Track; MAX_ASSETS],
    assets: usize,
    /// The latest post, and its time.
    live: Option<(f64, Post)>,
}

impl Memory {
    /// Forgets the latest post, as when it was lost or withdrawn, so that the next decision posts.
    pub fn forget_post(&mut self) {
        self.live = None;
    }
}

/// A bid and an ask, in dollars for a whole token, with `0 < bid ≤ ask`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quote {
    /// The most that the pool should pay.
    pub bid: f64,
    /// The least that it should take.
    pub ask: f64,
}

/// What to post.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Post {
    quotes: [Quote; MAX_ASSETS],
    assets: usize,
    /// How far the market has passed the previous post's bid or ask, as a fraction of the price.
    /// Zero if it is still between them. Arbitrage can take about `liquidity · overrun² / 8`
    /// until this post lands.
    pub overrun: f64,
}

impl Post {
    /// One quote for each asset, in the order given.
    pub fn quotes(&self) -> &[Quote] {
        &self.quotes[..self.assets]
    }
}

/// What [`decide`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// The memory for the next call. It assumes that `post` is sent.
    pub memory: Memory,
    /// `None` while the previous post is good enough.
    pub post: Option<Post>,
}

/// Decides what to post at `now`, in seconds from any fixed moment.
///
/// Call it whenever a price changes, and at least once a second. `assets` has the pool's assets in
/// the same order each time, and those after the first [`MAX_ASSETS`] are ignored. A price that is
/// not finite and above zero changes nothing and posts nothing.
#[must_use]
pub fn decide(
    policy: &Policy,
    pool: &Pool,
    memory: &Memory,
    now: f64,
    assets: &[Seen],
) -> Decision {
    let assets = &assets[..assets.len().min(MAX_ASSETS)];
    let mut memory = *memory;
    let is_price = |seen: &Seen| seen.price.is_normal() && seen.price > 0.0;
    if !now.is_finite() || !assets.iter().all(is_price) {
        return Decision { memory, post: None };
    }
    if memory.assets != assets.len() {
        memory = Memory::default();
        memory.assets = assets.len();
        for (track, seen) in memory.tracks.iter_mut().zip(assets) {
            *track = Track::new(now - 1.0, seen.price, if seen.pegged { 0.0 } else { 1e-8 });
        }
    }
    let mut post = Post {
        quotes: [Quote::default(); MAX_ASSETS],
        assets: assets.len(),
        overrun: 0.0,
    };
    let heartbeat = policy.heartbeat.min(f64::from(pool.life) / 2.0);
    let mut due = (memory.live).is_none_or(|(at, _)| !(0.0..heartbeat).contains(&(now - at)));
    for (index, seen) in assets.iter().enumerate() {
        let track = memory.tracks[index].observe(policy, now, seen.price);
        let least = f64::from(policy.least_spread_ppm) * 1e-6;
        let moving = policy.sigmas * track.variance.sqrt();
        let spread = (if seen.pegged { moving } else { least + moving }).min(MAX_SPREAD);
        let wanted = Quote {
            bid: seen.price * (1.0 - spread),
            ask: seen.price * (1.0 + spread),
        };
        post.quotes[index] = wanted;
        if let Some((_, live)) = &memory.live {
            let live = live.quotes[index];
            let moved = |wanted: f64, live: f64| (wanted / live - 1.0).abs();
            due |= moved(wanted.bid, live.bid).max(moved(wanted.ask, live.ask))
                > (least + moving) / 2.0;
            let passed = (live.bid - seen.price).max(seen.price - live.ask);
            post.overrun = post.overrun.max(passed / seen.price);
        }
    }
    if due {
        memory.live = Some((now, post));
    }
    Decision {
        memory,
        post: due.then_some(post),
    }
}
