//! A pool as a router sees it: fed with accounts, and asked about pairs of mints.
//!
//! Routers' traits differ in their types and little else, so an adapter is a thin layer on [`Venue`].

use anchor_lang::InstructionData;
use solana_instruction::AccountMeta;
use uamm::instruction::{SwapExactIn, SwapExactOut};

use crate::instruction::{self, SwapAccounts};
use crate::{
    AccountData, Error, KeyedPool, Order, Pubkey, Refusal, SlippageBps, Snapshot, SwapQuote, Time,
};

/// The accounts of a swap between two SPL tokens.
const FEWEST_SWAP_ACCOUNTS: usize = 9;
/// With every optional one, and then two rates.
const MOST_SWAP_ACCOUNTS: usize = 14;

/// Which of a swap's amounts is given. It is all that a router must know to encode a swap, since
/// the accounts give the direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exact {
    /// What the trader pays.
    In,
    /// What the trader gets.
    Out,
}

impl Exact {
    /// The data of a swap's instruction. `limit` bounds the other amount.
    pub fn swap_data(self, amount: u64, limit: u64) -> Vec<u8> {
        match self {
            Self::In => SwapExactIn {
                amount_in: amount,
                min_out: limit,
            }
            .data(),
            Self::Out => SwapExactOut {
                amount_out: amount,
                max_in: limit,
            }
            .data(),
        }
    }
}

/// Why a [`Venue`] has no answer for a pair.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NoRoute {
    /// A mint is not one of the pool's.
    #[error("the pool does not hold {0}")]
    NotHeld(Pubkey),
    /// There has been no update, or the last one failed.
    #[error("the pool's accounts have not been read")]
    NotUpdated,
    /// The program would refuse.
    #[error(transparent)]
    Refused(#[from] Refusal),
}

/// Every pair of one pool, exact-in and exact-out. It makes no requests of its own.
#[derive(Clone, Debug)]
pub struct Venue {
    pool: KeyedPool,
    snapshot: Option<Snapshot>,
}

impl Venue {
    /// It quotes after its first [`update`](Self::update).
    pub fn new(pool: KeyedPool) -> Self {
        Self {
            pool,
            snapshot: None,
        }
    }

    /// The pool, as of the last update.
    pub fn pool(&self) -> &KeyedPool {
        &self.pool
    }

    /// The mints that it trades.
    pub fn mints(&self) -> Vec<Pubkey> {
        self.pool.assets().iter().map(|asset| asset.mint).collect()
    }

    /// Whether it is open, and its swaps are not paused.
    pub fn is_active(&self) -> bool {
        self.pool.is_open() && self.pool.swaps_paused == 0
    }

    /// What an update reads. Ask again after each, since a manager can change the usual account of
    /// a price or of a rate.
    pub fn accounts_to_update(&self) -> Vec<Pubkey> {
        [vec![self.pool.address], self.pool.accounts_to_quote()].concat()
    }

    /// Takes each of those from `account`. After an error it quotes nothing until an update succeeds.
    pub fn update(
        &mut self,
        time: Time,
        mut account: impl FnMut(&Pubkey) -> Option<AccountData>,
    ) -> Result<(), Error> {
        self.snapshot = None;
        let address = self.pool.address;
        let pool = account(&address).ok_or(Error::AccountNotFound(address))?;
        // It is kept even where its other accounts are missing, so that the next round asks for them.
        self.pool = KeyedPool::decode(address, &pool.owner, &pool.data)?;
        self.snapshot = Some(Snapshot::new(self.pool.clone(), time, account)?);
        Ok(())
    }

    /// What a swap from the first mint to the second would do at `time`. Prices age between
    /// updates, and the spread grows with them.
    pub fn quote(
        &self,
        mints: [&Pubkey; 2],
        exact: Exact,
        amount: u64,
        time: Time,
    ) -> Result<SwapQuote, NoRoute> {
        let (sell, buy) = self.pair(mints)?;
        let snapshot = self.snapshot.as_ref().ok_or(NoRoute::NotUpdated)?.at(time);
        Ok(match exact {
            Exact::In => snapshot.quote_swap_exact_in(sell, buy, amount, SlippageBps::ZERO),
            Exact::Out => snapshot.quote_swap_exact_out(sell, buy, amount, SlippageBps::ZERO),
        }?)
    }

    /// That swap's accounts, exactly as its instruction takes them, whichever amount is given.
    pub fn swap_accounts(
        &self,
        mints: [&Pubkey; 2],
        user: &SwapAccounts,
    ) -> Result<Vec<AccountMeta>, NoRoute> {
        let (sell, buy) = self.pair(mints)?;
        let any = Order::ExactIn {
            amount_in: 0,
            min_out: 0,
        };
        Ok(instruction::swap(&self.pool, user, sell, buy, any)?.accounts)
    }

    /// No swap of this pool takes more accounts.
    pub fn most_swap_accounts(&self) -> usize {
        if self.pool.has_rates() {
            return MOST_SWAP_ACCOUNTS;
        }
        let assets = self.pool.assets();
        // Token-2022 adds both mints, and a mixed pair adds the second token program.
        let token_2022 = assets.iter().filter(|asset| asset.is_token_2022 != 0);
        match token_2022.count() {
            0 => FEWEST_SWAP_ACCOUNTS,
            count if count == assets.len() => FEWEST_SWAP_ACCOUNTS + 2,
            _ => FEWEST_SWAP_ACCOUNTS + 3,
        }
    }

    fn pair(&self, [input, output]: [&Pubkey; 2]) -> Result<(usize, usize), NoRoute> {
        let index = |mint| self.pool.index_of_mint(mint).ok_or(NoRoute::NotHeld(*mint));
        Ok((index(input)?, index(output)?))
    }
}
