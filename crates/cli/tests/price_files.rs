//! What `uamm simulate` says of its price files, and the flags that steer their reading.

use std::fs;
use std::process::Command;

use serde_json::Value;

/// The result and standard error of a run over two months of a file with two tokens in it.
fn simulate(line: &str) -> (Value, String) {
    let folder = tempfile::tempdir().unwrap();
    for month in [1, 2] {
        let rows =
            format!("Filed,Seen,SOL,BTC\nx,2025-0{month}-01,200,9\nx,2025-0{month}-02,201,9\n");
        fs::write(folder.path().join(format!("2025-{month}.csv")), rows).unwrap();
    }
    let output = Command::new(env!("CARGO_BIN_EXE_uamm"))
        .args(["simulate", "--output", "json"])
        .args(line.split(' '))
        .current_dir(&folder)
        .env("HOME", folder.path())
        .output()
        .unwrap();
    let result = serde_json::from_slice(&output.stdout).unwrap_or_default();
    (result, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn unknown_columns_are_listed_with_the_flags_that_choose_them() {
    let (result, said) = simulate("2025-1.csv");
    let said = result.to_string().replace('\\', "") + &said;
    let listed = r#"--time-column and --price-column, from: 1 "Filed", 2 "Seen", 3 "SOL", 4 "BTC""#;
    assert!(said.contains(listed), "{said}");
}

#[test]
fn it_says_which_columns_it_read_and_which_files_it_joined() {
    let (result, said) = simulate("2025-2.csv 2025-1.csv --time-column seen --price-column 3");
    assert_eq!(result["rows"], 4, "{said}");
    let told = "2025-1.csv to 2025-2.csv: times from \"Seen\", prices from \"SOL\"\n\
                Joined 2 files as one token, from 2025-1.csv to 2025-2.csv\n";
    assert!(said.starts_with(told), "{said}");
}
