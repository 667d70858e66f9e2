//! The flags, as each command's help lists them.

use std::collections::BTreeMap;
use std::fs;
use std::sync::LazyLock;

use crate::{assert_within, project_file, root, run, spans, Words};

/// On these pages a flag that stands alone is the command's, unless its section is on a benchmark.
const OWN_PAGES: [&str; 10] = [
    "cli",
    "earnings",
    "economics",
    "glossary",
    "keeper",
    "pools",
    "providers",
    "swaps",
    "tokens",
    "watch",
];

/// Each command's long flags and their other names, by its words after `uamm`.
static COMMANDS: LazyLock<BTreeMap<String, Words>> = LazyLock::new(|| {
    let (mut commands, mut unread) = (BTreeMap::new(), vec![String::new()]);
    while let Some(command) = unread.pop() {
        let help = run(&format!("{command} -h"), &[]).0;
        let listed = help.split("Commands:\n").skip(1).flat_map(str::lines);
        let names = listed.map_while(|line| line.strip_prefix("  ")?.split(' ').next());
        let below = names.filter(|name| !["", "help"].contains(name));
        unread.extend(below.map(|name| format!("{command} {name}").trim().into()));
        let entries = help.lines().map(str::trim).filter(|it| it.starts_with('-'));
        let entries = entries.filter_map(|entry| entry.split("  ").next());
        let aliases = help.split("[alias").skip(1);
        let aliases = aliases.filter_map(|rest| rest.split(']').next());
        commands.insert(command, entries.chain(aliases).flat_map(flags).collect());
    }
    commands
});

fn flags(text: &str) -> Words {
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '-');
    let is_flag = |word: &&str| word.starts_with("--") && word.ends_with(char::is_alphabetic);
    words.filter(is_flag).map(String::from).collect()
}

fn every_flag() -> Words {
    COMMANDS.values().flatten().cloned().collect()
}

fn pages() -> Vec<String> {
    let files = fs::read_dir(root().join("docs")).unwrap();
    let names = files.map(|file| format!("docs/{}", file.unwrap().file_name().display()));
    let pages = names.filter(|name| name.ends_with(".md"));
    pages.chain(["README.md".into()]).collect()
}

#[test]
fn every_flag_is_in_the_manual() {
    assert!(COMMANDS.contains_key("pool propose-changes"));
    let manual = String::from_iter(pages().iter().map(|page| project_file(page)));
    assert_within(&every_flag(), &flags(&manual), "the manual lacks");
}

#[test]
fn every_command_is_in_the_manual() {
    let manual = String::from_iter(pages().iter().map(|page| project_file(page)));
    let words = spans(&manual).flat_map(str::split_whitespace);
    let names = COMMANDS
        .keys()
        .filter_map(|it| it.split_whitespace().last());
    let (names, words) = (names.map(String::from), words.map(String::from));
    assert_within(&names.collect(), &words.collect(), "the manual lacks");
}

#[test]
fn every_flag_on_the_commands_pages_exists() {
    let manual = OWN_PAGES.map(|page| project_file(&format!("docs/{page}.md")));
    let sections = manual.iter().flat_map(|page| page.split("\n## "));
    let own = sections.filter(|section| !section.contains("cargo xtask bench"));
    let spans = own.flat_map(spans);
    let named = spans.filter(|span| span.starts_with('-')).flat_map(flags);
    assert_within(&named.collect(), &every_flag(), "the command lacks");
}

#[test]
fn every_command_line_in_the_manual_has_only_its_own_commands_flags() {
    let mut checked = 0;
    for page in pages() {
        let text = project_file(&page).replace("\\\n", " ");
        let blocks = text.split("```").skip(1).step_by(2);
        for line in blocks.flat_map(str::lines).chain(spans(&text)) {
            let Some(line) = line.strip_prefix("uamm ") else {
                continue;
            };
            let line = line.split(['#', '|', '&']).next().unwrap();
            let (mut command, mut own) = (String::new(), COMMANDS[""].clone());
            for word in line.split_whitespace() {
                let longer = format!("{command} {word}");
                if let Some((name, flags)) = COMMANDS.get_key_value(longer.trim()) {
                    command.clone_from(name);
                    own.extend(flags.clone());
                }
            }
            let is_known = !command.is_empty() || !line.starts_with(char::is_lowercase);
            assert!(is_known, "{page}: there is no `uamm {line}`");
            let strays = Vec::from_iter(flags(line).difference(&own).cloned());
            // A line with a placeholder for its command can be any command's.
            let is_open = ["", "pool"].contains(&&*command);
            assert!(
                is_open || strays.is_empty(),
                "{page}: `uamm {line}` has no {strays:?}"
            );
            checked += 1;
        }
    }
    assert!(checked > 40, "{checked}");
}
