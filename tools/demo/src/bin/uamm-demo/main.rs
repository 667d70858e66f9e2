//! Runs the demo in LiteSVM.

mod vm;

use std::process::ExitCode;

const HELP: &str = "\
Opens pools on the compiled program, trades on them, and prints what the chain did

Usage: cargo xtask demo [--validator]

Options:
      --validator  Run on a local validator, which takes far longer to compile than LiteSVM
  -h, --help       Print help
  -V, --version    Print version";

fn main() -> ExitCode {
    // With no flag of its own, this command spares a newcomer's first build a parser.
    match std::env::args_os().nth(1) {
        None => {
            if let Err(error) = vm::Vm::start().and_then(|vm| uamm_demo::run(&vm, "LiteSVM")) {
                eprintln!("error: {error:#}");
                return ExitCode::FAILURE;
            }
        }
        Some(flag) if flag == "-h" || flag == "--help" => println!("{HELP}"),
        Some(flag) if flag == "-V" || flag == "--version" => {
            println!("uamm-demo {}", env!("CARGO_PKG_VERSION"));
        }
        Some(other) => {
            eprintln!("error: unexpected argument {other:?}\n\n{HELP}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
