//! Blocks and time.
//!
//! Surfpool adds a fixed step to its clock for each block, so its time would depend on the load and
//! on the number of transactions. Here blocks are made by hand, and each takes the time that passed.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use surfpool_core::surfnet::locker::SurfnetSvmLocker;
use surfpool_core::surfnet::svm::SurfnetSvm;

use crate::accounts::unix_time;
use crate::publishers::Publishers;
use crate::{Error, Result};

/// The longest time between two blocks, which is mainnet's target.
pub const SLOT: Duration = Duration::from_millis(200);

pub struct Chain {
    svm: SurfnetSvmLocker,
    state: Mutex<State>,
}

pub struct State {
    /// The instant up to which the chain's clock has counted.
    counted: Instant,
    pub frozen: bool,
    pub feeds: Publishers,
}

/// The chain, while no transaction can run.
pub struct Locked<'a> {
    pub svm: &'a mut SurfnetSvm,
    pub state: &'a mut State,
}

impl Chain {
    pub fn new(svm: SurfnetSvmLocker) -> Self {
        let state = State {
            counted: Instant::now(),
            frozen: false,
            feeds: Publishers::default(),
        };
        Self {
            svm,
            state: Mutex::new(state),
        }
    }

    pub fn lock<T: Send>(&self, work: impl FnOnce(&mut Locked) -> T + Send) -> T {
        outside_tokio(|| {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            let mut svm = self.svm.0.blocking_write();
            work(&mut Locked {
                svm: &mut svm,
                state: &mut state,
            })
        })
    }
}

impl Locked<'_> {
    pub fn now(&self) -> i64 {
        unix_time(self.svm)
    }

    /// The Unix time in milliseconds, with what has passed since the last block.
    pub fn milliseconds(&self) -> u64 {
        let passed = self.state.counted.elapsed().as_millis() as u64;
        self.svm.updated_at + if self.state.frozen { 0 } else { passed }
    }

    /// Confirms the pending transactions, and publishes the prices that are due.
    pub fn make_block(&mut self) -> Result<()> {
        let passed = self.state.counted.elapsed().as_millis() as u64;
        self.state.counted += Duration::from_millis(passed);
        let passed = if self.state.frozen { 0 } else { passed };
        self.make_block_at(self.svm.updated_at + passed)
    }

    pub fn set_time(&mut self, unix_time: i64) -> Result<()> {
        // The year 10000, past which Surfpool's dates overflow.
        const LATEST: i64 = 253_402_300_800;
        if !(1..=LATEST).contains(&unix_time) {
            return Err(Error::Invalid(format!(
                "the Unix time must be from 1 to {LATEST}, not {unix_time}"
            )));
        }
        self.state.counted = Instant::now();
        self.make_block_at(unix_time.unsigned_abs() * 1_000)
    }

    fn make_block_at(&mut self, milliseconds: u64) -> Result<()> {
        self.svm.updated_at = milliseconds.saturating_sub(self.svm.slot_time);
        self.svm.confirm_current_block().map_err(Error::validator)?;
        self.state.feeds.publish_due(self.svm)
    }
}

/// Runs work that blocks on Tokio's primitives, which panic on a thread that drives async tasks.
pub fn outside_tokio<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if tokio::runtime::Handle::try_current().is_err() {
        return work();
    }
    std::thread::scope(|scope| scope.spawn(work).join())
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
