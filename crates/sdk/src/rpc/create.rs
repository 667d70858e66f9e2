//! Making a pool, in steps that can be taken up again after an interruption.

use std::fmt;

use super::{Client, NewPool, PoolExtras, Prepared, Signer};
use crate::{
    address, instruction, Error, Instruction, KeyedPool, LiquidityQuote, NewAsset, NewRate, Pubkey,
    Result, Symbol,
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
    /// Puts the changes of its [`PoolExtras`] into force.
    MakeChanges,
    /// Names its keeper.
    SetKeeper,
    /// Records a finished table of [`Config::lookup_tables`](super::Config::lookup_tables), where
    /// the creator signs later and so cannot make one.
    RecordLookupTable,
}

impl fmt::Display for CreationStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CreatePool => f.write_str("create the pool"),
            Self::AddAsset(symbol) => write!(f, "add {symbol}"),
            Self::CreateLookupTable => f.write_str("create the lookup table"),
            Self::FreezeLookupTable => f.write_str("fill and freeze the lookup table"),
            Self::OpenPool => f.write_str("make the first deposit"),
            Self::MakeChanges => f.write_str("set the guard, the floors and the other options"),
            Self::SetKeeper => f.write_str("name the keeper"),
            Self::RecordLookupTable => f.write_str("record the lookup table"),
        }
    }
}

impl Client {
    /// Makes and opens a pool, or finishes one that was begun from the same description.
    pub async fn create_pool<S: Signer + ?Sized>(
        &self,
        signer: &S,
        new: &NewPool,
    ) -> Result<KeyedPool> {
        self.take_steps(signer, new, &PoolExtras::default()).await
    }

    /// As [`create_pool`](Self::create_pool), with rates, floors or a guard from the start. It
    /// also names the shares, as [`prepare_share_metadata`](Self::prepare_share_metadata) does.
    pub async fn create_pool_with<S: Signer + ?Sized>(
        &self,
        signer: &S,
        new: &NewPool,
        extras: &PoolExtras,
    ) -> Result<KeyedPool> {
        let pool = self.take_steps(signer, new, extras).await?;
        if let Some(prepared) = self.prepare_share_metadata(&pool, &signer.pubkey()).await? {
            self.send(&prepared, signer).await?;
        }
        Ok(pool)
    }

    /// Quotes a pool's first deposit before any of it exists. It checks the settings, the mints,
    /// the prices and the creator's tokens, so that no rent is paid for a pool that cannot open.
    pub async fn quote_creation(&self, creator: &Pubkey, new: &NewPool) -> Result<LiquidityQuote> {
        self.quote_creation_with(creator, new, &PoolExtras::default())
            .await
    }

    /// As [`quote_creation`](Self::quote_creation), and checks the changes too.
    pub async fn quote_creation_with(
        &self,
        creator: &Pubkey,
        new: &NewPool,
        extras: &PoolExtras,
    ) -> Result<LiquidityQuote> {
        let survey = self.survey(creator, new, extras).await?;
        self.quote_opening(creator, new, &survey).await
    }

    /// The next action towards an open pool, judged from the chain alone, or `None` once it is open.
    pub async fn next_creation_step(
        &self,
        creator: &Pubkey,
        new: &NewPool,
    ) -> Result<Option<(CreationStep, Prepared)>> {
        self.next_creation_step_with(creator, new, &PoolExtras::default())
            .await
    }

    /// As [`next_creation_step`](Self::next_creation_step), with the steps for `extras`.
    pub async fn next_creation_step_with(
        &self,
        creator: &Pubkey,
        new: &NewPool,
        extras: &PoolExtras,
    ) -> Result<Option<(CreationStep, Prepared)>> {
        let (survey, program_id) = (
            self.survey(creator, new, extras).await?,
            &self.config.program_id,
        );
        let step = |step, instructions| Ok(Some((step, Prepared::new(*creator, instructions))));
        let Some(pool) = &survey.found else {
            self.quote_opening(creator, new, &survey).await?;
            let settings = survey.wanted.settings.into();
            let create =
                instruction::create_pool(program_id, creator, new.index, settings, new.timelock);
            return step(CreationStep::CreatePool, vec![create]);
        };
        if pool.is_open() {
            return Ok(None);
        }
        let added = pool.assets().len();
        if let Some(asset) = survey.wanted.assets().get(added) {
            let add = add_asset(&survey.wanted, creator, added, &new.assets[added].asset);
            return step(CreationStep::AddAsset(asset.symbol), vec![add]);
        }
        let changes = survey.wanted.changes();
        if pool.changes() != changes {
            let change = instruction::propose_changes(pool, creator, changes);
            return step(CreationStep::MakeChanges, vec![change]);
        }
        let keeper = extras.keeper.unwrap_or_default();
        if pool.keeper != keeper {
            let name = instruction::set_keeper(pool, creator, &keeper);
            return step(CreationStep::SetKeeper, vec![name]);
        }
        if pool.needs_lookup_table() {
            match self.table_remainder(pool, creator).await? {
                Some(remainder) if remainder.is_empty() => {}
                Some(remainder) => return step(CreationStep::FreezeLookupTable, remainder),
                None if self.is_deferred() => {
                    let table = self.config.lookup_tables.first();
                    let table = table.ok_or(Error::TableCannotWait)?;
                    let record = self.prepare_lookup_table(pool, creator, table).await?;
                    return Ok(Some((CreationStep::RecordLookupTable, record)));
                }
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

    async fn take_steps<S: Signer + ?Sized>(
        &self,
        signer: &S,
        new: &NewPool,
        extras: &PoolExtras,
    ) -> Result<KeyedPool> {
        let creator = signer.pubkey();
        while let Some((_, prepared)) = self.next_creation_step_with(&creator, new, extras).await? {
            self.send(&prepared, signer).await?;
        }
        self.pool(&address::pool(&self.config.program_id, &creator, new.index))
            .await
    }
}

/// Adds the asset at `index` with the price settings that it is to open with.
fn add_asset(wanted: &KeyedPool, creator: &Pubkey, index: usize, new: &NewAsset) -> Instruction {
    let (program, pool, asset) = (&wanted.program_id, &wanted.address, &wanted.assets()[index]);
    let (mint, token_program) = (&asset.mint, asset.token_program());
    let new = NewAsset {
        price_account: asset.price_account,
        price_settings: asset.price_settings,
        ..new.clone()
    };
    let Some(rate) = wanted.rate(index) else {
        return instruction::add_asset(program, creator, pool, mint, token_program, new);
    };
    let rate = NewRate {
        feed_id: rate.feed_id,
        price_account: rate.price_account,
        max_age: rate.price_settings.max_age,
    };
    instruction::add_rated_asset(program, creator, pool, mint, token_program, new, rate)
}
