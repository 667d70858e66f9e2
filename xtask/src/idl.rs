//! Generates the IDL with Anchor's own builder.

use std::env;
use std::path::PathBuf;

use anchor_lang_idl::build::IdlBuilder;
use anyhow::{Context, Result};

use crate::files;
use crate::project::Project;

/// The one program that has an IDL.
pub const PACKAGE: &str = "uamm";

pub fn path(project: &Project) -> PathBuf {
    project
        .root
        .join("idl")
        .join(PACKAGE)
        .with_extension("json")
}

/// Brings the IDL up to date with the program's source.
pub fn build(project: &Project) -> Result<()> {
    // The builder sets its own compiler flags, so a shared folder would be rebuilt each time.
    let folder = project.target.join("idl-build");
    let _lock = files::lock(&folder)?;
    let arguments = ["--lib", "--target-dir", &folder.to_string_lossy()].map(String::from);
    let builder = IdlBuilder::new()
        .program_path(project.root.join("programs").join(PACKAGE))
        .cargo_args(arguments.into());

    // Given this variable, the builder asks rustup to install a toolchain, then misspells its name.
    const TOOLCHAIN: &str = "RUSTUP_TOOLCHAIN";
    let toolchain = env::var_os(TOOLCHAIN);
    env::remove_var(TOOLCHAIN);
    let idl = builder.build();
    if let Some(toolchain) = toolchain {
        env::set_var(TOOLCHAIN, toolchain);
    }

    let json = serde_json::to_string_pretty(&idl.context("cannot generate the IDL")?)? + "\n";
    files::update(&path(project), json.as_bytes())
}
