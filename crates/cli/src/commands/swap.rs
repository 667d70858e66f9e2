//! `uamm quote` and `uamm swap`.

use anyhow::Result;
use serde_json::json;
use uamm_sdk::events::Event;
use uamm_sdk::{Snapshot, SwapQuote};

use crate::amount::Tokens;
use crate::args::{OrderArgs, SwapArgs};
use crate::session::Session;
use crate::signing::Signing;
use crate::too_large;
use crate::view::caution;
use crate::view::trade::SwapView;

async fn price(session: &Session, args: &OrderArgs) -> Result<(Snapshot, SwapQuote, SwapView)> {
    let (snapshot, slippage) = session.market(&args.market).await?;
    let pool = snapshot.pool();
    let (sell, buy) = (pool.find_asset(&args.sell)?, pool.find_asset(&args.buy)?);
    let (sold, bought) = (pool.asset(sell)?, pool.asset(buy)?);
    let typed = if args.exact_out { bought } else { sold };
    let amount = args.amount.atoms(typed)?;
    let quote = match args.exact_out {
        true => snapshot.quote_swap_exact_out(sell, buy, amount, slippage),
        false => snapshot.quote_swap_exact_in(sell, buy, amount, slippage),
    };
    let largest = || {
        let most = match args.exact_out {
            true => snapshot.largest_swap_exact_out(sell, buy, amount),
            false => snapshot.largest_swap_exact_in(sell, buy, amount),
        };
        Some(vec![Tokens::new(typed, most?)].into())
    };
    let quote = quote.map_err(|why| too_large::explain(why, too_large::SWAP, largest))?;
    let warnings = caution::of_pool(&snapshot, [sell, buy]).into_iter();
    let warnings =
        caution::warn(warnings.chain(caution::of_trade(Some(quote.breakdown), slippage)));
    let view = SwapView::new(pool, &quote, warnings);
    Ok((snapshot, quote, view))
}

pub async fn quote(session: &Session, args: &OrderArgs) -> Result<()> {
    let (.., view) = price(session, args).await?;
    session.report(&view)
}

pub async fn swap(session: &Session, args: &SwapArgs) -> Result<()> {
    let signing = Signing::for_transfers(session, &args.transfer)?;
    let (snapshot, quote, view) = price(session, &args.order).await?;
    let prepared = signing
        .client
        .prepare_swap(&snapshot, &signing.wallet, &quote);
    let done = signing.run(&view, &prepared.await?).await?;

    let assets = snapshot.pool().assets();
    let moved = done.events.iter().find_map(|event| match event {
        Event::Swapped(swapped) => Some((
            Tokens::new(&assets[quote.sell], swapped.input.sent),
            Tokens::new(&assets[quote.buy], swapped.output.received),
        )),
        _ => None,
    });
    let sentence = match &moved {
        Some((sell, buy)) => format!("Swapped {sell} for {buy}."),
        None => "Swapped, within the limit above. The node did not give the amounts.".into(),
    };
    let result = moved.map(|(sell, buy)| json!({ "sell": sell, "buy": buy }));
    signing.finish(&done, json!({ "quote": view, "result": result }), sentence)
}
