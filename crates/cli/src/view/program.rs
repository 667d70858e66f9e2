//! The program behind every pool, and who can replace it.

use std::time::Duration;

use serde::Serialize;
use uamm_sdk::{Deployment, Pubkey};

use super::row;
use crate::session::Session;

/// `pool show` can do without the program, so it does not wait long for it.
const PATIENCE: Duration = Duration::from_secs(3);
pub const REQUESTS_PER_SECOND: u32 = 100;

#[derive(Serialize)]
pub struct ProgramView {
    pub address: String,
    upgrade_authority: Option<String>,
    upgrade_authority_kind: Kind,
    pub deployed_slot: Option<u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    None,
    Key,
    /// Off the curve, so only a program can sign for it.
    Keyless,
}

impl ProgramView {
    pub fn new(address: &Pubkey, deployment: &Deployment) -> Self {
        Self {
            address: address.to_string(),
            upgrade_authority: deployment.upgrade_authority.map(|it| it.to_string()),
            upgrade_authority_kind: match deployment.upgrade_authority {
                None => Kind::None,
                Some(authority) if authority.is_on_curve() => Kind::Key,
                Some(_) => Kind::Keyless,
            },
            deployed_slot: deployment.slot,
        }
    }

    /// The session's program, or `None` where that cannot be read.
    pub async fn read(session: &Session) -> Option<Self> {
        let client = session.client_with(|it| it.retry_timeout = it.retry_timeout.min(PATIENCE));
        let (archive, address) = (client.archive(REQUESTS_PER_SECOND), &session.program_id);
        let deployment = archive.deployment(address).await.ok()?.ok()?;
        Some(Self::new(address, &deployment))
    }

    /// Who can upgrade a program. One that was not read must not pass for one that nobody can.
    pub fn upgrade_row(program: Option<&Self>) -> [String; 2] {
        let words = program.map(|program| {
            let authority = program.upgrade_authority.as_deref().unwrap_or_default();
            match program.upgrade_authority_kind {
                Kind::None => "Nobody can replace the program.".into(),
                Kind::Key => {
                    format!("{authority}, A SINGLE KEY, can replace the program at any time.")
                }
                Kind::Keyless => format!(
                    "{authority} can replace the program.\nThat address has no key. It may be a \
                     multisig's vault, so check who controls it."
                ),
            }
        });
        let unknown = "UNKNOWN: the program could not be read. `uamm verify` says why.";
        row("Upgrades", words.as_deref().unwrap_or(unknown))
    }
}
