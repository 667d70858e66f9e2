//! `uamm pool watch`: tells a provider or a manager what happens to a pool.
//!
//! Each round compares the chain with what the last round saved. Its alerts are saved with the new
//! state before they go out, so that a crash or a webhook that is down loses none.

mod alert;
mod conditions;
mod facts;
mod history;
mod proposal;
mod sight;
mod state;
mod webhook;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use uamm_sdk::rpc::{Archive, Client, CommitmentConfig};
use uamm_sdk::{redact, Pubkey};

use crate::args::{address, RateArgs};
use crate::session::Session;
use crate::{output, view};
use alert::Kind;
use conditions::Limits;
use sight::Sight;
use state::{State, Store};
use webhook::Webhook;

/// How often a round starts again because the pool was changed while it read.
const TRIES: usize = 3;

/// Report proposals, new keys, floors, stale feeds and a failing guard, until stopped. Needs no keypair
#[derive(Args)]
pub struct WatchArgs {
    /// The pool
    #[arg(value_parser = address)]
    pool: Pubkey,
    /// Also post each alert to this address, as JSON
    #[arg(long, value_name = "URL", env = "UAMM_WEBHOOK", hide_env_values = true)]
    webhook: Option<String>,
    /// Where to remember what has been reported [default: a file in ~/.local/state/uamm]
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Look once and exit, for a scheduler
    #[arg(long)]
    once: bool,
    /// The pause between two looks
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=3_600))]
    interval: u32,
    /// How long the guard, the node or its history must fail before an alert, and any trouble be over before its end
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    patience: u32,
    /// How far from Pyth's price the keeper's bid or ask is too far
    #[arg(long, value_name = "BPS", default_value_t = 100)]
    #[arg(value_parser = crate::ratio::positive_bps)]
    far_bps: u32,
    #[command(flatten)]
    rate: RateArgs,
}

struct Watch<'a> {
    args: &'a WatchArgs,
    client: &'a Client,
    archive: Archive<'a>,
    webhook: Option<Webhook>,
    store: Store,
    state: State,
    json: bool,
}

pub async fn run(session: &Session, args: &WatchArgs) -> Result<()> {
    let webhook = args.webhook.as_deref().map(Webhook::new).transpose()?;
    // What is merely processed can be undone, and an alert cannot be taken back.
    let client = session.client_with(|config| {
        if config.commitment.is_processed() {
            config.commitment = CommitmentConfig::confirmed();
        }
    });
    let archive = client.archive(args.rate.rate);
    let cluster = archive.genesis_hash().await?;
    let store = Store::open(args.state.as_deref(), &args.pool, &cluster)?;
    let (pool, file) = (args.pool, store.path().display());
    let state = match store.load(&pool, &cluster)? {
        Some(state) => {
            let last = view::time(state.time);
            output::note(format_args!(
                "Watching pool {pool}, from {last} as in {file}"
            ));
            state
        }
        None => {
            let sight = Sight::read(&archive, &session.program_id, &pool).await?;
            output::note(format_args!(
                "Watching pool {pool}, and remembering it in {file}"
            ));
            State::new(&sight, cluster)
        }
    };
    archive.not_before(state.slot);
    let mut watch = Watch {
        args,
        client: &client,
        archive,
        webhook,
        store,
        state,
        json: session.json,
    };
    let mut complaint = String::new();
    loop {
        let looked = watch.round().await;
        watch.note_health(looked.as_ref().err());
        watch.store.save(&watch.state)?;
        watch.print()?;
        let posted = watch.post().await?;
        let outcome = looked.and_then(|compared| compared).and(posted);
        if args.once {
            return outcome;
        }
        let trouble = outcome.err().map_or(String::new(), |error| words(&error));
        if !trouble.is_empty() && trouble != complaint {
            output::warn(format_args!("{trouble}. Trying again"));
        }
        complaint = trouble;
        tokio::time::sleep(Duration::from_secs(args.interval.into())).await;
    }
}

fn words(error: &anyhow::Error) -> String {
    redact::text(&format!("{error:#}"))
}

impl Watch<'_> {
    /// The inner error is the history's, which has an alert of its own.
    async fn round(&mut self) -> Result<Result<()>> {
        let (sight, past) = self.look().await?;
        let patience = self.args.patience.into();
        let compared = facts::compare(&mut self.state, &sight, past, patience)?;
        let snapshot = self.client.snapshot(&self.args.pool).await?;
        let limits = Limits {
            patience,
            far_bps: self.args.far_bps,
        };
        conditions::check(&mut self.state, &snapshot, limits);
        Ok(compared)
    }

    /// The present, and the steps that led to it. The present is read on both sides of the history,
    /// so that the two agree.
    async fn look(&self) -> Result<(Sight, Result<history::Past>)> {
        let (archive, program_id) = (&self.archive, &self.client.config().program_id);
        let mut sight = Sight::read(archive, program_id, &self.args.pool).await?;
        let mut past = Err(anyhow::anyhow!("the pool kept changing while it was read"));
        for _ in 0..TRIES {
            let read = history::read(archive, &self.state, &sight).await;
            let again = Sight::read(archive, program_id, &self.args.pool).await?;
            if std::mem::replace(&mut sight, again).is_like(&sight) {
                past = read;
                break;
            }
        }
        Ok((sight, past))
    }

    /// Silence must mean that all is well, so a watch that cannot see says so. This is the one
    /// alert that goes by the machine's clock.
    fn note_health(&mut self, error: Option<&anyhow::Error>) {
        let (now, patience) = (chrono::Utc::now().timestamp(), self.args.patience.into());
        let wait = if error.is_some() { patience } else { 0 };
        if self.state.turns("watch", error.is_some(), now, now, wait) {
            let (kind, message) = match error {
                Some(error) => (
                    Kind::WatchFailing,
                    format!("The pool cannot be watched: {}.", words(error)),
                ),
                None => (
                    Kind::WatchRecovered,
                    "The pool is being watched again.".into(),
                ),
            };
            self.state.tell(kind, now.into(), message);
        }
    }

    fn print(&mut self) -> Result<()> {
        while let Some(alert) = self.state.unprinted.first() {
            alert.print(self.json).context("cannot print an alert")?;
            let alert = self.state.unprinted.remove(0);
            self.state
                .unposted
                .extend(self.webhook.is_some().then_some(alert));
            self.store.save(&self.state)?;
        }
        Ok(())
    }

    /// The inner error is the webhook's, and leaves its alerts for the next round.
    async fn post(&mut self) -> Result<Result<()>> {
        while let Some((webhook, alert)) = self.webhook.as_ref().zip(self.state.unposted.first()) {
            if let Err(error) = webhook.post(alert).await {
                return Ok(Err(error));
            }
            self.state.unposted.remove(0);
            self.store.save(&self.state)?;
        }
        Ok(Ok(()))
    }
}
