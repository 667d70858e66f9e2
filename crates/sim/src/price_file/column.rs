//! A column whose cells can be spelt in two conventions, of which the whole column follows one.

use super::notice::excerpt;
use super::Problem;

/// One of a column's two conventions: day first or month first, a decimal point or a comma.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    First,
    Second,
}

/// What a cell means.
#[derive(Clone, Copy)]
pub enum Reading<T> {
    /// The same in both conventions.
    Plain(T),
    /// Valid in one of them.
    Only(Convention, T),
    /// One value in the first, and another in the second.
    Either(T, T),
}

impl<T: Copy + PartialEq> Reading<T> {
    /// From the cell's value in each convention.
    pub fn of(first: Option<T>, second: Option<T>) -> Option<Self> {
        match (first, second) {
            (Some(a), Some(b)) if a == b => Some(Self::Plain(a)),
            (Some(a), Some(b)) => Some(Self::Either(a, b)),
            (Some(a), None) => Some(Self::Only(Convention::First, a)),
            (None, Some(b)) => Some(Self::Only(Convention::Second, b)),
            (None, None) => None,
        }
    }

    /// The value in each convention.
    pub fn meanings(self) -> [Option<T>; 2] {
        match self {
            Self::Plain(value) => [Some(value); 2],
            Self::Only(Convention::First, value) => [Some(value), None],
            Self::Only(Convention::Second, value) => [None, Some(value)],
            Self::Either(first, second) => [Some(first), Some(second)],
        }
    }

    /// The same change to each meaning.
    pub fn map(self, change: impl Fn(T) -> T) -> Self {
        match self {
            Self::Plain(value) => Self::Plain(change(value)),
            Self::Only(convention, value) => Self::Only(convention, change(value)),
            Self::Either(first, second) => Self::Either(change(first), change(second)),
        }
    }

    /// The value, in the first convention where there are two.
    pub fn value(self) -> T {
        let (Self::Plain(value) | Self::Only(_, value) | Self::Either(value, _)) = self;
        value
    }
}

/// How messages speak of a column's conventions.
pub struct Wording {
    /// Each convention, to follow "is written".
    pub names: [&'static str; 2],
    /// The flag that chooses each.
    pub flags: [&'static str; 2],
}

/// The values so far. Until a cell shows the convention, ambiguous ones keep both meanings.
pub struct Column<T> {
    wording: &'static Wording,
    values: Vec<T>,
    /// The convention, and the line that showed it unless a flag did.
    convention: Option<(Convention, Option<u64>)>,
    /// Indices into `values`, with their meaning in the second convention.
    open: Vec<(usize, T)>,
    /// The first ambiguous cell and its line.
    example: Option<(String, u64)>,
}

impl<T: Copy> Column<T> {
    pub fn new(wording: &'static Wording, chosen: Option<Convention>) -> Self {
        Self {
            wording,
            values: Vec::new(),
            convention: chosen.map(|convention| (convention, None)),
            open: Vec::new(),
            example: None,
        }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn push(&mut self, reading: Reading<T>, cell: &str, line: u64) -> Result<(), Problem> {
        self.note(reading, cell, line)?;
        let value = match (reading, self.convention) {
            (Reading::Plain(value) | Reading::Only(_, value), _) => value,
            (Reading::Either(value, _), Some((Convention::First, _))) => value,
            (Reading::Either(_, value), Some((Convention::Second, _))) => value,
            (Reading::Either(first, second), None) => {
                self.example.get_or_insert_with(|| (excerpt(cell), line));
                self.open.push((self.values.len(), second));
                first
            }
        };
        self.values.push(value);
        Ok(())
    }

    /// Takes a cell as evidence of the convention, without keeping its value.
    pub fn note(&mut self, reading: Reading<T>, cell: &str, line: u64) -> Result<(), Problem> {
        let Reading::Only(shown, _) = reading else {
            return Ok(());
        };
        match self.convention {
            None => self.settle(shown, Some(line)),
            Some((known, _)) if known == shown => {}
            Some((known, source)) => {
                let Wording { names, flags } = self.wording;
                let (cell, name) = (excerpt(cell), names[shown as usize]);
                let against = match source {
                    Some(other) => format!(
                        "line {other} is written {}; make the column consistent",
                        names[known as usize]
                    ),
                    None => format!("{} was given", flags[known as usize]),
                };
                let cause = format!("\"{cell}\" is written {name}, but {against}");
                return Err(Problem::at(line, cause));
            }
        }
        Ok(())
    }

    fn settle(&mut self, convention: Convention, line: Option<u64>) {
        for (index, second) in std::mem::take(&mut self.open) {
            if convention == Convention::Second {
                self.values[index] = second;
            }
        }
        (self.convention, self.example) = (Some((convention, line)), None);
    }

    /// Where commas separate the cells, 1.234 has a decimal point.
    pub fn settle_by_separator(&mut self, separator: u8) {
        let has_point = |(cell, _): &(String, u64)| cell.contains('.');
        if separator == b',' && self.example.as_ref().is_some_and(has_point) {
            self.settle(Convention::First, None);
        }
    }

    pub fn finish(self) -> Result<Vec<T>, Problem> {
        let Some((cell, line)) = self.example else {
            return Ok(self.values);
        };
        let ([first, second], [first_flag, second_flag]) = (self.wording.names, self.wording.flags);
        let cause = format!(
            "\"{cell}\" is ambiguous: it could be written {first} or {second}, and no other row \
             settles it; pass {first_flag} or {second_flag}"
        );
        Err(Problem::at(line, cause))
    }
}
