//! From a whole program's bitcode to an object file, with LLVM's tools and the rewrites between them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{bail, Result};
use object::read::archive::ArchiveFile;
use uamm_shell::process;

use super::arithmetic::{self, Round, FLOAT_ROUTINES};
use super::link::ENTRYPOINT;
use super::{calls, peephole, syscalls};

/// The major version of LLVM, which must be that of Debian's Rust.
pub const VERSION: u32 = 22;

/// Keeps branches: on BPF a `select` is a branch that has paid for both of its sides.
const SIMPLIFY: &str = "simplifycfg<no-speculate-blocks>";
const COMBINE: &str = "instcombine<no-verify-fixpoint>";

fn tool(name: &str) -> Command {
    Command::new(format!("{name}-{VERSION}"))
}

/// Runs `opt`, and returns the text that it wrote to `output`.
fn optimise(input: &Path, passes: &str, flags: &[&str], output: &Path) -> Result<String> {
    let mut opt = tool("opt");
    opt.arg(format!("-passes={passes}")).args(flags).arg("-S");
    process::run(opt.arg(input).arg("-o").arg(output))?;
    Ok(fs::read_to_string(output)?)
}

fn keeping(names: &str) -> String {
    format!("-internalize-public-api-list={names}")
}

/// Joins `runtime` and the float routines of `compiler_builtins` into one module.
pub fn prepare_runtime(runtime: &Path, builtins: &Path, folder: &Path) -> Result<PathBuf> {
    let scratch = tempfile::tempdir_in(folder)?;
    let archive = fs::read(builtins)?;
    let mut join = tool("llvm-link");
    for (number, member) in ArchiveFile::parse(&*archive)?.members().enumerate() {
        let member = member?;
        if member.name().ends_with(b".o") {
            let path = scratch.path().join(format!("{number}.bc"));
            fs::write(&path, member.data(&*archive)?)?;
            join.arg(path);
        }
    }
    let (joined, prepared) = (scratch.path().join("joined.bc"), folder.join("runtime.ll"));
    process::run(join.arg(runtime).arg("-o").arg(&joined))?;
    // Nothing here recognises idioms, which would turn a routine back into the operation it replaces.
    let passes = format!(
        "internalize,globaldce,cgscc(inline,function(sroa,early-cse,{SIMPLIFY})),globaldce"
    );
    let keep = keeping(&format!("sbf_*,sys_rand,{}", FLOAT_ROUTINES.join(",")));
    optimise(
        &joined,
        &passes,
        &[&keep, "-inline-threshold=10000"],
        &prepared,
    )?;
    Ok(prepared)
}

/// Compiles `bitcode`, leaving each stage in `folder`.
pub fn compile(bitcode: &Path, runtime: &Path, folder: &Path) -> Result<Vec<u8>> {
    let routines = fs::read_to_string(runtime)?;
    let keep = keeping(ENTRYPOINT);
    let mut module = optimise(
        bitcode,
        "internalize,globaldce",
        &[&keep],
        &folder.join("rust.ll"),
    )?;
    let first =
        format!("{COMBINE},{SIMPLIFY},gvn,correlated-propagation,{COMBINE},{SIMPLIFY},adce");
    let last = format!("early-cse,instsimplify,jump-threading,{SIMPLIFY},adce,instnamer");
    for (round, tidy) in [(Round::First, first), (Round::Last, last)] {
        let (lowered, joined) = (folder.join("lowered.ll"), folder.join("joined.bc"));
        fs::write(&lowered, arithmetic::lower(&module, &routines, round)?)?;
        let mut join = tool("llvm-link");
        process::run(
            join.arg("--only-needed")
                .args([&lowered, runtime])
                .arg("-o")
                .arg(&joined),
        )?;
        let passes =
            format!("internalize,always-inline,function(sroa,{tidy}),globaldce,constmerge");
        module = optimise(&joined, &passes, &[&keep], &lowered)?;
    }
    let last = folder.join("final.ll");
    fs::write(&last, syscalls::lower(&calls::lower(&module)?))?;
    let assembly = folder.join("program.s");
    fs::write(&assembly, peephole::improve(&generate(&last)?))?;
    assemble(&assembly)
}

/// Runs the back end, and returns its assembly.
fn generate(module: &Path) -> Result<String> {
    let mut llc = tool("llc");
    llc.args([
        "-O3",
        // Later versions assume that 32-bit sums are zero-extended, and SBPF sign-extends them.
        "-mcpu=v2",
        "-mattr=+allows-misaligned-mem-access",
        "-bpf-disable-trap-unreachable",
        // It adds counters to loops, and BPF has too few registers for them.
        "-disable-lsr",
        // SBPF has no indirect jump.
        "-bpf-min-jump-table-entries=1000000",
        // The linker checks frames against their exact sizes.
        "-bpf-stack-size=1000000000",
        "-stack-size-section",
        "-asm-verbose=false",
    ]);
    Ok(String::from_utf8(without_complaint(
        llc.arg(module).args(["-o", "-"]),
    )?)?)
}

/// Returns the object file.
pub fn assemble(assembly: &Path) -> Result<Vec<u8>> {
    // Version 4 can store a constant. The linker refuses whatever else of it SBPF lacks.
    let flags = ["-triple=bpfel", "-mcpu=v4", "-filetype=obj"];
    without_complaint(tool("llvm-mc").args(flags).arg(assembly))
}

/// Whatever these tools say is a refusal, since they go on after code that they cannot compile.
fn without_complaint(tool: &mut Command) -> Result<Vec<u8>> {
    let output = process::finished(tool)?;
    if !output.status.success() || !output.stderr.is_empty() {
        let said = String::from_utf8_lossy(&output.stderr);
        let lines: BTreeSet<_> = said.lines().filter(|it| !it.is_empty()).take(40).collect();
        bail!(
            "LLVM cannot compile this for BPF:\n{}",
            Vec::from_iter(lines).join("\n")
        );
    }
    Ok(output.stdout)
}
