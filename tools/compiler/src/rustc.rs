//! Runs Debian's Rust compiler, which has the sources of `std`, to get a program as LLVM bitcode.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{ensure, Context, Result};
use serde_json::Value;
use uamm_shell::{debian, files, process};

const TARGET: &str = "sbpf-solana.json";
const WRAPPER: &str = "rustc-wrapper";
const LINKER: &str = "null-linker";

const FLAGS: [&str; 6] = [
    "-Zunstable-options",
    "-Cpanic=immediate-abort",
    // Both of these slow code down to please the Linux kernel's verifier.
    "-Cllvm-args=--bpf-disable-serialize-icmp",
    "-Cllvm-args=--bpf-disable-avoid-speculation",
    // Makes Solana's crates call syscalls by number, as SBPF v3 does.
    "--cfg=target_feature=\"static-syscalls\"",
    "-Aexplicit_builtin_cfgs_in_flags",
];

/// Debian's compiler, set up for Solana.
pub struct Rustc {
    rustc: PathBuf,
    cargo: PathBuf,
    root: PathBuf,
    folder: PathBuf,
}

impl Rustc {
    /// Builds the workspace at `root`, with all its files in `folder`.
    pub fn new(root: &Path, folder: &Path) -> Result<Self> {
        files::update(
            &folder.join(TARGET),
            include_bytes!("support/sbpf-solana.json"),
        )?;
        files::update_script(
            &folder.join(WRAPPER),
            include_bytes!("support/rustc-wrapper"),
        )?;
        files::update_script(&folder.join(LINKER), include_bytes!("support/null-linker"))?;
        Ok(Self {
            rustc: debian::program_of("rustc-web", "rustc")?,
            cargo: debian::program_of("cargo-web", "cargo")?,
            root: root.to_owned(),
            folder: folder.to_owned(),
        })
    }

    pub fn version(&self) -> Result<String> {
        Ok(process::stdout(Command::new(&self.rustc).arg("--version"))?
            .trim()
            .to_owned())
    }

    /// The rewrites and their tests hold for one version of LLVM's output.
    pub fn require_llvm(&self, major: u32) -> Result<()> {
        let details = process::stdout(Command::new(&self.rustc).arg("-vV"))?;
        ensure!(
            details.contains(&format!("LLVM version: {major}.")),
            "Debian's rustc-web must be built on LLVM {major}. Upgrade it, or install \
             `cargo build-sbf`. It reports:\n{details}"
        );
        Ok(())
    }

    /// Writes a program and all that it uses, optimised together.
    pub fn program(&self, package: &str, bitcode: &Path) -> Result<()> {
        let flags = ["-Cembed-bitcode=yes", "-Clto=fat"];
        self.compile(package, "cdylib", &flags, bitcode).map(drop)
    }

    /// Writes `runtime` as it is written, and returns the path of `compiler_builtins`.
    pub fn runtime(&self, bitcode: &Path) -> Result<PathBuf> {
        let flags = ["-Cno-prepopulate-passes", "-Coverflow-checks=off"];
        let messages = self.compile("sbf-runtime", "lib", &flags, bitcode)?;
        let messages = messages
            .lines()
            .filter_map(|it| serde_json::from_str::<Value>(it).ok());
        messages
            .filter(|it| it["target"]["name"] == "compiler_builtins")
            .find_map(|it| it["filenames"][0].as_str().map(PathBuf::from))
            .context("cargo did not build `compiler_builtins`")
    }

    /// Returns cargo's messages.
    fn compile(&self, package: &str, kind: &str, flags: &[&str], bitcode: &Path) -> Result<String> {
        let linker = format!("-Clinker={}", self.folder.join(LINKER).display());
        let all_crates = [&FLAGS[..2], &[&linker], &FLAGS[2..]].concat().join("\x1f");
        let mut emit = OsString::from("--emit=llvm-bc=");
        emit.push(bitcode);
        let mut cargo = Command::new(&self.cargo);
        cargo
            .current_dir(&self.root)
            .env("CARGO_TARGET_DIR", self.folder.join("cargo"))
            .env("CARGO_ENCODED_RUSTFLAGS", all_crates)
            // Under cargo's own LTO, a program that depends on another would compile everything again.
            .env("CARGO_PROFILE_RELEASE_LTO", "false")
            .env("RUSTC", &self.rustc)
            .env("RUSTC_WRAPPER", self.folder.join(WRAPPER))
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTC_BOOTSTRAP_SYNTHETIC_TARGET", "1")
            .args([
                "rustc",
                "--release",
                "--lib",
                "--package",
                package,
                "--crate-type",
                kind,
            ])
            .args([
                "-Zjson-target-spec",
                "-Zbuild-std=std,panic_abort",
                "-Zbuild-std-features=",
            ])
            .args(["--message-format=json-render-diagnostics", "--target"])
            .arg(self.folder.join(TARGET))
            .arg("--")
            .args(flags)
            .arg(emit);
        process::stdout(&mut cargo)
            .with_context(|| format!("`{package}` does not compile for Solana"))
    }
}
