//! What reaches the terminal. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anyhow::Result;
use comfy_table::{presets, Table};
use serde::Serialize;

/// Spells out each character that could command a terminal or reorder a line.
pub fn printable(text: impl Display) -> String {
    uamm_text::printable_lines(&text.to_string())
}

/// Writes to standard output as it is. A reader that has gone, as `head` does, is no error.
pub fn raw(bytes: &[u8]) -> Result<()> {
    match io::stdout().write_all(bytes) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn text(text: impl Display) -> Result<()> {
    raw(format!("{}\n", printable(text).trim_end()).as_bytes())
}

pub fn json(value: &impl Serialize) -> Result<()> {
    raw(format!("{}\n", serde_json::to_string_pretty(value)?).as_bytes())
}

pub fn note(text: impl Display) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{}", printable(text).trim_end());
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// Rows in aligned columns, with no borders.
pub fn columns<Row: Into<comfy_table::Row>>(rows: impl IntoIterator<Item = Row>) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).add_rows(rows);
    for column in table.column_iter_mut() {
        column.set_padding((0, 2));
    }
    table.trim_fmt()
}
