//! What is known, and what has given alarm, as a transaction is read from first to last.

use std::collections::HashMap;
use std::fmt::Display;

use anchor_lang::{AnchorDeserialize, Discriminator};
use uamm_math::SHARE_DECIMALS;
use uamm_sdk::{address, known, Asset, Pubkey, Snapshot};

use super::call::{Account, Call};
use super::facts::{Facts, TOKEN_PROGRAMS};
use super::step::{Bound, Movement, Token};
use crate::view::caution;

pub struct Reader<'a> {
    pub program_id: Pubkey,
    pub facts: &'a Facts,
    pub calls: &'a [Call],
    /// The index of the instruction in hand.
    pub at: usize,
    /// The owner of each token account that an earlier instruction made, or made sure of.
    pub made: HashMap<Account, Account>,
    pub dangers: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    pub fn call(&self) -> &'a Call {
        &self.calls[self.at]
    }

    pub fn danger(&mut self, text: impl Display) {
        let number = self.at + 1;
        self.dangers.push(format!("instruction {number} {text}"));
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = impl Into<String>>) {
        for warning in warnings.into_iter().map(Into::into) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// The arguments of the instruction in hand, if it is the program's `T`.
    pub fn arguments<T: AnchorDeserialize + Discriminator>(&mut self) -> Option<T> {
        let mut rest = self.call().data.strip_prefix(T::DISCRIMINATOR)?;
        let arguments = T::deserialize(&mut rest).ok()?;
        if !rest.is_empty() {
            let count = rest.len();
            self.danger(format!(
                "ends in {count} bytes that mean nothing to this version"
            ));
        }
        Some(arguments)
    }

    pub fn pool(&mut self, pool: Account) -> Option<&'a Snapshot> {
        let found = pool.address().and_then(|at| self.facts.pools.get(&at));
        if found.is_none() && self.facts.is_from_node {
            self.danger(format!(
                "names {pool}, which is no pool on this cluster now, so it cannot be checked"
            ));
        }
        found
    }

    /// A symbol is whatever a pool's creator typed. One that poses as a known token is a danger.
    pub fn doubt(&mut self, symbol: &str, mint: &Pubkey, doubt: Option<String>) {
        let is_known = known::with_mint(mint).is_some() || known::with_symbol(symbol).is_some();
        match doubt {
            Some(doubt) if is_known => self.danger(format!("is not what it seems: {doubt}")),
            doubt => self.warn(doubt),
        }
    }

    /// The token that a pool keeps in `vault`, with its index where a node gave the pool.
    pub fn token(&mut self, pool: Account, vault: Account) -> (Token, Option<usize>) {
        let found = pool.address().and_then(|at| self.facts.pools.get(&at));
        let found = found.map(Snapshot::pool).and_then(|pool| {
            let is_kept = |asset: &Asset| Account::At(asset.vault) == vault;
            Some((pool, pool.assets().iter().position(is_kept)?))
        });
        if let Some((pool, index)) = found {
            let (asset, doubt) = (&pool.assets()[index], caution::asset_doubt(pool, index));
            let symbol = asset.symbol.to_string();
            self.doubt(&symbol, &asset.mint, doubt);
            let token = Token {
                mint: Some(asset.mint),
                symbol: Some(symbol),
                decimals: Some(asset.decimals),
            };
            return (token, Some(index));
        }
        // A vault's address derives from its mint, so a guess at the mint can be proved.
        let named = self.calls.iter().flat_map(Call::addresses);
        let mut guesses = named.chain(known::CATALOGUE.iter().map(|token| token.mint));
        let mint = pool.address().and_then(|pool| {
            guesses.find(|mint| Account::At(address::vault(&self.program_id, &pool, mint)) == vault)
        });
        if mint.is_none() {
            self.danger(format!(
                "moves a token that cannot be told from its account {vault}"
            ));
        }
        let known = mint.as_ref().and_then(known::with_mint);
        let token = Token {
            mint,
            symbol: known.map(|token| token.symbol.into()),
            decimals: None,
        };
        (token, None)
    }

    pub fn shares(&self, pool: Account) -> Token {
        Token {
            mint: (pool.address()).map(|pool| address::share_mint(&self.program_id, &pool)),
            symbol: Some("shares".into()),
            decimals: Some(SHARE_DECIMALS),
        }
    }

    /// A payment that should reach `signer`. Only its associated account, or one that this
    /// transaction makes, will do: another could be closed and made again for someone else.
    pub fn gets(&mut self, signer: Account, token: &Token, bound: Bound, to: Account) -> Movement {
        let is_associated = signer
            .address()
            .zip(token.mint)
            .is_some_and(|(owner, mint)| {
                let of = |program| Account::At(address::token_account(&owner, &mint, program));
                TOKEN_PROGRAMS.iter().any(|program| of(program) == to)
            });
        let on_chain = to.address().and_then(|at| self.facts.owners.get(&at));
        let made = self.made.get(&to).copied();
        let is_own = match made.or(on_chain.copied().map(Account::At)) {
            Some(owner) if owner != signer => {
                self.danger(format!(
                    "pays account {to}, which belongs to {owner} and NOT to the signer {signer}"
                ));
                false
            }
            _ if made.is_some() || is_associated => true,
            _ => {
                self.danger(format!(
                    "pays account {to}, which is NOT known to be the associated account of the \
                     signer {signer}"
                ));
                false
            }
        };
        Movement::new(token, bound, to, Some(is_own))
    }
}
