//! A person's terminal: one folder, variables that last from command to command, and a home of its
//! own, so that no tool can find the real user's keys or cluster.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, io};

use anyhow::{bail, ensure, Context, Result};
use serde_json::Value;
use uamm_shell::process;

pub struct Shell {
    pub folder: PathBuf,
    pub home: PathBuf,
    variables: BTreeMap<String, OsString>,
}

impl Shell {
    /// `uamm` is the one beside this executable.
    pub fn new(folder: &Path, home: &Path) -> Result<Self> {
        fs::create_dir_all(home)?;
        let real_home = env::home_dir().context("there is no home folder")?;
        let mut shell = Self {
            folder: folder.to_owned(),
            home: home.to_owned(),
            variables: BTreeMap::new(),
        };
        for (name, usual) in [
            ("CARGO_HOME", ".cargo"),
            ("RUSTUP_HOME", ".rustup"),
            ("npm_config_cache", ".npm"),
            ("npm_config_userconfig", ".npmrc"),
        ] {
            let given = env::var_os(name);
            shell.set(name, given.unwrap_or_else(|| real_home.join(usual).into()));
        }
        let built = env::current_exe()?.with_file_name("");
        let path = env::var_os("PATH").unwrap_or_default();
        let path = [built].into_iter().chain(env::split_paths(&path));
        shell.set("PATH", env::join_paths(path)?);
        shell.set("HOME", home);
        shell.set(
            "UAMM_COMPILER",
            env::var_os("UAMM_COMPILER").unwrap_or_default(),
        );
        shell.set("CARGO_TARGET_DIR", folder.join("target"));
        Ok(shell)
    }

    pub fn set(&mut self, name: &str, value: impl Into<OsString>) {
        self.variables.insert(name.to_owned(), value.into());
    }

    pub fn get(&self, name: &str) -> Result<&str> {
        let value = self.variables.get(name).and_then(|it| it.to_str());
        value.with_context(|| format!("the page's commands did not export {name}"))
    }

    fn command(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-euc", script]).current_dir(&self.folder);
        for (name, _) in env::vars_os() {
            let text = name.to_string_lossy();
            if ["UAMM_", "ANCHOR_", "SOLANA_", "XDG_"]
                .iter()
                .any(|it| text.starts_with(it))
            {
                command.env_remove(&name);
            }
        }
        command.envs(&self.variables).stdin(Stdio::null());
        command
    }

    /// Shows and runs commands, answers yes to their questions, and keeps what they export.
    pub fn follow(&mut self, script: &str) -> Result<()> {
        let saved = self.home.join("exported");
        self.set("EXPORTED", &saved);
        let mut command = self.command(&format!(
            "yes | {{\nset -x\n{script}\n{{ set +x; }} 2>/dev/null\nenv >\"$EXPORTED\"\n}}"
        ));
        let status = command.stdout(io::stderr()).status()?;
        ensure!(status.success(), "the last command above failed ({status})");
        for line in String::from_utf8_lossy(&fs::read(saved)?).lines() {
            if let Some((name, value)) = line.split_once('=').filter(|it| it.0.starts_with("UAMM_"))
            {
                self.set(name, value);
            }
        }
        Ok(())
    }

    /// What a line prints. It must succeed.
    pub fn text(&self, line: &str) -> Result<String> {
        eprintln!("+ {line}");
        let text = process::stdout(&mut self.command(line));
        Ok(text.with_context(|| format!("`{line}`"))?.trim().to_owned())
    }

    /// The result of a line that ends in `solana` or `uamm`.
    pub fn json(&self, line: &str) -> Result<Value> {
        let text = self.text(&format!("{line} --output json"))?;
        serde_json::from_str(&text).with_context(|| format!("`{line}` printed {text}"))
    }

    /// The result of a `uamm` line that must fail.
    pub fn refused(&self, line: &str) -> Result<Value> {
        eprintln!("+ {line}   # must fail");
        let output = process::finished(&mut self.command(&format!("{line} --output json")))?;
        let text = String::from_utf8_lossy(&output.stdout);
        if !matches!(output.status.code(), Some(1 | 3)) {
            bail!("`{line}` ended with {} and printed {text}", output.status);
        }
        serde_json::from_str(&text).with_context(|| format!("`{line}` printed {text}"))
    }

    /// Starts a command that runs until the result is dropped.
    pub fn start(&self, line: &str, log: &Path) -> Result<Running> {
        let file = File::create(log)?;
        let mut command = self.command(&format!("exec {line}"));
        let child = command.stdout(file.try_clone()?).stderr(file).spawn()?;
        Ok(Running {
            child,
            log: log.to_owned(),
        })
    }
}

pub struct Running {
    child: Child,
    log: PathBuf,
}

impl Running {
    pub fn require_alive(&mut self) -> Result<()> {
        match self.child.try_wait()? {
            Some(status) => bail!("it ended with {status}; see {}", self.log.display()),
            None => Ok(()),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // An error means that it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell() -> (tempfile::TempDir, Shell) {
        let folder = tempfile::tempdir().unwrap();
        let shell = Shell::new(folder.path(), &folder.path().join("home")).unwrap();
        (folder, shell)
    }

    #[test]
    fn an_exported_answer_lasts_and_the_home_is_its_own() {
        let (folder, mut shell) = shell();
        shell
            .follow("read answer\nexport UAMM_SAID=$answer")
            .unwrap();
        let said = shell.text("echo $UAMM_SAID ~").unwrap();
        assert_eq!(said, format!("y {}/home", folder.path().display()));
    }

    #[test]
    fn a_command_that_fails_or_lacks_a_variable_stops_its_section() {
        let (folder, mut shell) = shell();
        for line in ["false", "echo $NEVER_SET"] {
            assert!(shell.follow(&format!("{line}\ntouch later")).is_err());
        }
        assert!(!folder.path().join("later").exists());
    }
}
