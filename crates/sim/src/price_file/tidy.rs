//! Puts rows in order, one for each time, and notes what is missing or suspect.

use super::rows::Rows;
use super::{Problem, Warning};

/// A price that changes by more than this factor in one row is more likely a slip than a market.
const JUMP: f64 = 5.0;

pub fn tidy(rows: &mut Rows) -> Result<(), Problem> {
    sort(rows);
    if let Some(repeats) = drop_repeats(rows) {
        if let Some(cell) = rows.exponent_time.take() {
            return Err(Problem::RoundedTimes(cell));
        }
        rows.warnings.push(repeats);
    }
    if rows.times.len() < 2 {
        return Err(Problem::TooFewRows(rows.times.len()));
    }
    rows.warnings.extend(suspects(&rows.times, &rows.prices));
    rows.times.shrink_to_fit();
    rows.prices.shrink_to_fit();
    Ok(())
}

/// The gaps and jumps in rows that are in order.
pub fn suspects(times: &[i64], prices: &[f64]) -> impl Iterator<Item = Warning> {
    gaps(times).into_iter().chain(jump(times, prices))
}

fn sort(rows: &mut Rows) {
    if rows.times.first() > rows.times.last() {
        rows.times.reverse();
        rows.prices.reverse();
    }
    if !rows.times.is_sorted() {
        let mut pairs: Vec<_> = rows.times.drain(..).zip(rows.prices.drain(..)).collect();
        pairs.sort_by_key(|&(time, _)| time);
        for (time, price) in pairs {
            rows.times.push(time);
            rows.prices.push(price);
        }
        rows.warnings.push(Warning::Unsorted);
    }
}

fn drop_repeats(Rows { times, prices, .. }: &mut Rows) -> Option<Warning> {
    let first = times.windows(2).find(|pair| pair[0] == pair[1])?[0];
    let (mut kept, mut differing) = (0, 0);
    for row in 1..times.len() {
        if times[row] == times[kept] {
            differing += u64::from(prices[row] != prices[kept]);
        } else {
            kept += 1;
        }
        (times[kept], prices[kept]) = (times[row], prices[row]);
    }
    let rows = (times.len() - kept - 1) as u64;
    times.truncate(kept + 1);
    prices.truncate(kept + 1);
    Some(Warning::RepeatedTimes {
        rows,
        differing,
        first,
    })
}

/// The median of the seconds between rows, of which there are at least two.
pub fn usual_step(times: &[i64]) -> i64 {
    let mut steps: Vec<i64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let middle = (steps.len() - 1) / 2;
    *steps.select_nth_unstable(middle).1
}

/// Half a step of slack lets months and daylight saving differ in length.
fn gaps(times: &[i64]) -> Option<Warning> {
    let step = usual_step(times);
    let gaps = times
        .windows(2)
        .filter(|pair| 2 * (pair[1] - pair[0]) > 3 * step);
    let longest = gaps.clone().min_by_key(|pair| pair[0] - pair[1])?;
    Some(Warning::Gaps {
        gaps: gaps.count() as u64,
        step,
        longest: (longest[0], longest[1]),
    })
}

fn jump(times: &[i64], prices: &[f64]) -> Option<Warning> {
    let is_jump = |pair: &[f64]| pair[0] > JUMP * pair[1] || pair[1] > JUMP * pair[0];
    let row = prices.windows(2).position(is_jump)?;
    Some(Warning::Jump {
        at: times[row + 1],
        prices: (prices[row], prices[row + 1]),
    })
}
