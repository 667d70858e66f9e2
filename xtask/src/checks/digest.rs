//! What is worth reading in the output of cargo, Node's test runner and Playwright.

/// Of a failure's lines, this many are shown from each end.
const SHOWN: usize = 150;

/// Each runner's own totals, with the name of what it ran, and the tests that skipped themselves.
pub fn totals(log: &str) -> Vec<String> {
    let (mut lines, mut suite) = (Vec::new(), "");
    for line in log.lines().map(str::trim) {
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_count = |word: &str| word.parse::<u32>().is_ok();
        match words[..] {
            ["Running", .., path] if path.ends_with(')') => {
                let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
                suite = file.split('-').next().unwrap_or(file);
            }
            ["Doc-tests", name] => suite = name,
            ["Proved", count, ..] if is_count(count) => lines.push(line.to_owned()),
            ["test", "result:", "ok.", "0", "passed;", _, _, "0", ..] => {}
            ["test", "result:", ..] => lines.push(format!("{line} ({suite})")),
            ["#" | "ℹ", "tests" | "pass" | "fail" | "skipped", count]
            | [count, "passed" | "failed" | "flaky" | "skipped"]
            | [count, "passed", _]
                if is_count(count) =>
            {
                lines.push(line.to_owned())
            }
            _ => {
                let skipped = line.find("skipped: ").map(|at| line[at..].to_owned());
                lines.extend(skipped.filter(|it| !lines.contains(it)));
            }
        }
    }
    lines
}

/// A failed step's output, without its progress and the tests that passed.
pub fn failure(log: &str) -> String {
    const PROGRESS: [&str; 12] = [
        "Compiling ",
        "Checking ",
        "Documenting ",
        "Downloaded ",
        "Finished ",
        "Running ",
        "Doc-tests ",
        "running ",
        "test result: ",
        "# Subtest: ",
        "✔ ",
        "✓ ",
    ];
    let (mut kept, mut lines) = (Vec::new(), log.lines().peekable());
    while let Some(line) = lines.next() {
        let text = line.trim();
        if text.starts_with("ok ") {
            // Node follows a passed test with a block of details.
            if lines.next_if(|it| it.trim() == "---").is_some() {
                lines.find(|it| it.trim() == "...");
            }
        } else if !(PROGRESS.iter().any(|start| text.starts_with(start))
            || text.ends_with("... ok")
            || text.is_empty() && kept.last().is_none_or(|last: &&str| last.trim().is_empty()))
        {
            kept.push(line);
        }
    }
    if kept.len() > 2 * SHOWN {
        kept.splice(SHOWN..kept.len() - SHOWN, ["[...]"]);
    }
    kept.join("\n").trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOG: &str = "   Compiling uamm v0.1.0
     Running unittests src/lib.rs (target/debug/deps/uamm-01ab)

running 0 tests
test result: ok. 0 passed; 0 failed; 0 ignored
     Running behaviour/main.rs (target/debug/deps/behaviour-23cd)
test swaps::small ... ok
skipped: no data
skipped: no data
test swaps::large ... FAILED
  left: 1
test result: FAILED. 1 passed; 1 failed
# Subtest: quotes
ok 1 - quotes
  ---
  duration_ms: 1
  ...
not ok 2 - amounts
# pass 1
# fail 1
  ✓  1 swap.spec.ts
  25 passed (1.2m)
";

    #[test]
    fn each_runners_totals_are_kept_in_its_own_words() {
        let expected = [
            "skipped: no data",
            "test result: FAILED. 1 passed; 1 failed (behaviour)",
            "# pass 1",
            "# fail 1",
            "25 passed (1.2m)",
        ];
        assert_eq!(totals(LOG), expected);
    }

    #[test]
    fn a_failure_shows_what_failed_and_not_what_passed() {
        let shown = failure(LOG);
        for wanted in ["swaps::large", "left: 1", "not ok 2 - amounts"] {
            assert!(shown.contains(wanted), "{shown}");
        }
        for unwanted in [
            "Compiling",
            "swaps::small",
            "quotes",
            "duration_ms",
            "swap.spec",
        ] {
            assert!(!shown.contains(unwanted), "{shown}");
        }
    }

    #[test]
    fn a_long_failure_keeps_its_start_and_its_end() {
        let log: String = (0..1_000).map(|line| format!("error {line}\n")).collect();
        let shown = failure(&log);
        assert!(shown.starts_with("error 0\n") && shown.ends_with("error 999"));
        assert_eq!(shown.lines().count(), 2 * SHOWN + 1);
    }
}
