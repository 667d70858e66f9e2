//! Scripts depend on the flags and the JSON keys. A line of `flags.txt` or `keys.txt` may be added
//! to, and nothing may leave it.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::{patient_sol_usdc, project_file, text, User, SHARED};
use crate::treasury::nonce;

/// A line for a command and for each below it: its arguments and flags, as its help gives them.
fn flags(user: &User, command: &str, lines: &mut Vec<String>) {
    let help = user.run(&format!("{command} -h")).exits(0).stdout;
    let (mut section, mut words, mut below) = ("", Vec::new(), Vec::new());
    for line in help.lines() {
        let Some(entry) = line.strip_prefix("  ") else {
            section = line;
            continue;
        };
        let name = entry.trim().split("  ").next().unwrap();
        match section {
            "Commands:" if name != "help" => below.push(format!("{command} {name}")),
            "Commands:" | "Examples:" => {}
            "Global options:" if !command.is_empty() => {}
            _ if name.starts_with(['-', '<', '[']) && !entry.starts_with("        ") => {
                words.push(name.replace(", ", "|"));
            }
            _ => {}
        }
    }
    words.retain(|word| word != "-h|--help");
    lines.push(format!("uamm{command}: {}", words.join(" ")).trim().into());
    below.iter().for_each(|below| flags(user, below, lines));
}

/// Each key with the type of its value.
fn keys(path: &str, value: &Value, found: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(fields) => {
            let each = |(key, value)| keys(&format!("{path}.{key}"), value, found);
            return fields.iter().for_each(each);
        }
        // A transaction's first instruction is seldom the one that moves tokens.
        Value::Array(items) if path.ends_with(".instructions") => {
            let each = |item| keys(&format!("{path}[]"), item, found);
            return items.iter().for_each(each);
        }
        Value::Array(items) if !items.is_empty() => {
            return keys(&format!("{path}[]"), &items[0], found);
        }
        Value::Array(_) => "list",
        Value::String(_) => "string",
        Value::Number(_) => "number",
        Value::Bool(_) => "bool",
        Value::Null => "null",
    };
    found.insert(format!("{}:{kind}", &path[1..]));
}

/// With `UAMM_BLESS` set, writes the file instead.
#[track_caller]
fn assert_pinned(name: &str, lines: &[String]) {
    let path = format!("{}/cli/{name}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("UAMM_BLESS").is_some() {
        std::fs::write(&path, lines.join("\n") + "\n").unwrap();
    }
    let pinned = std::fs::read_to_string(path).unwrap();
    for (line, pinned) in lines.iter().zip(pinned.lines()) {
        assert_eq!(line, pinned, "{name}");
    }
    assert_eq!(lines.len(), pinned.lines().count(), "{name}");
}

#[test]
fn the_flags_are_pinned_and_documented() {
    let mut lines = Vec::new();
    flags(&User::offline(), "", &mut lines);
    assert_pinned("flags.txt", &lines);
    let pages = [
        "cli",
        "pools",
        "economics",
        "keeper",
        "swaps",
        "treasury",
        "verifying",
        "watch",
    ]
    .map(|page| project_file(&format!("docs/{page}.md")));
    let (manual, all) = (pages.concat(), lines.join(" "));
    let words = all.split([' ', '|', '[', '=']);
    for flag in words.filter(|word| word.starts_with("--")) {
        assert!(manual.contains(flag), "{flag} is not in the manual");
    }
}

#[test]
fn the_json_keys_are_pinned() {
    let user = User::new(&SHARED);
    user.write("pool.toml", patient_sol_usdc());
    let prices = (0..60).map(|row| format!("2025-01-01 00:{row:02},{}\n", 200 + row % 3));
    user.write(
        "sol.csv",
        "date,close\n".to_string() + &prices.collect::<String>(),
    );
    let nonce = nonce::create(&SHARED, &user.address).to_string();
    let (mut pool, mut lines) = (String::new(), Vec::new());
    for line in [
        "pool create pool.toml -y",
        "pool list --manager ME",
        "quote 1 SOL USDC --pool POOL",
        "swap 1 USDC SOL --exact-out --pool POOL -y",
        "deposit 1 USDC --pool POOL -y",
        "withdraw 1 --pool POOL --dry-run",
        "position --pool POOL",
        "pool propose-settings POOL --max-age SOL=5 -y",
        "pool collect-fees POOL -y",
        "pool set-lookup-table POOL -y",
        "pool propose-changes POOL --ceiling-ppm SOL=2000000 -y",
        "pool record-history POOL -y",
        "pool add-share-metadata POOL -y",
        "pool show POOL",
        "swaps POOL --since 1d --requests-per-second 1000",
        "verify",
        "swap 0 SOL USDC --pool POOL -y",
        "simulate sol.csv --traders 2000",
        "tune sol.csv",
        "swap 1 USDC SOL --pool POOL --for ME",
        "swap 1 USDC SOL --pool POOL -k ME --nonce NONCE --sign-only --dump-transaction-message",
        "decode last.json --offline",
        "sign last.json -y",
        "send last.json",
    ] {
        let filled = (line.replace("ME", &user.address.to_string())).replace("POOL", &pool);
        let filled = filled.replace("NONCE", &nonce);
        let output = user.run(&format!("{filled} --output json")).json();
        if pool.is_empty() {
            pool = text(&output["pool"]);
        }
        if output.get("transaction").is_some() {
            user.write("last.json", output.to_string());
        }
        let mut found = BTreeSet::new();
        keys("", &output, &mut found);
        lines.push(format!("{line}: {}", Vec::from_iter(found).join(" ")));
    }
    assert_pinned("keys.txt", &lines);
}

#[test]
fn each_shell_gets_completions() {
    let user = User::offline();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = user.run(&format!("completions {shell}")).exits(0);
        run.prints("propose-settings").prints("slippage-bps");
    }
}
