//! How `cargo xtask build` chooses a compiler, with scripts standing in for the machine's tools.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

/// A `cargo build-sbf` that writes its arguments as the program, into the folder named last.
const WORKING: &str = r#"[ "$2" = --version ] && echo build-sbf 9.9 && exit
for folder; do :; done
mkdir -p "$folder" && echo "$*" >"$folder/uamm.so""#;
/// One that starts but cannot fetch its compiler.
const OFFLINE: &str = r#"[ "$2" = --version ]"#;

struct Outcome {
    folder: TempDir,
    succeeded: bool,
    said: String,
}

/// Builds as the user with this id, on a machine that has none of Debian's packages.
fn build(package: &str, build_sbf: &str, user: u32) -> Outcome {
    build_with("", package, build_sbf, user)
}

fn build_with(compiler: &str, package: &str, build_sbf: &str, user: u32) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, body) in [
        ("cargo-build-sbf", build_sbf),
        ("dpkg-query", "exit 1"),
        ("apt-get", r#"echo "ran apt-get $*"; [ "$1" != install ]"#),
        ("id", &format!("echo {user}")),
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
        .args(["build", package, "--no-idl"])
        .env(
            "PATH",
            format!("{}:{}", folder.path().display(), env::var("PATH").unwrap()),
        )
        // Cargo looks for its subcommands here before the path.
        .env("CARGO_HOME", folder.path())
        .env("CARGO_TARGET_DIR", folder.path())
        .env("UAMM_COMPILER", compiler)
        .output()
        .unwrap();
    assert_eq!(output.stdout, b"");
    Outcome {
        folder,
        succeeded: output.status.success(),
        said: String::from_utf8(output.stderr).unwrap(),
    }
}

fn is_debian() -> bool {
    fs::read_to_string("/etc/os-release").is_ok_and(|it| it.contains("\nID=debian\n"))
}

#[test]
fn solanas_own_compiler_is_used_where_it_works() {
    let Outcome {
        folder,
        succeeded,
        said,
    } = build("uamm", WORKING, 1000);
    assert!(succeeded, "{said}");
    let read = |name| fs::read_to_string(folder.path().join("deploy").join(name)).unwrap();
    assert!(read("uamm.so").starts_with("build-sbf --arch v3 --manifest-path "));
    assert_eq!(read("compiler.txt"), "build-sbf 9.9\n");
}

#[test]
fn the_debian_compiler_can_be_chosen_where_solanas_works() {
    for (choice, words) in [("debian", "rustc-web"), ("gcc", "leave it unset")] {
        let outcome = build_with(choice, "uamm", WORKING, 1000);
        assert!(!outcome.succeeded, "{}", outcome.said);
        assert!(outcome.said.contains(words), "{}", outcome.said);
        assert!(!outcome.folder.path().join("deploy/uamm.so").exists());
    }
}

#[test]
fn without_root_it_says_what_to_install() {
    let Outcome {
        succeeded, said, ..
    } = build("uamm", "exit 1", 1000);
    let advice = match is_debian() {
        true => "apt-get install --no-install-recommends rustc-web cargo-web rust-web-src llvm-22",
        false => "Install Solana's tools",
    };
    assert!(
        !succeeded && said.contains(advice) && !said.contains("ran apt-get"),
        "{said}"
    );
}

#[test]
fn where_solanas_compiler_fails_on_debian_root_installs_the_other() {
    let said = build("uamm", OFFLINE, 0).said;
    assert!(said.contains("`cargo build-sbf --arch` failed"), "{said}");
    assert_eq!(
        said.contains("Installing Debian packages"),
        is_debian(),
        "{said}"
    );
    assert_eq!(
        said.contains("ran apt-get install --yes"),
        is_debian(),
        "{said}"
    );
}

#[test]
fn an_unknown_program_is_refused_with_the_choices() {
    let Outcome {
        succeeded, said, ..
    } = build("uam", WORKING, 1000);
    assert!(
        !succeeded && said.contains(r#"no program "uam"; choose from"#) && said.contains("uamm"),
        "{said}"
    );
}
