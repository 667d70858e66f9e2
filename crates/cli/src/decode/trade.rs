//! Swaps, deposits, withdrawals and the collection of fees.

use uamm_sdk::program::instruction as data;
use uamm_sdk::{Checked, LiquidityQuote, SlippageBps, Snapshot};

use super::call::Account;
use super::reader::Reader;
use super::step::Bound::{self, AtLeast, AtMost, Due, Exactly};
use super::step::{Movement, Step};
use crate::view::caution;
use crate::view::risk::RiskView;

/// A limit that gives away more than this part of what is fair now is a danger.
const MOST_PERCENT_LOST: u128 = 5;
/// What rounding can add to a limit.
const SPARE_ATOMS: u128 = 2;
/// The accounts of a deposit or a withdrawal that come before its tokens' groups.
const SHARED_ACCOUNTS: usize = 6;

pub fn read(reader: &mut Reader) -> Option<Step> {
    if let Some(it) = reader.arguments::<data::SwapExactIn>() {
        return swap(
            reader,
            "swap_exact_in",
            Exactly(it.amount_in),
            AtLeast(it.min_out),
        );
    }
    if let Some(it) = reader.arguments::<data::SwapExactOut>() {
        return swap(
            reader,
            "swap_exact_out",
            AtMost(it.max_in),
            Exactly(it.amount_out),
        );
    }
    if reader.arguments::<data::CollectFees>().is_some() {
        let [manager, pool, _, vault, to] = reader.call().first()?;
        reader.pool(pool);
        let summary = format!("{manager} collects the manager's fees of pool {pool}");
        let (mut step, (token, _)) = (
            Step::new("collect_fees", summary),
            reader.token(pool, vault),
        );
        step.transfers.push(reader.gets(manager, &token, Due, to));
        return Some(step);
    }
    liquidity(reader)
}

/// Holds the worst that a limit accepts against what would be fair for it now.
fn judge(reader: &mut Reader, pairs: Checked<Vec<(u128, u128)>>) {
    let pairs = pairs.unwrap_or_else(|refusal| {
        reader.danger(format!(
            "has limits that cannot be judged, as the pool refuses it now: {refusal}"
        ));
        Vec::new()
    });
    let lost = pairs.into_iter().filter_map(|(worst, fair)| {
        let lost = fair.checked_sub(worst).filter(|&lost| lost > SPARE_ATOMS)?;
        (lost > fair / 100 * MOST_PERCENT_LOST).then(|| 100.0 * lost as f64 / fair as f64)
    });
    if let Some(percent) = lost.reduce(f64::max) {
        reader.danger(format!(
            "accepts a result {percent:.1}% worse than is fair now, which others can take"
        ));
    }
}

fn require_limit(reader: &mut Reader, bounds: &[Bound]) {
    let is_open = |bound: &Bound| matches!(bound, AtLeast(0) | AtMost(u64::MAX));
    if bounds.iter().all(is_open) {
        reader.danger("has NO limit, so it accepts any price");
    }
}

fn check_price(reader: &mut Reader, snapshot: &Snapshot, index: usize, given: Account) {
    let asset = &snapshot.pool().assets()[index];
    if given != Account::At(asset.price_account) {
        reader.warn([format!(
            "{} is priced by {given}, not by its usual account, and that price may be stale by then",
            asset.symbol
        )]);
    }
}

fn swap(reader: &mut Reader, name: &'static str, paid: Bound, got: Bound) -> Option<Step> {
    let [trader, pool, from, to, sell_vault, buy_vault, sell_price, buy_price] =
        reader.call().first()?;
    let snapshot = reader.pool(pool);
    let (sold, sell) = reader.token(pool, sell_vault);
    let (bought, buy) = reader.token(pool, buy_vault);
    require_limit(
        reader,
        &[if matches!(paid, Exactly(_)) {
            got
        } else {
            paid
        }],
    );
    if let (Some(snapshot), Some(sell), Some(buy)) = (snapshot, sell, buy) {
        check_price(reader, snapshot, sell, sell_price);
        check_price(reader, snapshot, buy, buy_price);
        let (quote, most, least) = match (paid, got) {
            (Exactly(most), AtLeast(least)) => {
                let quote = snapshot.quote_swap_exact_in(sell, buy, most, SlippageBps::ZERO);
                (quote, most, least)
            }
            (AtMost(most), Exactly(least)) => {
                let quote = snapshot.quote_swap_exact_out(sell, buy, least, SlippageBps::ZERO);
                (quote, most, least)
            }
            _ => return None,
        };
        let fair = quote.map(|quote| {
            let scaled = u128::from(quote.breakdown.fair) * u128::from(most);
            vec![(least.into(), scaled / u128::from(quote.amount_in().max(1)))]
        });
        judge(reader, fair);
    }
    let mut step = Step::new(name, format!("{trader} swaps with pool {pool}"));
    step.transfers.push(Movement::new(&sold, paid, from, None));
    step.transfers.push(reader.gets(trader, &bought, got, to));
    Some(step)
}

/// A deposit or a withdrawal, by its bounds.
struct Order {
    name: &'static str,
    is_deposit: bool,
    uses_prices: bool,
    shares: Bound,
    /// Each asset that moves, by its index.
    tokens: Vec<(usize, Bound)>,
    forgo: u8,
    /// The worst that each limit accepts, beside what is fair for it now.
    against_now: Option<Checked<Vec<(u128, u128)>>>,
}

