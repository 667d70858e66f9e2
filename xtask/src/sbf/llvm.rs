//! From a whole program's bitcode to an object file, with LLVM's tools and the rewrites between them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{bail, Result};
use object::read::archive::ArchiveFile;

use super::arithmetic::{self, Round, FLOAT_ROUTINES};
use super::link::ENTRYPOINT;
use super::{calls, syscalls};
use crate::process;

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

/// Joins `xtask/runtime` and the float routines of `compiler_builtins` into one module.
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
    generate(&last, &folder.join("program.o"))
}

/// Runs the back end. Whatever it says is a refusal, since it goes on after code it cannot compile.
pub fn generate(module: &Path, object: &Path) -> Result<Vec<u8>> {
    let mut llc = tool("llc");
    llc.args([
        "-O3",
        // Later versions assume that 32-bit sums are zero-extended, and SBPF sign-extends them.
        "-mcpu=v2",
        "-mattr=+allows-misaligned-mem-access",
        "-bpf-disable-trap-unreachable",
        // SBPF has no indirect jump.
        "-bpf-min-jump-table-entries=1000000",
        // The linker checks frames against their exact sizes.
        "-bpf-stack-size=1000000000",
        "-stack-size-section",
        "-filetype=obj",
    ]);
    let output = process::finished(llc.arg(module).arg("-o").arg(object))?;
    if !output.status.success() || !output.stderr.is_empty() {
        let said = String::from_utf8_lossy(&output.stderr);
        let mut lines: Vec<_> = said.lines().filter(|it| !it.is_empty()).collect();
        lines.dedup();
        lines.truncate(20);
        bail!("LLVM cannot compile this for BPF:\n{}", lines.join("\n"));
    }
    Ok(fs::read(object)?)
}

/// The object file's instructions under their functions' names, numbered as the program's are.
pub fn disassemble(object: &Path) -> Result<String> {
    let flags = [
        "--disassemble",
        "--reloc",
        "--demangle",
        "--no-show-raw-insn",
    ];
    process::stdout(tool("llvm-objdump").args(flags).arg(object))
}
