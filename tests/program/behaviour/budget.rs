//! Compute units are exact, so these are not timed tests.

use std::collections::BTreeMap;

use uamm_harness::{bench, program_file};

/// What the program promises with any compiler, for 2 tokens and for 8.
const CEILINGS: [(&str, u64, u64); 6] = [
    ("swap_exact_in", 7_000, 7_200),
    ("swap_exact_out", 7_000, 7_200),
    ("add_proportional", 12_000, 35_000),
    ("remove_liquidity", 12_000, 35_000),
    ("remove_one", 16_000, 45_000),
    ("add_liquidity", 30_000, 120_000),
];

#[test]
fn no_instruction_costs_more_than_its_ceiling_or_its_committed_budget() {
    let measured: BTreeMap<String, u64> = bench::measure().into_iter().collect();
    for (name, with_two, with_eight) in CEILINGS {
        assert!(
            measured[name] <= with_two && measured[&format!("{name}_k8")] <= with_eight,
            "{name}: {measured:#?}"
        );
    }
    let budget: BTreeMap<String, u64> = serde_json::from_str(include_str!("budget.json")).unwrap();
    assert!(
        budget.keys().eq(measured.keys()),
        "each figure needs a budget: {measured:#?}"
    );
    // The budgets were measured with Debian's compiler, which CI uses. Another gives other code.
    let compiler =
        std::fs::read_to_string(program_file("uamm").with_file_name("compiler.txt")).unwrap();
    if compiler.starts_with("Debian") {
        let over: Vec<_> = measured
            .iter()
            .filter(|&(name, units)| *units > budget[name])
            .collect();
        assert!(
            over.is_empty(),
            "over the figures in budget.json: {over:#?}"
        );
    }
}

#[test]
fn the_program_is_at_most_500_000_bytes() {
    let size = program_file("uamm").metadata().unwrap().len();
    assert!(size <= 500_000, "{size} bytes");
}
