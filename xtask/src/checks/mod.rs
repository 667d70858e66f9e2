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
use steps::{Action, Lane, Stage, Step};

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

    let start = Instant::now();
    let runner = Runner::new(project, selection.verbose, Box::new(io::stdout()))?;
    stages.iter().for_each(|stage| runner.stage(stage));
    runner.finish(start)
}

struct Runner<'a> {
    project: &'a Project,
    folder: PathBuf,
    verbose: bool,
    results: Mutex<Results>,
}

struct Results {
    out: Box<dyn Write + Send>,
    totals: Vec<String>,
    count: Count,
    /// The first failure. No step starts after it, and those that are running go on to their end.
    error: Option<Error>,
}

impl<'a> Runner<'a> {
    fn new(project: &'a Project, verbose: bool, out: Box<dyn Write + Send>) -> Result<Self> {
        let folder = project.target.join("test-logs");
        fs::create_dir_all(&folder)?;
        Ok(Self {
            project,
            folder,
            verbose,
            results: Mutex::new(Results {
                out,
                totals: Vec::new(),
                count: Count::default(),
                error: None,
            }),
        })
    }

    fn results(&self) -> MutexGuard<'_, Results> {
        self.results.lock().expect("no lane panics")
    }

    fn stage(&self, stage: &Stage) {
        thread::scope(|scope| {
            for lane in stage {
                match self.verbose {
                    true => self.lane(lane),
                    false => _ = scope.spawn(|| self.lane(lane)),
                }
            }
        });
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
        let Results {
            out, totals, count, ..
        } = &mut *self.results();
        totals.extend(digest::totals(&log));
        count.add_log(&log);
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
        let Results {
            out,
            totals,
            count,
            error,
        } = &mut *self.results();
        writeln!(out, "{:>5} s  in all\n", start.elapsed().as_secs())?;
        for line in totals {
            writeln!(out, "{line}")?;
        }
        writeln!(out, "{count}")?;
        error.take().map_or(Ok(()), Err)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn script(name: &'static str, text: &str) -> Step {
        let action = Action::Run(["sh", "-c", text].map(String::from).into());
        let yields = name == "yielding";
        Step {
            name,
            action,
            yields,
        }
    }

    #[test]
    fn lanes_run_at_once_and_a_failure_in_one_fails_the_run_and_starts_nothing_more() {
        let folder = tempfile::tempdir().unwrap();
        let (root, target) = (folder.path().into(), folder.path().into());
        let project = Project {
            root,
            target,
            ..Project::find().unwrap()
        };
        // Each of these waits for the other's file.
        let meet = |own: &str, other: &str| {
            let wait = format!("for _ in $(seq 600); do [ -e {other} ] && break; sleep 0.1; done");
            format!("nice >{own}; {wait}; [ -e {other} ] && echo '# pass 1'")
        };
        let failing = format!("{}; exit 1", meet("a", "b"));
        let runner = Runner::new(&project, false, Box::new(io::sink())).unwrap();
        runner.stage(&vec![
            vec![script("failing", &failing), script("next", "touch late")],
            vec![script("yielding", &meet("b", "a"))],
        ]);
        runner.stage(&vec![vec![script("later", "touch late")]]);
        let count = runner.results().count.to_string();
        assert_eq!(count, "2 passed, 0 failed, 0 skipped");
        assert_eq!(fs::read_to_string(folder.path().join("b")).unwrap(), "19\n");
        assert!(!folder.path().join("late").exists());
        let error = runner.finish(Instant::now()).unwrap_err().to_string();
        assert!(error.starts_with("the step \"failing\" failed"), "{error}");
    }
}
