//! How many tests passed, failed and were skipped, by the totals that their runners print.

use std::fmt;

#[derive(Default)]
pub struct Count {
    passed: u32,
    failed: u32,
    skipped: u32,
}

impl Count {
    /// Adds the totals in a log of cargo, Node's test runner, Playwright or Python's unittest.
    pub fn add_log(&mut self, log: &str) {
        let mut ran = None;
        for line in log.lines() {
            let words = line.split([' ', ';', ',', '(', ')', '=']);
            let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
            match words[..] {
                ["test", "result:", _, ref totals @ ..] => {
                    for pair in totals.chunks_exact(2) {
                        self.add(pair[1], pair[0]);
                    }
                }
                ["#" | "ℹ", verdict, number] => _ = self.add(verdict, number),
                [number, "did", "not", "run"] => _ = self.add("skipped", number),
                // Python gives the number that ran, and later those that did not pass.
                ["Ran", number, "test" | "tests", "in", _] => ran = number.parse::<u32>().ok(),
                ["OK" | "FAILED", ref others @ ..] if ran.is_some() => {
                    let others = others.chunks_exact(2);
                    let others = others.map(|pair| self.add(pair[0], pair[1])).sum();
                    self.passed += ran.take().unwrap_or(0).saturating_sub(others);
                }
                [number, verdict] => _ = self.add(verdict, number),
                [number, "passed", _] if line.ends_with(')') => _ = self.add("passed", number),
                _ => {}
            }
        }
    }

    /// Returns how many it added.
    fn add(&mut self, verdict: &str, number: &str) -> u32 {
        let total = match verdict {
            "passed" | "pass" | "flaky" => &mut self.passed,
            "failed" | "fail" | "failures" | "errors" | "cancelled" | "interrupted" => {
                &mut self.failed
            }
            "skipped" | "ignored" | "todo" => &mut self.skipped,
            _ => return 0,
        };
        let number = number.parse().unwrap_or(0);
        *total += number;
        number
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (passed, failed, skipped) = (self.passed, self.failed, self.skipped);
        write!(f, "{passed} passed, {failed} failed, {skipped} skipped")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_runners_totals_are_counted_once() {
        let cargo =
            "test a ... ignored, needs UAMM_DATA\ntest result: FAILED. 7 passed; 2 failed; \
                     3 ignored; 0 measured; 9 filtered out; finished in 0.01s\n\
                     test result: ok. 1 passed; 0 failed; 1 ignored; 0 measured";
        let node = "ok 1 - a # SKIP needs UAMM_DATA\n# tests 13\n# suites 1\n# pass 8\n# fail 1\n\
                    # cancelled 1\n# skipped 4\n# todo 0\n# duration_ms 5";
        let playwright =
            "  2 failed\n    a.spec.ts:1:1 › 5 passed\n  1 skipped\n  3 did not run\n  \
                          8 passed (1.2m)";
        let python = "Ran 14 tests in 0.5s\n\nFAILED (failures=1, errors=1, skipped=4)\nOK";
        for log in [cargo, node, playwright, python] {
            let mut count = Count::default();
            count.add_log(log);
            assert_eq!(count.to_string(), "8 passed, 2 failed, 4 skipped", "{log}");
        }
    }
}
