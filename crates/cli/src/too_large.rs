//! A trade that met a floor or a ceiling, and the most of it that would pass.

use std::fmt;

use serde::Serialize;
use uamm_sdk::{Refusal, UammError};

use crate::amount::{shares, Tokens};

/// In the terms in which the trade was asked for.
#[derive(Debug, Default, Serialize)]
pub struct Largest {
    tokens: Vec<Tokens>,
    shares: Option<String>,
}

impl From<Vec<Tokens>> for Largest {
    fn from(tokens: Vec<Tokens>) -> Self {
        let shares = None;
        Self { tokens, shares }
    }
}

impl Largest {
    pub fn shares(atoms: u64) -> Self {
        let shares = Some(shares(atoms));
        Self {
            shares,
            ..Self::default()
        }
    }
}

#[derive(Debug)]
pub struct TooLarge {
    pub refusal: Refusal,
    pub largest: Option<Largest>,
    pub hint: &'static str,
}

pub const SWAP: &str =
    "`uamm pool show` gives each token's reserve, target, floor and ceiling. Leave some room, as prices move";
pub const DEPOSIT: &str = "`uamm deposit --value VALUE` deposits in the pool's own proportions, \
                           which no floor or ceiling limits";
pub const WITHDRAWAL: &str =
    "`uamm withdraw` without --token pays every token, which no floor or ceiling limits";

/// Adds to a refusal by a floor or a ceiling what would pass, and leaves any other as it is.
pub fn explain(
    refusal: Refusal,
    hint: &'static str,
    largest: impl FnOnce() -> Option<Largest>,
) -> anyhow::Error {
    match refusal.error {
        UammError::FloorReached | UammError::CeilingExceeded => anyhow::Error::new(TooLarge {
            refusal,
            largest: largest(),
            hint,
        }),
        _ => refusal.into(),
    }
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = match self.refusal.error {
            UammError::FloorReached => "below its floor",
            _ => "above its ceiling",
        };
        write!(
            f,
            "this would take the pool's {} {bound}. ",
            self.refusal.symbol
        )?;
        match &self.largest {
            None => write!(f, "No smaller amount passes now"),
            Some(Largest { tokens, shares }) => {
                let shares = shares.as_ref().map(|count| format!("{count} shares"));
                let most = shares.unwrap_or_else(|| Tokens::list(tokens));
                write!(f, "The most that passes now is {most}")
            }
        }
    }
}

impl std::error::Error for TooLarge {}
