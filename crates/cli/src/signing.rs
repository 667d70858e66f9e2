//! The steps that every signing command takes: simulate, show, ask, send.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{bail, Result};
use serde::Serialize;
use uamm_sdk::events::Event;
use uamm_sdk::rpc::{self, Client, Keypair, Prepared, Signer};
use uamm_sdk::{amount, Pubkey};

use crate::args::{SendArgs, TransferArgs};
use crate::output;
use crate::session::Session;

/// What became of an action.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Landed,
    Simulated,
    /// There was nothing left to do.
    Unchanged,
    NotSent,
    Failed,
    Expired,
    Unknown,
}

/// An action that landed or was simulated.
#[derive(Serialize)]
pub struct Done {
    pub status: Status,
    pub signature: Option<String>,
    /// Empty where the node kept no log.
    #[serde(skip)]
    pub events: Vec<Event>,
}

impl Done {
    pub fn unsigned(status: Status) -> Self {
        Self {
            status,
            signature: None,
            events: Vec::new(),
        }
    }
}

pub struct Signing<'a> {
    pub client: Client,
    pub keypair: Keypair,
    pub wallet: Pubkey,
    pub dry_run: bool,
    yes: bool,
    session: &'a Session,
}

impl<'a> Signing<'a> {
    pub fn new(session: &'a Session, args: &SendArgs) -> Result<Self> {
        Self::with(session, args, |_| ())
    }

    pub fn for_transfers(session: &'a Session, args: &TransferArgs) -> Result<Self> {
        Self::with(session, &args.send, |settings| {
            settings.wrap_sol = !args.wrapped_sol;
            settings.lookup_tables = args.lookup_table.clone();
        })
    }

    fn with(
        session: &'a Session,
        args: &SendArgs,
        change: impl FnOnce(&mut rpc::Config),
    ) -> Result<Self> {
        let keypair = session.config.keypair()?;
        Ok(Self {
            client: session.client_with(|settings| {
                if let Some(given) = args.priority_fee {
                    settings.priority_fee_micro_lamports = given;
                    settings.priority_fee_cap_micro_lamports = 0;
                }
                change(settings);
            }),
            wallet: keypair.pubkey(),
            keypair,
            dry_run: args.dry_run,
            yes: args.yes,
            session,
        })
    }

    /// Carries out an action of one transaction. Nobody is asked about one that would fail.
    pub async fn run(&self, preview: impl Display, prepared: &Prepared) -> Result<Done> {
        let simulated = self.simulate(prepared).await?;
        self.ask(preview)?;
        if self.dry_run {
            return Ok(simulated);
        }
        self.send(prepared).await
    }

    /// Sends what the user has agreed to, or in a dry run simulates it.
    pub async fn carry_out(&self, prepared: &Prepared) -> Result<Done> {
        if self.dry_run {
            self.simulate(prepared).await
        } else {
            self.send(prepared).await
        }
    }

    async fn simulate(&self, prepared: &Prepared) -> Result<Done> {
        let simulation = self.client.simulate(prepared).await?;
        if self.dry_run && !simulation.complete {
            output::warn("only the making of your token accounts, which goes first, was simulated");
        }
        Ok(Done {
            events: simulation.events,
            ..Done::unsigned(Status::Simulated)
        })
    }

    /// Shows what would be signed, and fails unless the user agrees.
    pub fn ask(&self, preview: impl Display) -> Result<()> {
        let asking = !self.yes && !self.dry_run;
        let mut preview = format!("{}\n", preview.to_string().trim_end());
        let settings = self.client.config();
        let (price, bound) = match settings.priority_fee_micro_lamports {
            0 => (
                settings.priority_fee_cap_micro_lamports,
                "the network's usual one, up to ",
            ),
            given => (given, ""),
        };
        if price > 0 {
            // 10⁵ units at 10⁻⁶ of a lamport, which is 10⁻⁹ SOL.
            let sol = amount::format(price, 10);
            preview +=
                &format!("The priority fee is {bound}{sol} SOL for 100,000 compute units.\n");
        }
        match (self.session.json, asking) {
            (false, _) => output::text(preview)?,
            (true, true) => output::note(preview),
            (true, false) => {}
        }
        if !asking {
            return Ok(());
        }
        let (wallet, cluster) = (self.wallet, self.session.config.cluster());
        write!(io::stderr(), "Sign as {wallet} on {cluster}? [y/N] ")?;
        let mut answer = String::new();
        if io::stdin().read_line(&mut answer)? == 0 {
            output::note("");
            bail!("no answer, so nothing was signed; pass --yes to sign without being asked");
        }
        match answer.trim().to_lowercase().as_str() {
            "y" | "yes" => Ok(()),
            _ => bail!("declined; nothing was signed"),
        }
    }

    /// The signature is shown first, so that it can be looked up after an interruption.
    async fn send(&self, prepared: &Prepared) -> Result<Done> {
        let announce = |signature: &_| output::note(format_args!("Sending {signature}"));
        let receipt = self.client.send_watched(prepared, &self.keypair, announce);
        let receipt = receipt.await?;
        if receipt.sol_left_wrapped {
            output::warn("your SOL stays wrapped; `spl-token unwrap` frees it");
        }
        Ok(Done {
            status: Status::Landed,
            signature: Some(receipt.signature.to_string()),
            events: receipt.events.unwrap_or_default(),
        })
    }

    /// Prints the JSON `details` beside the status, or else the sentence that says what happened.
    ///
    /// The action is done by now, so an output that cannot be written must not read as a failure.
    pub fn finish(&self, done: &Done, details: impl Serialize, sentence: impl Display) {
        #[derive(Serialize)]
        struct Finished<'a, T> {
            #[serde(flatten)]
            done: &'a Done,
            #[serde(flatten)]
            details: T,
        }
        let written = match (self.session.json, done.status) {
            (true, _) => output::json(&Finished { done, details }),
            (false, Status::Simulated) => output::text("\nThe dry run passed. Nothing was sent."),
            (false, _) => output::text(match &done.signature {
                Some(signature) => format!("\n{sentence}\nSignature: {signature}"),
                None => sentence.to_string(),
            }),
        };
        if let Err(error) = written {
            output::warn(format_args!(
                "done, but the result was not written: {error}"
            ));
        }
    }
}
