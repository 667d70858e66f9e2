//! Copies of the source, which the rehearsal may give another program id.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use uamm_sdk::program::constants::{MAX_GUARD_LIFE, MAX_PRICE_AGE};
use uamm_shell::process;

use crate::shell::Shell;

/// The commit of the last release, version 0.1.1.
const LAST_RELEASE: &str = "f878c8f";
/// Where the shell finds the last release's source, and its program as `uamm.so`.
pub const RELEASE: &str = "../release";

/// Makes `copy` hold the project's files as they are now. Its builds are kept for the next run.
pub fn copy_project(root: &Path, copy: &Path) -> Result<()> {
    fs::create_dir_all(copy)?;
    for entry in fs::read_dir(copy)? {
        let path = entry?.path();
        match path.is_dir() {
            true if path.ends_with("target") => {}
            true => fs::remove_dir_all(path)?,
            false => fs::remove_file(path)?,
        }
    }
    let mut git = Command::new("git");
    git.args([
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
    ]);
    for name in process::stdout(git.current_dir(root))?.split('\0') {
        let (from, to) = (root.join(name), copy.join(name));
        if from.is_file() {
            fs::create_dir_all(to.with_file_name(""))?;
            fs::copy(from, to)?;
        }
    }
    Ok(())
}

/// Builds the last release under the shell's program id, by that release's own steps.
pub fn build_last_release(root: &Path, shell: &mut Shell) -> Result<()> {
    shell.set("PROJECT", root);
    let archive = format!("git -C \"$PROJECT\" archive {LAST_RELEASE} >{RELEASE}.tar");
    shell
        .text(&archive)
        .context("the last release is not in this clone's history; run `git fetch --unshallow`")?;
    shell.follow(&format!(
        "rm -rf {RELEASE}\nmkdir {RELEASE}\ntar -xmf {RELEASE}.tar -C {RELEASE}"
    ))?;
    let source = shell.folder.join(RELEASE).join("programs/uamm/src/lib.rs");
    let text = fs::read_to_string(&source)?;
    let (before, rest) = text
        .split_once("declare_id!(")
        .context("it declares no id")?;
    let (_, after) = rest.split_once(')').context("it declares no id")?;
    let id = shell.get("UAMM_PROGRAM_ID")?;
    fs::write(source, format!("{before}declare_id!({id:?}){after}"))?;
    // It shares the copy's target folder, so that the dependencies are compiled once.
    shell.follow(&format!(
        "cd {RELEASE}\ncargo xtask build uamm --no-idl\n\
         mv \"$CARGO_TARGET_DIR/deploy/uamm.so\" uamm.so"
    ))
}

/// Writes an example pool file for this chain, whose prices are never updated.
pub fn write_pool_file(shell: &Shell, example: &str, name: &str) -> Result<()> {
    let mut file: toml::Table = fs::read_to_string(shell.folder.join(example))?.parse()?;
    let assets = file.get_mut("assets").and_then(toml::Value::as_array_mut);
    for asset in assets.context("the example has no assets")? {
        asset["max_age"] = i64::from(MAX_PRICE_AGE).into();
    }
    file["timelock"] = 2.into();
    // On a busy machine, a transaction can take seconds.
    if let Some(guard) = file.get_mut("guard") {
        guard["life"] = i64::from(MAX_GUARD_LIFE).into();
    }
    Ok(fs::write(shell.folder.join(name), file.to_string())?)
}
