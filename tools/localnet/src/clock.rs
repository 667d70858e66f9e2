//! Control of the clock.

use crate::{Error, Localnet, Result};

/// Each block is really made, and a blockhash expires long before this many.
const MAX_SLOTS: u64 = 10_000;

impl Localnet {
    /// The chain's Unix time. It starts at the machine's, and runs at the same speed.
    pub fn now(&self) -> i64 {
        self.lock(|chain| chain.now())
    }

    /// Sets the Unix time, forwards or back. Running feeds publish at the new time.
    pub fn set_time(&self, unix_time: i64) -> Result<()> {
        self.lock(|chain| chain.set_time(unix_time))
    }

    /// Moves the clock forwards.
    pub fn advance_time(&self, seconds: u32) -> Result<()> {
        self.lock(|chain| chain.set_time(chain.now() + i64::from(seconds)))
    }

    /// Stops or restarts the clock. Blocks are still made while it stands.
    pub fn freeze_time(&self, frozen: bool) {
        self.lock(|chain| chain.state.frozen = frozen);
    }

    /// Makes up to 10,000 blocks at once, which expires blockhashes.
    pub fn advance_slots(&self, slots: u64) -> Result<()> {
        if slots > MAX_SLOTS {
            return Err(Error::Invalid(format!(
                "at most {MAX_SLOTS} slots can pass at once, not {slots}"
            )));
        }
        self.lock(|chain| (0..slots).try_for_each(|_| chain.make_block()))
    }

    /// Goes forwards to an epoch, which selects a token's transfer fee. The time stays.
    pub fn set_epoch(&self, epoch: u64) -> Result<()> {
        self.lock(|chain| {
            let info = &mut chain.svm.latest_epoch_info;
            let (least, most) = (info.epoch, u64::from(u32::MAX));
            if !(least..=most).contains(&epoch) {
                return Err(Error::Invalid(format!(
                    "the epoch must be from {least} to {most}, not {epoch}"
                )));
            }
            info.absolute_slot = info.absolute_slot.max(epoch * info.slots_in_epoch);
            chain.make_block()
        })
    }
}
