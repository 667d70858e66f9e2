//! Finds a swap file's header, and the columns that it points to.

use super::names;
use crate::price_file::header::Header;
use crate::price_file::layout::{list, SEPARATORS};
use crate::price_file::records::Records;
use crate::price_file::{names as price_names, number, time};
use crate::Problem;

/// The columns that hold a swap's two amounts.
#[derive(Clone, Copy)]
pub enum Amounts {
    /// What the pool received of each token, which is negative for the one that it paid.
    Signed([usize; 2]),
    /// The same as each token's amount in and its amount out.
    InAndOut([[usize; 2]; 2]),
    /// What the trader gave, and what the trader got.
    Traded([usize; 2]),
    /// With a side: an amount of the token, and its price.
    Priced { size: usize, price: usize },
    /// With a side: an amount of dollars, and the token's price.
    Valued { total: usize, price: usize },
    /// With a side: an amount of each.
    Both([usize; 2]),
}

/// Where a file keeps the parts of a swap.
pub struct Columns {
    pub separator: u8,
    /// Lines before this one are titles and headers.
    pub first_line: u64,
    pub header: Header,
    pub time: usize,
    /// The time of day, where it has a column apart from the date.
    pub clock: Option<usize>,
    pub amounts: Amounts,
    /// The columns that name each amount's token.
    pub symbols: Option<[usize; 2]>,
    pub addresses: Option<[usize; 2]>,
    /// A column that names both, where there are no such columns.
    pub pair: Option<usize>,
    /// The columns that may give the side or the kind of event, best first.
    pub words: Vec<usize>,
    pub buyer_is_maker: Option<usize>,
    pub status: Option<usize>,
}

impl Columns {
    /// Looks at the start of a file, which ends in a line feed.
    pub fn find(start: &[u8]) -> Result<Self, Problem> {
        let (mut widest, mut cause) = (Vec::new(), NO_AMOUNTS);
        for separator in SEPARATORS {
            let mut records = Records::new(start, separator);
            let mut rows = Vec::new();
            while let Ok(true) = records.advance() {
                rows.push((records.line(), records.row()));
            }
            for (at, (line, row)) in rows.iter().enumerate() {
                let found = match binance_header(row) {
                    Some(names) => Self::of(&names, &rows[at..], separator, *line),
                    None => Self::of(row, &rows[at + 1..], separator, line + 1),
                };
                match found {
                    Ok(columns) => return Ok(columns),
                    Err(NO_AMOUNTS) if cause != NO_AMOUNTS || row.len() <= widest.len() => {}
                    Err(nearest) => (widest, cause) = (row.clone(), nearest),
                }
                if row.len() > 2 && row.iter().any(|cell| time::parse(cell).is_some()) {
                    break;
                }
            }
        }
        Err(Problem::Swaps(match widest.is_empty() {
            true => "the file is empty".into(),
            false => format!("{cause}. Its columns are: {}", list(&widest)),
        }))
    }

    /// The columns under a row of names, or what they lack.
    fn of(
        cells: &[String],
        rows: &[(u64, Vec<String>)],
        separator: u8,
        first_line: u64,
    ) -> Result<Self, &'static str> {
        let header = Header::new(cells);
        let first = |names: &[&str]| header.named(names).next();
        let words = Vec::from_iter(header.named(names::SIDE).chain(header.named(names::EVENT)));
        let buyer_is_maker = first(names::BUYER_IS_MAKER);
        let has_side = !words.is_empty() || buyer_is_maker.is_some();
        let (amounts, sides) = amounts(&header, has_side).ok_or(NO_AMOUNTS)?;
        let [symbols, addresses] =
            [names::SYMBOL, names::ADDRESS].map(|it| pair(&header, it, sides?));
        if matches!(amounts, Amounts::Traded(_)) && symbols.or(addresses).is_none() {
            return Err(NO_SYMBOLS);
        }
        if amounts.columns().iter().any(|&it| header.is_repeated(it)) {
            return Err("two columns have the name of one amount; delete or rename one");
        }
        let (time, clock) = time_and_clock(&header, rows).ok_or(NO_TIME)?;
        let (pair, status) = (first(names::PAIR), first(names::STATUS));
        Ok(Self {
            separator,
            first_line,
            time,
            clock,
            amounts,
            symbols,
            addresses,
            pair,
            words,
            buyer_is_maker,
            status,
            header,
        })
    }

    /// The columns, as people are told them.
    pub fn describe(&self) -> String {
        let label = |column| self.header.label(column);
        let clock = (self.clock).map_or(String::new(), |it| format!(" and {}", label(it)));
        let labels = Vec::from_iter(self.amounts.columns().into_iter().map(label));
        format!(
            "times from {}{clock}, amounts from {}",
            label(self.time),
            labels.join(" and ")
        )
    }
}

