//! A long run's progress, on standard error: a bar on a terminal, and elsewhere a line now and then.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::output::note;

/// A run writes no line in its first seconds.
const LONG_SECONDS: u64 = 2;

/// The bar is cleared when this is dropped.
pub struct Progress {
    label: &'static str,
    bar: ProgressBar,
    /// The tenths that were done when a line was last written.
    told: AtomicU64,
}

impl Progress {
    pub fn new(label: &'static str) -> Result<Self> {
        let style = ProgressStyle::with_template("{msg} {bar:30} {percent}%, {eta} left")?;
        let bar = ProgressBar::no_length()
            .with_style(style)
            .with_message(label);
        Ok(Self {
            label,
            bar: bar.with_finish(ProgressFinish::AndClear),
            told: AtomicU64::new(0),
        })
    }

    pub fn show(&self, done: u64, total: u64) {
        self.bar.set_length(total);
        self.bar.set_position(done);
        let is_long = self.bar.elapsed().as_secs() >= LONG_SECONDS;
        let tenths = 10 * done / total;
        if self.bar.is_hidden()
            && is_long
            && done < total
            && self.told.fetch_max(tenths, Ordering::Relaxed) < tenths
        {
            note(format!("{}: {}%", self.label, 10 * tenths));
        }
    }
}
