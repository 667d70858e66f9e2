//! Tells the columns of a file with no header from how its rows behave. Where they leave doubt, it
//! gives no answer.

use super::column::{Convention, Reading};
use super::price::Price;
use super::{number, time};

/// The orders that sources give a candle: the places of its open, high, low and close.
const ORDERS: [[usize; 4]; 4] = [[0, 1, 2, 3], [0, 2, 3, 1], [2, 1, 0, 3], [2, 0, 1, 3]];
/// A price seldom moves by this much from row to row, and a size usually does.
const STEADY: f64 = 0.1;

/// What the rows show.
pub struct Guess {
    pub time: usize,
    pub clock: Option<usize>,
    pub price: Price,
    /// The first column of candles whose order is still open, since each would give the same closes.
    pub flat_candles: Option<usize>,
}

/// The time's column, if this is a row of data. Binance's trades begin with an id, and have their
/// time in milliseconds or less just before the words for the buyer's side.
pub fn time_column(row: &[String]) -> Option<usize> {
    let is_word =
        |cell: &String| cell.starts_with(char::is_alphabetic) && !number::is_missing(cell);
    let is_long = |cell: &String| number::parse(cell).is_some_and(|it| it.value() >= 1e12);
    let before_side = (4..=5).find(|&column| {
        row.get(column + 1).is_some_and(is_word)
            && is_long(&row[column])
            && !is_long(&row[0])
            && number::parse(&row[0]).is_some()
    });
    let column = before_side.unwrap_or(0);
    time::parse(&row[column]).map(|_| column)
}

/// The column after the date, if it holds the time of day.
pub fn clock_column(row: &[String], time: usize) -> Option<usize> {
    let has_colon = |cell: &String| cell.contains(':') && time::is_clock(cell);
    row.get(time + 1).is_some_and(has_colon).then_some(time + 1)
}

/// `mark` is the decimal mark, where the user gave it.
pub fn guess(rows: &[&[String]], time: usize, mark: Option<Convention>) -> Option<Guess> {
    let clock = clock_column(rows[0], time);
    let found = |price, flat_candles| {
        Some(Guess {
            time,
            clock,
            price,
            flat_candles,
        })
    };
    if time > 0 && time_column(rows[0]) == Some(time) {
        return found(Price::Plain(1), None);
    }
    // A download that was cut short is reported when its last row is read.
    let is_cut = rows[rows.len() - 1].len() < rows[0].len();
    let rows = &rows[..rows.len() - usize::from(is_cut)];
    let first = clock.unwrap_or(time) + 1;
    let is_figure = |cell: &&String| number::parse(cell).is_some() || number::is_missing(cell);
    let count = |row: &&[String]| row.iter().skip(first).take_while(is_figure).count();
    let mut counts: Vec<usize> = rows.iter().map(count).collect();
    counts.sort_unstable();
    match counts[counts.len() / 2] {
        1 => found(Price::Plain(first), None),
        2 => found(pair(&figures(rows, time, first, mark), first)?, None),
        4.. => {
            let candles = figures(rows, time, first, mark);
            let (close, is_settled) = close(&candles)?;
            // A column that is often zero or negative holds no price.
            let is_filled =
                |row: &&&[String]| row.get(first).is_some_and(|it| number::parse(it).is_some());
            let is_most = 2 * candles.len() >= rows.iter().filter(is_filled).count();
            found(Price::Plain(first + close), (!is_settled).then_some(first))
                .filter(|_| is_most && are_of_one_token(&candles, close))
        }
        _ => None,
    }
}

/// `N` prices or sizes from each row that has them all, oldest first.
pub fn figures<const N: usize>(
    rows: &[&[String]],
    time: usize,
    first: usize,
    mark: Option<Convention>,
) -> Vec<[f64; N]> {
    let mut table: Vec<(_, [Reading<f64>; N])> = (rows.iter())
        .filter_map(|row| {
            let cells = row.get(first..first + N)?.iter();
            let readings: Option<Vec<_>> = cells.map(|cell| number::parse(cell)).collect();
            Some((
                time::parse(row.get(time)?)?.meanings(),
                readings?.try_into().ok()?,
            ))
        })
        .collect();
    // Most steps go the same way in both orders of day and month.
    let is_backwards = |pair: &&[([Option<i64>; 2], _)]| {
        (0..2).any(
            |order| matches!((pair[0].0[order], pair[1].0[order]), (Some(a), Some(b)) if a > b),
        )
    };
    if 2 * table.windows(2).filter(is_backwards).count() >= table.len() {
        table.reverse();
    }
    let shown = table
        .iter()
        .flat_map(|(_, row)| row)
        .find_map(|reading| match reading {
            Reading::Only(shown, _) => Some(*shown),
            _ => None,
        });
    let mark = mark.or(shown).unwrap_or(Convention::First) as usize;
    (table.into_iter())
        .map(|(_, row)| row.map(|it| it.meanings()[mark].unwrap_or(it.value())))
        .filter(|row| row.iter().all(|&figure| figure > 0.0))
        .collect()
}

