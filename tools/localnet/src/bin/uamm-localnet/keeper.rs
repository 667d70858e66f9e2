//! The keeper's daemon, inside this process so that it cannot outlive the network.

use std::thread::{self, JoinHandle};

use anyhow::Result;
use solana_keypair::Keypair;
use tokio::sync::oneshot;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;
use uamm_keeper::Settings;

pub struct Keeper {
    stop: oneshot::Sender<()>,
    thread: JoinHandle<()>,
}

impl Keeper {
    /// Starts it on the text of a keeper's file. Its warnings go to standard error.
    pub fn start(file: &str, keypair: Keypair) -> Result<Self> {
        let settings = Settings::parse(file)?;
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        tracing_subscriber::registry()
            .with(tracing_subscriber::fmt::layer().with_writer(std::io::stderr))
            .with(Targets::new().with_target("uamm_keeper", Level::WARN))
            .try_init()?;
        let (stop, stopped) = oneshot::channel();
        let thread = thread::spawn(move || {
            let stopped = async { stopped.await.unwrap_or_default() };
            if let Err(error) = runtime.block_on(uamm_keeper::run(settings, keypair, stopped)) {
                eprintln!("error: the keeper stopped: {error}");
            }
        });
        Ok(Self { stop, thread })
    }

    /// Waits for it to withdraw its guard.
    pub fn stop(self) {
        drop(self.stop);
        let _ = self.thread.join();
    }
}
