//! Builds, tests and runs the project.

mod debian;
mod files;
mod idl;
mod process;
mod programs;
mod project;
mod sbf;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use project::Project;

/// Builds, tests and runs the project.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Compile the programs into target/deploy, and generate idl/uamm.json
    Build {
        /// The programs to compile [default: all]
        packages: Vec<String>,
        /// Leave the IDL as it is
        #[arg(long)]
        no_idl: bool,
    },
}

fn run(task: Task) -> Result<()> {
    let project = Project::find()?;
    match task {
        Task::Build { packages, no_idl } => {
            let packages: Vec<&str> = packages.iter().map(String::as_str).collect();
            programs::build(&project, &packages)?;
            if !no_idl && (packages.is_empty() || packages.contains(&idl::PACKAGE)) {
                idl::build(&project)?;
            }
            Ok(())
        }
    }
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
