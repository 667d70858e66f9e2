//! Prints the compute units of each instruction of the compiled program.

use std::process::ExitCode;

use uamm_harness::{bench, program_file};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => print_table(&bench::measure()),
        ["--json"] => {
            let figures = bench::measure()
                .into_iter()
                .map(|(name, units)| (name, units.into()));
            println!("{:#}", serde_json::Value::Object(figures.collect()));
        }
        _ => {
            eprintln!("usage: cargo xtask bench [--json]");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn print_table(figures: &[(String, u64)]) {
    println!(
        "{:<32}{:>10}{:>10}",
        "Compute units", "2 tokens", "8 tokens"
    );
    for (name, units) in figures.iter().filter(|(name, _)| !name.ends_with("_k8")) {
        let with_eight = figures
            .iter()
            .find(|(other, _)| *other == format!("{name}_k8"));
        let with_eight = with_eight
            .map(|(_, units)| units.to_string())
            .unwrap_or_default();
        println!(
            "{}",
            format!("{name:<32}{units:>10}{with_eight:>10}").trim_end()
        );
    }
    let program = program_file("uamm");
    let size = program
        .metadata()
        .expect("the program was just loaded")
        .len();
    let compiler =
        std::fs::read_to_string(program.with_file_name("compiler.txt")).unwrap_or_default();
    println!("\nuamm.so is {size} bytes. {}", compiler.trim());
}
