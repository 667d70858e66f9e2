//! Quotes of swaps, deposits and withdrawals.

use std::fmt;

use serde::Serialize;
use uamm_math::SHARE_DECIMALS;
use uamm_sdk::{amount, Asset, Breakdown, KeyedPool, LiquidityOrder, LiquidityQuote};
use uamm_sdk::{Order, Snapshot, SwapQuote, Transfer};

use super::risk::RiskView;
use super::row;
use crate::amount::{shares, Tokens};
use crate::output::columns;

/// Where the fair amount went, in what the user gets.
#[derive(Serialize)]
struct Costs {
    fair: String,
    spread: String,
    fee: String,
    slippage: String,
    #[serde(skip)]
    rows: [[String; 2]; 4],
}

impl Costs {
    fn new(parts: Breakdown, decimals: u8, unit: impl fmt::Display) -> Self {
        let whole = |atoms| amount::format(atoms, decimals);
        let cost = |label, atoms| {
            let percent = 100.0 * atoms as f64 / parts.fair.max(1) as f64;
            row(label, format!("{} {unit} ({percent:.3}%)", whole(atoms)))
        };
        Self {
            fair: whole(parts.fair),
            spread: whole(parts.spread),
            fee: whole(parts.fee),
            slippage: whole(parts.slippage),
            rows: [
                row("Fair amount", format!("{} {unit}", whole(parts.fair))),
                cost("  less spread", parts.spread),
                cost("  less fee", parts.fee),
                cost("  less price impact", parts.slippage),
            ],
        }
    }

    fn in_token(parts: Breakdown, asset: &Asset) -> Self {
        Self::new(parts, asset.decimals, asset.symbol)
    }
}

/// What the tokens' issuers take, for those that take anything.
fn transfer_fees<'a>(moves: impl IntoIterator<Item = (&'a Asset, &'a Transfer)>) -> Vec<Tokens> {
    let taxed = moves.into_iter().filter(|(_, t)| t.sent > t.received);
    let fees = taxed.map(|(asset, t)| Tokens::new(asset, t.sent - t.received));
    fees.collect()
}

fn cost_rows(costs: Option<&Costs>, transfer_fees: &[Tokens]) -> Vec<[String; 2]> {
    let mut rows = costs.map_or(Vec::new(), |costs| costs.rows.to_vec());
    if !transfer_fees.is_empty() {
        let fees = format!("{}, counted above", Tokens::list(transfer_fees));
        rows.push(row("Transfer fees", fees));
    }
    rows
}

fn guard_row(until: i64) -> [String; 2] {
    let until = super::time(until);
    row(
        "Priced by",
        format!("the keeper's post, which is live until {until}"),
    )
}

#[derive(Serialize)]
pub struct SwapView {
    pool: String,
    sell: Tokens,
    buy: Tokens,
    min_out: Option<String>,
    max_in: Option<String>,
    breakdown: Costs,
    transfer_fees: Vec<Tokens>,
    guarded_until: Option<i64>,
    warnings: Vec<String>,
}

impl SwapView {
    pub fn new(pool: &KeyedPool, quote: &SwapQuote, warnings: Vec<String>) -> Self {
        let (sold, bought) = (&pool.assets()[quote.sell], &pool.assets()[quote.buy]);
        let (min_out, max_in) = match quote.order {
            Order::ExactIn { min_out, .. } => (Some(min_out), None),
            Order::ExactOut { max_in, .. } => (None, Some(max_in)),
        };
        Self {
            pool: pool.address.to_string(),
            sell: Tokens::new(sold, quote.amount_in()),
            buy: Tokens::new(bought, quote.amount_out()),
            min_out: min_out.map(|atoms| amount::format(atoms, bought.decimals)),
            max_in: max_in.map(|atoms| amount::format(atoms, sold.decimals)),
            breakdown: Costs::in_token(quote.breakdown, bought),
            transfer_fees: transfer_fees([(sold, &quote.input), (bought, &quote.output)]),
            guarded_until: quote.guarded_until,
            warnings,
        }
    }
}

impl fmt::Display for SwapView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |tokens: &Tokens, bound, limit: &Option<String>| match limit {
            Some(limit) => format!("{tokens}, at {bound} {limit} (mint {})", tokens.mint),
            None => format!("{tokens} (mint {})", tokens.mint),
        };
        let mut rows = vec![
            row("Pool", &self.pool),
            row("You pay", side(&self.sell, "most", &self.max_in)),
            row("You get", side(&self.buy, "least", &self.min_out)),
        ];
        rows.extend(cost_rows(Some(&self.breakdown), &self.transfer_fees));
        rows.extend(self.guarded_until.map(guard_row));
        write!(f, "{}", columns(rows))
    }
}

