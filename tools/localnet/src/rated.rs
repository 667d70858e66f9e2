//! The tokens that have a rate.

use uamm_fixtures::{RatedToken, RATED_TOKENS};
use uamm_sdk::Pubkey;

use crate::{Localnet, NewMint, Result};

impl Localnet {
    /// Makes the mints and both feeds of [`RATED_TOKENS`], and leaves those that exist as they are.
    pub fn add_rated_tokens(&self) -> Result<()> {
        for token in &RATED_TOKENS {
            self.add_token(&token.base)?;
            if self.account(&token.mint).is_none() {
                self.create_mint_at(&token.mint, NewMint::spl(token.decimals))?;
            }
            if self.account(&token.rate_feed.account).is_none() {
                self.set_rate(token, token.rate)?;
            }
        }
        Ok(())
    }

    /// Publishes a rate, and keeps it fresh and still from then on.
    pub fn set_rate(&self, token: &RatedToken, rate: f64) -> Result<()> {
        self.set_price(&token.rate_feed, token.at(rate))
    }

    /// Gives a wallet 1,000 of each staked SOL and 100,000 of each dollar that earns.
    pub fn fund_rated_tokens(&self, owner: &Pubkey) -> Result<()> {
        self.add_rated_tokens()?;
        for token in &RATED_TOKENS {
            self.fund(owner, &token.mint, token.atoms(token.base.allowance as f64))?;
        }
        Ok(())
    }
}
