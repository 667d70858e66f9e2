//! An action that landed, was simulated or was printed, and how that is told.

use std::fmt::Display;

use anyhow::Result;
use serde::Serialize;
use uamm_sdk::events::Event;
use uamm_sdk::rpc::Receipt;

use crate::decode::Decoded;
use crate::output;
use crate::portable::{Import, SignOnly};
use crate::status::Status;

const MORE: &str = "This is only one step. Once it has landed, run the command again for the next.";

/// A transaction for others to finish.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Printed {
    Offline(SignOnly),
    Vault { import: Import, compute_units: u32 },
}

#[derive(Serialize)]
pub struct Done {
    pub status: Status,
    pub signature: Option<String>,
    /// Whether the action needs a further run. Only a run of one transaction says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub more: Option<bool>,
    #[serde(flatten)]
    printed: Option<Printed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decoded: Option<Decoded>,
    /// Empty where the node kept no log.
    #[serde(skip)]
    pub events: Vec<Event>,
}

impl Done {
    pub fn unsigned(status: Status) -> Self {
        Self {
            status,
            signature: None,
            more: None,
            printed: None,
            decoded: None,
            events: Vec::new(),
        }
    }

    pub fn simulated(events: Vec<Event>) -> Self {
        let done = Self::unsigned(Status::Simulated);
        Self { events, ..done }
    }

    pub fn landed(receipt: Receipt) -> Self {
        Self {
            signature: Some(receipt.signature.to_string()),
            events: receipt.events.unwrap_or_default(),
            ..Self::unsigned(Status::Landed)
        }
    }

    pub fn printed(printed: Printed, decoded: Option<Decoded>) -> Self {
        Self {
            printed: Some(printed),
            decoded,
            ..Self::unsigned(Status::Printed)
        }
    }

    /// Prints the JSON `details` beside the status, or else the sentence that says what happened.
    ///
    /// Unless printing is all that it does, the action is done by now, so an output that cannot be
    /// written must not read as a failure.
    pub fn report(
        &self,
        json: bool,
        details: impl Serialize,
        sentence: impl Display,
    ) -> Result<()> {
        #[derive(Serialize)]
        struct Finished<'a, T> {
            #[serde(flatten)]
            done: &'a Done,
            #[serde(flatten)]
            details: T,
        }
        let written = match json {
            true => output::json(&Finished {
                done: self,
                details,
            }),
            false => output::text(self.text(sentence.to_string())),
        };
        match written {
            Err(error) if self.printed.is_none() => {
                output::warn(format_args!(
                    "done, but the result was not written: {error}"
                ));
                Ok(())
            }
            written => written,
        }
    }

    fn text(&self, sentence: String) -> String {
        let more = self.more.unwrap_or_default();
        let Some(printed) = &self.printed else {
            let sentence = match self.status {
                Status::Simulated => return "\nThe dry run passed. Nothing was sent.".into(),
                Status::Unchanged if self.signature.is_some() => {
                    "It had landed before, so nothing was sent."
                }
                _ if more => "This step landed. Run the command again for the next.",
                _ => &sentence,
            };
            return match &self.signature {
                Some(signature) => format!("\n{sentence}\nSignature: {signature}"),
                None => sentence.into(),
            };
        };
        let decoded = self.decoded.as_ref().map(|it| format!("\n{it}"));
        let transaction = match printed {
            Printed::Offline(signed) => signed.to_string(),
            Printed::Vault {
                import,
                compute_units,
            } => format!(
                "\nIt takes about {compute_units} compute units, and the multisig's own.\n{import}"
            ),
        };
        let (decoded, next) = (decoded.unwrap_or_default(), if more { MORE } else { "" });
        format!("{decoded}{transaction}\nNothing was sent. {next}")
    }
}
