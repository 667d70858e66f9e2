//! The keys of a pool file, a keeper's file and a policy, as the command lists them for an unknown one.

use crate::{assert_within, keys, project_file, run, section, Words};

const UNKNOWN: &str = "no_such_key = 1";

fn expected(line: &str, file: &str) -> Words {
    let prices = "1735689600,150\n1735689601,150\n";
    let said = run(line, &[("file.toml", file), ("sol.csv", prices)]).1;
    let (_, listed) = said.split_once("expected").expect(&said);
    keys(listed.lines().next().unwrap())
}

/// The keys in the first column of each table.
fn tables(text: &str) -> Vec<Words> {
    let column = |table: &str| {
        let cells = table.lines().filter_map(|row| row.split('|').nth(1));
        cells.flat_map(keys).collect()
    };
    let tables = text
        .split("\n\n")
        .filter(|it| it.trim_start().starts_with("| Key"));
    tables.map(column).collect()
}

#[test]
fn the_manual_has_exactly_a_pool_files_keys() {
    let mut documented = tables(&section("pools", "The pool file"));
    // These two introduce the tables that follow the first.
    documented[0].extend(["guard".into(), "assets".into()]);
    let read = |table| {
        expected(
            "simulate sol.csv --pool-file file.toml",
            &format!("{table}\n{UNKNOWN}"),
        )
    };
    assert_eq!(documented, ["", "[guard]", "[[assets]]"].map(read));
}

#[test]
fn the_manual_has_exactly_a_policys_keys() {
    let file = format!(
        "{}[guard.policy]\n{UNKNOWN}",
        project_file("examples/guarded.toml")
    );
    let read = expected("simulate sol.csv --pool-file file.toml", &file);
    assert_eq!(tables(&section("economics", "The keeper's policy")), [read]);
}

#[test]
fn the_manual_has_exactly_a_keepers_keys() {
    let read = |table: &str| expected("keeper file.toml --dry-run", &format!("{table}\n{UNKNOWN}"));
    let text = section("keeper", "The file");
    assert_eq!(tables(&text), [read("")]);
    for table in ["[[senders]]", "[[pools]]"] {
        let start = format!("| `{table}` |");
        let row = text.lines().find_map(|row| row.strip_prefix(&start));
        let (documented, read) = (keys(row.expect(table)), read(table));
        assert_within(&read, &documented, "the manual lacks");
        assert_within(&documented, &read, "the keeper lacks");
    }
}
