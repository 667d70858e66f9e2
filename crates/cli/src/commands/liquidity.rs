//! `uamm deposit` and `uamm withdraw`.

use anyhow::{ensure, Result};
use serde_json::json;
use uamm_math::PPM;
use uamm_sdk::events::Event;
use uamm_sdk::{KeyedPool, LiquidityOrder, LiquidityQuote, SlippageBps, Snapshot, Split};

use crate::amount::{shares, Amount, Tokens};
use crate::args::{DepositArgs, Portion, WithdrawArgs};
use crate::session::Session;
use crate::signing::Signing;
use crate::too_large::{self, Largest};
use crate::view::caution;
use crate::view::trade::{Exchange, LiquidityView};

pub async fn deposit(session: &Session, args: &DepositArgs) -> Result<()> {
    let signing = Signing::for_transfers(session, &args.transfer)?;
    let (snapshot, slippage) = session.market(&args.market).await?;
    let pool = snapshot.pool();
    let quote = match (&args.value, &args.shares) {
        (Some(value), _) if args.equal => add_liquidity(
            &snapshot,
            &snapshot.equal_amounts(value.value()?)?,
            slippage,
        )?,
        (Some(value), _) => {
            snapshot.quote_deposit_value(value.value()?, Split::PoolProportions, slippage)?
        }
        (_, Some(shares)) => snapshot.quote_add_proportional(shares.shares()?, slippage)?,
        _ => add_liquidity(&snapshot, &amounts(pool, &args.amounts)?, slippage)?,
    };
    let mut warnings = caution::of_whole_pool(&snapshot);
    if matches!(quote.order, LiquidityOrder::AddProportional { .. }) {
        warnings.extend(caution::of_proportions(pool));
    }
    carry_out(&signing, &snapshot, &quote, slippage, warnings).await
}

fn add_liquidity(
    snapshot: &Snapshot,
    amounts: &[u64],
    slippage: SlippageBps,
) -> Result<LiquidityQuote> {
    let largest = || {
        let amounts = snapshot.largest_add_liquidity(amounts)?;
        Some(Tokens::each(snapshot.pool().assets(), amounts).into())
    };
    let quote = snapshot.quote_add_liquidity(amounts, slippage);
    quote.map_err(|why| too_large::explain(why, too_large::DEPOSIT, largest))
}

/// Reads `1 SOL 150 USDC` as one amount for each asset.
fn amounts(pool: &KeyedPool, words: &[String]) -> Result<Vec<u64>> {
    let (pairs, odd) = words.as_chunks();
    ensure!(
        odd.is_empty(),
        "give each amount and then its token, as in `uamm deposit 1 SOL 150 USDC`"
    );
    let mut amounts = vec![None; pool.assets().len()];
    for [amount, token] in pairs {
        let (amount, index) = (Amount::typed(amount)?, pool.find_asset(token)?);
        let asset = pool.asset(index)?;
        let earlier = amounts[index].replace(amount.atoms(asset)?);
        ensure!(earlier.is_none(), "{} is given twice", asset.symbol);
    }
    Ok(amounts.into_iter().map(Option::unwrap_or_default).collect())
}

pub async fn withdraw(session: &Session, args: &WithdrawArgs) -> Result<()> {
    let signing = Signing::for_transfers(session, &args.transfer)?;
    let (snapshot, slippage) = session.market(&args.market).await?;
    let (pool, wallet) = (snapshot.pool(), signing.wallet);
    let balances = session.client.balances(pool, &wallet).await?;
    let held = balances.shares;
    let further = balances
        .elsewhere
        .iter()
        .filter(|other| other.mint == pool.share_mint);
    let mut warnings = Vec::from_iter(further.map(|other| {
        let (count, account) = (shares(other.amount), other.account);
        format!("{count} more shares are in your account {account}; run this again for those")
    }));
    let doubt = match balances.searched {
        true => "",
        false => {
            " in its associated account, and the node did not search for others; try another --url"
        }
    };
    ensure!(
        held > 0,
        "{wallet} has no shares of pool {}{doubt}",
        pool.address
    );
    let count = match &args.shares {
        Portion::Shares(count) => count.shares()?,
        Portion::Ppm(ppm) => (u128::from(held) * u128::from(*ppm) / u128::from(PPM)).try_into()?,
    };
    ensure!(
        count <= held,
        "you have {} shares, not {}; ALL withdraws them all{}",
        shares(held),
        shares(count),
        String::from_iter(warnings.iter().map(|more| format!(". {more}")))
    );
    if let Some(token) = &args.token {
        let asset = pool.find_asset(token)?;
        let largest = || {
            snapshot
                .largest_remove_one(count, asset)
                .map(Largest::shares)
        };
        let quote = snapshot.quote_remove_one(count, asset, slippage);
        let quote = quote.map_err(|why| too_large::explain(why, too_large::WITHDRAWAL, largest))?;
        warnings.extend(caution::of_pool(&snapshot, 0..pool.assets().len()));
        return carry_out(&signing, &snapshot, &quote, slippage, warnings).await;
    }
    let mut forgo = 0;
    for token in &args.forgo {
        let index = pool.find_asset(token)?;
        forgo |= 1 << index;
        let symbol = pool.asset(index)?.symbol;
        warnings.push(format!("you give up these shares' {symbol} for good"));
    }
    let quote = snapshot.quote_remove_liquidity(count, forgo, slippage)?;
    carry_out(&signing, &snapshot, &quote, slippage, warnings).await
}

async fn carry_out(
    signing: &Signing<'_>,
    snapshot: &Snapshot,
    quote: &LiquidityQuote,
    slippage: SlippageBps,
    mut warnings: Vec<String>,
) -> Result<()> {
    let pool = snapshot.pool();
    warnings.extend(caution::of_trade(quote.breakdown, slippage));
    let view = LiquidityView::new(snapshot, quote, caution::warn(warnings));
    let prepared = signing
        .client
        .prepare_liquidity(snapshot, &signing.wallet, quote);
    let done = signing.run(&view, &prepared.await?).await?;

    let moved = done.events.iter().find_map(|event| match event {
        Event::Deposited(event) => {
            let moved = Exchange::deposit(pool, event.shares, &event.transfers);
            let (tokens, shares) = (Tokens::list(&moved.tokens), &moved.shares);
            Some((format!("Deposited {tokens} for {shares} shares."), moved))
        }
        Event::Withdrawn(event) => {
            let moved = Exchange::withdrawal(pool, event.shares, &event.transfers);
            let (tokens, shares) = (Tokens::list(&moved.tokens), &moved.shares);
            Some((format!("Withdrew {tokens} for {shares} shares."), moved))
        }
        _ => None,
    });
    let (sentence, result) = moved.unzip();
    let unseen = "Done, within the limits above. The node did not give the amounts.";
    let sentence = sentence.as_deref().unwrap_or(unseen);
    signing.finish(&done, json!({ "quote": view, "result": result }), sentence)
}
