//! Figures as people read them, the same in the terminal and in the report.

use chrono::DateTime;
pub(crate) use uamm_text::printable;

/// A whole number with thousands commas.
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// Parts per million in basis points, with no trailing zeros.
pub fn bps(ppm: u32) -> String {
    (f64::from(ppm) / 100.0).to_string()
}

/// A Unix time as a UTC date, with the clock unless it is midnight.
pub fn time(seconds: i64) -> String {
    let pattern = match seconds.rem_euclid(86_400) {
        0 => "%Y-%m-%d",
        clock if clock % 60 == 0 => "%Y-%m-%d %H:%M",
        _ => "%Y-%m-%d %H:%M:%S",
    };
    time_as(seconds, pattern)
}

pub(crate) fn time_as(seconds: i64, pattern: &str) -> String {
    DateTime::from_timestamp(seconds, 0)
        .map_or_else(|| seconds.to_string(), |at| at.format(pattern).to_string())
}

/// Seconds in the largest unit that holds them exactly. Up to two minutes stay in seconds.
pub(crate) fn duration(seconds: i64) -> String {
    match seconds {
        ..=120 => format!("{seconds} s"),
        86_400 => "1 day".into(),
        _ if seconds % 86_400 == 0 => format!("{} days", seconds / 86_400),
        _ if seconds % 3_600 == 0 => format!("{} h", seconds / 3_600),
        _ if seconds % 60 == 0 => format!("{} min", seconds / 60),
        _ => format!("{} s", count(seconds.unsigned_abs())),
    }
}

/// `1 gap` or `2 gaps`.
pub(crate) fn several(number: u64, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", count(number))
}

/// Whole dollars.
pub(crate) fn dollars(amount: f64) -> String {
    let whole = amount.round();
    let sign = if whole < 0.0 { "-" } else { "" };
    format!("{sign}${}", count(whole.abs() as u64))
}

/// A fraction in basis points, with its unit.
pub(crate) fn cost(part: f64) -> String {
    // Adding zero turns a negative zero positive.
    format!("{:.1} bps", (part * 1e5).round() / 10.0 + 0.0)
}

/// A fraction in percent.
pub(crate) fn percent(part: f64) -> String {
    format!("{:.2}%", part * 100.0)
}

/// A yearly rate in percent, with its sign.
pub(crate) fn yearly(percent: f64) -> String {
    let decimals = if percent.abs() < 10.0 { 2 } else { 1 };
    format!("{percent:+.decimals$}%")
}

/// Text for a page.
pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
