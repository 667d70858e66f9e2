//! Runs checks and tests with their output in log files, and reports on them briefly.

mod digest;
mod steps;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{bail, Context, Result};
use clap::Args;

use crate::project::Project;
use steps::{Group, Step};

#[derive(Args)]
pub struct Selection {
    /// The tests to run [default: every check and test]
    group: Option<Group>,
    /// Run only the group's Rust tests whose names contain this
    filter: Option<String>,
    /// Print all output as it comes
    #[arg(long, short)]
    verbose: bool,
}

/// Runs the steps until one fails. Ends with the totals that the test runners printed.
pub fn run(project: &Project, selection: &Selection) -> Result<()> {
    let steps = steps::prepare(project, selection.group, selection.filter.as_deref())?;
    let folder = project.target.join("test-logs");
    fs::create_dir_all(&folder)?;
    let (start, mut totals, mut out) = (Instant::now(), Vec::new(), io::stdout());
    for Step { name, mut command } in steps {
        let (begun, path) = (Instant::now(), folder.join(name.replace(' ', "-") + ".log"));
        let succeeded = logged(name, &mut command, &path, selection.verbose)?;
        let log = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        let verdict = if succeeded { "ok" } else { "FAILED" };
        writeln!(out, "{:>5} s  {name}: {verdict}", begun.elapsed().as_secs())?;
        totals.extend(digest::totals(&log));
        if !succeeded {
            writeln!(out, "\n{}\n\n{}", digest::failure(&log), totals.join("\n"))?;
            bail!(
                "the step \"{name}\" failed. Its whole output is in {}",
                path.display()
            );
        }
    }
    writeln!(
        out,
        "{:>5} s  in all\n\n{}",
        start.elapsed().as_secs(),
        totals.join("\n")
    )?;
    Ok(())
}

/// Runs a command into a log file, and says whether it succeeded. A pipe would stay open for as long
/// as any process that a test left behind.
fn logged(name: &str, command: &mut Command, path: &Path, verbose: bool) -> Result<bool> {
    let log = File::create(path).with_context(|| format!("cannot write {}", path.display()))?;
    let mut child = (command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log))
    .envs([("CARGO_TERM_COLOR", "never"), ("FORCE_COLOR", "0")])
    .spawn()
    .with_context(|| format!("cannot start the step \"{name}\""))?;
    let (mut written, mut terminal) = (File::open(path)?, io::stderr());
    let shows_progress = terminal.is_terminal() && !verbose;
    const CLEAR_LINE: &str = "\r\x1b[K";
    loop {
        let status = child.try_wait()?;
        let mut news = Vec::new();
        io::copy(&mut written, &mut news)?;
        if verbose {
            terminal.write_all(&news)?;
        } else if shows_progress {
            let news = String::from_utf8_lossy(&news);
            if let Some(line) = news.lines().map(str::trim).rfind(|it| !it.is_empty()) {
                let line = line.replace(char::is_control, " ");
                write!(terminal, "{CLEAR_LINE}{:.78}", format!("{name}: {line}"))?;
            }
        }
        if let Some(status) = status {
            if shows_progress {
                terminal.write_all(CLEAR_LINE.as_bytes())?;
            }
            return Ok(status.success());
        }
        std::thread::sleep(Duration::from_millis(100));
    }
}
