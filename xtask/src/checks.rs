//! Every check and test, with the quick ones first.

use std::fs;
use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{ensure, Context, Result};
use uamm_shell::process;

use crate::project::Project;
use crate::{host, idl, programs};

type Step = (&'static str, fn(&Project) -> Result<()>);

/// Cargo resolves one set of features when it builds tests or examples and another when it does not.
/// Each step on the workspace asks for some, so that dependencies are compiled and checked only once.
const STEPS: [Step; 12] = [
    ("tools", |_| {
        host::require_node()?;
        host::require_build_tools()?;
        host::require_browser()
    }),
    ("rustfmt", |project| {
        run(project, "cargo fmt --all --check")?;
        run(project, "cargo fmt --check --manifest-path fuzz/Cargo.toml")
    }),
    ("programs", |project| programs::build(project, &[])),
    ("IDL", idl_is_current),
    ("build", |project| {
        run(project, "cargo build --locked --workspace --all-targets")
    }),
    ("Rust tests", |project| {
        run(project, "cargo test --workspace --no-fail-fast")
    }),
    ("clippy", |project| {
        run(
            project,
            "cargo clippy --workspace --all-targets -- -D warnings",
        )
    }),
    ("clippy on the bare SDK", |project| {
        run(
            project,
            "cargo clippy --package uamm-sdk --no-default-features -- -D warnings",
        )
    }),
    ("rustdoc", documentation),
    ("npm ci", host::install_node_modules),
    ("TypeScript checks", |project| run(project, "npm run check")),
    ("TypeScript tests", |project| run(project, "npm test")),
];

/// Runs the steps until one fails, then prints how long each took.
pub fn run_all(project: &Project) -> Result<()> {
    let mut times = Vec::new();
    let result = STEPS.iter().try_for_each(|(name, step)| {
        eprintln!("\n== {name}");
        let start = Instant::now();
        let result = step(project);
        times.push((*name, start.elapsed()));
        eprintln!("== {name}: {} s", start.elapsed().as_secs());
        result.with_context(|| format!("the step \"{name}\" failed"))
    });
    times.push((
        "total",
        times.iter().map(|(_, time)| time).sum::<Duration>(),
    ));
    eprintln!();
    for (name, time) in times {
        writeln!(std::io::stdout(), "{:>5} s  {name}", time.as_secs())?;
    }
    result
}

fn run(project: &Project, line: &str) -> Result<()> {
    let words: Vec<&str> = line.split(' ').collect();
    process::run(&mut project.command(words[0], &words[1..]))
}

fn idl_is_current(project: &Project) -> Result<()> {
    let kept = fs::read_to_string(idl::path(project)).unwrap_or_default();
    ensure!(
        kept.lines().eq(idl::generate(project)?.lines()),
        "idl/uamm.json is out of date. Run `cargo xtask build` and commit it"
    );
    Ok(())
}

fn documentation(project: &Project) -> Result<()> {
    let mut cargo = project.command(
        "cargo",
        &["doc", "--workspace", "--no-deps", "--lib", "--examples"],
    );
    for binary in &project.documented_binaries {
        cargo.args(["--bin", binary]);
    }
    process::run(cargo.env("RUSTDOCFLAGS", "-D warnings"))
}
