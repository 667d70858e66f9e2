//! Builds, tests and runs the project.

mod checks;
mod host;
mod idl;
mod program_id;
mod programs;
mod project;
mod proofs;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser};
use uamm_shell::process;

use host::COMMAND;
use project::{Project, MAIN_PROGRAM};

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
    /// Give the program, its IDL and its clients another address
    ProgramId {
        /// The new address
        address: String,
    },
    /// Follow docs/deploying.md with Solana's own tools, on Agave's test validator
    Rehearse,
    /// Open a pool, then deposit, swap and withdraw. With --validator, on a local validator
    Demo(Passed),
    /// Run a local validator with a demo pool and moving prices
    Localnet(Passed),
    /// Run that validator and the app
    Dev(Passed),
    /// Measure each instruction's compute units
    Bench(Passed),
    /// Measure what a keeper saves a pool, over ten real minutes
    BenchGuard(Passed),
    /// Measure the keeper's latency and memory
    BenchKeeper(Passed),
    /// Send random instructions to the compiled program, and check its invariants
    Soak(Passed),
    /// Prove that the maths rounds in the pool's favour, with an SMT solver
    Prove(proofs::Options),
    /// Run every check and test, or one group of tests
    Test(checks::Selection),
    // Steps of `test`, which runs each as a process to keep its output.
    #[command(hide = true)]
    CheckIdl,
    #[command(hide = true)]
    InstallNodeModules,
}

#[derive(Args)]
#[command(disable_help_flag = true)]
struct Passed {
    /// Passed on as they are
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

fn run(task: Task, project: &Project) -> Result<()> {
    // Builds programs and commands, and becomes the first command.
    let start = |binaries: &[&str], packages: &[&str], passed: Passed| {
        programs::build(project, packages)?;
        host::build(project, binaries)?;
        host::start(project, binaries[0], &passed.arguments)
    };
    match task {
        Task::Build { packages, no_idl } => {
            let packages: Vec<&str> = packages.iter().map(String::as_str).collect();
            // One of the programs is compiled from the IDL.
            if !no_idl && (packages.is_empty() || packages.contains(&MAIN_PROGRAM)) {
                idl::update(project)?;
            }
            programs::build(project, &packages)
        }
        Task::ProgramId { address } => program_id::change(&project.root, &address),
        Task::Rehearse => {
            let arguments = vec![project.root.clone().into(), project.target.clone().into()];
            let binaries = ["uamm-rehearsal", COMMAND];
            start(&binaries, &[MAIN_PROGRAM], Passed { arguments })
        }
        Task::Demo(mut passed) => {
            if let Some(at) = passed.arguments.iter().position(|it| it == "--validator") {
                passed.arguments.remove(at);
                return start(&["uamm-validator-demo"], &[MAIN_PROGRAM], passed);
            }
            // Installing the compiler and linking the program each leave a core idle.
            host::build_alone(project, "uamm-demo", || {
                programs::build(project, &[MAIN_PROGRAM])
            })?;
            host::start(project, "uamm-demo", &passed.arguments)
        }
        Task::Localnet(passed) => start(&["uamm-localnet", COMMAND], &[MAIN_PROGRAM], passed),
        Task::Bench(passed) => start(&["uamm-bench"], &[], passed),
        Task::BenchGuard(passed) => start(&["uamm-guard-bench", COMMAND], &[MAIN_PROGRAM], passed),
        Task::BenchKeeper(passed) => {
            // The stand-ins' own time is part of each latency, so they are optimised too.
            let [command, bench] = host::build_release(project)?;
            let mut bench = std::process::Command::new(bench);
            process::hand_over(bench.arg("--binary").arg(command).args(passed.arguments))
        }
        Task::Soak(passed) => start(&["uamm-soak"], &[MAIN_PROGRAM], passed),
        Task::Dev(passed) => {
            host::require_node()?;
            programs::build(project, &[MAIN_PROGRAM])?;
            host::build(project, &["uamm-localnet", COMMAND])?;
            host::install_node_modules(project)?;
            process::hand_over(
                project
                    .command("npm", &["run", "dev", "--"])
                    .args(passed.arguments),
            )
        }
        Task::Prove(options) => proofs::run(project, &options),
        Task::Test(selection) => checks::run(project, &selection),
        Task::CheckIdl => idl::check(project),
        Task::InstallNodeModules => host::install_node_modules(project),
    }
}

/// `cargo run` describes this package in the environment. Some build scripts watch those variables,
/// and would run again at each change between `cargo xtask` and plain `cargo`.
fn forget_own_package() {
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            env::remove_var(&name);
        }
    }
}

fn main() -> ExitCode {
    let task = Task::parse();
    forget_own_package();
    match Project::find().and_then(|project| run(task, &project)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_after_a_task_are_passed_on_untouched() {
        for flags in [&["--json", "--seed", "7"][..], &["--help"]] {
            let line = [&["xtask", "bench"], flags].concat();
            let Ok(Task::Bench(passed)) = Task::try_parse_from(line) else {
                panic!("{flags:?} were not passed on");
            };
            assert_eq!(passed.arguments, flags);
        }
    }
}
