//! `uamm keeper`, as a process of its own.

use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use anyhow::{anyhow, bail, ensure, Context, Result};
use solana_keypair::{write_keypair_file, Keypair};
use tempfile::TempDir;
use uamm_localnet::{Localnet, Market};
use uamm_sdk::Pubkey;

const START_TIMEOUT: Duration = Duration::from_secs(120);

pub struct Daemon {
    child: Child,
    _files: TempDir,
}

impl Daemon {
    /// Starts it, and waits for its first post.
    pub fn start(
        uamm: Option<PathBuf>,
        net: &Localnet,
        market: &Market,
        keeper: &Keypair,
        pool: &Pubkey,
    ) -> Result<Self> {
        let beside = std::env::current_exe()?.with_file_name("uamm");
        let uamm = uamm.unwrap_or(beside.with_extension(std::env::consts::EXE_EXTENSION));
        let files = TempDir::new()?;
        let (keypair, file) = (
            files.path().join("keeper.json"),
            files.path().join("keeper.toml"),
        );
        write_keypair_file(keeper, &keypair).map_err(|error| anyhow!("{error}"))?;
        std::fs::write(&file, market.keeper_file(net.rpc_url(), &keypair, pool))?;
        let child = Command::new(&uamm).arg("keeper").arg(file).spawn();
        let child = child.with_context(|| {
            format!(
                "cannot run {}; build the `uamm` command, or name it with --uamm",
                uamm.display()
            )
        })?;
        let mut daemon = Self {
            child,
            _files: files,
        };

        let start = Instant::now();
        while net
            .snapshot(pool)?
            .pool()
            .guarded_until(net.now())
            .is_none()
        {
            daemon.require_running()?;
            ensure!(
                start.elapsed() < START_TIMEOUT,
                "the keeper posted nothing; its log is above"
            );
            std::thread::sleep(Duration::from_millis(100));
        }
        Ok(daemon)
    }

    pub fn require_running(&mut self) -> Result<()> {
        match self.child.try_wait()? {
            Some(status) => bail!("the keeper ended with {status}; its log is above"),
            None => Ok(()),
        }
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
