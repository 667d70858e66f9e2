//! Runs other programs. Their output goes to stderr, which leaves stdout to the command asked for.

use std::io::{self, Write};
use std::process::{Command, ExitStatus, Output, Stdio};

use anyhow::{ensure, Context, Result};

/// The program and its first arguments.
fn name(command: &Command) -> String {
    let words = [command.get_program()]
        .into_iter()
        .chain(command.get_args().take(2));
    words
        .map(|it| it.to_string_lossy())
        .collect::<Vec<_>>()
        .join(" ")
}

fn check(command: &Command, status: ExitStatus) -> Result<()> {
    ensure!(status.success(), "`{}` failed ({status})", name(command));
    Ok(())
}

/// Runs a command that must succeed.
pub fn run(command: &mut Command) -> Result<()> {
    stdout(command.stdout(io::stderr())).map(drop)
}

/// Runs a command that must succeed, and returns what it printed.
pub fn stdout(command: &mut Command) -> Result<String> {
    let output = finished(command.stderr(Stdio::inherit()))?;
    check(command, output.status)?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Runs a command that must succeed, and shows its output only if it does not.
pub fn run_quietly(command: &mut Command) -> Result<()> {
    let output = finished(command)?;
    if !output.status.success() {
        io::stderr().write_all(&[output.stdout, output.stderr].concat())?;
    }
    check(command, output.status)
}

/// Runs a command that may fail.
pub fn finished(command: &mut Command) -> Result<Output> {
    command
        .output()
        .with_context(|| format!("cannot start `{}`", name(command)))
}

/// What a command prints, if it exists and succeeds.
pub fn answer(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}

/// Becomes the command, so that signals reach it and its exit status is ours.
#[cfg(unix)]
pub fn hand_over(command: &mut Command) -> Result<()> {
    let error = std::os::unix::process::CommandExt::exec(command);
    Err(error).with_context(|| format!("cannot start `{}`", name(command)))
}

/// Runs the command in the foreground.
#[cfg(not(unix))]
pub fn hand_over(command: &mut Command) -> Result<()> {
    let status = command.status()?;
    check(command, status)
}
