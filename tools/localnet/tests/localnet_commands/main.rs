//! The built commands, as a person, a script and a browser use them.

mod console;
mod market;
mod rates;
mod running;

use std::process::Command;

#[test]
fn the_validators_demo_prints_each_steps_figures() {
    let output = Command::new(env!("CARGO_BIN_EXE_uamm-validator-demo"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let text = String::from_utf8(output.stdout).unwrap();
    for figure in [
        "  fair amount ",
        "  received ",
        "  slippage ",
        "  compute units ",
    ] {
        assert_eq!(text.matches(figure).count(), 6, "{text}");
    }
    // 200 SOL at $150, and 15,000 USDC at $165.
    assert!(
        text.contains("30000 USDC") && text.contains("90.90909090"),
        "{text}"
    );
    assert!(
        text.contains("the pool loses $435.32") && text.contains("the same swap is refused"),
        "{text}"
    );
}
