//! The tools that the rehearsal takes from `PATH`.

use anyhow::{ensure, Result};
use uamm_shell::process;

const AGAVE: &str =
    "install Agave's tools from https://docs.anza.xyz/cli/install, or compile them \
                     as tools/rehearsal/README.md says";
const TOOLS: [(&str, &str); 7] = [
    ("solana", AGAVE),
    ("solana-keygen", AGAVE),
    ("solana-test-validator", AGAVE),
    (
        "anchor",
        "run `cargo install --locked anchor-cli`, with the --version that Anchor.toml names",
    ),
    ("node", "install Node.js from https://nodejs.org"),
    ("npm", "it comes with Node.js"),
    ("git", "install your system's package"),
];

/// What each tool calls itself. The error names all that are missing, and how to get them.
pub fn versions() -> Result<Vec<String>> {
    let (mut found, mut missing) = (Vec::new(), String::new());
    for (tool, advice) in TOOLS {
        match process::answer(tool, &["--version"]) {
            Some(version) => found.push(format!("{tool}: {version}")),
            None => missing += &format!("\n  {tool}: {advice}"),
        }
    }
    ensure!(
        missing.is_empty(),
        "these tools are not on PATH, or do not start:{missing}"
    );
    Ok(found)
}
