//! A row of column names, and the columns that it or the user points to.

use super::notice::excerpt;
use super::price::Price;
use super::{names, number, time, Columns};

/// Empty where a file has none.
#[derive(Default)]
pub struct Header {
    cells: Vec<String>,
    names: Vec<String>,
}

impl Header {
    pub fn new(cells: &[String]) -> Self {
        Self {
            cells: cells.to_vec(),
            names: cells.iter().map(|cell| names::fold(cell)).collect(),
        }
    }

    pub fn cells(&self) -> &[String] {
        &self.cells
    }

    /// The columns that have one of these names, best first.
    pub fn named<'a>(&'a self, names: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
        let column = |name| self.names.iter().position(|own| own == name);
        names.iter().filter_map(column)
    }

    /// The column that a flag gives, by its number from 1 or by its name.
    pub fn chosen(&self, choice: &str) -> Option<usize> {
        match choice.trim().parse::<usize>() {
            Ok(number) => number.checked_sub(1),
            Err(_) => self.called(choice),
        }
    }

    /// Folding makes `Close` and `Close %` one name, so an exact match comes first.
    fn called(&self, choice: &str) -> Option<usize> {
        let name = names::fold(choice);
        let exact = self.cells.iter().position(|cell| cell == choice);
        exact
            .or_else(|| self.named(&[&name]).next())
            .filter(|_| !name.is_empty())
    }

    /// Whether this row names a price, or a column that the user named.
    pub fn is_known(&self, columns: &Columns) -> bool {
        let mut choices = [&columns.time, &columns.price].into_iter().flatten();
        self.cells.len() > 1
            && (self.price(&Columns::default()).is_some()
                || choices.any(|choice| self.called(choice).is_some()))
    }

    /// Whether this row, which names no price, is surely a header and not a title.
    pub fn is_other(&self) -> bool {
        let filled = self.cells.iter().filter(|cell| !cell.is_empty()).count();
        filled > 4 || self.named(names::NO_PRICE).next().is_some()
    }

    pub fn price(&self, columns: &Columns) -> Option<Price> {
        let first = |names| self.named(names).next();
        let column = match &columns.price {
            Some(choice) => Some(self.chosen(choice)?),
            None => first(names::PRICE),
        };
        match (column, first(names::EXPONENT)) {
            (Some(column), Some(exponent)) => Some(Price::Scaled { column, exponent }),
            (Some(column), None) => Some(Price::Plain(column)),
            (None, _) => Some(Price::Middle(first(names::BID)?, first(names::ASK)?)),
        }
    }

    /// The columns that may hold the time, best first.
    pub fn times(&self, columns: &Columns) -> Vec<usize> {
        if let Some(choice) = &columns.time {
            return Vec::from_iter(self.chosen(choice));
        }
        let named: Vec<usize> = self.named(names::TIME).collect();
        if !named.is_empty() {
            return named;
        }
        // yfinance heads its column of dates "Price", and other tools leave it unnamed. A trade's id
        // or a slot can be as long as a Unix time.
        let is_count = |name: &String| {
            ["id", "slot", "number"]
                .iter()
                .any(|end| name.ends_with(end))
        };
        let first = (!self.names.first().is_some_and(is_count)).then_some(0);
        let is_timely = |&column: &usize| {
            ["time", "date"]
                .iter()
                .any(|word| self.names[column].contains(word))
        };
        first
            .into_iter()
            .chain((1..self.names.len()).filter(is_timely))
            .collect()
    }

    /// The best of those that has a time in this row.
    pub fn time_in(&self, row: &[String], price: Price, columns: &Columns) -> Option<usize> {
        let has_time = |&column: &usize| {
            column != price.column()
                && row
                    .get(column)
                    .is_some_and(|cell| time::parse(cell).is_some())
        };
        // A spreadsheet rounds a Unix time when it gives it an exponent, so a date is better then.
        (self.times(columns).into_iter().filter(has_time))
            .min_by_key(|&column| number::exponent_digits(&row[column]).is_some())
    }

    /// Whether another column has this one's very name, as in a file of several tokens.
    pub fn is_repeated(&self, column: usize) -> bool {
        let own = self.cells.get(column).filter(|cell| !cell.is_empty());
        self.cells.iter().filter(|&cell| Some(cell) == own).count() > 1
    }

    /// How messages speak of a column.
    pub fn label(&self, column: usize) -> String {
        match self.cells.get(column).filter(|cell| !cell.is_empty()) {
            Some(cell) => format!("\"{}\"", excerpt(cell)),
            None => format!("column {}", column + 1),
        }
    }
}
