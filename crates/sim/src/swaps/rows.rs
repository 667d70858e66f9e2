//! Reads each swap of a file, and puts them in the order of time.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use super::columns::{Amounts, Columns};
use super::row::{self, Row, Skip};
use super::{Label, Recorded, Remarks, SwapFile};
use crate::price_file::column::Column;
use crate::price_file::notice::excerpt;
use crate::price_file::records::Records;
use crate::price_file::rows::{start_of, Skipped};
use crate::price_file::{number, time};
use crate::text::{count, several};
use crate::{Problem, ReadOptions, MAX_ROWS};

pub fn read(name: String, mut text: impl Read, options: ReadOptions) -> Result<SwapFile, Problem> {
    let (start, whole_lines) = start_of(&mut text)?;
    let columns = Columns::find(&start[..whole_lines])?;
    let mut records = Records::new(Cursor::new(start).chain(text), columns.separator);
    let mut table = Table {
        last_column: columns.amounts.columns().into_iter().fold(0, usize::max),
        columns,
        times: Column::new(&time::DATE_ORDERS, options.order()),
        amounts: Column::new(&number::DECIMAL_MARKS, options.mark()),
        tokens: Vec::new(),
        labels: Labels::default(),
        skipped: Default::default(),
        rounded: None,
    };
    while records.advance()? {
        if records.line() >= table.columns.first_line {
            table.add(&records)?;
        }
    }
    table.finish(name)
}

/// The tokens that a file has named so far.
#[derive(Default)]
struct Labels {
    all: Vec<Label>,
    indices: HashMap<String, u32>,
}

impl Labels {
    /// Two tokens can have one symbol, so an address tells them apart where there is one.
    fn index(&mut self, symbol: &str, address: &str) -> u32 {
        let key = if address.is_empty() { symbol } else { address };
        if let Some(&index) = self.indices.get(key) {
            return index;
        }
        let next = self.all.len() as u32;
        let index = *self.indices.entry(key.to_lowercase()).or_insert(next);
        self.indices.insert(key.into(), index);
        if index == next {
            self.all.push(Label {
                name: if symbol.is_empty() { address } else { symbol }.into(),
                address: address.into(),
                has_fraction: false,
            });
        }
        index
    }
}

struct Table {
    columns: Columns,
    /// The last column that holds an amount.
    last_column: usize,
    times: Column<i64>,
    /// What each trader paid, and then received.
    amounts: Column<f64>,
    /// The labels of the same.
    tokens: Vec<[u32; 2]>,
    labels: Labels,
    /// One for each kind of [`Skip`].
    skipped: [Skipped; 4],
    /// The first large amount that has an exponent, and the most digits that any such has.
    rounded: Option<(String, usize)>,
}

impl Table {
    fn add(&mut self, record: &Records<impl Read>) -> Result<(), Problem> {
        let line = record.line();
        let time_cell = time::cell(record, self.columns.time, self.columns.clock);
        let Some(time) = time::parse(&time_cell) else {
            if time_cell.contains(char::is_numeric) && !record.cell(self.last_column).is_empty() {
                return Err(time::unreadable(&time_cell, line));
            }
            self.skipped[Skip::NoTime as usize].add(line);
            return Ok(());
        };
        // Ten digits reach the second.
        if number::exponent_digits(&time_cell).is_some_and(|digits| digits <= 6) {
            return Err(Problem::RoundedTimes(excerpt(&time_cell)));
        }
        record.check_width(
            self.columns.header.cells().len(),
            self.last_column,
            "an amount",
        )?;
        let (amounts, sells_first) = match row::read(&self.columns, record) {
            Ok(Row::Swap(amounts, sells_first)) => (amounts, sells_first),
            Ok(Row::Other(skip)) => {
                self.skipped[skip as usize].add(line);
                return self.times.note(time, &time_cell, line);
            }
            Err(cause) => return Err(Problem::at(line, cause)),
        };
        if self.times.len() == MAX_ROWS {
            return Err(Problem::TooLarge);
        }
        self.times.push(time, &time_cell, line)?;
        let order = if sells_first { [0, 1] } else { [1, 0] };
        for side in order {
            let cell = record.cell(self.column_of(side));
            self.note_rounding(&cell);
            self.amounts.push(amounts[side], &cell, line)?;
        }
        let labels = [0, 1].map(|side| self.label(record, side));
        self.tokens.push(order.map(|side| labels[side]));
        Ok(())
    }

    /// The column that gives the first token's amount, or the second's.
    fn column_of(&self, side: usize) -> usize {
        match self.columns.amounts {
            Amounts::Signed(both) | Amounts::Traded(both) | Amounts::Both(both) => both[side],
            Amounts::InAndOut(each) => each[side][0],
            Amounts::Priced { size, price } => [size, price][side],
            Amounts::Valued { total, price } => [price, total][side],
        }
    }

