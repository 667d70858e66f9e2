//! What `cargo xtask test` runs and prints, with scripts standing in for the machine's tools.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

/// Describes the real workspace, pretends to compile programs, and prints a long run of tests.
const CARGO: &str = r#"case $1 in
metadata) exec "$CARGO" "$@" ;;
build-sbf) [ "$2" = --version ] && exit
    mkdir -p "$7" && touch "$7/$(sed -n 's/^name = "\(.*\)"/\1/p' "$5" | head -1 | tr - _).so" ;;
test) echo "$*" >"$CARGO_TARGET_DIR/arguments"
    seq -f 'test case_%g ... ok' 500
    case $* in
    *broken) printf 'test broken ... FAILED\n  left: 1\ntest result: FAILED. 500 passed; 1 failed\n'; exit 101 ;;
    *) echo 'test result: ok. 500 passed; 0 failed; 3 ignored' ;;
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
        assert!(said.contains("\ntest result: ok. 500 passed"), "{said}");
        assert_eq!(said.lines().last(), Some("500 passed, 0 failed, 3 skipped"));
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
        "\n500 passed, 1 failed, 0 skipped\n",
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

/// What a run would do: each command, with one for each test of a command that names several.
fn steps(group: Option<&str>) -> BTreeSet<String> {
    let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output = xtask.args(["test", "--list"]).args(group).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let parts = |line: &str| match line.strip_prefix("cargo test --no-fail-fast --workspace") {
        Some(targets) => Vec::from_iter(targets.split(" --").skip(1).map(String::from)),
        None if line == "npm test" => npm_tests(),
        None => vec![line.into()],
    };
    let listed = String::from_utf8(output.stdout).unwrap();
    listed.lines().flat_map(parts).collect()
}

/// The commands that `npm test` stands for.
fn npm_tests() -> Vec<String> {
    let package: Value = serde_json::from_str(include_str!("../../package.json")).unwrap();
    let workspaces = package["workspaces"].as_array().unwrap().iter();
    let each = workspaces.map(|it| format!("npm test --workspace {}", it.as_str().unwrap()));
    let every = "npm test --workspaces --if-present";
    let script = package["scripts"]["test"].as_str().unwrap();
    let script = script.replace(every, &Vec::from_iter(each).join(" && "));
    script.split(" && ").map(String::from).collect()
}

#[test]
fn the_workflows_jobs_together_do_all_that_a_full_run_does() {
    let workflow = include_str!("../../.github/workflows/ci.yml");
    let groups = workflow.split("- { group: ").skip(1);
    let groups = groups.map(|rest| rest.split(',').next());
    let mut jobs = BTreeSet::from_iter(groups.flat_map(steps));
    if jobs.contains("cargo test --no-fail-fast --package uamm-math") {
        jobs.insert("test math".into());
    }
    let full = steps(None);
    assert!(full.contains("test behaviour") && full.contains("test keeper"));
    assert_eq!(Vec::from_iter(full.difference(&jobs)), [""; 0]);
}

#[test]
fn cli_is_the_command_the_simulator_the_keeper_and_the_local_network() {
    let tests = |group| {
        let steps = steps(Some(group)).into_iter();
        steps.filter(|step| step.starts_with("test "))
    };
    let mut parts = Vec::new();
    for (group, own) in [
        ("command", "test cli"),
        ("simulator", "test sim_replay"),
        ("keeper", "test keeper"),
        ("localnet", "test validator"),
    ] {
        assert!(tests(group).any(|test| test == own), "{group}");
        parts.extend(tests(group));
    }
    parts.sort();
    assert_eq!(parts, Vec::from_iter(tests("cli")));
}
