//! One instruction, in words.

use std::fmt;

use serde::Serialize;
use uamm_sdk::{amount, Pubkey};

use super::call::Account;

/// As much as is known of a token.
#[derive(Clone, Default)]
pub struct Token {
    pub mint: Option<Pubkey>,
    pub symbol: Option<String>,
    pub decimals: Option<u8>,
}

/// The atoms that an instruction holds a transfer to.
#[derive(Clone, Copy)]
pub enum Bound {
    Exactly(u64),
    AtLeast(u64),
    AtMost(u64),
    /// Whatever is due when it runs.
    Due,
}

/// What the signer pays or gets.
#[derive(Serialize)]
pub struct Movement {
    direction: &'static str,
    limit: &'static str,
    amount: Option<String>,
    atoms: Option<String>,
    symbol: Option<String>,
    mint: Option<String>,
    account: String,
    /// Whether an account that receives is known to be the signer's own.
    is_own: Option<bool>,
}

impl Movement {
    /// `is_own` is `None` for an account that pays.
    pub fn new(token: &Token, bound: Bound, account: Account, is_own: Option<bool>) -> Self {
        let (limit, atoms) = match bound {
            Bound::Exactly(atoms) => ("exactly", Some(atoms)),
            Bound::AtLeast(atoms) => ("at_least", Some(atoms)),
            Bound::AtMost(atoms) => ("at_most", Some(atoms)),
            Bound::Due => ("none", None),
        };
        let whole = atoms.zip(token.decimals);
        Self {
            direction: if is_own.is_some() { "gets" } else { "pays" },
            limit,
            amount: whole.map(|(atoms, decimals)| amount::format(atoms, decimals)),
            atoms: atoms.map(|atoms| atoms.to_string()),
            symbol: token.symbol.clone(),
            mint: token.mint.map(|mint| mint.to_string()),
            account: account.to_string(),
            is_own,
        }
    }
}

impl fmt::Display for Movement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, account) = (self.limit.replace('_', " "), &self.account);
        let symbol = self.symbol.as_deref().unwrap_or("an unnamed token");
        let mint = self.mint.as_deref().unwrap_or("UNKNOWN");
        let what = match (&self.amount, &self.atoms) {
            (Some(amount), _) => format!("{limit} {amount} {symbol}"),
            (None, Some(atoms)) => format!("{limit} {atoms} atoms of {symbol}"),
            (None, None) => format!("all that is then due of {symbol}"),
        };
        match self.is_own {
            None => write!(f, "Pays {what} (mint {mint}), from {account}"),
            Some(true) => write!(f, "Gets {what} (mint {mint}), in its own account {account}"),
            Some(false) => write!(f, "SENDS {what} (mint {mint}) to account {account}"),
        }
    }
}

#[derive(Default, Serialize)]
pub struct Step {
    pub program: String,
    /// The program's name for the instruction, or `unknown`.
    pub name: &'static str,
    pub summary: String,
    pub transfers: Vec<Movement>,
    pub notes: Vec<String>,
}

impl Step {
    pub fn new(name: &'static str, summary: impl Into<String>) -> Self {
        Self {
            name,
            summary: summary.into(),
            ..Self::default()
        }
    }

    pub fn noting(mut self, notes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.summary)?;
        let transfers = self.transfers.iter().map(Movement::to_string);
        let mut lines = transfers.chain(self.notes.iter().cloned());
        lines.try_for_each(|line| writeln!(f, "     {line}"))
    }
}
