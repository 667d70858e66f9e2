//! Builds a Solana program with Debian's Rust and LLVM, for machines without Solana's own compiler.
//!
//! `rustc` gives the whole program as bitcode for upstream BPF. `arithmetic`, `syscalls` and
//! `calls` rewrite what that back end lacks, `llvm` compiles the result, `peephole` shortens
//! it, and `link` makes it an SBPF v3 `image`. No stage guesses: what it cannot do, it refuses.

mod arithmetic;
mod calls;
mod frames;
mod image;
mod ir;
mod link;
mod llvm;
mod opcodes;
mod peephole;
mod rustc;
mod syscalls;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use uamm_shell::{debian, files};

use rustc::Rustc;

/// Debian's Rust and LLVM, with the runtime ready to link.
pub struct Toolchain {
    rustc: Rustc,
    runtime: PathBuf,
    folder: PathBuf,
}

impl Toolchain {
    /// Installs what is missing. Every file that it makes goes under `folder`.
    pub fn prepare(root: &Path, folder: &Path) -> Result<Self> {
        let llvm = format!("llvm-{}", llvm::VERSION);
        debian::install(
            &["rustc-web", "cargo-web", "rust-web-src", &llvm],
            "to compile for Solana without `cargo build-sbf`",
        )?;
        let rustc = Rustc::new(root, folder)?;
        rustc.require_llvm(llvm::VERSION)?;
        let (bitcode, runtime) = (folder.join("runtime.bc"), folder.join("runtime.ll"));
        let builtins = rustc.runtime(&bitcode)?;
        files::remake(&runtime, &[&bitcode, &builtins], || {
            llvm::prepare_runtime(&bitcode, &builtins, folder).map(drop)
        })?;
        Ok(Self {
            rustc,
            runtime,
            folder: folder.to_owned(),
        })
    }

    /// Names the compilers and their versions.
    pub fn description(&self) -> Result<String> {
        Ok(format!(
            "Debian's {} and LLVM {}, linked as SBPF v3",
            self.rustc.version()?,
            llvm::VERSION
        ))
    }

    /// Compiles a package whose library is named `library`, and returns the path of the linked file.
    /// Beside it are `final.ll`, `program.s` and `functions.txt`.
    pub fn build(&self, package: &str, library: &str) -> Result<PathBuf> {
        let folder = self.folder.join(library);
        fs::create_dir_all(&folder)?;
        let (bitcode, linked) = (folder.join("rust.bc"), folder.join("program.so"));
        self.rustc.program(package, &bitcode)?;
        files::remake(&linked, &[&bitcode, &self.runtime], || {
            let object = llvm::compile(&bitcode, &self.runtime, &folder)?;
            let (image, functions) = link::link(&object)?;
            fs::write(
                folder.join("functions.txt"),
                format!(" start length frame name\n{functions}"),
            )?;
            Ok(fs::write(&linked, image.to_elf()?)?)
        })
        .with_context(|| format!("cannot build `{package}` for Solana"))?;
        Ok(linked)
    }
}
