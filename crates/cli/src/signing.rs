//! The steps that every signing command takes: simulate, show, ask, and then send or print.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{bail, ensure, Context, Result};
use serde::Serialize;
use uamm_sdk::rpc::{self, Client, Nonce, Prepared, Signer, SigningMode};
use uamm_sdk::rpc::{Signature, Unsent, VersionedTransaction};
use uamm_sdk::{amount, Pubkey};

use crate::args::{OfflineArgs, SendArgs, TransferArgs};
use crate::decode::{Decoded, Facts};
use crate::failure::StillValid;
use crate::keys::{self, Key};
use crate::outcome::{Done, Printed};
use crate::output;
use crate::portable::{self, Import, SignOnly};
use crate::session::Session;
use crate::status::Status;

const LEFT_WRAPPED: &str = "your SOL stays wrapped; `spl-token unwrap` frees it";

pub struct Signing<'a> {
    pub client: Client,
    pub wallet: Pubkey,
    pub dry_run: bool,
    /// The wallet's first, and each only once.
    keys: Vec<Key>,
    yes: bool,
    offline: &'a OfflineArgs,
    session: &'a Session,
}

impl<'a> Signing<'a> {
    pub fn new(session: &'a Session, args: &'a SendArgs) -> Result<Self> {
        Self::with(session, args, |_| ())
    }

    pub fn for_transfers(session: &'a Session, args: &'a TransferArgs) -> Result<Self> {
        Self::with(session, &args.send, |settings| {
            settings.wrap_sol = !args.wrapped_sol;
            settings.lookup_tables = args.lookup_table.clone();
        })
    }

    /// Keys are read first, so that no quote or blockhash ages while a person types.
    fn with(
        session: &'a Session,
        args: &'a SendArgs,
        change: impl FnOnce(&mut rpc::Config),
    ) -> Result<Self> {
        let offline = &args.offline;
        let mut keys = Vec::new();
        let wallet = match offline.vault {
            Some(vault) => vault,
            None => add_key(&mut keys, session.config.key()?, "keypair", args)?,
        };
        let mut other = |name: &Option<std::path::PathBuf>, flag| {
            let key = name.as_ref().map(|name| keys::load(name, flag));
            key.map(|key| add_key(&mut keys, key?, flag, args))
                .transpose()
        };
        let fee_payer = other(&offline.fee_payer, "fee-payer")?;
        let authority = other(&offline.nonce_authority, "nonce-authority")?.unwrap_or(wallet);
        let is_later =
            offline.sign_only || offline.blockhash.is_some() || !offline.signer.is_empty();
        let client = session.client_with(|settings| {
            if let Some(given) = args.priority_fee {
                settings.priority_fee_micro_lamports = given;
                settings.priority_fee_cap_micro_lamports = 0;
            }
            settings.fee_payer = fee_payer;
            settings.nonce = offline.nonce.map(|account| Nonce { account, authority });
            settings.signing = match offline.vault {
                Some(_) => SigningMode::Vault,
                None if is_later => SigningMode::Later,
                None => SigningMode::Now,
            };
            change(settings);
        });
        Ok(Self {
            client,
            wallet,
            dry_run: args.dry_run,
            keys,
            yes: args.yes,
            offline,
            session,
        })
    }

    /// Whether a run makes only one transaction, as each needs its own signatures from elsewhere.
    pub fn is_stepwise(&self) -> bool {
        self.client.config().signing != SigningMode::Now
    }

    pub fn signers(&self) -> Vec<&dyn Signer> {
        self.keys.iter().filter_map(Key::signer).collect()
    }

    /// Carries out an action of one transaction. Nobody is asked about one that would fail.
    pub async fn run(&self, preview: impl Display, prepared: &Prepared) -> Result<Done> {
        let simulated = self.simulate(prepared).await?;
        self.ask(preview)?;
        if self.dry_run {
            return Ok(simulated);
        }
        self.carry_out(prepared).await
    }

    /// Sends or prints what the user has agreed to, or in a dry run simulates it.
    pub async fn carry_out(&self, prepared: &Prepared) -> Result<Done> {
        if self.dry_run {
            return self.simulate(prepared).await;
        }
        if self.is_stepwise() {
            let unsent = self.client.build(prepared, self.offline.blockhash).await?;
            if unsent.leaves_sol_wrapped {
                output::warn(LEFT_WRAPPED);
            }
            let more = Some(unsent.is_setup);
            let mut done = self.take_step(unsent).await?;
            done.more = more;
            return Ok(done);
        }
        let signers = self.signers();
        let receipt = self.client.send_with_signers(prepared, &signers, announce);
        let receipt = receipt.await?;
        if receipt.sol_left_wrapped {
            output::warn(LEFT_WRAPPED);
        }
        Ok(Done::landed(receipt))
    }

