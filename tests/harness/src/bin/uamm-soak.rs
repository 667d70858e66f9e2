//! Sends random instructions to the compiled program, and checks its invariants after each.

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use anyhow::Result;
use clap::Parser;
use uamm_harness::stateful::{run_episode, Tally, EPISODE_STEPS};

/// The steps between two lines of progress.
const PROGRESS: u64 = 50_000;

/// Sends random instructions to the compiled program, and checks its invariants after each.
#[derive(Parser)]
#[command(name = "uamm-soak")]
struct Options {
    /// How many instructions to send, rounded up to whole episodes of 500
    #[arg(long, default_value_t = 1_000_000)]
    steps: u64,
    /// The same seed gives the same run, on any number of threads
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Run only the episode with this number
    #[arg(long, conflicts_with = "steps")]
    episode: Option<u64>,
    /// How many episodes to run at once [default: one for each core]
    #[arg(long)]
    threads: Option<NonZeroUsize>,
}

fn soak(options: &Options) -> Result<Tally> {
    if let Some(number) = options.episode {
        return run_episode(options.seed, number);
    }
    let threads = options
        .threads
        .map_or_else(thread::available_parallelism, Ok)?;
    let (next, episodes) = (&AtomicU64::new(0), options.steps.div_ceil(EPISODE_STEPS));
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in vec![sender; threads.get()] {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            scope.spawn(move || {
                numbers
                    .take_while(|&number| number < episodes)
                    .try_for_each(|number| sender.send(run_episode(options.seed, number)))
            });
        }
        let mut tally = Tally::default();
        for result in results {
            tally.merge(result?);
            if tally.steps().is_multiple_of(PROGRESS) {
                eprintln!(
                    "{} steps, of which {} succeeded",
                    tally.steps(),
                    tally.successes.values().sum::<u64>()
                );
            }
        }
        Ok(tally)
    })
}

fn main() -> ExitCode {
    let (options, start) = (Options::parse(), Instant::now());
    match soak(&options) {
        Ok(tally) => {
            println!(
                "{tally}No violation in {} steps with seed {}, in {:.0?}.",
                tally.steps(),
                options.seed,
                start.elapsed()
            );
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:?}");
            ExitCode::FAILURE
        }
    }
}
