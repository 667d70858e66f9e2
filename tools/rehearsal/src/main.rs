//! Follows `docs/deploying.md` in a copy of the project, with Solana's own tools on Agave's test
//! validator. `cargo xtask rehearse` starts it.

mod clients;
mod genesis;
mod page;
mod scenes;
mod shell;
mod sources;
mod tools;
mod treasury;
mod validator;

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Parser;

use page::Page;
use scenes::Stage;
use shell::Shell;

/// Follow docs/deploying.md with Solana's own tools, on a validator of its own
#[derive(Parser)]
struct Options {
    /// The project's folder
    root: PathBuf,
    /// Its target folder, which has its build of the program
    target: PathBuf,
}

fn main() -> Result<()> {
    let Options { root, target } = Options::parse();
    let folder = target.join("rehearsal");
    let (start, versions) = (Instant::now(), tools::versions()?);
    let _lock = uamm_shell::files::lock(&folder)?;
    let (copy, run) = (folder.join("project"), folder.join("run"));
    if run.exists() {
        fs::remove_dir_all(&run)?;
    }
    sources::copy_project(&root, &copy)?;
    let mut stage = Stage {
        page: Page::parse(&fs::read_to_string(root.join("docs/deploying.md"))?),
        shell: Shell::new(&copy, &run.join("home"))?,
        root,
        run,
    };
    stage.build(&fs::read(target.join("deploy/uamm.so"))?)?;
    stage.first_deployment()?;
    stage.upgrade()?;
    stage.page.require_all_followed()?;
    let seconds = start.elapsed().as_secs();
    println!("The rehearsal passed in {seconds} s, with:");
    println!("  {}", versions.join("\n  "));
    Ok(())
}