    async fn take_step(&self, unsent: Unsent) -> Result<Done> {
        let (offline, mut transaction) = (self.offline, unsent.transaction.clone());
        for given in &offline.signer {
            portable::add(&mut transaction, given).context(
                "this run built the transaction anew, and a new quote or nonce changes it. \
                 `uamm send TRANSACTION --signer ...` sends the one that was signed, or says that \
                 it has landed",
            )?;
        }
        for key in self.signers() {
            portable::sign(&mut transaction, key)?;
        }
        let printed = match offline.vault {
            Some(_) => {
                warn_of_importers(&unsent);
                Printed::Vault {
                    import: Import::new(&transaction),
                    compute_units: unsent.compute_units,
                }
            }
            None if offline.sign_only => Printed::Offline(SignOnly::new(
                &transaction,
                offline.dump_transaction_message,
            )),
            None => return submit(&self.client, &transaction).await,
        };
        let facts = Facts::read(&self.client, &transaction.message).await?;
        let decoded = Decoded::new(&transaction, self.session.program_id, &facts);
        Ok(Done::printed(printed, Some(decoded)))
    }

    async fn simulate(&self, prepared: &Prepared) -> Result<Done> {
        let simulation = self.client.simulate(prepared).await?;
        if self.dry_run && !simulation.complete {
            output::warn("only the making of your token accounts, which goes first, was simulated");
        }
        Ok(Done::simulated(simulation.events))
    }

    /// Shows what would be signed, and fails unless the user agrees.
    pub fn ask(&self, preview: impl Display) -> Result<()> {
        let only_prints = self.offline.sign_only || self.offline.vault.is_some();
        let signers = Vec::from_iter(self.signers().iter().map(|key| key.pubkey().to_string()));
        let asking = !(self.yes || self.dry_run || (only_prints && signers.is_empty()));
        let mut preview = format!("{}\n", preview.to_string().trim_end());
        let settings = self.client.config();
        let (price, bound) = match settings.priority_fee_micro_lamports {
            0 if !self.is_stepwise() => (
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
        // What is printed for others usually goes to a file.
        match (self.session.json || (only_prints && asking), asking) {
            (false, _) => output::text(preview)?,
            (true, true) => output::note(preview),
            (true, false) => {}
        }
        let cluster = self.session.config.cluster();
        match (asking, signers.join(" and ")) {
            (false, _) => Ok(()),
            (true, who) if who.is_empty() => confirm(format_args!("Send it on {cluster}?")),
            (true, who) => confirm(format_args!("Sign as {who} on {cluster}?")),
        }
    }

    pub fn finish(
        &self,
        done: &Done,
        details: impl Serialize,
        sentence: impl Display,
    ) -> Result<()> {
        done.report(self.session.json, details, sentence)
    }
}

/// Adds a key that can sign, has signed, or need not sign in this run, and gives its address.
fn add_key(keys: &mut Vec<Key>, key: Key, flag: &str, args: &SendArgs) -> Result<Pubkey> {
    let (address, offline) = (key.address(), &args.offline);
    let has_signed = offline.signer.iter().any(|(signer, _)| *signer == address);
    let can_sign = |it: &Key| it.address() == address && it.signer().is_some();
    if !keys.iter().any(can_sign) {
        // A secret of 32 bytes looks like an address, so this does not repeat it.
        ensure!(
            can_sign(&key) || has_signed || offline.sign_only || args.dry_run,
            "--{flag} is an address, which cannot sign; add --sign-only, or give its --signer"
        );
        keys.push(key);
    }
    Ok(address)
}

fn warn_of_importers(unsent: &Unsent) {
    if unsent.transaction.message.address_table_lookups().is_some() {
        output::warn("this uses a lookup table, which Squads' open-source client cannot import");
    }
    if !unsent.fits_proposal() {
        output::warn(
            "this is too long for Squads to propose in one transaction, so it needs a transaction \
             buffer. A lookup table shortens it: see `uamm pool set-lookup-table`",
        );
    }
}

/// The signature is shown first, so that it can be looked up after an interruption.
fn announce(signature: &Signature) {
    output::note(format_args!("Sending {signature}"));
}

/// Sends a transaction that has all its signatures, unless it has landed before.
pub async fn submit(client: &Client, transaction: &VersionedTransaction) -> Result<Done> {
    let mut was_sent = false;
    let receipt = client.submit(transaction, |signature| {
        was_sent = true;
        announce(signature);
    });
    let receipt = receipt.await.map_err(|error| match error {
        uamm_sdk::Error::Simulation(_) => {
            let end = match transaction.uses_durable_nonce() {
                true => "`solana new-nonce` revokes it",
                false => "its blockhash expires",
            };
            anyhow::Error::new(error).context(StillValid(end))
        }
        error => error.into(),
    });
    let mut done = Done::landed(receipt?);
    if !was_sent {
        done.status = Status::Unchanged;
    }
    Ok(done)
}

/// Fails unless the user answers yes.
pub fn confirm(question: impl Display) -> Result<()> {
    write!(io::stderr(), "{question} [y/N] ")?;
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
