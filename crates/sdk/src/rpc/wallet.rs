//! The token accounts through which a wallet pays and is paid.

use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::associated_token::spl_associated_token_account::instruction::create_associated_token_account_idempotent;
use anchor_spl::token::spl_token::instruction::{close_account, initialize_account3};
use anchor_spl::token::spl_token::state::Account as TokenAccount;
use anchor_spl::token::ID as TOKEN;
use solana_system_interface::instruction::{
    allocate_with_seed, create_account_with_seed, transfer,
};

use super::accounts::Accounts;
use super::balances::Held;
use super::{random, Client, TokenBalance};
use crate::address::{self, WRAPPED_SOL};
use crate::{amount, Asset, Error, Instruction, KeyedPool, Pubkey, Result, Symbol};

/// The wrapped SOL account of every transaction that is signed later.
const DEFERRED_SEED: &str = "uamm";

/// What an action does with one of the wallet's tokens.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    symbol: Symbol,
    mint: Pubkey,
    token_program: Pubkey,
    decimals: u8,
    /// What the quote has the wallet pay.
    pub pays: u64,
    /// The most that the order lets it pay.
    pub pays_at_most: u64,
    pub receives: bool,
    /// The account that pays, where the associated one cannot.
    source: Option<Pubkey>,
}

impl Leg {
    pub fn asset(asset: &Asset) -> Self {
        let Asset {
            symbol,
            mint,
            decimals,
            ..
        } = *asset;
        Self {
            symbol,
            mint,
            token_program: *asset.token_program(),
            decimals,
            pays: 0,
            pays_at_most: 0,
            receives: false,
            source: None,
        }
    }

    pub fn shares(pool: &KeyedPool) -> Self {
        let (symbol, decimals) = (Symbol::SHARES, uamm_math::SHARE_DECIMALS);
        Self {
            symbol,
            mint: pool.share_mint,
            token_program: TOKEN,
            decimals,
            pays: 0,
            pays_at_most: 0,
            receives: false,
            source: None,
        }
    }

    pub fn paying(self, pays: u64, pays_at_most: u64) -> Self {
        Self {
            pays,
            pays_at_most,
            ..self
        }
    }

    pub fn receiving(self, receives: bool) -> Self {
        Self { receives, ..self }
    }

    pub fn associated(&self, wallet: &Pubkey) -> Pubkey {
        address::token_account(wallet, &self.mint, &self.token_program)
    }

    /// The account that the action names.
    pub fn account(&self, wallet: &Pubkey) -> Pubkey {
        self.source.unwrap_or_else(|| self.associated(wallet))
    }

    pub fn create(&self, wallet: &Pubkey) -> Instruction {
        create_associated_token_account_idempotent(wallet, wallet, &self.mint, &self.token_program)
    }

    fn moves(&self) -> bool {
        self.receives || self.pays_at_most > 0
    }

    fn require(&self, held: u64, wrapped: u64) -> Result<()> {
        if held >= self.pays {
            return Ok(());
        }
        Err(Error::InsufficientBalance {
            symbol: self.symbol.to_string(),
            held: amount::format(held, self.decimals),
            needed: amount::format(self.pays, self.decimals),
            wrapped: (wrapped > 0).then(|| amount::format(wrapped, self.decimals)),
        })
    }

    /// The first of a wallet's accounts, fullest first, if it can pay alone.
    fn choose(&self, held: &[TokenBalance]) -> Result<Option<Pubkey>> {
        let amounts = held.iter().map(|held| held.amount);
        self.require(amounts.fold(0, u64::saturating_add), 0)?;
        if held.first().is_none_or(|first| first.amount >= self.pays) {
            return Ok(held.first().map(|first| first.account));
        }
        let whole = |atoms| amount::format(atoms, self.decimals);
        let held = held.iter().filter(|held| held.amount > 0);
        Err(Error::SplitBalance {
            symbol: self.symbol.to_string(),
            needed: whole(self.pays),
            accounts: held
                .map(|held| (held.account, whole(held.amount)))
                .collect(),
        })
    }
}

/// A wallet that is known to hold what an action's quote has it pay.
pub(super) struct Wallet {
    pub address: Pubkey,
    pub legs: Vec<Leg>,
    /// The leg that moves the wallet's own lamports.
    pub native: Option<usize>,
    accounts: Accounts,
}

/// A wrapped SOL account that lasts for one transaction. The wallet's associated account would do,
/// but closing that would also unwrap what it already holds.
pub(super) struct Wrapper {
    pub address: Pubkey,
    pub open: Vec<Instruction>,
    pub close: Instruction,
}

