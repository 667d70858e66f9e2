//! Measures a build of `uamm keeper` from outside, at 1,000 frames a second. It reads `/proc`, and
//! so needs Linux.
//!
//! A latency runs from just before the local exchanges are told of a move, until the node has a
//! post that covers the new price. So it includes their own time, and both trips over loopback.

#[path = "../../../tests/clients/keeper/file.rs"]
mod file;
mod node;
#[path = "../../../tests/clients/keeper/post.rs"]
mod post;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use anyhow::{ensure, Context, Result};
use clap::Parser;
use node::{Arrival, Node};
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_exchanges::Exchanges;

const PRICE: f64 = 150.0;
/// Each tick is a frame from each of the four exchanges, with another price.
const TICKS_A_SECOND: u32 = 250;
/// The price only climbs, by steps that leave the guard's quote, so that every move needs a post.
const STEP: f64 = 1.001;
/// Builds take turns of this many seconds, so that what else the machine does falls on both.
const TURN: u32 = 1;
/// How long the posts for the last move are waited for.
const PATIENCE: Duration = Duration::from_secs(2);

/// Measure the keeper's latency, processor time and memory
#[derive(Parser)]
struct Args {
    /// The uamm command, built for release
    #[arg(long)]
    binary: PathBuf,
    /// Another build of it, to be measured in turns with the first
    #[arg(long, value_name = "BINARY", conflicts_with = "memory")]
    against: Option<PathBuf>,
    /// How long to run each build with one pool, and then with ten
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=600))]
    seconds: u32,
    /// Instead, watch the memory of a keeper of ten pools for this long
    #[arg(long, value_name = "MINUTES", value_parser = clap::value_parser!(u32).range(1..=180))]
    memory: Option<u32>,
}

struct Bench {
    daemon: Child,
    node: Node,
    exchanges: Exchanges,
    price: f64,
    _folder: tempfile::TempDir,
}

impl Bench {
    fn start(binary: &Path, pools: usize) -> Result<Self> {
        let (key, exchanges, folder) = (Keypair::new(), Exchanges::start()?, tempfile::tempdir()?);
        exchanges.set_price("SOL", PRICE);
        let node = Node::start(key.pubkey(), pools, PRICE)?;
        let (keys, rpc) = ("daily_budget_sol = 100", [node.url.clone()]);
        let text = file::keeper_file(keys, &rpc, &exchanges, &node.pools, file::FIXED_POLICY);
        std::fs::write(folder.path().join("keeper.toml"), text)?;
        std::fs::write(
            folder.path().join("keeper.json"),
            format!("{:?}", key.to_bytes()),
        )?;
        let mut command = Command::new(binary);
        command.arg("keeper").arg(folder.path().join("keeper.toml"));
        let daemon = command.args(["--log", "warn"]).env_clear().spawn();
        let mut bench = Self {
            daemon: daemon.with_context(|| format!("cannot run {}", binary.display()))?,
            node,
            exchanges,
            price: PRICE,
            _folder: folder,
        };
        while bench.node.take_arrivals().is_empty() {
            ensure!(
                bench.daemon.try_wait()?.is_none(),
                "the keeper did not start"
            );
            std::thread::sleep(Duration::from_millis(100));
        }
        // By its end, all four streams are connected.
        bench.play(2, 10);
        Ok(bench)
    }

    /// Gives each move's time and price, and the posts.
    fn play(&mut self, seconds: u32, moves_a_second: u32) -> (Vec<(Instant, f64)>, Vec<Arrival>) {
        let (started, mut moves) = (Instant::now(), Vec::new());
        for tick in 0..seconds * TICKS_A_SECOND {
            let due = started + Duration::from_secs(tick.into()) / TICKS_A_SECOND;
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            let is_move = tick % (TICKS_A_SECOND / moves_a_second) == 0;
            self.price *= if is_move { STEP } else { 1.0 };
            let price = self.price * (1.0 + 1e-5 * f64::from(tick % 2));
            moves.extend(is_move.then(|| (Instant::now(), price)));
            self.exchanges.set_price("SOL", price);
            self.exchanges.trade("SOL");
        }
        let (ended, mut arrivals) = (Instant::now(), Vec::new());
        let due = moves.len() * self.node.pools.len();
        while latencies(&moves, &arrivals).0.len() < due && ended.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(50));
            arrivals.extend(self.node.take_arrivals());
        }
        (moves, arrivals)
    }

    /// The first number after `label` in one of the keeper's files in `/proc`.
    fn figure(&self, file: &str, label: &str) -> Result<f64> {
        let text = std::fs::read_to_string(format!("/proc/{}/{file}", self.daemon.id()))?;
        let rest = text.split_once(label).context("the keeper has ended")?.1;
        Ok(rest.split_whitespace().next().unwrap_or_default().parse()?)
    }

    fn megabytes(&self, label: &str) -> Result<f64> {
        Ok(self.figure("status", label)? * 1_024.0 / 1e6)
    }

    /// The keeper does its work on one thread, but for saving its state.
    fn processor_seconds(&self) -> Result<f64> {
        Ok(self.figure("schedstat", "")? / 1e9)
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        let _ = self.daemon.kill();
        let _ = self.daemon.wait();
    }
}

