//! What the command shows. Each type is both a JSON object and a piece of text.

pub mod action;
mod asset;
pub mod caution;
pub mod performance;
pub mod pool;
pub mod pool_list;
pub mod position;
pub mod program;
pub mod risk;
pub mod settings;
mod targets;
pub mod trade;

use uamm_sdk::Pubkey;

/// Settings under the names that flags and JSON give them.
pub type Named = Vec<(&'static str, serde_json::Value)>;

/// Named settings as the keys of a JSON object.
pub fn object(named: Named) -> serde_json::Value {
    named.into_iter().collect()
}

/// An address that the pool stores as all zeros where there is none.
pub fn optional(address: Pubkey) -> Option<String> {
    (address != Pubkey::default()).then(|| address.to_string())
}

/// A line of a two-column table.
pub fn row(label: &str, value: impl ToString) -> [String; 2] {
    [label.into(), value.to_string()]
}

/// A Unix time, in UTC.
pub fn time(unix: i64) -> String {
    let time = chrono::DateTime::from_timestamp(unix, 0);
    time.map_or_else(|| unix.to_string(), |time| time.to_string())
}

/// Seconds in days, hours, minutes and seconds.
pub fn duration(seconds: u64) -> String {
    let parts = [
        (seconds / 86_400, "d"),
        (seconds / 3_600 % 24, "h"),
        (seconds / 60 % 60, "min"),
        (seconds % 60, "s"),
    ];
    let shown = |&(count, unit): &(u64, &str)| count > 0 || (seconds == 0 && unit == "s");
    let parts = parts.into_iter().filter(shown);
    let parts: Vec<_> = parts
        .map(|(count, unit)| format!("{count} {unit}"))
        .collect();
    parts.join(" ")
}