const NO_AMOUNTS: &str = "cannot tell which columns hold the swaps. A swap file needs a header with a time and one of: \
    amount0 and amount1, signed from the pool's side; token_sold_amount, token_bought_amount, token_sold_symbol and \
    token_bought_symbol; or side, amount and price";
const NO_SYMBOLS: &str = "it has the amounts sold and bought, but not their tokens; add the columns token_sold_symbol and token_bought_symbol";
const NO_TIME: &str = "found no rows with a time; the file needs a column named \"time\" or \"timestamp\", with swaps under it";

impl Amounts {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Signed(both) | Self::Traded(both) | Self::Both(both) => both.into(),
            Self::InAndOut(each) => each.concat(),
            Self::Priced { size, price } => vec![size, price],
            Self::Valued { total, price } => vec![total, price],
        }
    }
}

fn binance_header(row: &[String]) -> Option<Vec<String>> {
    let names = names::BINANCE
        .into_iter()
        .find(|it| it.len() == row.len())?;
    let is_word = |cell: &String| cell.len() > 1 && names::truth(cell).is_some();
    (row.iter().rev().take(2).all(is_word)).then(|| names.iter().map(|&it| it.into()).collect())
}

/// The first two columns whose names fit one of the patterns, with each of `sides` in its `*`.
fn pair(header: &Header, patterns: &[&str], sides: [&str; 2]) -> Option<[usize; 2]> {
    patterns.iter().find_map(|pattern| {
        let column = |side| header.named(&[&pattern.replace('*', side)]).next();
        Some([column(sides[0])?, column(sides[1])?])
    })
}

/// Also gives the words by which the file tells its two tokens apart.
fn amounts(header: &Header, has_side: bool) -> Option<(Amounts, Option<[&'static str; 2]>)> {
    let named = |all: &[[&'static str; 2]]| {
        (all.iter()).find_map(|&sides| Some((pair(header, names::AMOUNT, sides)?, Some(sides))))
    };
    if let [in0, out0, in1, out1] = Vec::from_iter(header.named(names::IN_AND_OUT))[..] {
        let amounts = Amounts::InAndOut([[in0, out0], [in1, out1]]);
        return Some((amounts, Some(names::HELD[0])));
    }
    if let Some((both, sides)) = named(names::HELD) {
        return Some((Amounts::Signed(both), sides));
    }
    if let Some((both, sides)) = named(names::TRADED) {
        return Some((Amounts::Traded(both), sides));
    }
    let first = |names| header.named(names).next().filter(|_| has_side);
    let amounts = match [names::SIZE, names::PRICE, names::TOTAL].map(first) {
        [Some(size), Some(price), _] => Amounts::Priced { size, price },
        [Some(size), None, Some(total)] => Amounts::Both([size, total]),
        [None, Some(price), Some(total)] => Amounts::Valued { total, price },
        _ => Amounts::Signed(named_after_tokens(header)?),
    };
    Some((amounts, None))
}

/// Two columns such as `sol_amount` and `usdc_amount`, where there is no third.
fn named_after_tokens(header: &Header) -> Option<[usize; 2]> {
    let is_amount = |cell: &String| {
        let name = price_names::fold(cell);
        let rest = ["amount", "delta", "change"].into_iter().find_map(|word| {
            (name.strip_suffix(word).or(name.strip_prefix(word))).filter(|it| !it.is_empty())
        });
        rest.is_some_and(|it| it != "usd" && !names::NO_TOKEN.iter().any(|no| it.contains(no)))
    };
    let cells = header.cells();
    let columns = Vec::from_iter((0..cells.len()).filter(|&column| is_amount(&cells[column])));
    columns.try_into().ok()
}

fn time_and_clock(header: &Header, rows: &[(u64, Vec<String>)]) -> Option<(usize, Option<usize>)> {
    let is_timely = |&column: &usize| {
        let name = price_names::fold(&header.cells()[column]);
        name.contains("time") || name.contains("date")
    };
    let named = (header.named(names::TIME))
        .chain(header.named(price_names::TIME))
        .chain((0..header.cells().len()).filter(is_timely));
    let named = Vec::from_iter(named);
    rows.iter().find_map(|(_, row)| {
        let has_time =
            |&&column: &&usize| row.get(column).is_some_and(|it| time::parse(it).is_some());
        // A date with no clock says least, and a spreadsheet has rounded a time with an exponent.
        let time = *named.iter().filter(has_time).min_by_key(|&&column| {
            let is_date = time::parse(&row[column]).is_some_and(|it| it.value() % 86_400 == 0)
                && !row[column].contains(':')
                && row[column]
                    .parse::<u64>()
                    .map_or(true, |it| it < 100_000_000);
            (number::exponent_digits(&row[column]).is_some(), is_date)
        })?;
        let is_clock = |&column: &usize| {
            column != time && row.get(column).is_some_and(|it| time::is_clock(it))
        };
        Some((time, header.named(price_names::CLOCK).find(is_clock)))
    })
}
