//! Runs checks and tests with their output in log files, and reports on them briefly.

mod count;
mod digest;
mod groups;
mod logged;
mod steps;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;
use std::{fs, thread};

use anyhow::{ensure, Error, Result};
use clap::Args;

use crate::host;
use crate::project::Project;
use count::Count;
use groups::Group;
use steps::{Action, Lane, Step};

#[derive(Args)]
pub struct Selection {
    /// The tests to run [default: every check and test]
    group: Option<Group>,
    /// Run only the group's Rust tests whose names contain this
    filter: Option<String>,
    /// Print all output as it comes, and run one step at a time
    #[arg(long, short)]
    verbose: bool,
    /// Print the steps' commands, and run none
    #[arg(long)]
    list: bool,
}

/// Runs the steps until one fails. Ends with the totals that the test runners printed, and their sum.
pub fn run(project: &Project, selection: &Selection) -> Result<()> {
    let (group, filter) = (selection.group, selection.filter.as_deref());
    ensure!(
        filter.is_none() || !matches!(group, Some(Group::Proofs | Group::Web | Group::Lint)),
        "a filter picks Rust tests, and this group has none"
    );
    let stages = steps::plan(project, group, filter);
    let mut steps = stages.iter().flatten().flatten();
    if selection.list {
        for step in steps {
            if let Action::Run(words) = &step.action {
                writeln!(io::stdout(), "{}", words.join(" "))?;
            }
        }
        return Ok(());
    }
    if !matches!(group, Some(Group::Math | Group::Proofs)) {
        host::require_openssl()?;
    }
    if steps.any(|step| step.runs("npm")) {
        host::require_node()?;
    }

    let (start, runner) = (Instant::now(), &Runner::new(project, selection.verbose)?);
    for stage in &stages {
        thread::scope(|scope| {
            for lane in stage {
                match runner.verbose {
                    true => runner.lane(lane),
                    false => _ = scope.spawn(|| runner.lane(lane)),
                }
            }
        });
    }
    runner.finish(start)
}

struct Runner<'a> {
    project: &'a Project,
    folder: PathBuf,
    verbose: bool,
    results: Mutex<Results>,
}

#[derive(Default)]
struct Results {
    totals: Vec<String>,
    count: Count,
    /// The first failure. No step starts after it, and those that are running go on to their end.
    error: Option<Error>,
}

impl<'a> Runner<'a> {
    fn new(project: &'a Project, verbose: bool) -> Result<Self> {
        let folder = project.target.join("test-logs");
        fs::create_dir_all(&folder)?;
        Ok(Self {
            project,
            folder,
            verbose,
            results: Mutex::default(),
        })
    }

    fn results(&self) -> MutexGuard<'_, Results> {
        self.results.lock().expect("no lane panics")
    }

    fn lane(&self, lane: &Lane) {
        for step in lane {
            if self.results().error.is_some() {
                return;
            }
            if let Err(error) = self.step(step) {
                self.results().error.get_or_insert(error);
            }
        }
    }

    fn step(&self, step: &Step) -> Result<()> {
        let words = match &step.action {
            Action::Run(words) => words,
            Action::InstallBrowser => return host::require_browser(),
        };
        let (name, begun) = (step.name, Instant::now());
        let path = self.folder.join(name.replace(' ', "-") + ".log");
        let mut command = logged::command(self.project, words, step.yields)?;
        let succeeded = logged::run(name, &mut command, &path, self.verbose)?;
        let log = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        let (mut results, mut out) = (self.results(), io::stdout());
        results.totals.extend(digest::totals(&log));
        results.count.add_log(&log);
        let verdict = if succeeded { "ok" } else { "FAILED" };
        writeln!(out, "{:>5} s  {name}: {verdict}", begun.elapsed().as_secs())?;
        if !succeeded {
            writeln!(out, "\n{}\n", digest::failure(&log))?;
        }
        ensure!(
            succeeded,
            "the step \"{name}\" failed. Its whole output is in {}",
            path.display()
        );
        Ok(())
    }

    fn finish(&self, start: Instant) -> Result<()> {
        let (mut results, mut out) = (self.results(), io::stdout());
        writeln!(out, "{:>5} s  in all\n", start.elapsed().as_secs())?;
        for line in &results.totals {
            writeln!(out, "{line}")?;
        }
        writeln!(out, "{}", results.count)?;
        results.error.take().map_or(Ok(()), Err)
    }
}
