//! Records a replay in a bounded number of points.

use crate::oracle::Oracle;
use crate::venue::{Observer, Venue};
use crate::{Market, STARTING_VALUE};

/// A series keeps the extremes of this many runs of rows: about one for two pixels.
const RUNS: usize = 400;

/// A time in Unix seconds, and a value.
pub type Point = (i64, f64);

/// A line with its first and last points and each run's low and high, so no spike is lost.
#[derive(Clone, Default)]
pub struct Series {
    ends: Option<(Point, Point)>,
    runs: Vec<(Point, Point)>,
}

impl Series {
    fn add(&mut self, run: usize, point: Point) {
        self.ends.get_or_insert((point, point)).1 = point;
        match self.runs.get_mut(run) {
            Some((low, _)) if point.1 < low.1 => *low = point,
            Some((_, high)) if point.1 > high.1 => *high = point,
            Some(_) => {}
            None => self.runs.push((point, point)),
        }
    }

    /// Oldest first.
    pub fn points(&self) -> Vec<Point> {
        let pairs = self.runs.iter().chain(&self.ends);
        let mut points: Vec<Point> = pairs.flat_map(|&(a, b)| [a, b]).collect();
        points.sort_by_key(|point| point.0);
        points.dedup_by_key(|point| point.0);
        points
    }
}

/// The series that the report draws. Each pair is the UAMM pool's, then constant product's.
pub struct Recorder<'a> {
    market: &'a Market,
    pub vs_hold: [Series; 2],
    pub arbitrage: [Series; 2],
    pub dollar_share: [Series; 2],
    pub held_dollar_share: Series,
    pub prices: Vec<Series>,
}

impl<'a> Recorder<'a> {
    pub fn new(market: &'a Market) -> Self {
        Self {
            market,
            vs_hold: Default::default(),
            arbitrage: Default::default(),
            dollar_share: Default::default(),
            held_dollar_share: Series::default(),
            prices: vec![Series::default(); market.prices.len()],
        }
    }
}

impl Observer for Recorder<'_> {
    fn row(&mut self, row: usize, oracle: &Oracle, uamm: &Venue, constant_product: &Venue) {
        let run = row / self.market.times.len().div_ceil(RUNS);
        let dollar = self.prices.len();
        for (index, Venue { pool, tally }) in [uamm, constant_product].into_iter().enumerate() {
            let dollars = pool.reserves[dollar].0 as f64 * oracle.values[dollar];
            self.vs_hold[index].add(run, (oracle.time, tally.vs_hold));
            self.arbitrage[index].add(run, (oracle.time, -tally.arbitrage));
            self.dollar_share[index].add(run, (oracle.time, 100.0 * dollars / tally.value));
        }
        let held_dollars = STARTING_VALUE / (dollar + 1) as f64;
        let held = uamm.tally.value - uamm.tally.vs_hold;
        self.held_dollar_share
            .add(run, (oracle.time, 100.0 * held_dollars / held));
        for (series, prices) in self.prices.iter_mut().zip(&self.market.prices) {
            series.add(run, (oracle.time, prices[row]));
        }
    }
}
