//! The manual names each flag and key that the command has, and none that it lacks.

mod files;
mod flags;
mod json;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

type Words = BTreeSet<String>;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn project_file(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// A page's text from a heading up to the next.
fn section(page: &str, heading: &str) -> String {
    let text = project_file(&format!("docs/{page}.md"));
    let (_, below) = text.split_once(&format!("# {heading}\n")).expect(heading);
    below.split("\n##").next().unwrap().into()
}

/// What stands between backticks, outside blocks of code.
fn spans(text: &str) -> impl Iterator<Item = &str> {
    let prose = text.split("```").step_by(2);
    prose.flat_map(|prose| prose.split('`').skip(1).step_by(2))
}

/// The spans that could be a key, without the brackets of a TOML table.
fn keys(text: &str) -> Words {
    let is_part = |it: char| it.is_ascii_lowercase() || it.is_ascii_digit() || it == '_';
    let is_key = |it: &&str| it.starts_with(char::is_alphabetic) && it.chars().all(is_part);
    let spans = spans(text).map(|span| span.trim_matches(['[', ']']));
    spans.filter(is_key).map(String::from).collect()
}

/// What the command prints, and what it says besides, in a new folder with these files. Its node
/// is at a port that nothing can listen on.
fn run(line: &str, files: &[(&str, &str)]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_uamm"));
    command
        .args(["--url", "http://127.0.0.1:0"])
        .args(line.split_whitespace());
    command.current_dir(&folder).env_clear();
    let output = command.env("HOME", folder.path()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr))
}

#[track_caller]
fn assert_within(words: &Words, others: &Words, fault: &str) {
    let outside = Vec::from_iter(words.difference(others));
    assert!(
        !words.is_empty() && outside.is_empty(),
        "{fault}: {outside:?}"
    );
}
