//! The built demo, on the compiled program.

use std::process::Command;

fn demo() -> Command {
    Command::new(env!("CARGO_BIN_EXE_uamm-demo"))
}

#[test]
fn the_demo_prints_each_steps_figures_and_what_the_guard_saves() {
    let output = demo().output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    let text = String::from_utf8(output.stdout).unwrap();
    for figure in ["fair amount", "received", "slippage", "compute units"] {
        assert_eq!(text.matches(&format!("\n  {figure} ")).count(), 6, "{text}");
    }
    // 200 SOL at $150, and 15,000 USDC at $165.
    assert!(
        text.contains("30000 USDC") && text.contains("90.90909090"),
        "{text}"
    );

    // A spread is 2 drifts of confidence and √age more. At the best size the curve's slope is the
    // pool's price over the market's, which leaves (1 - √slope)² of the curve's width.
    let pool_price = 150.0 * (1.0 + 220e-6 * (2.0 + 10f64.sqrt())) / (1.0 - 4e-6) / (1.0 - 1e-4);
    let expected = 10.0 * 500_000.0 / 150.0 * 153.0 * (1.0 - (pool_price / 153.0).sqrt()).powi(2);
    let (_, loss) = text.split_once("the pool loses $").unwrap();
    let loss: f64 = loss.lines().next().unwrap().parse().unwrap();
    assert!((loss - expected).abs() < 0.5, "{loss}, not {expected}");
    assert!(text.contains("the same swap is refused"), "{text}");
}

#[test]
fn a_missing_program_and_an_unknown_flag_are_named() {
    for (output, code, named) in [
        (
            demo().env("UAMM_PROGRAM", "absent.so").output(),
            1,
            "absent.so",
        ),
        (demo().arg("--fast").output(), 2, "--fast"),
    ] {
        let output = output.unwrap();
        assert_eq!(output.status.code(), Some(code));
        assert!(String::from_utf8_lossy(&output.stderr).contains(named));
    }
}
