//! Runs one command with its output in a log file.

use std::env;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::project::Project;

/// Takes a line of progress off the terminal.
const CLEAR_LINE: &str = "\r\x1b[K";

/// The command that a step's words name. One that `yields` has the lowest priority.
pub fn command(project: &Project, words: &[String], yields: bool) -> Result<Command> {
    let settings = Vec::from_iter(words.iter().map_while(|word| word.split_once('=')));
    let words = &words[settings.len()..];
    let program = match &*words[0] {
        "xtask" => env::current_exe()?,
        program => program.into(),
    };
    let mut command = if yields && cfg!(unix) {
        let mut nice = project.command("nice", &["-n", "19"]);
        nice.arg(program);
        nice
    } else {
        project.command(program, &[])
    };
    command.args(&words[1..]).envs(settings);
    Ok(command)
}

/// Runs a command into a log file, and says whether it succeeded. A pipe would stay open for as long
/// as any process that a test left behind.
pub fn run(name: &str, command: &mut Command, path: &Path, verbose: bool) -> Result<bool> {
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
