//! Lays an action out in transactions that fit.

use super::transaction::{Draft, Simulation};
use super::wallet::{Leg, Wallet};
use super::Client;
use crate::instruction::{self, LiquidityAccounts, SwapAccounts};
use crate::{
    Checked, Error, Instruction, KeyedPool, LiquidityOrder, LiquidityQuote, Order, Pubkey, Result,
    Snapshot, SwapQuote,
};

/// Making an account logs over 1 kB, and the runtime cuts a log at 10 kB, events and all.
const MOST_ACCOUNTS_BESIDE_ACTION: usize = 3;

/// An action that is ready to simulate or to send.
///
/// The action itself is always one transaction. Where it is long, an earlier one makes the wallet's
/// missing token accounts.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub(super) setup: Option<Draft>,
    pub(super) action: Draft,
    pub(super) unwrap: Option<Draft>,
    pub(super) leaves_sol_wrapped: bool,
}

impl Prepared {
    /// Any instructions that `payer` alone signs, such as a manager's. The client adds the compute budget.
    pub fn new(payer: Pubkey, instructions: Vec<Instruction>) -> Self {
        Self::of(Vec::new(), Draft::new(payer, instructions))
    }

    /// The instructions of the action's own transaction, without its compute budget.
    pub fn instructions(&self) -> &[Instruction] {
        &self.action.instructions
    }

    fn of(setup: Vec<Instruction>, action: Draft) -> Self {
        let setup = (!setup.is_empty()).then(|| Draft::new(action.payer, setup));
        Self {
            setup,
            action,
            unwrap: None,
            leaves_sol_wrapped: false,
        }
    }
}

/// The wallet's part in a deposit or a withdrawal: a leg for each asset, and then one for the shares.
pub(super) fn liquidity_legs(pool: &KeyedPool, quote: &LiquidityQuote) -> Vec<Leg> {
    use LiquidityOrder::*;
    let assets = pool
        .assets()
        .iter()
        .map(Leg::asset)
        .zip(&quote.transfers)
        .enumerate();
    let legs = assets.map(|(index, (leg, transfer))| match &quote.order {
        OpenPool { .. } | AddLiquidity { .. } => leg.paying(transfer.sent, transfer.sent),
        AddProportional { max_amounts, .. } => {
            leg.paying(transfer.sent, max_amounts.get(index).copied().unwrap_or(0))
        }
        // A part that rounds to nothing now may be an atom by the time that it lands.
        RemoveLiquidity { forgo, .. } => leg.receiving(forgo >> index & 1 == 0),
        RemoveOne { asset, .. } => leg.receiving(usize::from(*asset) == index),
    });
    let shares = match quote.order {
        RemoveLiquidity { shares, .. } | RemoveOne { shares, .. } => {
            Leg::shares(pool).paying(shares, shares)
        }
        _ => Leg::shares(pool).receiving(true),
    };
    legs.chain([shares]).collect()
}

impl Client {
    /// Runs an action without signing or sending it.
    pub async fn simulate(&self, prepared: &Prepared) -> Result<Simulation> {
        let mut whole = prepared.action.clone();
        whole.instructions.splice(
            ..0,
            prepared
                .setup
                .iter()
                .flat_map(|setup| setup.instructions.clone()),
        );
        match &prepared.setup {
            Some(setup) if !self.fits(&whole) => Ok(Simulation {
                complete: false,
                ..self.simulate_draft(setup).await?
            }),
            _ => self.simulate_draft(&whole).await,
        }
    }

    /// Readies a swap between the wallet's own accounts.
    pub async fn prepare_swap(
        &self,
        snapshot: &Snapshot,
        wallet: &Pubkey,
        quote: &SwapQuote,
    ) -> Result<Prepared> {
        let (
            pool,
            SwapQuote {
                sell, buy, order, ..
            },
        ) = (snapshot.pool(), *quote);
        let (Order::ExactIn {
            amount_in: most, ..
        }
        | Order::ExactOut { max_in: most, .. }) = order;
        let legs = vec![
            Leg::asset(pool.asset(sell)?).paying(quote.amount_in(), most),
            Leg::asset(pool.asset(buy)?).receiving(true),
        ];
        self.prepare(pool, self.wallet(wallet, legs).await?, |accounts| {
            let accounts = SwapAccounts {
                trader: *wallet,
                source: accounts[0],
                destination: accounts[1],
            };
            instruction::swap(pool, &accounts, sell, buy, order)
        })
        .await
    }

