//! Times as sources and spreadsheets spell them, to Unix seconds. One with no zone is in UTC.

use std::borrow::Cow;
use std::io::Read;

use chrono::{Month, NaiveDate, NaiveTime, Timelike, Weekday};

use super::column::{Reading, Wording};
use super::notice::excerpt;
use super::records::Records;
use super::{number, Problem};

/// The first convention is day first.
pub const DATE_ORDERS: Wording = Wording {
    names: ["day first", "month first"],
    flags: ["--date-order day-first", "--date-order month-first"],
};

/// A spreadsheet's serial number for 1970-01-01.
const SERIAL_EPOCH: f64 = 25_569.0;

/// A time, in whichever date orders it is valid.
pub fn parse(cell: &str) -> Option<Reading<i64>> {
    if let Ok(whole) = cell.parse() {
        return from_whole(whole).map(Reading::Plain);
    }
    from_calendar(cell).or_else(|| match number::parse(cell)?.value() {
        serial @ 10_000.0..100_000.0 => Some(Reading::Plain(from_serial(serial))),
        unix @ 1e8.. => from_whole(unix as u64).map(Reading::Plain),
        _ => None,
    })
}

/// A record's time, with its clock where that has a column apart from the date.
pub fn cell(record: &Records<impl Read>, time: usize, clock: Option<usize>) -> Cow<'_, str> {
    let date = record.cell(time);
    let is_unix = || date.len() != "20250131".len() && date.parse::<u64>().is_ok();
    match clock {
        Some(clock) if !date.contains(':') && !is_unix() => {
            format!("{date} {}", record.cell(clock)).into()
        }
        _ => date,
    }
}

/// The error for a cell that [`parse`] refuses.
pub fn unreadable(cell: &str, line: u64) -> Problem {
    let cause = format!(
        "\"{}\" is not a time; write it as 2025-01-31 18:30:00, or as a Unix time",
        excerpt(cell)
    );
    Problem::at(line, cause)
}

/// Whether a cell is a time of day alone: `18:30`, or `183000`.
pub fn is_clock(cell: &str) -> bool {
    let is_compact = cell.len() == 6 && cell.bytes().all(|byte| byte.is_ascii_digit());
    is_compact || cell.find(':').is_some_and(|colon| colon <= 2)
}

/// A number's size tells its unit. Each cell is judged alone, for Binance changed from
/// milliseconds to microseconds in 2025, and joined files have both.
fn from_whole(number: u64) -> Option<i64> {
    let seconds = match number.checked_ilog10()? + 1 {
        5 => return Some(from_serial(number as f64)),
        8 => {
            let number = number as u32;
            return midnight(number / 10_000, number / 100 % 100, number % 100);
        }
        9 | 10 => number,
        // As milliseconds, 202501311830 would be in 1976.
        12 if (1990..2100).contains(&(number / 100_000_000)) => return from_whole(number * 100),
        14 => {
            return from_calendar(&format!("{} {:06}", number / 1_000_000, number % 1_000_000))
                .map(Reading::value)
        }
        12 | 13 => number / 1_000,
        15 | 16 => number / 1_000_000,
        18 | 19 => number / 1_000_000_000,
        _ => return None,
    };
    Some(seconds as i64)
}

fn from_serial(days: f64) -> i64 {
    ((days - SERIAL_EPOCH) * 86_400.0).round() as i64
}

fn midnight(year: u32, month: u32, day: u32) -> Option<i64> {
    let year = match year {
        0..=69 => year + 2000,
        70..=99 => year + 1900,
        1900..=2299 => year,
        _ => return None,
    };
    let date = NaiveDate::from_ymd_opt(year as i32, month, day)?;
    Some(date.and_time(NaiveTime::MIN).and_utc().timestamp())
}

/// One of a date's three parts.
#[derive(Clone, Copy)]
enum Part {
    Number(u32),
    Month(u32),
}