    fn label(&mut self, record: &Records<impl Read>, side: usize) -> u32 {
        let columns = &self.columns;
        if columns.symbols.or(columns.addresses).is_some() {
            let cell = |both: Option<[usize; 2]>| both.map(|it| record.cell(it[side]));
            let [symbol, address] = [columns.symbols, columns.addresses].map(cell);
            return (self.labels).index(&symbol.unwrap_or_default(), &address.unwrap_or_default());
        }
        let own = match columns.amounts {
            Amounts::Signed(_) | Amounts::InAndOut(_) => {
                &columns.header.cells()[self.column_of(side)]
            }
            _ => ["base", "quote"][side],
        };
        let Some(pair) = columns.pair.map(|column| record.cell(column)) else {
            return self.labels.index(own, "");
        };
        let is_ordered = !matches!(columns.amounts, Amounts::Signed(_) | Amounts::InAndOut(_));
        match pair.split_once(['/', '-', '_']).filter(|_| is_ordered) {
            Some((base, quote)) => self.labels.index([base, quote][side].trim(), ""),
            None => self.labels.index(&format!("{own} of {pair}"), ""),
        }
    }

    fn note_rounding(&mut self, cell: &str) {
        if let Some(digits) = cell
            .contains("E+")
            .then(|| number::exponent_digits(cell))
            .flatten()
        {
            let (_, most) = self.rounded.get_or_insert_with(|| (excerpt(cell), 0));
            *most = digits.max(*most);
        }
    }

    fn finish(mut self, name: String) -> Result<SwapFile, Problem> {
        // Four digits leave a price several basis points out. Fewer than three is a round number.
        if let Some((cell, 3..=4)) = &self.rounded {
            return Err(Problem::Swaps(format!(
                "a spreadsheet has rounded the amounts (such as \"{cell}\"), and they cannot be \
                 recovered; use the file as downloaded"
            )));
        }
        self.amounts.settle_by_separator(self.columns.separator);
        let (times, amounts) = (self.times.finish()?, self.amounts.finish()?);
        let mut labels = self.labels.all;
        let rows = times.into_iter().zip(self.tokens).zip(amounts.chunks(2));
        let swaps = rows.map(|((time, [sell, buy]), amounts)| {
            for (label, amount) in [sell, buy].into_iter().zip(amounts) {
                labels[label as usize].has_fraction |= amount.fract() != 0.0;
            }
            Recorded {
                time,
                sell,
                buy,
                paid: amounts[0],
                received: amounts[1],
            }
        });
        let mut swaps = Vec::from_iter(swaps);
        drop(amounts);
        let remarks = remarks(&self.columns, &self.skipped);
        if swaps.is_empty() {
            let all = Vec::from_iter(remarks.notes.into_iter().chain(remarks.warnings));
            return Err(Problem::Swaps(format!(
                "found no swaps: {}. A swap has one positive amount and one negative, or else a side",
                all.join("; ")
            )));
        }
        sort(&mut swaps);
        Ok(SwapFile {
            name,
            swaps,
            labels,
            is_priced: matches!(
                self.columns.amounts,
                Amounts::Priced { .. } | Amounts::Valued { .. }
            ),
            remarks,
        })
    }
}

fn remarks(columns: &Columns, skipped: &[Skipped; 4]) -> Remarks {
    let mut remarks = Remarks::default();
    remarks.notes.push(columns.describe());
    for (skip, what) in [
        (Skip::Event, "of other events than swaps"),
        (Skip::Failed, "of failed transactions"),
        (Skip::NoTrade, "in which no token was paid for another"),
        (Skip::NoTime, "with no time"),
    ] {
        let Some((rows, line)) = skipped[skip as usize].0 else {
            continue;
        };
        let list = match skip {
            Skip::Event | Skip::Failed => &mut remarks.notes,
            Skip::NoTrade | Skip::NoTime => &mut remarks.warnings,
        };
        let (rows, line) = (several(rows, "row"), count(line));
        list.push(format!("skipped {rows} {what}, first on line {line}"));
    }
    remarks
}

/// The swaps of one second keep their order, which in a file that is newest first is backwards.
fn sort(swaps: &mut [Recorded]) {
    let steps = swaps.windows(2);
    let forwards: i64 = steps.map(|it| it[1].time.cmp(&it[0].time) as i64).sum();
    if forwards < 0 {
        swaps.reverse();
    }
    if !swaps.is_sorted_by_key(|swap| swap.time) {
        swaps.sort_by_key(|swap| swap.time);
    }
}
