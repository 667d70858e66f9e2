//! Reads the command line, without repeating a secret that was typed on it.

use std::process::ExitCode;

use anyhow::anyhow;
use clap::Parser;
use uamm_sdk::redact;

use crate::cli::Cli;
use crate::{failure, output, simulate};

/// clap's exit code for a wrong command line.
const USAGE: u8 = 2;

/// The parsed line, or the exit code once its fault has been reported.
pub fn parse() -> Result<Cli, ExitCode> {
    // Joined, because a shell splits a phrase or a list that has no quotes around it.
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let line = words.join(" ".as_ref());
    let line = line.to_string_lossy();
    if redact::holds_secret(&line) {
        let error = anyhow!(
            "a secret key or a seed phrase is on the command line, so nothing was done. Give \
             --keypair the name of a file, and remove this line from your shell's history"
        );
        let json = line.contains("--output json") || line.contains("--output=json");
        return Err(failure::report(&error, json));
    }
    Cli::try_parse().map_err(|error| {
        if let Some(cause) = simulate::missing_prices(&error, &line) {
            output::note(format!("error: {cause}"));
            return USAGE.into();
        }
        let message = error.to_string();
        let shown = redact::text(&message);
        if shown == message || !error.use_stderr() {
            error.exit();
        }
        output::note(shown);
        USAGE.into()
    })
}