fn from_calendar(cell: &str) -> Option<Reading<i64>> {
    use Part::{Month, Number};
    let mut text = Scanner(cell);
    let parts = match text.part()? {
        Number(date @ 10_000_000..) => [date / 10_000, date / 100 % 100, date % 100].map(Number),
        first => [first, text.part()?, text.part()?],
    };
    let clock = text.clock()?;
    let at = |year, month, day| Some(midnight(year, month, day)? + clock);
    match parts {
        [Number(year @ 100..), Number(month) | Month(month), Number(day)]
        | [Number(day), Month(month), Number(year)]
        | [Month(month), Number(day), Number(year)] => at(year, month, day).map(Reading::Plain),
        [Number(a), Number(b), Number(year)] => Reading::of(at(year, b, a), at(year, a, b)),
        _ => None,
    }
}

/// The rest of a cell.
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.0.find(|c| !wanted(c)).unwrap_or(self.0.len());
        let (taken, rest) = self.0.split_at(end);
        self.0 = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|c| c.is_ascii_digit())
    }

    /// Skips spaces, and then one of `words` in any case if it is there.
    fn skip(&mut self, words: &[&str]) -> bool {
        self.0 = self.0.trim_start();
        let rest = words.iter().find_map(|word| {
            let (start, rest) = self.0.split_at_checked(word.len())?;
            start.eq_ignore_ascii_case(word).then_some(rest)
        });
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    fn part(&mut self) -> Option<Part> {
        loop {
            self.take(|c| c.is_whitespace() || matches!(c, '-' | '/' | '.' | ',' | '年' | '月'));
            let word = self.take(|c| c.is_ascii_alphabetic());
            if word.is_empty() {
                return self.digits().parse().ok().map(Part::Number);
            }
            if word.eq_ignore_ascii_case("sept") {
                return Some(Part::Month(9));
            }
            if let Ok(month) = word.parse::<Month>() {
                return Some(Part::Month(month.number_from_month()));
            }
            if word.parse::<Weekday>().is_err() && !matches!(word, "st" | "nd" | "rd" | "th") {
                return None;
            }
        }
    }

    /// All that follows the date, as seconds after that date's midnight in UTC.
    fn clock(&mut self) -> Option<i64> {
        self.skip(&["T", ",", ".", "日"]);
        self.skip(&[]);
        let mut seconds = 0;
        let digits = self.digits();
        if let Ok(number) = digits.parse::<u32>() {
            let (hour, minute, second) = match digits.len() {
                6 => (number / 10_000, number / 100 % 100, number % 100),
                _ => (number, self.sixtieths()?, self.sixtieths()?),
            };
            if self.skip(&[".", ","]) {
                self.digits();
            }
            // CryptoDataDownload's older hourly files write `08-PM`.
            let hour = match (self.skip(&["AM", "-AM"]), self.skip(&["PM", "-PM"])) {
                (false, false) => hour,
                (_, afternoon) if hour <= 12 => hour % 12 + 12 * u32::from(afternoon),
                _ => return None,
            };
            seconds = NaiveTime::from_hms_opt(hour, minute, second)?.num_seconds_from_midnight();
        }
        let offset = self.offset()?;
        self.0.is_empty().then_some(i64::from(seconds) - offset)
    }

    fn sixtieths(&mut self) -> Option<u32> {
        match self.skip(&[":"]) {
            true => self.digits().parse().ok(),
            false => Some(0),
        }
    }

    /// The zone's seconds ahead of UTC.
    fn offset(&mut self) -> Option<i64> {
        self.skip(&["Z", "UTC", "GMT"]);
        let sign = if self.skip(&["+"]) {
            1
        } else if self.skip(&["-"]) {
            -1
        } else {
            return Some(0);
        };
        let digits = self.digits();
        let number: u32 = digits.parse().ok()?;
        let (hours, minutes) = match digits.len() {
            4 => (number / 100, number % 100),
            _ => (number, self.sixtieths()?),
        };
        (hours <= 14 && minutes < 60).then(|| sign * i64::from(hours * 3_600 + minutes * 60))
    }
}