/// Two figures are a bid and an ask, or a price and a size.
fn pair(rows: &[[f64; 2]], first: usize) -> Option<Price> {
    let steps = rows.len().checked_sub(1).filter(|&steps| steps > 0)? as f64;
    let [left, right] = [0, 1].map(|side| {
        let moves = rows
            .windows(2)
            .map(|it| (it[1][side] / it[0][side]).ln().abs());
        moves.sum::<f64>() / steps
    });
    let is_spread = |bid: usize, ask: usize| {
        rows.iter()
            .all(|row| (1.0..1.05).contains(&(row[ask] / row[bid])))
    };
    // A figure that never moves may be a lot's size.
    let is_price =
        |price: f64, size: f64| 0.0 < price && price < STEADY && size > STEADY.max(5.0 * price);
    // A comma with no quotation marks around it cuts one price in two: `65,123.4`, or `20,5`.
    let is_cut =
        |&[left, right]: &[f64; 2]| left.fract() == 0.0 && (left < 1e3 || right.fract() == 0.0);
    if is_spread(0, 1) || is_spread(1, 0) {
        Some(Price::Middle(first, first + 1))
    } else if is_price(left, right) {
        (!rows.iter().all(is_cut)).then_some(Price::Plain(first))
    } else {
        is_price(right, left).then_some(Price::Plain(first + 1))
    }
}

/// Whether four figures are prices of one token, and not just in a candle's order, as sizes or other
/// tokens' prices can be. A candle is narrow, or else opens where its neighbour closed.
fn are_of_one_token(rows: &[[f64; 4]], close: usize) -> bool {
    let is_narrow = |row: &[f64; 4]| row.iter().all(|a| row.iter().all(|b| *a <= 2.0 * b));
    let meet = |pair: &[[f64; 4]]| {
        let is_near = |place: usize| (pair[1][place] / pair[0][close] - 1.0).abs() < 0.01;
        (0..4).any(|place| place != close && is_near(place))
    };
    let is_candle = |&at: &usize| {
        let around = &rows[at.saturating_sub(1)..rows.len().min(at + 2)];
        is_narrow(&rows[at]) || around.windows(2).any(meet)
    };
    5 * (0..rows.len()).filter(is_candle).count() >= 4 * rows.len()
}

/// The close's place in four figures, and whether the rows rule out the other orders.
pub fn close(rows: &[[f64; 4]]) -> Option<(usize, bool)> {
    let moving: Vec<_> = rows
        .iter()
        .filter(|row| row.iter().any(|&it| it != row[0]))
        .collect();
    // Some sources have a few closes outside their candles.
    let fits = |&[_, high, low, _]: &[usize; 4]| {
        let within = |row: &&&[f64; 4]| row.iter().all(|it| (row[low]..=row[high]).contains(it));
        5 * moving.iter().filter(within).count() >= 4 * moving.len()
    };
    let orders: Vec<_> = ORDERS.into_iter().filter(fits).collect();
    let [open, .., close] = *orders.first()?;
    let agrees = |order: &[usize; 4]| rows.iter().all(|row| row[order[3]] == row[close]);
    // A candle opens near the last close. If the reverse holds, the two have changed places.
    let distance = |from: usize, to: usize| {
        rows.windows(2)
            .map(|it| (it[1][to] - it[0][from]).abs())
            .sum::<f64>()
    };
    let is_swapped = rows.len() > 2 && 4.0 * distance(open, close) < distance(close, open);
    let is_settled = orders.iter().all(|order| order[3] == close);
    (orders.iter().all(agrees) && !is_swapped).then_some((close, is_settled))
}
