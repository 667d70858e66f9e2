//! Where things are, as cargo reports it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process;

/// A package that compiles to a Solana program.
#[derive(Clone)]
pub struct Program {
    pub package: String,
    /// The name of its library, and so of its file.
    pub library: String,
    pub folder: PathBuf,
}

/// The workspace.
pub struct Project {
    pub root: PathBuf,
    pub target: PathBuf,
    pub programs: Vec<Program>,
}

impl Project {
    /// The workspace that holds the current folder.
    pub fn find() -> Result<Self> {
        let arguments = ["metadata", "--no-deps", "--format-version=1"];
        let metadata: Value =
            serde_json::from_str(&process::stdout(Command::new("cargo").args(arguments))?)?;
        let path = |key: &str| {
            metadata[key]
                .as_str()
                .map(PathBuf::from)
                .with_context(|| format!("cargo reports no {key}"))
        };
        let packages = metadata["packages"].as_array().into_iter().flatten();
        Ok(Self {
            root: path("workspace_root")?,
            target: path("target_directory")?,
            programs: packages.filter_map(program).collect(),
        })
    }

    /// A command that starts in the project's root.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root).args(arguments);
        command
    }
}

fn program(package: &Value) -> Option<Program> {
    let mut targets = package["targets"].as_array()?.iter();
    let library = targets.find(|it| {
        it["crate_types"]
            .as_array()
            .is_some_and(|it| it.contains(&"cdylib".into()))
    })?;
    Some(Program {
        package: package["name"].as_str()?.to_owned(),
        library: library["name"].as_str()?.to_owned(),
        folder: Path::new(package["manifest_path"].as_str()?)
            .parent()?
            .to_owned(),
    })
}
