//! Compiles programs into `target/deploy`, with whichever compiler this machine can run.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{bail, ensure, Context, Result};
use sbf_compiler::Toolchain;
use uamm_shell::{debian, files, process};

use crate::project::{Program, Project};

/// Chooses the Debian compiler even where Solana's works, as repeating another's build may need.
const CHOICE: &str = "UAMM_COMPILER";

/// Builds the named packages, or every program when none is named.
pub fn build(project: &Project, packages: &[&str]) -> Result<()> {
    let programs = select(&project.programs, packages)?;
    let folder = project.target.join("sbf");
    let _lock = files::lock(&folder)?;
    if let Some(choice) = env::var_os(CHOICE).filter(|it| !it.is_empty()) {
        ensure!(
            choice == "debian",
            "{CHOICE} is {choice:?}; set it to \"debian\", or leave it unset"
        );
        return with_debian(project, &programs, &folder);
    }
    let Some(version) = process::answer("cargo", &["build-sbf", "--version"]) else {
        if !debian::is_present() {
            bail!(
                "`cargo build-sbf` is needed, except on Debian 12. \
                 Install Solana's tools, or run `cargo install cargo-build-sbf`"
            );
        }
        return with_debian(project, &programs, &folder);
    };
    let compiler = version.lines().collect::<Vec<_>>().join(", ");
    match deliver(project, &programs, &compiler, |it| {
        with_solana_tools(project, it, &folder)
    }) {
        Err(error) if debian::is_present() => {
            eprintln!("{error:#}\nTrying Debian's compiler instead");
            with_debian(project, &programs, &folder)
        }
        result => result,
    }
}

fn select<'a>(programs: &'a [Program], packages: &[&str]) -> Result<Vec<&'a Program>> {
    if packages.is_empty() {
        return Ok(programs.iter().collect());
    }
    let find = |name: &&str| {
        programs
            .iter()
            .find(|it| it.package == *name)
            .with_context(|| {
                let known: Vec<_> = programs.iter().map(|it| it.package.as_str()).collect();
                format!(
                    "there is no program {name:?}; choose from {}",
                    known.join(", ")
                )
            })
    };
    packages.iter().map(find).collect()
}

fn with_debian(project: &Project, programs: &[&Program], folder: &Path) -> Result<()> {
    let toolchain = Toolchain::prepare(&project.root, folder)?;
    deliver(project, programs, &toolchain.description()?, |it| {
        toolchain.build(&it.package, &it.library)
    })
}

fn with_solana_tools(project: &Project, program: &Program, folder: &Path) -> Result<PathBuf> {
    let out = folder.join("build-sbf");
    // Before its version 4.4 the default is v0, which a cluster with SIMD-0500 refuses to deploy.
    let mut cargo = project.command("cargo", &["build-sbf", "--arch", "v3", "--manifest-path"]);
    cargo.arg(program.folder.join("Cargo.toml"));
    process::run(cargo.arg("--sbf-out-dir").arg(&out))?;
    Ok(out.join(&program.library).with_extension("so"))
}

/// Compiles each program and puts it in place.
fn deliver(
    project: &Project,
    programs: &[&Program],
    compiler: &str,
    compile: impl Fn(&Program) -> Result<PathBuf>,
) -> Result<()> {
    let deploy = project.target.join("deploy");
    for program in programs {
        let bytes = fs::read(compile(program)?)?;
        let path = deploy.join(&program.library).with_extension("so");
        files::update(&path, &bytes)?;
        files::update(
            &deploy.join("compiler.txt"),
            format!("{compiler}\n").as_bytes(),
        )?;
        let shown = path.strip_prefix(&project.root).unwrap_or(&path);
        eprintln!("Built {} ({} bytes)", shown.display(), bytes.len());
    }
    Ok(())
}