impl Wallet {
    pub fn has_account(&self, leg: &Leg) -> bool {
        self.accounts
            .token_account(&leg.associated(&self.address))
            .is_some()
    }

    /// SPL Token lets an associated account change owner, and the program pays whatever account it
    /// is given.
    pub fn require_own(&self, leg: &Leg) -> Result<()> {
        let account = leg.associated(&self.address);
        match self.accounts.token_account(&account) {
            Some(found) if found.owner != self.address => Err(Error::ForeignTokenAccount {
                symbol: leg.symbol.to_string(),
                account,
                owner: found.owner,
            }),
            _ => Ok(()),
        }
    }

    /// Makes each associated account that is to receive something and does not exist.
    pub fn missing_accounts(&self) -> Vec<Instruction> {
        let missing = self.receiving().filter(|leg| !self.has_account(leg));
        missing.map(|leg| leg.create(&self.address)).collect()
    }

    /// Makes each of them unless it exists by then, and fails if it is then another's.
    pub fn assured_accounts(&self) -> Vec<Instruction> {
        Vec::from_iter(self.receiving().map(|leg| leg.create(&self.address)))
    }

    fn receiving(&self) -> impl Iterator<Item = &Leg> {
        let legs = self.legs.iter().enumerate();
        let paid = legs.filter(|(at, leg)| leg.receives && self.native != Some(*at));
        paid.map(|(_, leg)| leg)
    }

    /// Closes a wrapped SOL account into the wallet.
    pub fn unwrap(&self, account: &Pubkey) -> Result<Instruction> {
        close_account(&TOKEN, account, &self.address, &self.address, &[]).map_err(unbuildable)
    }
}

fn unbuildable(error: impl std::fmt::Display) -> Error {
    Error::Signing(error.to_string())
}

impl Client {
    pub(super) async fn wallet(&self, address: &Pubkey, legs: Vec<Leg>) -> Result<Wallet> {
        let wanted: Vec<_> = legs
            .iter()
            .map(|leg| leg.associated(address))
            .chain([*address])
            .collect();
        let accounts = self.accounts(&wanted).await?;
        let native = legs
            .iter()
            .position(|leg| leg.mint == WRAPPED_SOL && leg.moves())
            .filter(|_| self.config.wrap_sol);
        let mut wallet = Wallet {
            address: *address,
            legs,
            native,
            accounts,
        };
        for (at, associated) in wanted.iter().enumerate().take(wallet.legs.len()) {
            let (leg, accounts) = (wallet.legs[at], &wallet.accounts);
            let tokens = accounts.token_balance(associated);
            if native == Some(at) {
                leg.require(accounts.lamports(address), tokens)?;
            } else if tokens < leg.pays {
                let mut held = Held::associated(address, associated, accounts);
                self.search(&mut held, &leg.mint, leg.pays).await;
                wallet.legs[at].source = leg.choose(&held.accounts)?;
            } else if leg.moves() {
                wallet.require_own(&leg)?;
            }
        }
        Ok(wallet)
    }

    pub(super) async fn wrapper(&self, wallet: &Wallet, leg: &Leg) -> Result<Wrapper> {
        let rent = self.rent(TokenAccount::LEN).await?;
        // A limit can be more than the wallet has. Leave it the rent of this account, of others
        // that the action makes, and its own.
        let kept = rent.saturating_mul(wallet.missing_accounts().len() as u64 + 2);
        let spare = wallet
            .accounts
            .lamports(&wallet.address)
            .saturating_sub(kept);
        let lamports = leg
            .pays_at_most
            .min(spare)
            .max(leg.pays)
            .saturating_add(rent);
        // Anyone can block the creation of a foreseeable address by funding it. One that waits
        // for its signers is public, so it takes an instruction more, which no gift can block.
        let seed = match self.is_deferred() {
            true => DEFERRED_SEED.into(),
            false => format!("{:08x}", random()),
        };
        let (owner, space) = (&wallet.address, TokenAccount::LEN as u64);
        let address = Pubkey::create_with_seed(owner, &seed, &TOKEN).map_err(unbuildable)?;
        let mut open = match self.is_deferred() {
            true => vec![
                transfer(owner, &address, lamports),
                allocate_with_seed(&address, owner, &seed, space, &TOKEN),
            ],
            false => vec![create_account_with_seed(
                owner, &address, owner, &seed, lamports, space, &TOKEN,
            )],
        };
        open.push(initialize_account3(&TOKEN, &address, &WRAPPED_SOL, owner).map_err(unbuildable)?);
        Ok(Wrapper {
            address,
            open,
            close: wallet.unwrap(&address)?,
        })
    }
}
