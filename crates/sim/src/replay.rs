//! Steps both pools through the rows: the prices land, then the arbitrageur trades, and then the
//! traders who have arrived.

use uamm_math::Atoms;

use crate::oracle::Oracle;
use crate::pool::Pool;
use crate::recorded::Arrivals;
use crate::sizes::Sizes;
use crate::tally::Drawdown;
use crate::traders::Traders;
use crate::venue::{Observer, Venue};
use crate::{Error, Hold, Market, Outcome, Settings, POST_LAMPORTS, STARTING_VALUE};

/// Replays a market through a UAMM pool and a constant-product pool, beside holding.
pub fn simulate(market: &Market, settings: &Settings) -> Result<Outcome, Error> {
    replay(market, settings, Wanted::Both, &mut (), &|_| ())
}

/// Progress is reported after this many rows.
pub const STRIDE: usize = 1 << 14;

/// Whose results the caller will read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Both,
    /// Constant product then stands still, unless it competes for synthetic orders.
    Uamm,
}

/// `advance` is told now and then how many more rows are done.
pub fn replay(
    market: &Market,
    settings: &Settings,
    wanted: Wanted,
    observer: &mut impl Observer,
    advance: &dyn Fn(u64),
) -> Result<Outcome, Error> {
    settings.check(market)?;
    let mut oracle = Oracle::new(market, settings);
    let basket = oracle.basket();
    let mut uamm = Venue::new(Pool::uamm(settings, &oracle)?);
    let rival_fee_ppm = settings.rival_fee_ppm.unwrap_or(settings.fee_ppm);
    let mut rival = Venue::new(Pool::constant_product(rival_fee_ppm, &oracle)?);
    let mut traders = Traders::new(settings.flow, basket.len());
    let (mut arrivals, mut sizes) = (Arrivals::new(market, settings.markout()), Sizes::default());
    let rival_trades = wanted == Wanted::Both || settings.flow.traders > 0;
    let (start, end) = market.span();
    let (mut held, mut held_drawdown) = (0.0, Drawdown::default());
    let (mut offered, mut refused_rows, mut posts) = (0.0, 0, 0);
    observer.start(&oracle);

    for row in 0..market.times.len() {
        if oracle.advance(row) {
            posts += 1;
            observer.post(&oracle);
        }
        refused_rows += u64::from(oracle.quotes.iter().any(Option::is_none));
        uamm.arbitrage(&oracle, observer)?;
        if rival_trades {
            rival.arbitrage(&oracle, &mut ())?;
        }
        while let Some(order) = traders.next_by(oracle.time - start) {
            let input = Atoms((order.dollars / oracle.values[order.sell]) as u64);
            offered += input.0 as f64 * oracle.values[order.sell];
            let ours = uamm.offer(&order, input, &oracle)?;
            let theirs = rival.offer(&order, input, &oracle)?;
            // A tie goes to the constant-product pool, so that it never flatters UAMM.
            let ours = ours.filter(|ours| theirs.is_none_or(|other| ours.output > other.output));
            let gain = ours.map(|swap| uamm.fill(&swap, None, &oracle, observer));
            if let (None, Some(swap)) = (gain.transpose()?.flatten(), theirs) {
                rival.fill(&swap, None, &oracle, &mut ())?;
            }
        }
        // Each pool meets the recorded swaps alone, as their traders have shown what they got elsewhere.
        while let Some(order) = arrivals.next_at(row, &oracle) {
            offered += order.worth;
            let cost = settings.rival_cost_ppm;
            sizes.add(&order, uamm.contest(&order, cost, &oracle, observer)?);
            if rival_trades {
                rival.contest(&order, cost, &oracle, &mut ())?;
            }
        }
        held = oracle.worth(&basket);
        held_drawdown.add(held);
        for venue in [&mut uamm, &mut rival] {
            venue.tally.mark(oracle.worth(&venue.pool.reserves), held);
        }
        observer.row(row, &oracle, &uamm, &rival);
        if (row + 1) % STRIDE == 0 {
            advance(STRIDE as u64);
        }
    }
    advance((market.times.len() % STRIDE) as u64);
    let network_fees_lamports = posts * POST_LAMPORTS;
    let sol_price = settings.guard.map_or(0.0, |guard| guard.sol_price);
    Ok(Outcome {
        rows: market.times.len(),
        start,
        end,
        refused_rows,
        posts,
        network_fees_lamports,
        network_fees: network_fees_lamports as f64 / 1e9 * sol_price / STARTING_VALUE,
        uamm: uamm.tally.outcome(offered, end - start),
        constant_product: rival.tally.outcome(offered, end - start),
        hold: Hold {
            final_value: held,
            worst_drawdown: held_drawdown.worst,
        },
        recorded_flow: sizes.flow(),
    })
}
