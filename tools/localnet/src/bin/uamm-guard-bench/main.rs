//! Measures what a keeper saves a pool, in real time on a local validator.

mod bot;
mod daemon;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{anyhow, ensure, Result};
use clap::Parser;
use serde_json::json;
use solana_signer::Signer;
use uamm_fixtures::{Guard, PoolPlan};
use uamm_localnet::{FileFlags, Localnet, Market, Replay, SOL, USDC};

use bot::{Bot, Move, Tally};
use daemon::Daemon;

/// Plays the most violent stretch of a price file as SOL's price, with feeds at Pyth's cadence. A
/// bot arbitrages two pools of $1,000,000 that differ only in that `uamm keeper` guards one.
#[derive(Parser)]
#[command(name = "uamm-guard-bench", version)]
struct Options {
    /// Prices by the second, in any layout that `uamm simulate` reads
    file: PathBuf,
    /// How long it runs, in real seconds
    #[arg(long, default_value_t = 600, value_parser = clap::value_parser!(u64).range(1..))]
    seconds: u64,
    /// How long after each move the bot acts, in milliseconds
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u64).range(..1_000))]
    delay: u64,
    /// The depth of both pools
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u8).range(1..=100))]
    depth: u8,
    /// The `uamm` command [default: the one beside this]
    #[arg(long, value_name = "FILE")]
    uamm: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    file_flags: FileFlags,
}

fn run(options: &Options) -> Result<()> {
    let replay = Replay::open(&options.file, &options.file_flags)?;
    for warning in replay.warnings() {
        eprintln!("warning: {warning}");
    }
    ensure!(
        options.seconds <= replay.seconds(),
        "{} is only {} seconds long; lower --seconds",
        options.file.display(),
        replay.seconds()
    );
    let skip = replay.most_violent(options.seconds);
    let prices: Vec<_> = (skip..=skip + options.seconds)
        .map(|second| replay.price(second))
        .collect();
    let mut sol = SOL;
    sol.price = prices[0];

    let (net, market) = (Localnet::start()?, Market::start(&[sol, USDC])?);
    net.add_token(&sol)?;
    let keeper = net.wallet(SOL.atoms(100.0))?;
    let guard = Guard {
        keeper: keeper.pubkey(),
        depth: options.depth,
        life: 10,
    };
    let [plain, guarded] = PoolPlan::twins([sol, USDC], guard);
    let pools = [
        net.open_pool(&plain)?.address,
        net.open_pool(&guarded)?.address,
    ];
    let bots = [Bot::new(&net, pools[0])?, Bot::new(&net, pools[1])?];
    let mut daemon = Daemon::start(options.uamm.clone(), &net, &market, &keeper, &pools[1])?;
    eprintln!(
        "Playing {} s from second {skip} of {}",
        options.seconds,
        options.file.display()
    );

    let delay = Duration::from_millis(options.delay);
    let [plain, guarded] = thread::scope(|scope| {
        let (first, second) = (mpsc::channel(), mpsc::channel());
        let watchers = [first.0, second.0];
        let runs = [(&bots[0], first.1), (&bots[1], second.1)]
            .map(|(bot, moves)| scope.spawn(move || bot.run(moves, delay)));
        net.set_market_price(&USDC.feed, USDC.at(USDC.price))?;
        let start = Instant::now();
        for (second, &price) in (0..).zip(&prices) {
            let due = start + Duration::from_secs(second);
            thread::sleep(due.saturating_duration_since(Instant::now()));
            let at = Instant::now();
            market.set_price(&SOL, price)?;
            // A bot that has failed gives its reason when it is joined.
            if watchers
                .iter()
                .any(|it| it.send(Move { at, price }).is_err())
            {
                break;
            }
            net.set_market_price(&SOL.feed, SOL.at(price))?;
            daemon.require_running()?;
        }
        drop(watchers);
        anyhow::Ok(runs.map(|run| {
            run.join()
                .unwrap_or_else(|_| Err(anyhow!("a bot panicked")))
        }))
    })?;
    print(options, skip, &prices, &plain?, &guarded?);
    Ok(())
}

fn print(options: &Options, skip: u64, prices: &[f64], plain: &Tally, guarded: &Tally) {
    let low = prices.iter().copied().fold(f64::MAX, f64::min);
    let high = prices.iter().copied().fold(f64::MIN, f64::max);
    let seconds = options.seconds;
    if options.json {
        let report = json!({
            "skip": skip, "seconds": seconds, "low": low, "high": high,
            "unguarded": plain, "guarded": guarded,
        });
        return println!("{report}");
    }
    println!(
        "{seconds} s from second {skip}, with SOL from ${low} to ${high}, at depth {}\n",
        options.depth
    );
    println!("             loss  swaps  refused  guard live  swap sent after (median, most)");
    for (name, tally) in [("no guard", plain), ("guarded", guarded)] {
        let sent = tally.median_ms.zip(tally.most_ms);
        println!(
            "{name:<8} {:>8} {:>6} {:>8} {:>10.1}%  {}",
            format!("${:.2}", tally.loss),
            tally.swaps,
            tally.refused,
            100.0 * tally.guarded_moves as f64 / prices.len() as f64,
            sent.map_or("-".into(), |(median, most)| format!(
                "{median} ms, {most} ms"
            )),
        );
    }
    if plain.loss > 0.0 {
        let part = 100.0 * guarded.loss / plain.loss;
        println!("\nThe guarded pool lost {part:.1}% of what its twin lost.");
    }
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
