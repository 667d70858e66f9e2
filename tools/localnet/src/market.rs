//! The market outside the chain.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use uamm_exchanges::{Exchange, Exchanges};
use uamm_fixtures::{DemoToken, RatedToken, RATED_TOKENS};
use uamm_sdk::{KeyedPool, Pubkey};

use crate::{Error, Result};

/// What tokens are really worth, and the local exchanges that stream it.
pub struct Market {
    exchanges: Exchanges,
    tokens: Mutex<Vec<DemoToken>>,
    /// No exchange lists these.
    rated: Mutex<[RatedToken; RATED_TOKENS.len()]>,
}

impl Market {
    /// Starts the exchanges, with each token at its [`DemoToken::price`].
    pub fn start(tokens: &[DemoToken]) -> Result<Self> {
        let market = Self {
            exchanges: Exchanges::start().map_err(Error::validator)?,
            tokens: Mutex::default(),
            rated: Mutex::new(RATED_TOKENS),
        };
        for token in tokens {
            market.set_price(token, token.price)?;
        }
        Ok(market)
    }

    /// Each exchange's name, and the URL at which a keeper subscribes.
    pub fn urls(&self) -> [(&'static str, String); 4] {
        Exchange::ALL.map(|exchange| {
            let path = if exchange == Exchange::Binance {
                "/ws"
            } else {
                ""
            };
            (exchange.name(), self.exchanges.url(exchange) + path)
        })
    }

    /// Each token, with its price now as its [`DemoToken::price`].
    pub fn tokens(&self) -> Vec<DemoToken> {
        lock(&self.tokens).clone()
    }

    /// Sets a token's price in dollars, and lists the token if it is new. No feed is told.
    pub fn set_price(&self, token: &DemoToken, price: f64) -> Result<()> {
        token.at(price).checked().map_err(Error::invalid)?;
        let mut tokens = lock(&self.tokens);
        let place = tokens.iter().position(|it| it.mint == token.mint);
        let place = place.unwrap_or_else(|| {
            tokens.push(*token);
            tokens.len() - 1
        });
        tokens[place].price = price;
        self.exchanges.set_price(token.symbol, price);
        Ok(())
    }

    /// Sets what the market pays for a token with a rate, in its base token. No feed is told.
    pub fn set_rate(&self, token: &RatedToken, rate: f64) -> Result<()> {
        token.at(rate).checked().map_err(Error::invalid)?;
        let mut rated = lock(&self.rated);
        if let Some(listed) = rated.iter_mut().find(|it| it.mint == token.mint) {
            listed.rate = rate;
        }
        Ok(())
    }

    /// A token's price in dollars, if it is listed.
    pub fn price(&self, mint: &Pubkey) -> Option<f64> {
        let rated = lock(&self.rated).into_iter().find(|it| it.mint == *mint);
        let (mint, rate) = rated.map_or((*mint, 1.0), |token| (token.base.mint, token.rate));
        let listed = self.tokens().into_iter().find(|it| it.mint == mint);
        Some(listed?.price * rate)
    }

    /// The price of each of a pool's assets, if all are listed.
    pub fn prices(&self, pool: &KeyedPool) -> Option<Vec<f64>> {
        let assets = pool.assets().iter();
        assets.map(|asset| self.price(&asset.mint)).collect()
    }

    /// The text of a file for `uamm keeper` that guards a pool from these exchanges and no others.
    pub fn keeper_file(&self, rpc_url: &str, keypair: &Path, pool: &Pubkey) -> String {
        let keypair = toml::Value::from(keypair.to_string_lossy().as_ref());
        let exchanges: String = self
            .urls()
            .map(|(name, url)| format!("{name} = \"{url}\"\n"))
            .concat();
        format!(
            "keypair = {keypair}\nrpc = [\"{rpc_url}\"]\ndaily_budget_sol = 5\n\n\
             [exchanges]\n{exchanges}\n[[pools]]\naddress = \"{pool}\"\n"
        )
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
