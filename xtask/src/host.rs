//! Builds and starts the project's own commands, and checks for the tools that they need.

use std::env;
use std::ffi::OsString;

use anyhow::{ensure, Result};
use uamm_shell::{debian, process};

use crate::project::Project;

/// The oldest Node.js that the app's build tools run on.
const OLDEST_NODE: (u32, u32) = (20, 19);

/// Installs what the validator needs to compile its own copy of OpenSSL.
pub fn require_build_tools() -> Result<()> {
    let checks = [("make", "--version"), ("perl", "-mFindBin")];
    let missing = checks
        .into_iter()
        .filter(|&(tool, check)| process::answer(tool, &[check]).is_none());
    let missing: Vec<_> = missing.map(|(tool, _)| tool).collect();
    debian::install(&missing, "to compile the local validator")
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

/// Builds one command. Selecting the whole workspace gives all commands one build of their dependencies.
pub fn build(project: &Project, binary: &str) -> Result<()> {
    require_build_tools()?;
    process::run(&mut project.command("cargo", &["build", "--workspace", "--bin", binary]))
}

/// Builds one command and becomes it, in the folder where the user is.
pub fn start(project: &Project, binary: &str, arguments: &[OsString]) -> Result<()> {
    build(project, binary)?;
    let path = project
        .target
        .join("debug")
        .join(binary)
        .with_extension(env::consts::EXE_EXTENSION);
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
