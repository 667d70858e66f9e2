//! When a sponsored Pyth feed publishes.

use std::collections::VecDeque;

use uamm_fixtures::{Feed, Price};
use uamm_sdk::known;

/// The most seconds between two prices of a feed that the catalogue lacks.
const PERIOD: u32 = 60;
/// The move that is published at once, as a part of the last price.
const DEVIATION: f64 = 0.005;
/// The milliseconds that a price takes to land.
const LAG: u64 = 2_000;

/// A feed's late view of the market. Times are Unix times in milliseconds.
pub struct Sponsored {
    /// The most seconds between two prices.
    period: u32,
    seen: Price,
    on_the_way: VecDeque<(u64, Price)>,
}

impl Sponsored {
    pub fn new(feed: &Feed, price: Price) -> Self {
        Self {
            period: known::feed(&feed.id).map_or(PERIOD, |feed| feed.usual_gap),
            seen: price,
            on_the_way: VecDeque::new(),
        }
    }

    pub fn see(&mut self, time: u64, price: Price) {
        // Later ones are from before the clock was set back, and one of the same time is replaced.
        self.on_the_way.retain(|&(earlier, _)| earlier < time);
        self.on_the_way.push_back((time, price));
    }

    /// The price that lands now and its publish time in seconds, given the last that landed.
    pub fn due(&mut self, now: u64, published: Option<(Price, i64)>) -> Option<(Price, i64)> {
        let then = now.saturating_sub(LAG);
        while let Some((_, price)) = self.on_the_way.pop_front_if(|(time, _)| *time <= then) {
            self.seen = price;
        }
        let publish_time = (then / 1_000) as i64;
        let is_due = published.is_none_or(|(last, at)| {
            let has_moved = (self.seen.value() / last.value() - 1.0).abs() >= DEVIATION;
            let is_set_back = (now / 1_000) < at.unsigned_abs();
            publish_time - at >= i64::from(self.period)
                || (has_moved && publish_time > at)
                || is_set_back
        });
        is_due.then_some((self.seen, publish_time))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each landing's second, price and publish time, for a market that starts at 100 at second 10.
    fn landings(feed: Feed, moves: &[(u64, f64)], until: u64) -> Vec<(u64, f64, i64)> {
        let mut last = (Price::new(100.0), 10);
        let (mut feed, mut landed) = (Sponsored::new(&feed, last.0), Vec::new());
        for now in 10..=until {
            for (_, price) in moves.iter().filter(|(at, _)| *at == now) {
                feed.see(now * 1_000, Price::new(*price));
            }
            if let Some(due) = feed.due(now * 1_000, Some(last)) {
                landed.push((now, due.0.value(), due.1));
                last = due;
            }
        }
        landed
    }

    #[test]
    fn a_small_move_waits_for_the_minute() {
        let expected = [(72, 100.4, 70), (132, 100.4, 130)];
        assert_eq!(landings(Feed::unique(), &[(20, 100.4)], 140), expected);
    }

    #[test]
    fn a_known_feed_keeps_its_own_pace() {
        let expected = [(17, 100.0, 15), (22, 100.4, 20), (27, 100.4, 25)];
        assert_eq!(
            landings(uamm_fixtures::SOL.feed, &[(20, 100.4)], 30),
            expected
        );
    }

    #[test]
    fn a_move_of_half_a_percent_from_the_last_price_lands_two_seconds_late() {
        let moves = [(20, 99.7), (30, 99.4), (31, 99.3), (32, 101.0)];
        let expected = [(32, 99.4, 30), (34, 101.0, 32), (94, 101.0, 92)];
        assert_eq!(landings(Feed::unique(), &moves, 100), expected);
    }

    #[test]
    fn a_clock_that_is_set_back_gets_a_price_at_once() {
        let price = Price::new(100.0);
        let mut feed = Sponsored::new(&Feed::unique(), price);
        assert_eq!(feed.due(50_000, Some((price, 1_000))), Some((price, 48)));
    }
}