/// Shares, and what the provider pays or gets for them.
#[derive(Serialize)]
pub struct Exchange {
    pub shares: String,
    pub tokens: Vec<Tokens>,
}

impl Exchange {
    pub fn deposit(pool: &KeyedPool, minted: u64, transfers: &[Transfer]) -> Self {
        Self::new(pool, minted, transfers.iter().map(|t| t.sent))
    }

    pub fn withdrawal(pool: &KeyedPool, burnt: u64, transfers: &[Transfer]) -> Self {
        Self::new(pool, burnt, transfers.iter().map(|t| t.received))
    }

    fn new(pool: &KeyedPool, count: u64, atoms: impl IntoIterator<Item = u64>) -> Self {
        Self {
            shares: shares(count),
            tokens: Tokens::each(pool.assets(), atoms),
        }
    }
}

#[derive(Serialize)]
pub struct LiquidityView {
    pool: String,
    instruction: &'static str,
    #[serde(flatten)]
    exchange: Exchange,
    /// The order's limits: the least that the provider gets, or the most that they pay.
    limit: Exchange,
    breakdown: Option<Costs>,
    transfer_fees: Vec<Tokens>,
    guarded_until: Option<i64>,
    warnings: Vec<String>,
    /// Only a deposit has it.
    #[serde(flatten)]
    risk: Option<RiskView>,
    #[serde(skip)]
    is_deposit: bool,
}

impl LiquidityView {
    pub fn new(snapshot: &Snapshot, quote: &LiquidityQuote, warnings: Vec<String>) -> Self {
        use LiquidityOrder::*;
        let (pool, assets) = (snapshot.pool(), snapshot.pool().assets());
        let mut breakdown =
            (quote.breakdown).map(|parts| Costs::new(parts, SHARE_DECIMALS, "shares"));
        let (instruction, limit_shares, limits) = match quote.order.clone() {
            AddLiquidity {
                amounts,
                min_shares,
            } => ("add_liquidity", min_shares, amounts),
            AddProportional { max_amounts, .. } => ("add_proportional", quote.shares, max_amounts),
            RemoveLiquidity { min_amounts, .. } => ("remove_liquidity", quote.shares, min_amounts),
            RemoveOne { asset, min_out, .. } => {
                let (index, mut limits) = (usize::from(asset), vec![0; assets.len()]);
                limits[index] = min_out;
                breakdown = (quote.breakdown).map(|parts| Costs::in_token(parts, &assets[index]));
                ("remove_one", quote.shares, limits)
            }
            _ => ("open_pool", quote.shares, Vec::new()),
        };
        let is_deposit = !matches!(quote.order, RemoveLiquidity { .. } | RemoveOne { .. });
        Self {
            pool: pool.address.to_string(),
            instruction,
            exchange: match is_deposit {
                true => Exchange::deposit(pool, quote.shares, &quote.transfers),
                false => Exchange::withdrawal(pool, quote.shares, &quote.transfers),
            },
            limit: Exchange::new(pool, limit_shares, limits),
            breakdown,
            transfer_fees: transfer_fees(assets.iter().zip(&quote.transfers)),
            guarded_until: quote.guarded_until,
            warnings,
            risk: is_deposit.then(|| RiskView::new(snapshot)),
            is_deposit,
        }
    }
}

impl fmt::Display for LiquidityView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (
            Self {
                exchange, limit, ..
            },
            paying,
        ) = (self, self.is_deposit);
        let bound = |quoted: &str, limit: &str, word| match quoted == limit {
            true => String::new(),
            false => format!(", at {word} {limit}"),
        };
        let least = bound(&exchange.shares, &limit.shares, "least");
        let shares = vec![format!("{} shares{least}", exchange.shares)];
        let word = if paying { "most" } else { "least" };
        let moved = exchange.tokens.iter().zip(&limit.tokens);
        let moved = moved.filter(|(tokens, _)| tokens.amount != "0");
        let tokens = moved.map(|(tokens, limit)| {
            let bound = bound(&tokens.amount, &limit.amount, word);
            format!("{tokens}{bound} (mint {})", tokens.mint)
        });
        let (paid, got) = match paying {
            true => (tokens.collect(), shares),
            false => (shares, tokens.collect()),
        };
        let mut rows = vec![
            row("Pool", &self.pool),
            row("You pay", paid.join("\n")),
            row("You get", got.join("\n")),
        ];
        rows.extend(cost_rows(self.breakdown.as_ref(), &self.transfer_fees));
        rows.extend(self.guarded_until.map(guard_row));
        rows.extend(self.risk.as_ref().and_then(RiskView::row));
        write!(f, "{}", columns(rows))
    }
}