/// In milliseconds, for each move and pool. A post answers the move that it covers,
/// and any earlier one that the keeper was too slow for. The count is of the stale posts, which
/// came while a move waited, and did not answer it.
fn latencies(moves: &[(Instant, f64)], arrivals: &[Arrival]) -> (Vec<f64>, usize) {
    let (mut answered, mut found, mut stale) = (HashMap::new(), Vec::new(), 0);
    for Arrival { at, pool, sides } in arrivals {
        let next: &mut usize = answered.entry(pool).or_default();
        let open = &moves[*next..moves.partition_point(|(moved, _)| moved <= at).max(*next)];
        let covered = open
            .iter()
            .position(|(_, price)| (sides.0..=sides.1).contains(price));
        stale += usize::from(covered.is_none() && !open.is_empty());
        for (moved, _) in &open[..covered.map_or(0, |index| index + 1)] {
            found.push(at.duration_since(*moved).as_secs_f64() * 1e3);
            *next += 1;
        }
    }
    (found, stale)
}

/// The machine's clock ticks that a hypervisor gave to others, and all of them.
fn stolen_ticks() -> Result<(f64, f64)> {
    let text = std::fs::read_to_string("/proc/stat")?;
    let ticks = text.split_whitespace().skip(1).take(8).map(str::parse);
    let ticks: Vec<f64> = ticks.collect::<Result<_, _>>()?;
    Ok((ticks[7], ticks.iter().sum()))
}

/// What one build did in its turns.
#[derive(Default)]
struct Tally {
    latencies: Vec<f64>,
    due: usize,
    stale: usize,
    processor_seconds: f64,
}

/// Prints a row for each build, and gives the first one's time on the processor.
fn measure(args: &Args, pools: usize) -> Result<f64> {
    let mut builds = Vec::new();
    for binary in [&args.binary].into_iter().chain(&args.against) {
        builds.push((binary, Bench::start(binary, pools)?, Tally::default()));
    }
    for _ in 0..args.seconds / TURN {
        for (_, bench, tally) in &mut builds {
            let before = bench.processor_seconds()?;
            let (moves, arrivals) = bench.play(TURN, 25);
            tally.processor_seconds += bench.processor_seconds()? - before;
            let (found, stale) = latencies(&moves, &arrivals);
            tally.latencies.extend(found);
            tally.stale += stale;
            tally.due += moves.len() * pools;
        }
    }
    for (binary, bench, tally) in &mut builds {
        let (found, due) = (&mut tally.latencies, tally.due);
        ensure!(
            found.len() == due,
            "only {} of {due} posts came from {}",
            found.len(),
            binary.display()
        );
        found.sort_by(f64::total_cmp);
        let [median, high, most] = [50, 99, 100].map(|part| found[(due * part).div_ceil(100) - 1]);
        println!(
            "{pools:>5} {due:>8} {median:>10.2} {high:>7.2} {most:>8.2} {:>6} {:>11.1} {:>8.1}  {}",
            tally.stale,
            100.0 * tally.processor_seconds / f64::from(args.seconds),
            bench.megabytes("VmHWM:")?,
            binary.display(),
        );
    }
    Ok(builds[0].2.processor_seconds)
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(minutes) = args.memory {
        let mut bench = Bench::start(&args.binary, 10)?;
        println!("minute  posts     MB");
        for minute in 1..=minutes {
            let posts = bench.play(60, 2).1.len();
            println!("{minute:>6} {posts:>6} {:>6.2}", bench.megabytes("VmRSS:")?);
        }
        return Ok(());
    }
    println!("pools  samples  median ms  p99 ms  most ms  stale  % of a core  peak MB  build");
    let before = stolen_ticks()?;
    let (one, ten) = (measure(&args, 1)?, measure(&args, 10)?);
    let after = stolen_ticks()?;
    let stolen = 100.0 * (after.0 - before.0) / (after.1 - before.1);
    let load = std::fs::read_to_string("/proc/loadavg")?;
    let load = load.split(' ').next().unwrap_or_default();
    println!(
        "Ten pools took {:.1} times the processor time of one.",
        ten / one
    );
    println!("The load was {load}, and a hypervisor took {stolen:.1}% of the time.");
    Ok(())
}
