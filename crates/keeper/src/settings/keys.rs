//! The keys of the file, and TOML's own errors without the values that they quote.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};
use uamm_policy::Policy;

/// No key of the file is longer, and every secret is.
const LONGEST_KEY: usize = 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FileKeys {
    pub keypair: Option<String>,
    pub rpc: Spanned<Value>,
    pub daily_budget_sol: Spanned<f64>,
    pub daily_loss_limit: Option<Spanned<f64>>,
    pub priority_fee: Option<Spanned<u64>>,
    pub max_quote_age: Option<Spanned<u64>>,
    pub metrics_port: Option<u16>,
    #[serde(default)]
    pub exchanges: BTreeMap<String, Spanned<Value>>,
    #[serde(default)]
    pub senders: Vec<SenderKeys>,
    #[serde(default)]
    pub pools: Vec<PoolKeys>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SenderKeys {
    pub url: Spanned<String>,
    pub tip_account: Option<Spanned<String>>,
    pub tip_lamports: Option<Spanned<u64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PoolKeys {
    pub address: Spanned<String>,
    pub daily_loss_limit: Option<Spanned<f64>>,
    #[serde(default)]
    pub markets: BTreeMap<String, Spanned<Value>>,
    #[serde(default)]
    pub policy: Policy,
}

/// An error has its offset, unless it concerns the whole file.
pub fn read(text: &str) -> Result<FileKeys, (Option<usize>, String)> {
    toml::from_str(text).map_err(|error| {
        let offset = (error.span().filter(|span| span.end > 0)).map(|span| span.start);
        let before = text.get(..offset.unwrap_or(0)).unwrap_or_default();
        let line = text[before.rfind('\n').map_or(0, |end| end + 1)..].lines();
        let hint = hint(line.into_iter().next().unwrap_or_default());
        (
            offset,
            hint.map_or_else(|| unquoted(error.message()), String::from),
        )
    })
}

/// For slips that TOML explains badly.
fn hint(line: &str) -> Option<&'static str> {
    let value = line.split_once('=')?.1.split('#').next()?.trim();
    let is_number = value.starts_with(|c: char| c.is_ascii_digit());
    if is_number && value.contains(',') {
        Some("write a number with a point and no comma, as in 0.5")
    } else if value.trim_start_matches(['-', '"']).starts_with('$') {
        Some("write dollars as a bare number, as in 500")
    } else if line.contains("_ppm") && is_number && value.ends_with(['%', 'p', 's']) {
        Some("put a number with a unit in quotes, as in \"5bp\"")
    } else if value.contains(['“', '”', '‘', '’']) {
        Some("use straight quotes (\"), not a word processor's")
    } else if value.starts_with('"') && value.contains('\\') {
        Some("put a path with backslashes in single quotes")
    } else {
        None
    }
}

fn unquoted(message: &str) -> String {
    let message = match (
        message.split_once(" \""),
        message.rsplit_once("\", expected"),
    ) {
        (Some((before, _)), Some((_, after))) => format!("{before}, expected{after}"),
        _ => message.into(),
    };
    let parts = message.split('`').enumerate();
    let shown = parts.map(
        |(place, part)| match place % 2 == 1 && part.len() > LONGEST_KEY {
            true => "…",
            false => part,
        },
    );
    let message = shown.collect::<Vec<_>>().join("`");
    message.replace("field", "key").replace("f64", "a number")
}
