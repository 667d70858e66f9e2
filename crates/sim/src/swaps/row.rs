//! What one row of a swap file says.

use std::io::Read;

use super::columns::{Amounts, Columns};
use super::names;
use crate::price_file::column::{Convention, Reading};
use crate::price_file::notice::excerpt;
use crate::price_file::number;
use crate::price_file::records::Records;

type Amount = Reading<f64>;

/// Why a row is passed over.
#[derive(Clone, Copy)]
pub enum Skip {
    /// It is a deposit, a withdrawal or another event, by its name.
    Event,
    Failed,
    /// It has no amounts, or none that go opposite ways.
    NoTrade,
    /// It is a total, a note or another file's header.
    NoTime,
}

pub enum Row {
    /// Each token's amount, in the order of the file's columns, and whether the trader paid the first.
    Swap([Amount; 2], bool),
    Other(Skip),
}

/// Reads a row that has a time, or says what is wrong with it.
pub fn read(columns: &Columns, record: &Records<impl Read>) -> Result<Row, String> {
    let words = || columns.words.iter().map(|&column| record.cell(column));
    if words().any(|word| names::is_other_event(&word)) {
        return Ok(Row::Other(Skip::Event));
    }
    if (columns.status).is_some_and(|it| names::has_failed(&record.cell(it))) {
        return Ok(Row::Other(Skip::Failed));
    }
    let side = || match columns.buyer_is_maker {
        Some(column) => names::truth(&record.cell(column)),
        None => words().find_map(|word| names::sells(&word)),
    };
    let at = |column| amount(&record.cell(column));
    let amounts = match columns.amounts {
        Amounts::Signed([a, b]) | Amounts::Traded([a, b]) | Amounts::Both([a, b]) => {
            [at(a)?, at(b)?]
        }
        Amounts::InAndOut([[in0, out0], [in1, out1]]) => [
            combine(at(in0)?, at(out0)?, |taken, given| taken - given)?,
            combine(at(in1)?, at(out1)?, |taken, given| taken - given)?,
        ],
        Amounts::Priced { size, price } => {
            let size = at(size)?;
            [size, combine(size, at(price)?, |size, price| size * price)?]
        }
        Amounts::Valued { total, price } => {
            let total = at(total)?;
            [combine(total, at(price)?, |all, each| all / each)?, total]
        }
    };
    let [first, second] = amounts.map(Reading::value);
    if !first.is_normal() || !second.is_normal() {
        return Ok(Row::Other(Skip::NoTrade));
    }
    let is_opposed = (first > 0.0) != (second > 0.0);
    let sells_first = match columns.amounts {
        Amounts::Traded(_) => Some(true),
        Amounts::Signed(_) | Amounts::InAndOut(_) if is_opposed => Some(first > 0.0),
        Amounts::Signed(_) | Amounts::InAndOut(_) => side(),
        _ => Some(side().ok_or_else(|| unknown_side(columns, record))?),
    };
    Ok(match sells_first {
        Some(sells_first) => Row::Swap(amounts.map(|it| it.map(f64::abs)), sells_first),
        None => Row::Other(Skip::NoTrade),
    })
}

fn unknown_side(columns: &Columns, record: &Records<impl Read>) -> String {
    let column = columns.buyer_is_maker.or(columns.words.first().copied());
    let cell = column
        .map(|it| excerpt(&record.cell(it)))
        .unwrap_or_default();
    format!("\"{cell}\" is no side; write \"buy\" or \"sell\", as the trader did")
}

/// A signed number. An empty cell is zero.
fn amount(cell: &str) -> Result<Amount, String> {
    // Accountants write a negative number in brackets, and some programs put its sign last.
    let unsigned = (cell.strip_prefix(['-', '\u{2212}']))
        .or_else(|| cell.strip_prefix('(')?.strip_suffix(')'))
        .or_else(|| cell.strip_suffix('-'));
    let digits = unsigned.unwrap_or(cell);
    let size = match digits.bytes().all(|byte| byte.is_ascii_digit()) {
        true => digits.parse().ok().map(Reading::Plain),
        false => number::parse(digits),
    };
    match size {
        Some(size) if unsigned.is_some() => Ok(size.map(|size| -size)),
        Some(size) => Ok(size),
        None if number::is_missing(cell) => Ok(Reading::Plain(0.0)),
        None => Err(format!(
            "the amount \"{}\" is not a number; correct it, or delete the row",
            excerpt(cell)
        )),
    }
}

/// One number from two cells, in the conventions in which both are valid.
fn combine(a: Amount, b: Amount, into: fn(f64, f64) -> f64) -> Result<Amount, String> {
    let meaning = |mark: Convention| {
        let [a, b] = [a, b].map(|cell| cell.meanings()[mark as usize]);
        Some(into(a?, b?))
    };
    Reading::of(meaning(Convention::First), meaning(Convention::Second))
        .ok_or_else(|| "its numbers have different decimal marks; make them consistent".into())
}
