//! The manual's links lead somewhere, and its reference has just what the program has.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages(folder: &Path) -> Vec<PathBuf> {
    let mut pages = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        let generated = ["target", "node_modules", "dist", "test-results"].contains(&&*name);
        if path.is_dir() && !generated && !name.starts_with('.') {
            pages.extend(self::pages(&path));
        } else if name.ends_with(".md") {
            pages.push(path);
        }
    }
    pages
}

/// The lines of a page that are not in a code block.
fn prose(page: &Path) -> String {
    fs::read_to_string(page)
        .unwrap()
        .split("```")
        .step_by(2)
        .collect()
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(
            |letter: char| !letter.is_alphanumeric() && !"-_".contains(letter),
            "",
        )
    };
    prose(page)
        .lines()
        .filter(|line| line.starts_with('#'))
        .map(anchor)
        .collect()
}

#[test]
fn every_link_within_the_project_resolves() {
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages(project_root()) {
        let text = prose(&page);
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.starts_with("https://")) {
            let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if path.is_empty() {
                page.clone()
            } else {
                page.parent().unwrap().join(path)
            };
            links += 1;
            if !file.exists() || !anchor.is_empty() && !anchors(&file).iter().any(|it| it == anchor)
            {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(
        links > 50 && broken.is_empty(),
        "of {links} links, these are broken: {broken:#?}"
    );
}

#[test]
fn the_readme_lists_every_page() {
    let readme = prose(&project_root().join("README.md"));
    for page in pages(&project_root().join("docs")) {
        let link = format!("](docs/{}) |", page.file_name().unwrap().to_string_lossy());
        assert!(
            readme.contains(&link),
            "{link} is not in the README's table"
        );
    }
}

/// The cells of each row of the first table below a heading of the program's reference.
fn table(heading: &str) -> Vec<Vec<String>> {
    let page = prose(&project_root().join("docs/instructions.md"));
    let below = page.split_once(&format!("\n## {heading}\n")).unwrap().1;
    let lines = below.lines().skip_while(|line| !line.starts_with('|'));
    let rows = lines.skip(2).map_while(|line| line.strip_prefix('|'));
    rows.map(|row| row.split('|').map(|cell| cell.trim().into()).collect())
        .collect()
}

/// The names that a cell starts with, before any remark.
fn names(cell: &str) -> Vec<String> {
    let list = cell.split([';', ':']).next().unwrap();
    list.split('`')
        .skip(1)
        .step_by(2)
        .map(String::from)
        .collect()
}

fn idl() -> Value {
    serde_json::from_slice(&fs::read(project_root().join("idl/uamm.json")).unwrap()).unwrap()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn name(item: &Value) -> String {
    item["name"].as_str().unwrap().into()
}

fn definition<'a>(idl: &'a Value, wanted: &str) -> &'a Value {
    &list(&idl["types"]).find(|it| it["name"] == wanted).unwrap()["type"]
}

/// Each name in the first column of a table, with those in another column.
fn entries(heading: &str, column: usize) -> BTreeMap<String, Vec<String>> {
    let of_row = |row: Vec<String>| {
        let subjects = names(&row[0]).into_iter();
        subjects.map(move |subject| (subject, names(&row[column])))
    };
    table(heading).into_iter().flat_map(of_row).collect()
}

#[test]
fn the_reference_has_exactly_the_programs_instructions_and_their_arguments() {
    let (idl, arguments) = (idl(), |it: &Value| list(&it["args"]).map(name).collect());
    let instructions = list(&idl["instructions"]).map(|it| (name(it), arguments(it)));
    assert_eq!(entries("Instructions", 3), instructions.collect());
}

#[test]
fn the_reference_has_exactly_the_programs_events_and_their_fields() {
    let idl = idl();
    let events = list(&idl["events"]).map(name).map(|event| {
        let after_the_pool = list(&definition(&idl, &event)["fields"]).skip(1);
        (event, after_the_pool.map(name).collect())
    });
    assert_eq!(entries("Events", 1), events.collect());
}

#[test]
fn the_reference_has_exactly_the_programs_errors() {
    let row = |it: &Value| {
        format!(
            "{} `{}` {} ",
            it["code"],
            name(it),
            it["msg"].as_str().unwrap()
        )
    };
    let documented = Vec::from_iter(table("Errors").iter().map(|row| row.join(" ")));
    assert_eq!(documented, Vec::from_iter(list(&idl()["errors"]).map(row)));
}

#[test]
fn the_reference_has_exactly_the_settings_that_can_change_with_their_numbers_and_fields() {
    let idl = idl();
    let variants = list(&definition(&idl, "Change")["variants"]).enumerate();
    let changes = variants.map(|(number, variant)| {
        let fields = list(&variant["fields"]).filter(|it| it["name"].is_string());
        match Vec::from_iter(fields.map(name)).join(", ") {
            none if none.is_empty() => format!("{number}, `{}", name(variant)),
            fields => format!("{number}, `{} {{ {fields} }}", name(variant)),
        }
    });
    let rows = table("Settings");
    let cells = rows.iter().filter(|row| !row[3].starts_with("None"));
    let documented = cells.map(|row| Vec::from_iter(row[3].split('`').take(2)).join("`"));
    assert_eq!(Vec::from_iter(documented), Vec::from_iter(changes));
}