    /// Readies a deposit or a withdrawal. A withdrawal in the pool's proportions needs no lookup table.
    pub async fn prepare_liquidity(
        &self,
        snapshot: &Snapshot,
        wallet: &Pubkey,
        quote: &LiquidityQuote,
    ) -> Result<Prepared> {
        let pool = snapshot.pool();
        let payer = self.wallet(wallet, liquidity_legs(pool, quote)).await?;
        let prepared = self.prepare(pool, payer, |accounts| {
            let (tokens, shares) = accounts.split_at(accounts.len() - 1);
            let accounts = LiquidityAccounts {
                provider: *wallet,
                share_account: shares[0],
                token_accounts: tokens.into(),
            };
            instruction::liquidity(pool, &accounts, &quote.order)
        });
        let prepared = prepared.await?;
        // Today's prices would stand for good as those of the moment when it lands.
        if self.is_deferred() {
            return Ok(prepared);
        }
        Ok(self.with_note(prepared, snapshot, &quote.order).await)
    }

    /// Readies the payment of the manager's fees in one token, to the manager.
    pub async fn prepare_collect_fees(
        &self,
        snapshot: &Snapshot,
        manager: &Pubkey,
        asset: usize,
    ) -> Result<Prepared> {
        snapshot.quote_collect_fees(asset)?;
        let pool = snapshot.pool();
        let legs = vec![Leg::asset(pool.asset(asset)?).receiving(true)];
        self.prepare(pool, self.wallet(manager, legs).await?, |accounts| {
            instruction::collect_fees(pool, manager, asset, &accounts[0])
        })
        .await
    }

    /// `build` makes the action from a token account for each of the wallet's legs.
    async fn prepare(
        &self,
        pool: &KeyedPool,
        wallet: Wallet,
        build: impl Fn(&[Pubkey]) -> Checked<Instruction>,
    ) -> Result<Prepared> {
        let mut accounts: Vec<_> = wallet
            .legs
            .iter()
            .map(|leg| leg.account(&wallet.address))
            .collect();
        let bare = build(&accounts)?;
        let instructions = match wallet.native {
            None => vec![bare.clone()],
            Some(at) => {
                let wrapper = self.wrapper(&wallet, &wallet.legs[at]).await?;
                accounts[at] = wrapper.address;
                wrapper
                    .open
                    .into_iter()
                    .chain([build(&accounts)?, wrapper.close])
                    .collect()
            }
        };
        let (mut action, missing) = (
            Draft::new(wallet.address, instructions),
            wallet.missing_accounts(),
        );
        let after = |first: &[Instruction], action: &Draft| Draft {
            instructions: [first, &action.instructions].concat(),
            ..action.clone()
        };
        if !self.has_room(&after(&missing, &action)) {
            action.tables = self.live_tables(pool).await?;
        }
        // Accounts can be closed while a transaction waits. Their making also names their mints
        // to a signer who has no node to ask.
        let assured = self.is_deferred().then(|| wallet.assured_accounts());
        for first in assured.iter().chain([&missing]) {
            let whole = after(first, &action);
            if first.len() <= MOST_ACCOUNTS_BESIDE_ACTION && self.has_room(&whole) {
                return Ok(Prepared::of(Vec::new(), whole));
            }
        }
        if self.fits(&action) {
            return Ok(Prepared::of(missing, action));
        }
        self.prepare_bare(
            &wallet,
            Draft {
                instructions: vec![bare],
                ..action
            },
        )
    }

    /// The last resort: the instruction alone, with SOL paid out to the associated account and, if
    /// need be, no compute budget. It lets a provider leave 8 tokens with no lookup table.
    fn prepare_bare(&self, wallet: &Wallet, mut action: Draft) -> Result<Prepared> {
        let sol = wallet.native.map(|at| &wallet.legs[at]);
        action.budgeted = self.fits(&action);
        if !self.fits(&action) || sol.is_some_and(|leg| leg.pays_at_most > 0) {
            return Err(Error::NeedsLookupTable);
        }
        sol.map_or(Ok(()), |leg| wallet.require_own(leg))?;
        let (mut setup, mut unwrap) = (wallet.missing_accounts(), None);
        if let Some(leg) = sol.filter(|leg| !wallet.has_account(leg)) {
            setup.push(leg.create(&wallet.address));
            unwrap = Some(Draft::new(
                wallet.address,
                vec![wallet.unwrap(&leg.associated(&wallet.address))?],
            ));
        }
        Ok(Prepared {
            unwrap,
            leaves_sol_wrapped: sol.is_some(),
            ..Prepared::of(setup, action)
        })
    }
}
