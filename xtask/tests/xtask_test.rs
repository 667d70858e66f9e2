//! What `cargo xtask test` runs and prints, with scripts standing in for the machine's tools.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

/// Describes the real workspace, pretends to compile programs, and prints a long run of tests.
const CARGO: &str = r#"case $1 in
metadata) exec "$CARGO" "$@" ;;
build-sbf) [ "$2" = --version ] && exit
    mkdir -p "$7" && touch "$7/$(sed -n 's/^name = "\(.*\)"/\1/p' "$5" | head -1 | tr - _).so" ;;
test) echo "$*" >"$CARGO_TARGET_DIR/arguments"
    seq -f 'test case_%g ... ok' 500
    case $* in
    *broken) printf 'test broken ... FAILED\n  left: 1\ntest result: FAILED. 500 passed; 1 failed\n'; exit 101 ;;
    *) echo 'test result: ok. 500 passed; 0 failed' ;;
    esac ;;
esac"#;

/// Whether it succeeded, what it printed, and the arguments of `cargo test`. There is no Node.js.
fn test(arguments: &[&str]) -> (bool, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, body) in [
        ("cargo", CARGO),
        ("node", "exit 1"),
        ("pkg-config", "exit 0"),
    ] {
        // A child writes the script: a file that this process had open could not be run by another thread.
        let path = folder.path().join(name);
        let mut write = Command::new("sh");
        write
            .args(["-c", r#"printf '#!/bin/sh\n%s\n' "$0" >"$1""#, body])
            .arg(&path);
        assert!(write.status().unwrap().success());
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .arg("test")
        .args(arguments)
        .env(
            "PATH",
            format!("{}:{}", folder.path().display(), env::var("PATH").unwrap()),
        )
        .env("CARGO_TARGET_DIR", folder.path())
        .env("CARGO", env!("CARGO"))
        .output()
        .unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let ran = fs::read_to_string(folder.path().join("arguments")).unwrap_or_default();
    (output.status.success(), said, ran)
}

#[test]
fn the_quick_groups_need_no_node_and_end_a_short_log_with_the_totals() {
    for (group, own) in [
        ("math", "--package uamm-math"),
        ("program", "--test behaviour"),
    ] {
        let (succeeded, said, ran) = test(&[group]);
        assert!(succeeded && said.lines().count() < 10, "{said}");
        assert!(
            said.lines()
                .last()
                .unwrap()
                .starts_with("test result: ok. 500 passed"),
            "{said}"
        );
        assert!(ran.contains(own), "{ran}");
        for with_validator in [
            "--lib",
            "--bins",
            "--test sdk",
            "--test cli",
            "--test validator",
        ] {
            assert!(!ran.contains(with_validator), "{ran}");
        }
    }
}

#[test]
fn a_failing_run_shows_what_failed_and_where_the_rest_is() {
    let (succeeded, said, _) = test(&["math", "broken"]);
    assert!(!succeeded && !said.contains("case_1"), "{said}");
    for wanted in [
        "test broken ... FAILED\n  left: 1",
        "500 passed; 1 failed",
        "test-logs/Rust-tests.log",
    ] {
        assert!(said.contains(wanted), "{said}");
    }
}

#[test]
fn a_group_that_needs_node_says_so_before_it_builds() {
    let (succeeded, said, _) = test(&["web"]);
    assert!(
        !succeeded && said.starts_with("error: Node.js 20.19 or later is needed"),
        "{said}"
    );
}
