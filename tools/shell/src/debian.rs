//! Finds and installs Debian's packages.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{bail, Context, Result};

use crate::process;

/// Whether this is Debian itself. Systems derived from it lack its `rustc-web` packages.
pub fn is_present() -> bool {
    fs::read_to_string("/etc/os-release").is_ok_and(|it| it.lines().any(|line| line == "ID=debian"))
}

fn is_installed(package: &str) -> bool {
    let status = process::answer(
        "dpkg-query",
        &["--show", "--showformat=${db:Status-Status}", package],
    );
    status.as_deref() == Some("installed")
}

/// Installs those of `packages` that are missing, or says how to. `purpose` begins with "to".
pub fn install(packages: &[&str], purpose: &str) -> Result<()> {
    let missing: Vec<&str> = packages
        .iter()
        .copied()
        .filter(|it| !is_installed(it))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    let list = missing.join(" ");
    if process::answer("apt-get", &["--version"]).is_none() {
        bail!("{purpose}, install what Debian calls: {list}");
    }
    if process::answer("id", &["-u"]).as_deref() != Some("0") {
        bail!(
            "some packages are needed {purpose}. Install them, then run this again:\n\n    \
             sudo apt-get update && sudo apt-get install --no-install-recommends {list}"
        );
    }
    eprintln!("Installing Debian packages {purpose}: {list}");
    let apt = |arguments: &[&str]| {
        let mut apt = Command::new("apt-get");
        apt.env("DEBIAN_FRONTEND", "noninteractive").args(arguments);
        process::run_quietly(apt.args(["-qq", "-o", "DPkg::Lock::Timeout=300"]))
    };
    // One source that is out of reach need not be the one that has these packages.
    if let Err(error) = apt(&["update"]) {
        eprintln!("warning: {error}");
    }
    apt(&[
        &["install", "--yes", "--no-install-recommends"],
        &missing[..],
    ]
    .concat())
    .with_context(|| format!("cannot install {list}, which Debian 12 has"))
}

/// Where a package put a program, which another of the same name may hide on the `PATH`.
pub fn program_of(package: &str, name: &str) -> Result<PathBuf> {
    let listed = process::stdout(Command::new("dpkg-query").args(["--listfiles", package]))?;
    let mut paths = listed.lines().map(PathBuf::from);
    (paths.find(|it| it.ends_with(format!("bin/{name}"))))
        .with_context(|| format!("the package {package} has no `{name}`"))
}
