//! Making a pool, in steps that can be taken up again after an interruption.

use std::fmt;

use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::token::spl_token::state::Account as TokenAccount;
use bytemuck::Zeroable;
use uamm::constants::{MAX_ASSETS, POOL_VERSION};
use uamm::external::admit_mint;

use super::prepare::liquidity_legs;
use super::read::{Accounts, CLOCK};
use super::{Client, Prepared, Signer};
use crate::{
    address, instruction, AccountData, Asset, Checked, Error, KeyedPool, LiquidityQuote, NewAsset,
    Pool, Pubkey, Reading, Refusal, Result, Settings, Snapshot, Symbol, UammError,
};

/// A pool to make.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewPool {
    /// Its number among the creator's pools.
    pub index: u16,
    /// Its settings.
    pub settings: Settings,
    /// The notice for every later change of settings, in seconds.
    pub timelock: u32,
    /// Its 2 to 8 tokens.
    pub assets: Vec<OpeningAsset>,
}

/// One token of a [`NewPool`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpeningAsset {
    /// Its mint.
    pub mint: Pubkey,
    /// Its name, feed and price settings.
    pub asset: NewAsset,
    /// Its part of the first deposit, in atoms.
    pub amount: u64,
}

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

impl NewPool {
    fn amounts(&self) -> Vec<u64> {
        self.assets.iter().map(|asset| asset.amount).collect()
    }

    /// The pool as it will be just before it opens, checked as the program will check it.
    fn foresee(
        &self,
        program_id: &Pubkey,
        creator: &Pubkey,
        accounts: &Accounts,
    ) -> Result<KeyedPool> {
        let address = address::pool(program_id, creator, self.index);
        let mut pool = Pool {
            version: POOL_VERSION,
            share_mint: address::share_mint(program_id, &address),
            timelock: self.timelock,
            settings: self.settings.into(),
            ..Zeroable::zeroed()
        };
        for OpeningAsset {
            mint, asset: new, ..
        } in &self.assets
        {
            let (symbol, token_program) = (
                Symbol::new(&new.symbol)?,
                accounts.mint(mint)?.token_program,
            );
            let allowed_powers = if new.allow_issuer_powers { u8::MAX } else { 0 };
            let admitted = admit_mint(&symbol, &accounts.require(mint)?.data, allowed_powers)?;
            push_asset(
                &mut pool,
                &Asset {
                    mint: *mint,
                    vault: address::vault(program_id, &address, mint),
                    feed_id: new.feed_id,
                    price_account: new.price_account,
                    reading: Reading::NONE,
                    price_settings: new.price_settings,
                    symbol,
                    decimals: admitted.decimals,
                    is_token_2022: (token_program == anchor_spl::token_2022::ID).into(),
                    issuer_powers: admitted.issuer_powers,
                    ..Zeroable::zeroed()
                },
            )?;
        }
        pool.invariant()?;
        Ok(KeyedPool::new(address, *program_id, pool))
    }
}

fn push_asset(pool: &mut Pool, new: &Asset) -> Checked<()> {
    for asset in pool.assets() {
        let error = if asset.mint == new.mint {
            UammError::DuplicateMint
        } else if asset.symbol.is_like(&new.symbol) {
            UammError::DuplicateSymbol
        } else {
            continue;
        };
        let mut refusal = Refusal::from(error);
        refusal.symbol = new.symbol;
        return Err(refusal);
    }
    *pool
        .assets
        .get_mut(usize::from(pool.asset_count))
        .ok_or(UammError::TooManyAssets)? = *new;
    pool.asset_count += 1;
    Ok(())
}

/// Refuses a pool that was begun from another description. A manager may since have changed the
/// settings of an open one, but not its tokens or feeds.
fn require_same(found: &KeyedPool, wanted: &KeyedPool) -> Result<()> {
    let (assets, open) = (found.assets(), found.is_open());
    let differs = |(found, wanted): &(&Asset, &Asset)| {
        let fixed = |asset: &Asset| (asset.mint, asset.symbol, asset.feed_id);
        let prices = |asset: &Asset| (asset.price_account, asset.price_settings);
        fixed(found) != fixed(wanted) || (!open && prices(found) != prices(wanted))
    };
    let difference = if let Some((asset, _)) = assets.iter().zip(wanted.assets()).find(differs) {
        format!(
            "another mint, feed or price setting for its asset {}",
            asset.symbol
        )
    } else if assets.len() > wanted.assets().len() || (open && assets.len() < wanted.assets().len())
    {
        format!("{} assets", assets.len())
    } else if found.timelock != wanted.timelock {
        format!("a timelock of {} s", found.timelock)
    } else if !open && found.settings != wanted.settings {
        "other settings".into()
    } else {
        return Ok(());
    };
    Err(Error::PoolDiffers {
        pool: found.address,
        difference,
    })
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
