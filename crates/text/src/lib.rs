//! Makes text from a file, a node or the chain safe to show in a terminal.
//!
//! It has no dependencies, so that the SDK and the simulator can share it.

/// One line, with each character that could command a terminal or reorder the line spelt out.
///
/// Backslashes stay as they are, so a text can pass through this more than once.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\\' | '\'' | '"' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// As [`printable`], but the line feeds stay.
pub fn printable_lines(text: &str) -> String {
    Vec::from_iter(text.split('\n').map(printable)).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_command_a_terminal_or_reorder_a_line_is_spelt_out_once() {
        let shown = printable("a\u{1b}[2J\r\n\u{9b}\u{202e}\u{2028}b");
        assert_eq!(shown, r"a\u{1b}[2J\r\n\u{9b}\u{202e}\u{2028}b");
        assert_eq!(printable(&shown), shown);
    }

    #[test]
    fn paths_quotes_and_other_scripts_stay() {
        let text = r#"C:\données\价格.csv isn't "€5"…"#;
        assert_eq!(printable(text), text);
    }

    #[test]
    fn lines_keep_only_their_line_feeds() {
        assert_eq!(printable_lines("a\r\n\n\tb\n"), "a\\r\n\n\\tb\n");
    }
}
