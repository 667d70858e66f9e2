//! Making a pool, in steps that can be taken up again after an interruption.

use std::fmt;

use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::token::spl_token::state::Account as TokenAccount;
use uamm::constants::MAX_ASSETS;

use super::new_pool::require_same;
use super::prepare::liquidity_legs;
use super::read::{Accounts, CLOCK};
use super::{Client, NewPool, Prepared, Signer};
use crate::{
    address, instruction, AccountData, KeyedPool, LiquidityQuote, Pubkey, Refusal, Result,
    Snapshot, Symbol, UammError,
};

/// One action in the making of a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CreationStep {
    /// Makes the pool and its share mint.
    CreatePool,
    /// Adds the token with this symbol.
    AddAsset(Symbol),
    /// Makes a lookup table, and records it in the pool.
    CreateLookupTable,
    /// Fills the lookup table and freezes it.
    FreezeLookupTable,
    /// Makes the first deposit.
    OpenPool,
}

impl fmt::Display for CreationStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CreatePool => f.write_str("create the pool"),
            Self::AddAsset(symbol) => write!(f, "add {symbol}"),
            Self::CreateLookupTable => f.write_str("create the lookup table"),
            Self::FreezeLookupTable => f.write_str("fill and freeze the lookup table"),
            Self::OpenPool => f.write_str("make the first deposit"),
        }
    }
}

/// What is wanted, and how much of it exists.
struct Survey {
    wanted: KeyedPool,
    found: Option<KeyedPool>,
    accounts: Accounts,
}

impl Client {
    /// Makes and opens a pool, or finishes one that was begun from the same description.
    pub async fn create_pool<S: Signer + ?Sized>(
        &self,
        signer: &S,
        new: &NewPool,
    ) -> Result<KeyedPool> {
        let creator = signer.pubkey();
        while let Some((_, prepared)) = self.next_creation_step(&creator, new).await? {
            self.send(&prepared, signer).await?;
        }
        self.pool(&address::pool(&self.config.program_id, &creator, new.index))
            .await
    }

    /// Quotes a pool's first deposit before any of it exists. It checks the settings, the mints,
    /// the prices and the creator's tokens, so that no rent is paid for a pool that cannot open.
    pub async fn quote_creation(&self, creator: &Pubkey, new: &NewPool) -> Result<LiquidityQuote> {
        self.quote_opening(creator, new, &self.survey(creator, new).await?)
            .await
    }

    /// The next action towards an open pool, judged from the chain alone, or `None` once it is open.
    pub async fn next_creation_step(
        &self,
        creator: &Pubkey,
        new: &NewPool,
    ) -> Result<Option<(CreationStep, Prepared)>> {
        let (survey, program_id) = (self.survey(creator, new).await?, &self.config.program_id);
        let step = |step, instructions| Ok(Some((step, Prepared::new(*creator, instructions))));
        let Some(pool) = &survey.found else {
            self.quote_opening(creator, new, &survey).await?;
            let create = instruction::create_pool(
                program_id,
                creator,
                new.index,
                new.settings,
                new.timelock,
            );
            return step(CreationStep::CreatePool, vec![create]);
        };
        if pool.is_open() {
            return Ok(None);
        }
        let added = pool.assets().len();
        if let Some(asset) = survey.wanted.assets().get(added) {
            let described = new.assets[added].asset.clone();
            let add = instruction::add_asset(
                program_id,
                creator,
                &pool.address,
                &asset.mint,
                asset.token_program(),
                described,
            );
            return step(CreationStep::AddAsset(asset.symbol), vec![add]);
        }
        if pool.needs_lookup_table() {
            match self.table_remainder(pool, creator).await? {
                Some(remainder) if remainder.is_empty() => {}
                Some(remainder) => return step(CreationStep::FreezeLookupTable, remainder),
                None => {
                    // Recorded at once, so that a second run finds it.
                    let (table, mut start) = self.start_table(pool, creator).await?;
                    start.push(instruction::set_lookup_table(pool, creator, &table));
                    return step(CreationStep::CreateLookupTable, start);
                }
            }
        }
        let snapshot = self.snapshot(&pool.address).await?;
        let quote = snapshot.quote_open_pool(&new.amounts())?;
        Ok(Some((
            CreationStep::OpenPool,
            self.prepare_liquidity(&snapshot, creator, &quote).await?,
        )))
    }

    async fn survey(&self, creator: &Pubkey, new: &NewPool) -> Result<Survey> {
        if new.assets.len() > MAX_ASSETS {
            return Err(Refusal::from(UammError::TooManyAssets).into());
        }
        let program_id = &self.config.program_id;
        let address = address::pool(program_id, creator, new.index);
        let of_assets = new
            .assets
            .iter()
            .flat_map(|opening| [opening.mint, opening.asset.price_account]);
        let accounts = self
            .accounts(&of_assets.chain([address, CLOCK]).collect::<Vec<_>>())
            .await?;
        let wanted = new.foresee(program_id, creator, &accounts)?;
        // Lamports that were sent to the address beforehand do not make it a pool.
        let found = accounts
            .get(&address)
            .filter(|account| !account.data.is_empty());
        let found = found
            .map(|account| self.decode_pool(&address, account))
            .transpose()?;
        found
            .iter()
            .try_for_each(|found| require_same(found, &wanted))?;
        Ok(Survey {
            wanted,
            found,
            accounts,
        })
    }

    async fn quote_opening(
        &self,
        creator: &Pubkey,
        new: &NewPool,
        survey: &Survey,
    ) -> Result<LiquidityQuote> {
        let Survey {
            wanted,
            found,
            accounts,
        } = survey;
        if found.as_ref().is_some_and(|pool| pool.is_open()) {
            return Err(Refusal::from(UammError::AlreadyOpen).into());
        }
        for asset in wanted.assets() {
            accounts.require(&asset.price_account)?;
        }
        let empty_vault = AccountData {
            data: vec![0; TokenAccount::LEN],
            ..Default::default()
        };
        let account =
            |address: &Pubkey| Some(accounts.get(address).unwrap_or(&empty_vault).clone());
        let quote = Snapshot::new(wanted.clone(), accounts.time()?, account)?
            .quote_open_pool(&new.amounts())?;
        self.wallet(creator, liquidity_legs(wanted, &quote)).await?;
        Ok(quote)
    }
}
