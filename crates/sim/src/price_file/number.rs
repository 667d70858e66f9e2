//! Numbers with either decimal mark, thousands separators and currency signs.

use super::column::{Convention, Reading, Wording};

/// The first convention is the decimal point.
pub const DECIMAL_MARKS: Wording = Wording {
    names: ["with a decimal point", "with a decimal comma"],
    flags: ["--decimal-mark point", "--decimal-mark comma"],
};

/// Whether a cell is one of the ways in which sources and spreadsheets say "no value".
pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 10] = [
        "", ".", "-", "--", "\u{2014}", "null", "nan", "n/a", "na", "none",
    ];
    cell.starts_with('#') || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A finite number, in whichever conventions it is valid.
pub fn parse(cell: &str) -> Option<Reading<f64>> {
    // Most cells are plain decimals, in which the point cannot be a thousands separator.
    let point = cell.bytes().position(|byte| !byte.is_ascii_digit());
    if point.is_some_and(|at| cell.as_bytes()[at] == b'.' && cell.len() != at + 4) {
        if let Some(number) = cell.parse().ok().filter(|it: &f64| it.is_finite()) {
            if cell.ends_with(|last: char| last.is_ascii_digit()) {
                return Some(Reading::Only(Convention::First, number));
            }
        }
    }
    let cell = cell.trim_end_matches("USDT").trim_end_matches("USD");
    let negative = cell.strip_prefix(['-', '\u{2212}']);
    let sign = if negative.is_some() { -1.0 } else { 1.0 };
    let digits = negative
        .unwrap_or(cell)
        .trim_matches(|c: char| c.is_whitespace() || c == '$');
    let with = |mark, other| parse_with(digits, mark, other).map(|number| sign * number);
    Reading::of(with('.', ','), with(',', '.'))
}

fn parse_with(text: &str, mark: char, other: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let is_separator = |c: char| c == other || c.is_whitespace() || matches!(c, '\'' | '\u{2019}');
    let number: f64 = if whole.contains(is_separator) {
        let mut groups = whole.split(is_separator);
        let leading = groups.next()?;
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let grouped = (1..=3).contains(&leading.len())
            && !leading.starts_with('0')
            && groups.all(|group| group.len() == 3 && is_digits(group));
        if !grouped {
            return None;
        }
        let whole = whole.replace(is_separator, "");
        format!("{whole}.{fraction}").parse().ok()?
    } else if mark == '.' {
        text.parse().ok()?
    } else {
        text.replacen(mark, ".", 1).parse().ok()?
    };
    number.is_finite().then_some(number)
}

/// The significant digits of a number in exponent notation, or `None` for any other cell.
pub fn exponent_digits(cell: &str) -> Option<usize> {
    let (mantissa, exponent) = cell.split_once(['e', 'E'])?;
    exponent.parse::<i32>().ok()?;
    parse(mantissa)?;
    let significant = mantissa.trim_end_matches('0');
    Some(significant.bytes().filter(u8::is_ascii_digit).count())
}
