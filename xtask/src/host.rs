//! Builds and starts the project's own commands, and checks for the tools that they need.

use std::ffi::OsString;
use std::path::PathBuf;
use std::{env, io};

use anyhow::{ensure, Result};
use uamm_shell::{debian, process};

use crate::project::Project;

/// The command that users run.
pub const COMMAND: &str = "uamm";
/// The oldest Node.js that the app's build tools run on.
const OLDEST_NODE: (u32, u32) = (20, 19);

/// Cargo resolves one set of features when it builds tests and another when it does not. Asking for the
/// smallest test gives commands and tests one build of their dependencies.
pub const TEST_FEATURES: [&str; 2] = ["--test", "sbf_runtime"];

/// The tests repay the time that it takes to optimise these, and one run of the demo does not.
const OPTIMISED_FOR_TESTS: [&str; 4] = [
    "litesvm",
    "num-bigint",
    "solana-program-runtime",
    "solana-sbpf",
];

/// `.cargo/config.toml` has Solana's crates use the system's OpenSSL. Where there is none, this lets
/// them compile their own, which takes minutes, and installs what that needs.
pub fn require_openssl() -> Result<()> {
    if process::answer("pkg-config", &["--exists", "openssl"]).is_some() {
        return Ok(());
    }
    env::set_var("OPENSSL_NO_VENDOR", "0");
    let checks = [("make", "--version"), ("perl", "-mFindBin")];
    let missing = checks
        .into_iter()
        .filter(|&(tool, check)| process::answer(tool, &[check]).is_none());
    let missing: Vec<_> = missing.map(|(tool, _)| tool).collect();
    debian::install(&missing, "to compile OpenSSL")
}

/// Installs a browser for the app's tests, unless there is one.
pub fn require_browser() -> Result<()> {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    if names
        .iter()
        .any(|it| process::answer(it, &["--version"]).is_some())
    {
        return Ok(());
    }
    debian::install(&["chromium"], "to test the app in a browser")
}

pub fn require_node() -> Result<()> {
    let found = process::answer("node", &["--version"]);
    let (major, minor) = OLDEST_NODE;
    ensure!(
        found.as_deref().and_then(node_version) >= Some(OLDEST_NODE),
        "Node.js {major}.{minor} or later is needed, and this machine has {}. Install it from https://nodejs.org",
        found.as_deref().unwrap_or("none")
    );
    ensure!(
        process::answer("npm", &["--version"]).is_some(),
        "npm is needed. It comes with Node.js from https://nodejs.org"
    );
    Ok(())
}

fn node_version(text: &str) -> Option<(u32, u32)> {
    let mut numbers = text.strip_prefix('v')?.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

/// Runs `npm ci`, unless it has run since the lock file last changed.
pub fn install_node_modules(project: &Project) -> Result<()> {
    let changed = |name| {
        project
            .root
            .join(name)
            .metadata()
            .and_then(|it| it.modified())
            .ok()
    };
    if changed("node_modules/.package-lock.json") >= changed("package-lock.json") {
        return Ok(());
    }
    process::run(&mut project.command("npm", &["ci", "--no-audit", "--no-fund"]))
}

/// Builds commands, with the features that the whole workspace's tests give their dependencies.
pub fn build(project: &Project, binaries: &[&str]) -> Result<()> {
    require_openssl()?;
    let mut cargo = project.command("cargo", &["build", "--workspace"]);
    for binary in binaries {
        cargo.args(["--bin", binary]);
    }
    process::run(cargo.args(TEST_FEATURES))
}

/// Builds the `uamm` command as it is installed and the keeper's benchmark, and returns their paths.
pub fn build_release(project: &Project) -> Result<[PathBuf; 2]> {
    const BENCH: &str = "uamm-keeper-bench";
    let mut cargo = project.command("cargo", &["build", "--release"]);
    process::run(cargo.args(["--package", "uamm-cli", "--package", BENCH]))?;
    Ok([COMMAND, BENCH].map(|binary| path(project, "release", binary)))
}

fn path(project: &Project, profile: &str, binary: &str) -> PathBuf {
    let path = project.target.join(profile).join(binary);
    path.with_extension(env::consts::EXE_EXTENSION)
}

/// Builds one package with only the features that it needs, while `meanwhile` runs.
pub fn build_alone(
    project: &Project,
    package: &str,
    meanwhile: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let mut cargo = project.command("cargo", &["build", "--package", package]);
    for name in OPTIMISED_FOR_TESTS {
        let unoptimised = format!("profile.dev.package.{name}.opt-level=0");
        cargo.args(["--config", &unoptimised]);
    }
    // Two progress bars would draw over each other.
    cargo.env("CARGO_TERM_PROGRESS_WHEN", "never");
    let mut cargo = cargo.stdout(io::stderr()).spawn()?;
    if let Err(error) = meanwhile() {
        cargo.kill()?;
        cargo.wait()?;
        return Err(error);
    }
    ensure!(cargo.wait()?.success(), "`{package}` does not compile");
    Ok(())
}

/// Becomes a command that has been built, in the folder where the user is.
pub fn start(project: &Project, binary: &str, arguments: &[OsString]) -> Result<()> {
    let path = path(project, "debug", binary);
    process::hand_over(std::process::Command::new(path).args(arguments))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn node_versions_compare_as_numbers() {
        assert!(node_version("v20.9.0") < Some(OLDEST_NODE));
        assert!(node_version("v20.19.0") >= Some(OLDEST_NODE));
        assert!(node_version("v100.0.0") >= Some(OLDEST_NODE));
        assert_eq!(node_version("unknown"), None);
    }
}
