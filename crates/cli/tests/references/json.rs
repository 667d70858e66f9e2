//! The keys of the JSON. Those that take a network are in `keys.txt`, which a test holds to the command.

use serde_json::Value;

use crate::{assert_within, keys, project_file, run, section, Words};

fn words(text: &str) -> Words {
    text.split_whitespace().map(String::from).collect()
}

/// The keys that `keys.txt` has for the commands that start so.
fn pinned(command: &str) -> Words {
    let file = project_file("tests/clients/cli/keys.txt");
    let lines = file.lines().filter(|line| line.starts_with(command));
    let entries = lines.flat_map(|line| line.rsplit_once(": ").unwrap().1.split(' '));
    let paths = entries.map(|entry| entry.split(':').next().unwrap());
    let names = paths.flat_map(|path| path.split('.'));
    names.map(|name| name.replace("[]", "")).collect()
}

fn keys_of(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(keys_of).collect(),
        // The settings repeat what was asked.
        Value::Object(fields) => {
            let inner = fields.iter().filter(|(key, _)| *key != "settings");
            let inner = inner.flat_map(|(_, value)| keys_of(value));
            fields.keys().cloned().chain(inner).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn every_key_that_the_commands_page_names_is_printed() {
    let text = section("cli", "JSON");
    let cells = text.lines().filter_map(|row| row.split('|').nth(2));
    let mut documented = Words::from_iter(cells.flat_map(keys));
    documented.retain(|word| !words("null true false solana").contains(word));
    assert_within(&documented, &pinned(""), "keys.txt lacks");
}

/// The keys in a page's paragraph on its command's JSON.
fn described(page: &str) -> Words {
    let page = project_file(&format!("docs/{page}.md"));
    let mut paragraphs = page.split("\n\n");
    let paragraph = paragraphs.find(|it| it.starts_with("With `--output json`"));
    &keys(paragraph.unwrap()) - &words("null")
}

#[test]
fn the_manual_has_exactly_the_keys_of_an_export() {
    assert_eq!(described("swaps"), pinned("swaps"));
}

#[test]
fn the_manual_has_exactly_the_keys_of_a_keepers_report() {
    let state = r#"{
        "version": 1, "saved_at": 0, "daily_budget": 1, "spent": [], "bids": [], "ahead": 0, "lags": [9],
        "pools": { "11111111111111111111111111111111": {
            "since": 0, "hours": [], "fills": [], "stop": { "time": 0, "loss": 2, "limit": 1 },
            "total": { "fills": 0, "gain": 0, "posts": 0, "cost_lamports": 0, "cost": 0, "result": 0 }
        } }
    }"#;
    let line = "keeper report --state state.json --output json";
    let (json, said) = run(line, &[("state.json", state)]);
    let printed = keys_of(&serde_json::from_str(&json).expect(&said));
    assert_eq!(described("keeper"), Words::from_iter(printed));
}

#[test]
fn the_manual_has_exactly_the_simulators_keys() {
    let times = || (1_735_689_600..).take(300);
    let prices = String::from_iter(times().map(|time: i64| format!("{time},150\n")));
    let swaps = times().step_by(5).map(|time| match time % 2 {
        0 => format!("{time},10.0,-1497.0\n"),
        _ => format!("{time},-9.98,1500.0\n"),
    });
    let swaps = format!("time,amount0,amount1\n{}", String::from_iter(swaps));
    let pool = project_file("examples/guarded.toml");
    let files = [
        ("sol.csv", &*prices),
        ("swaps.csv", &swaps),
        ("pool.toml", &pool),
    ];
    let flags = "sol.csv --swaps swaps.csv --pool-file pool.toml --output json";
    let (json, said) = run(&format!("simulate {flags}"), &files);
    let mut printed = pinned("tune");
    printed.retain(|key| !pinned("simulate").contains(key));
    printed.extend(keys_of(&serde_json::from_str(&json).expect(&said)));
    let documented = keys(&section("economics", "JSON output"));
    assert_within(&printed, &documented, "the manual lacks");
    printed.extend(words("null tune unknown loses earns_less earns"));
    assert_within(&documented, &printed, "the simulator lacks");
}
