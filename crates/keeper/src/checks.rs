//! What is checked before the first post.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use tracing::{info, warn};
use uamm_sdk::{KeyedPool, Pubkey};

use crate::cluster::{gather, Limits, Panel, Reader, Sender, View, LEAST_BALANCE};
use crate::error::refuse;
use crate::guard::{Halt, Sight};
use crate::metrics::Metrics;
use crate::prices::{Books, Exchange, Source, LEAST_SOURCES};
use crate::settings::PoolSettings;
use crate::upkeep::Measures;
use crate::{Error, Result, LAMPORTS_PER_SOL};

/// Enough to ride out a lost reply or a 429.
const TRIES: usize = 3;
const PAUSE: Duration = Duration::from_millis(1_100);
/// The cluster's clock is read each second, and counts whole ones.
const SHORTEST_SOUND_LIFE: u16 = 5;

/// One endpoint that shows every pool is enough, unless another gives a pool other tokens.
pub async fn panel(
    readers: &mut [Reader],
    keeper: Pubkey,
    metrics: &Arc<Metrics>,
) -> Result<Panel> {
    let (mut faults, mut is_disputed) = (Vec::new(), false);
    for tried in 0..TRIES {
        if tried > 0 {
            tokio::time::sleep(PAUSE).await;
        }
        faults.clear();
        let mut views = Vec::new();
        let reads = Vec::from_iter(readers.iter_mut().map(Reader::read));
        let answers = match is_disputed {
            // A slow endpoint may settle it.
            true => Vec::from_iter(join_all(reads).await.into_iter().enumerate()),
            false => gather(reads).await,
        };
        for (place, answer) in answers {
            let number = readers[place].endpoint.number;
            match answer {
                Ok(view) => views.push((number, view)),
                Err(fault) => faults.push(format!("RPC endpoint {number}: {fault}")),
            }
        }
        // A minority cannot win a dispute by being alone in answering again.
        if is_disputed && 2 * views.len() <= readers.len() {
            continue;
        }
        is_disputed |= views.len() > 1;
        if let Some(panel) = Panel::new(keeper, views, readers.len(), metrics.clone()) {
            return Ok(panel);
        }
    }
    if is_disputed {
        faults.push(
            "the RPC endpoints disagree about a pool's tokens, and no majority settles it; \
             replace the one that is wrong, or add another"
                .into(),
        );
    }
    refuse!("{}", faults.join("; "))
}

/// Finds each asset's source, and adds its markets to the books.
pub fn sights(settings: &PoolSettings, pool: &KeyedPool, books: &mut Books) -> Result<Vec<Sight>> {
    let (address, assets) = (pool.address, pool.assets());
    let mut given = vec![None; assets.len()];
    for (token, line, source) in &settings.markets {
        let Ok(index) = pool.find_asset(token) else {
            let symbols: Vec<_> = assets
                .iter()
                .map(|asset| asset.symbol.to_string())
                .collect();
            refuse!(
                "line {line}: pool {address} has only {}",
                symbols.join(", ")
            );
        };
        if given[index].replace(source.clone()).is_some() {
            refuse!(
                "{} has markets twice in pool {address}",
                assets[index].symbol
            );
        }
    }
    let mut sights = Vec::new();
    for (index, (asset, given)) in assets.iter().zip(given).enumerate() {
        // The catalogue's markets are of a feed, and those in the file are of the token.
        let (token, is_of_feed) = (asset.symbol, given.is_none());
        let Some(source) = given.or_else(|| Source::known(&asset.feed_id)) else {
            refuse!(
                "{token} in pool {address} is not a known token; add a line like \
                 markets.\"{token}\" = {{ coinbase = \"{token}/USD\", kraken = \"{token}/USD\" }}"
            );
        };
        let Some(source) = books.follow(source) else {
            refuse!(
                "{token} in pool {address} needs markets on {LEAST_SOURCES} exchanges that are \
                 turned on, and a market in USDT needs coinbase or kraken for the rate. \
                 Turn more on, or follow Pyth with markets.\"{token}\" = \"pyth\""
            );
        };
        let from = match &source {
            Source::Markets(places) => {
                let own = books.markets().filter(|(place, _)| places.contains(place));
                Vec::from_iter(own.map(|(_, market)| market.to_string())).join(", ")
            }
            Source::Usdt => "the USDT/USD markets".into(),
            Source::Pyth => {
                "Pyth alone, with the pool's own spread plus the policy's margin".into()
            }
        };
        let has_rate = is_of_feed && source != Source::Pyth && pool.rate(index).is_some();
        let times = if has_rate { ", times its rate" } else { "" };
        info!(pool = %address, "{token} is priced from {from}{times}");
        let vital = Vec::from_iter(books.vital(&source).into_iter().map(Exchange::name));
        if !vital.is_empty() {
            warn!(
                pool = %address,
                "losing {} would leave {token} with no price, and stop the posts. Turn more \
                 exchanges on, or name more markets: it takes {} to spare one, and a price in \
                 USDT takes both coinbase and kraken",
                vital.join(" or "),
                LEAST_SOURCES + 1,
            );
        }
        sights.push(Sight::new(asset, source, is_of_feed));
    }
    if pool.rate_count() > 0
        && assets
            .iter()
            .all(|asset| asset.feed_id == assets[0].feed_id)
    {
        warn!(
            pool = %address,
            "its tokens share one feed, which cancels only while no post is live; \
             such a pool trades better with no keeper"
        );
    }
    Ok(sights)
}

