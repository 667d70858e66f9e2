//! `uamm deposit` and `uamm withdraw`.

use anyhow::{ensure, Result};
use serde_json::json;
use uamm_math::PPM;
use uamm_sdk::events::Event;
use uamm_sdk::{KeyedPool, LiquidityQuote, Snapshot, Split};

use crate::amount::{shares, Amount, Tokens};
use crate::args::{DepositArgs, Portion, WithdrawArgs};
use crate::output;
use crate::session::Session;
use crate::signing::Signing;
use crate::view::caution;
use crate::view::trade::{Exchange, LiquidityView};

pub async fn deposit(session: &Session, args: &DepositArgs) -> Result<()> {
    let signing = Signing::for_transfers(session, &args.transfer)?;
    let (snapshot, slippage) = session.market(&args.market).await?;
    let pool = snapshot.pool();
    let quote = match (&args.value, &args.shares) {
        (Some(value), _) => {
            let split = match args.equal {
                true => Split::EqualAmounts,
                false => Split::PoolProportions,
            };
            snapshot.quote_deposit_value(value.value()?, split, slippage)?
        }
        (_, Some(shares)) => snapshot.quote_add_proportional(shares.shares()?, slippage)?,
        _ => snapshot.quote_add_liquidity(&amounts(pool, &args.amounts)?, slippage)?,
    };
    // A provider owns part of every token, so one false token can drain what they put in.
    let warnings = caution::warn(pool, pool.assets(), quote.breakdown);
    carry_out(&signing, &snapshot, &quote, warnings).await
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
        let (amount, index) = (amount.parse::<Amount>()?, pool.find_asset(token)?);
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
    let held = session.client.balances(pool, &wallet).await?.shares;
    ensure!(held > 0, "{wallet} has no shares of pool {}", pool.address);
    let count = match &args.shares {
        Portion::Shares(count) => count.shares()?,
        Portion::Ppm(ppm) => (u128::from(held) * u128::from(*ppm) / u128::from(PPM)).try_into()?,
    };
    ensure!(
        count <= held,
        "you have {} shares, not {}; ALL withdraws them all",
        shares(held),
        shares(count)
    );
    if let Some(token) = &args.token {
        let quote = snapshot.quote_remove_one(count, pool.find_asset(token)?, slippage)?;
        let warnings = caution::warn(pool, pool.assets(), quote.breakdown);
        return carry_out(&signing, &snapshot, &quote, warnings).await;
    }
    let (mut forgo, mut warnings) = (0, Vec::new());
    for token in &args.forgo {
        let index = pool.find_asset(token)?;
        forgo |= 1 << index;
        let symbol = pool.asset(index)?.symbol;
        warnings.push(format!("you give up these shares' {symbol} for good"));
    }
    let quote = snapshot.quote_remove_liquidity(count, forgo, slippage)?;
    warnings.iter().for_each(output::warn);
    carry_out(&signing, &snapshot, &quote, warnings).await
}

async fn carry_out(
    signing: &Signing<'_>,
    snapshot: &Snapshot,
    quote: &LiquidityQuote,
    warnings: Vec<String>,
) -> Result<()> {
    let pool = snapshot.pool();
    let view = LiquidityView::new(pool, quote, warnings);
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
    signing.finish(&done, json!({ "quote": view, "result": result }), sentence);
    Ok(())
}