fn order(reader: &mut Reader, snapshot: Option<&Snapshot>) -> Option<Order> {
    let each = |amounts: &[u64], bound: fn(u64) -> Bound| {
        Vec::from_iter(amounts.iter().copied().map(bound).enumerate())
    };
    let fair = |least: u64, quote: &LiquidityQuote, got: u64| {
        let fair = quote.breakdown.map_or(got, |parts| parts.fair);
        vec![(least.into(), fair.into())]
    };
    let deposit = |name, uses_prices, shares, tokens, against_now| Order {
        name,
        is_deposit: true,
        uses_prices,
        shares,
        tokens,
        forgo: 0,
        against_now,
    };
    if let Some(it) = reader.arguments::<data::OpenPool>() {
        return Some(deposit(
            "open_pool",
            true,
            Due,
            each(&it.amounts, Exactly),
            None,
        ));
    }
    if let Some(it) = reader.arguments::<data::AddLiquidity>() {
        let (shares, tokens) = (AtLeast(it.min_shares), each(&it.amounts, Exactly));
        require_limit(reader, &[shares]);
        let now = snapshot.map(|snapshot| {
            let quote = snapshot.quote_add_liquidity(&it.amounts, SlippageBps::ZERO)?;
            Ok(fair(it.min_shares, &quote, quote.shares))
        });
        return Some(deposit("add_liquidity", true, shares, tokens, now));
    }
    if let Some(it) = reader.arguments::<data::AddProportional>() {
        for &most in &it.max_amounts {
            require_limit(reader, &[AtMost(most)]);
        }
        let now = snapshot.map(|snapshot| {
            let quote = snapshot.quote_add_proportional(it.shares, SlippageBps::ZERO)?;
            let pairs = quote.transfers.iter().zip(&it.max_amounts);
            Ok(Vec::from_iter(
                pairs.map(|(due, &most)| (due.sent.into(), most.into())),
            ))
        });
        let (shares, tokens) = (Exactly(it.shares), each(&it.max_amounts, AtMost));
        return Some(deposit("add_proportional", false, shares, tokens, now));
    }
    if let Some(it) = reader.arguments::<data::RemoveLiquidity>() {
        let tokens = each(&it.min_amounts, AtLeast);
        require_limit(reader, &Vec::from_iter(tokens.iter().map(|token| token.1)));
        let now = snapshot.map(|snapshot| {
            let quote = snapshot.quote_remove_liquidity(it.shares, it.forgo, SlippageBps::ZERO)?;
            let pairs = it.min_amounts.iter().zip(&quote.transfers);
            Ok(Vec::from_iter(
                pairs.map(|(&least, due)| (least.into(), due.received.into())),
            ))
        });
        return Some(Order {
            is_deposit: false,
            forgo: it.forgo,
            ..deposit("remove_liquidity", false, Exactly(it.shares), tokens, now)
        });
    }
    let it = reader.arguments::<data::RemoveOne>()?;
    let (index, least) = (usize::from(it.asset), AtLeast(it.min_out));
    require_limit(reader, &[least]);
    let now = snapshot.map(|snapshot| {
        let quote = snapshot.quote_remove_one(it.shares, index, SlippageBps::ZERO)?;
        Ok(fair(it.min_out, &quote, quote.transfers[index].received))
    });
    Some(Order {
        is_deposit: false,
        ..deposit(
            "remove_one",
            true,
            Exactly(it.shares),
            vec![(index, least)],
            now,
        )
    })
}

fn liquidity(reader: &mut Reader) -> Option<Step> {
    let call = reader.call();
    let [provider, pool, _, share_account] = call.first()?;
    let snapshot = pool.address().and_then(|at| reader.facts.pools.get(&at));
    let order = order(reader, snapshot)?;
    reader.pool(pool);
    let verb = match (order.name, order.is_deposit) {
        ("open_pool", _) => "makes the first deposit, which fixes the basket, in",
        (_, true) => "deposits in",
        (_, false) => "withdraws from",
    };
    let mut step = Step::new(order.name, format!("{provider} {verb} pool {pool}"));
    let shares = reader.shares(pool);
    if !order.is_deposit {
        let burnt = Movement::new(&shares, order.shares, share_account, None);
        step.transfers.push(burnt);
    }
    let width = if order.uses_prices { 4 } else { 3 };
    for (position, bound) in order.tokens {
        let group = call.accounts.get(SHARED_ACCOUNTS + position * width..)?;
        let group = group.get(..width)?;
        let ((token, index), account) = (reader.token(pool, group[1]), group[2]);
        if let (Some(snapshot), Some(index), Some(&price)) = (snapshot, index, group.get(3)) {
            check_price(reader, snapshot, index, price);
        }
        if position < 8 && order.forgo >> position & 1 == 1 {
            let symbol = token.symbol.unwrap_or_else(|| format!("token {position}"));
            reader.danger(format!("gives up these shares' {symbol} for good"));
        } else if !order.is_deposit {
            let paid = reader.gets(provider, &token, bound, account);
            step.transfers.push(paid);
        } else if !matches!(bound, Exactly(0)) {
            step.transfers
                .push(Movement::new(&token, bound, account, None));
        }
    }
    if let Some(pairs) = order.against_now {
        judge(reader, pairs);
    }
    if order.is_deposit {
        let minted = reader.gets(provider, &shares, order.shares, share_account);
        step.transfers.push(minted);
        if let Some(snapshot) = snapshot.filter(|it| it.pool().is_open()) {
            let manager = snapshot.pool().manager;
            step.notes.push(format!("The pool's manager is {manager}"));
            step.notes
                .extend(RiskView::new(snapshot).row().map(|row| row.join(": ")));
            reader.warn(caution::of_whole_pool(snapshot));
        }
    }
    Some(step)
}
