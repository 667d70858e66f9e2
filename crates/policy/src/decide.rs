//! The decision: what to quote, and whether that is worth a post.

use crate::track::{Motion, Track};
use crate::{Policy, Seen};

/// The most assets that a pool has.
pub const MAX_ASSETS: usize = 8;

/// The program refuses a side that is over half the price away.
const MAX_SPREAD: f64 = 0.4;
/// The variance assumed of a floating price before it has been watched: 1 bp a second.
const FIRST_VARIANCE: f64 = 1e-8;
/// A quote that is only too wide stands for at least this many seconds.
const LEAST_STAND: f64 = 1.0;
/// No post is worth a smaller change in a side, as a fraction of the price.
const LEAST_CHANGE: f64 = 1e-5;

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

    fn starting(now: f64, assets: &[Seen]) -> Self {
        let mut memory = Self {
            assets: assets.len(),
            ..Self::default()
        };
        for (track, seen) in memory.tracks.iter_mut().zip(assets) {
            let variance = if seen.pegged { 0.0 } else { FIRST_VARIANCE };
            *track = Track::new(now - 1.0, seen.price, variance);
        }
        memory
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

/// Decides what to post at `now`, in seconds from any fixed moment, for a guard whose posts live
/// for `life` seconds.
///
/// Call it whenever a price changes, and at least once a second. `assets` has the pool's assets in
/// the same order each time, and those after the first [`MAX_ASSETS`] are ignored. A price that is
/// not finite and above zero changes nothing and posts nothing.
#[must_use]
pub fn decide(policy: &Policy, life: u16, memory: &Memory, now: f64, assets: &[Seen]) -> Decision {
    let heartbeat = policy.heartbeat.min(f64::from(life) / 2.0);
    weigh(policy, memory, now, assets, |age, is_too_wide| {
        !(0.0..heartbeat).contains(&age) || is_too_wide && age >= LEAST_STAND
    })
}

/// As [`decide`], but it makes only a post that cannot wait: there is none, or a side is too narrow.
///
/// Sources report a jump one after another. A heartbeat or a narrower quote that went out at the
/// first report would be wrong at once, and would delay the post that the jump calls for. So a
/// keeper calls this when a price changes, and [`decide`] on a timer, at least once a second.
#[must_use]
pub fn decide_on_move(policy: &Policy, memory: &Memory, now: f64, assets: &[Seen]) -> Decision {
    weigh(policy, memory, now, assets, |_, _| false)
}

/// `is_renewed` judges a live post that loses no money, by its age and whether it is too wide.
fn weigh(
    policy: &Policy,
    memory: &Memory,
    now: f64,
    assets: &[Seen],
    is_renewed: impl Fn(f64, bool) -> bool,
) -> Decision {
    let assets = &assets[..assets.len().min(MAX_ASSETS)];
    let mut memory = *memory;
    if !now.is_finite() || !assets.iter().all(Seen::is_usable) {
        return Decision { memory, post: None };
    }
    if memory.assets != assets.len() {
        memory = Memory::starting(now, assets);
    }
    let mut post = Post {
        quotes: [Quote::default(); MAX_ASSETS],
        assets: assets.len(),
        overrun: 0.0,
    };
    let (mut is_too_narrow, mut is_too_wide) = (false, false);
    for (index, seen) in assets.iter().enumerate() {
        let motion = memory.tracks[index].observe(policy.half_life, now, seen.price);
        let wanted = quote(policy, seen, motion);
        post.quotes[index] = wanted;
        let Some((_, live)) = &memory.live else {
            continue;
        };
        let live = live.quotes[index];
        // How far each live side is inside the wanted one. Below zero, it is too wide.
        let (bid, ask) = (1.0 - wanted.bid / live.bid, wanted.ask / live.ask - 1.0);
        let spread = spread(policy, motion).max(LEAST_CHANGE);
        is_too_narrow |= bid.max(ask) > spread / 2.0;
        is_too_wide |= -bid.min(ask) > spread * policy.slack;
        let passed = (live.bid - seen.price).max(seen.price - live.ask);
        post.overrun = post.overrun.max(passed / seen.price);
    }
    let live = memory.live.as_ref();
    let due = is_too_narrow || live.is_none_or(|(at, _)| is_renewed(now - at, is_too_wide));
    if due {
        memory.live = Some((now, post));
    }
    Decision {
        memory,
        post: due.then_some(post),
    }
}

/// A floating token's spread to each side, before momentum.
fn spread(policy: &Policy, motion: Motion) -> f64 {
    let part = |ppm: u32| f64::from(ppm) * 1e-6;
    (part(policy.added_spread_ppm) + policy.sigmas * motion.deviation)
        .max(part(policy.least_spread_ppm))
}

fn quote(policy: &Policy, seen: &Seen, motion: Motion) -> Quote {
    let spread = match seen.pegged {
        true => policy.sigmas * motion.deviation,
        false => spread(policy, motion),
    };
    let side = |towards: f64| {
        (spread + policy.momentum * towards.max(0.0) + seen.doubt / seen.price).min(MAX_SPREAD)
    };
    Quote {
        bid: seen.price * (1.0 - side(-motion.rise)),
        ask: seen.price * (1.0 + side(motion.rise)),
    }
}
