//! The true time, by which Pyth dates its prices, and the cluster's clock, which strays from it.

use super::count;
use super::episode::Episode;

const HOUR: i64 = 3_600;
const WEEK: i64 = 7 * 24 * HOUR;

impl Episode {
    pub fn true_time(&self) -> i64 {
        self.world.now() + self.clock_lag
    }

    /// Lets both times pass, or one alone: neither ever steps back.
    pub fn tick(&mut self) {
        let lag = self.clock_lag;
        // No price is taken while the clock is far out, so that must not last.
        let is_far_out = !(-5..2 * HOUR - 20).contains(&lag);
        if lag != 0 && self.dice.one_in(if is_far_out { 2 } else { 20 }) {
            self.world.wait(lag.max(0));
            self.clock_lag = 0;
        }
        match self.dice.below(200) {
            0..=3 => {
                self.clock_lag += self.dice.pick(&[4, 90, 1_800, 2 * HOUR, 2 * HOUR + 1]);
                count(&mut self.tally.between, "clock slow");
            }
            4 | 5 => {
                let ahead = self.dice.pick(&[2, 5, 100]);
                self.world.wait(ahead);
                self.clock_lag -= ahead;
                count(&mut self.tally.between, "clock fast");
            }
            6 | 7 => self.world.wait(self.dice.pick(&[HOUR, WEEK, WEEK + 30])),
            _ => self.world.wait(self.dice.pick(&[0, 1, 1, 2, 5])),
        }
    }
}