/// Checks the key against each pool, and measures a post. A dry run only warns, so that it can be
/// tried before the key is named or funded.
pub async fn limits(sender: &Sender, view: &View) -> Result<Vec<Limits>> {
    let (mut all, mut measures) = (Vec::new(), Measures::default());
    for pool in view.pools.iter().map(|view| &view.pool) {
        all.push(match pool_limits(sender, view, pool, &mut measures).await {
            Err(error) if sender.dry_run => {
                warn!("a real run would not start: {error}");
                Limits::GUESS
            }
            result => result?,
        });
    }
    sender.reserve_for(all.iter());
    let least: u64 = all.iter().map(|limits| sender.least_fee(limits)).sum();
    if sender.store.whole() < least {
        refuse!("the budget does not cover a post and its cancellation; raise daily_budget_sol");
    }
    if !view.sol_price.is_normal() {
        warn!("Pyth has no price of SOL here, so the results leave out what posts cost");
    }
    if view.balance < sender.store.left(Instant::now()) {
        let sol = view.balance as f64 / LAMPORTS_PER_SOL;
        warn!("the key has {sol} SOL, which is less than a day's budget");
    }
    Ok(all)
}

async fn pool_limits(
    sender: &Sender,
    view: &View,
    pool: &KeyedPool,
    measures: &mut Measures,
) -> Result<Limits> {
    let (keeper, address) = (sender.address(), pool.address);
    if [pool.manager, pool.pending_manager].contains(&keeper) {
        refuse!(
            "{keeper} manages pool {address}, and must not lie on a server; make another key with \
             solana-keygen, and name it with `uamm pool set-keeper`"
        );
    }
    if let Some(halt) = Halt::of_pool(pool, &keeper) {
        refuse!("{keeper} cannot guard pool {address}: {halt}");
    }
    if view.balance < LEAST_BALANCE {
        refuse!("{keeper} cannot guard pool {address}: {}", Halt::LowBalance);
    }
    if pool.options.guard_life < SHORTEST_SOUND_LIFE {
        warn!(pool = %address, "with a life under {SHORTEST_SOUND_LIFE} s the guard will have gaps");
    }
    let mut result = measures.of(sender, pool).await;
    for _ in 1..TRIES {
        if result.is_err() {
            tokio::time::sleep(PAUSE).await;
            result = measures.of(sender, pool).await;
        }
    }
    result.map_err(|fault| {
        let hint = match fault.to_string().contains("InsufficientFundsForRent") {
            true => "; check that each tip_account exists",
            false => "",
        };
        Error(format!(
            "cannot try a post to pool {address}: {fault}{hint}"
        ))
    })
}
