//! Generates the IDL with Anchor's own builder.

use std::env;
use std::path::PathBuf;

use anchor_lang_idl::build::IdlBuilder;
use anyhow::{Context, Result};

use crate::files;
use crate::project::{Project, MAIN_PROGRAM};

pub fn path(project: &Project) -> PathBuf {
    project
        .root
        .join("idl")
        .join(MAIN_PROGRAM)
        .with_extension("json")
}

/// Brings the IDL up to date with the program's source.
pub fn update(project: &Project) -> Result<()> {
    files::update(&path(project), generate(project)?.as_bytes())
}

/// The IDL's text.
pub fn generate(project: &Project) -> Result<String> {
    // The builder sets its own compiler flags, so a shared folder would be rebuilt each time.
    let folder = project.target.join("idl-build");
    let arguments = ["--lib", "--target-dir", &folder.to_string_lossy()].map(String::from);
    let builder = IdlBuilder::new()
        .program_path(project.root.join("programs").join(MAIN_PROGRAM))
        .cargo_args(arguments.into());

    // Given this variable, the builder asks rustup to install a toolchain, then misspells its name.
    const TOOLCHAIN: &str = "RUSTUP_TOOLCHAIN";
    let toolchain = env::var_os(TOOLCHAIN);
    env::remove_var(TOOLCHAIN);
    let idl = builder.build();
    if let Some(toolchain) = toolchain {
        env::set_var(TOOLCHAIN, toolchain);
    }

    Ok(serde_json::to_string_pretty(&idl.context("cannot generate the IDL")?)? + "\n")
}
