//! `uamm verify`: whether the deployed program is a known build, and who can replace it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{ensure, Context, Result};
use clap::Args;
use serde::Serialize;
use uamm_sdk::ProgramHash;

use crate::failure::NotPassed;
use crate::output::columns;
use crate::session::Session;
use crate::view::program::{ProgramView, REQUESTS_PER_SECOND};
use crate::view::row;

/// The most that an account can hold.
const LARGEST_MIB: u64 = 10;

/// Compare the deployed program with a file or a hash, and name its upgrade authority
#[derive(Args)]
pub struct VerifyArgs {
    /// A compiled program, such as target/deploy/uamm.so
    #[arg(value_name = "FILE.so")]
    file: Option<PathBuf>,
    /// The hash to expect, as this command or solana-verify prints it
    #[arg(long, value_name = "HEX", conflicts_with = "file", value_parser = parse_hash)]
    hash: Option<ProgramHash>,
}

fn parse_hash(text: &str) -> Result<ProgramHash, &'static str> {
    ProgramHash::parse(text).ok_or("a hash is 64 hexadecimal digits")
}

#[derive(Serialize)]
struct Report {
    program: ProgramView,
    hash: String,
    /// Both are null where nothing was given to compare.
    expected_hash: Option<String>,
    matches: Option<bool>,
}

pub async fn run(session: &Session, args: &VerifyArgs) -> Result<()> {
    let file = args.file.as_deref().map(read_program).transpose()?;
    let (address, cluster) = (&session.program_id, session.config.cluster());
    let archive = session.client.archive(REQUESTS_PER_SECOND);
    let deployment = archive.deployment_with_code(address).await?;
    let deployment = deployment.with_context(|| {
        format!("no program runs at {address} on {cluster} (check --url and --program-id)")
    })?;
    let code = deployment
        .code
        .as_deref()
        .context("the code was not read")?;
    let hash = ProgramHash::of(code);
    let expected = file.as_deref().map(ProgramHash::of).or(args.hash);
    let matches = expected.map(|expected| expected == hash);
    session.report(&Report {
        program: ProgramView::new(address, &deployment),
        hash: hash.to_string(),
        expected_hash: expected.map(|it| it.to_string()),
        matches,
    })?;
    ensure!(matches != Some(false), mismatch(code, file.as_deref()));
    Ok(())
}

fn read_program(path: &Path) -> Result<Vec<u8>> {
    let (name, largest, mut bytes) = (path.display(), LARGEST_MIB << 20, Vec::new());
    File::open(path)
        .and_then(|file| file.take(largest + 1).read_to_end(&mut bytes))
        .with_context(|| match ProgramHash::parse(&name.to_string()) {
            Some(_) => format!("a hash goes after --hash; cannot read {name} as a file"),
            None => format!("cannot read {name}"),
        })?;
    ensure!(
        bytes.len() as u64 <= largest,
        "{name} is over {LARGEST_MIB} MiB, so it cannot be a deployed program"
    );
    ensure!(
        bytes.starts_with(b"\x7fELF"),
        "{name} is not a compiled program; `cargo xtask build` writes target/deploy/uamm.so"
    );
    Ok(bytes)
}

fn mismatch(code: &[u8], file: Option<&[u8]>) -> NotPassed {
    let Some(file) = file else {
        return NotPassed {
            message: "the deployed program does not have that hash".into(),
            hint: Some(
                "sha256sum gives another hash for a file that ends in zeros. \
                 Give the file itself, or its hash from `solana-verify get-executable-hash`",
            ),
        };
    };
    let byte = |bytes: &[u8], at: usize| bytes.get(at).copied().unwrap_or(0);
    let offsets = 0..code.len().max(file.len());
    let same = offsets.take_while(|&at| byte(code, at) == byte(file, at));
    NotPassed {
        message: format!(
            "the deployed program is not that file: they first differ at offset {}",
            same.count()
        ),
        hint: Some(
            "a build matches only for the same commit, program id and compiler, which \
             target/deploy/compiler.txt names",
        ),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let program = &self.program;
        let mut rows = vec![row("Program", &program.address)];
        let slot = program.deployed_slot;
        rows.extend(slot.map(|slot| row("Deployed", format!("in slot {slot}"))));
        rows.push(ProgramView::upgrade_row(Some(program)));
        rows.push(row("Hash", &self.hash));
        rows.extend(self.expected_hash.iter().map(|it| row("Expected", it)));
        let result = match self.matches {
            Some(true) => "The deployed program matches.",
            Some(false) => "THE DEPLOYED PROGRAM DIFFERS.",
            None => "Nothing was compared. Give a file or --hash.",
        };
        rows.push(row("Result", result));
        f.write_str(&columns(rows))
    }
}
