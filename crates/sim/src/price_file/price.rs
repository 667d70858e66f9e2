//! A row's price, from one cell or from two.

use std::borrow::Cow;
use std::io::Read;

use super::column::Reading;
use super::notice::excerpt;
use super::number;
use super::records::Records;

/// The columns that give a price.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Price {
    Plain(usize),
    /// A whole number and its power of ten, as Pyth publishes them.
    Scaled {
        column: usize,
        exponent: usize,
    },
    /// Halfway between a bid and an ask.
    Middle(usize, usize),
}

/// A price, with the cell that shows its decimal mark.
type Spelt<'a> = (Reading<f64>, Cow<'a, str>);

impl Price {
    /// The last column that holds a price.
    pub fn column(self) -> usize {
        match self {
            Self::Plain(column) | Self::Scaled { column, .. } => column,
            Self::Middle(bid, ask) => bid.max(ask),
        }
    }

    /// The record's price, `None` if it is left empty, or what is wrong with it.
    pub fn read(self, record: &Records<impl Read>) -> Result<Option<Spelt<'_>>, String> {
        match self {
            Self::Plain(column) => positive(record.cell(column)),
            Self::Scaled { column, exponent } => {
                let price = positive(record.cell(column))?;
                price
                    .map(|price| scale(price, &record.cell(exponent)))
                    .transpose()
            }
            Self::Middle(bid, ask) => {
                let sides = positive(record.cell(bid))?.zip(positive(record.cell(ask))?);
                sides.map(|(bid, ask)| middle(bid, ask)).transpose()
            }
        }
    }
}

fn fault(cell: &str, fault: &str) -> String {
    format!(
        "the price \"{}\" {fault}; correct it, or delete the row",
        excerpt(cell)
    )
}

fn positive(cell: Cow<'_, str>) -> Result<Option<Spelt<'_>>, String> {
    match number::parse(&cell) {
        Some(price) if price.value() > 0.0 => Ok(Some((price, cell))),
        Some(_) => Err(fault(&cell, "is zero or negative")),
        None if number::is_missing(&cell) => Ok(None),
        None => Err(fault(&cell, "is not a number")),
    }
}

fn scale<'a>((price, cell): Spelt<'a>, exponent: &str) -> Result<Spelt<'a>, String> {
    let power = number::parse(exponent).map(Reading::value);
    let Some(power) = power.filter(|it| it.fract() == 0.0 && it.abs() <= 30.0) else {
        let cause = format!(
            "has the exponent \"{}\", which is not a whole number from -30 to 30",
            excerpt(exponent)
        );
        return Err(fault(&cell, &cause));
    };
    // A positive power of ten is exact, so dividing by it gives the float nearest the decimal price.
    let factor = 10_f64.powi(power.abs() as i32);
    let scaled = |whole: f64| {
        if power < 0.0 {
            whole / factor
        } else {
            whole * factor
        }
    };
    let [first, second] = (price.meanings()).map(|it| {
        it.filter(|it| it.fract() == 0.0)
            .map(scaled)
            .filter(|it| it.is_normal())
    });
    let price = Reading::of(first, second)
        .ok_or_else(|| fault(&cell, "has an exponent, but is not a whole number"))?;
    Ok((price, cell))
}

fn middle<'a>(bid: Spelt<'a>, ask: Spelt<'a>) -> Result<Spelt<'a>, String> {
    let [first, second] =
        [0, 1].map(|mark| Some(bid.0.meanings()[mark]?.midpoint(ask.0.meanings()[mark]?)));
    let price = Reading::of(first, second)
        .ok_or_else(|| fault(&ask.1, "has another decimal mark than the bid"))?;
    let cell = match (bid.0, ask.0) {
        (Reading::Plain(_), _) | (_, Reading::Only(..)) => ask.1,
        _ => bid.1,
    };
    Ok((price, cell))
}
