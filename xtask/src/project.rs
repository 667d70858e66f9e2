//! Where things are, as cargo reports it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;
use uamm_shell::process;

/// The package that the project is for.
pub const MAIN_PROGRAM: &str = "uamm";

/// A package that compiles to a Solana program.
pub struct Program {
    pub package: String,
    /// The name of its library, and so of its file.
    pub library: String,
    pub folder: PathBuf,
}

/// A test target, other than the unit tests of a library or a command.
pub struct Test {
    pub name: String,
    pub path: PathBuf,
}

/// The workspace.
pub struct Project {
    pub root: PathBuf,
    pub target: PathBuf,
    pub programs: Vec<Program>,
    pub tests: Vec<Test>,
    /// The commands that a plain `cargo doc` covers.
    pub documented_binaries: Vec<String>,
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
            programs: packages.clone().filter_map(program).collect(),
            tests: packages.clone().flat_map(tests).collect(),
            documented_binaries: packages.flat_map(documented_binaries).collect(),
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

fn tests(package: &Value) -> impl Iterator<Item = Test> + '_ {
    let targets = package["targets"].as_array().into_iter().flatten();
    targets
        .filter(|it| it["kind"][0] == "test")
        .filter_map(|it| {
            Some(Test {
                name: it["name"].as_str()?.to_owned(),
                path: it["src_path"].as_str()?.into(),
            })
        })
}

fn documented_binaries(package: &Value) -> Vec<String> {
    let targets = package["targets"].as_array().into_iter().flatten();
    let (binaries, others): (Vec<_>, Vec<_>) = targets.partition(|it| it["kind"][0] == "bin");
    let names = binaries
        .iter()
        .filter(|it| it["doc"] == true)
        .filter_map(|it| it["name"].as_str());
    // A library takes the page of a command with the same name.
    let has_own_page = |name: &&str| others.iter().all(|it| it["name"] != name.replace('-', "_"));
    names.filter(has_own_page).map(String::from).collect()
}
