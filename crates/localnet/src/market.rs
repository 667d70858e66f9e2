//! The market outside the chain.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use uamm_demo::DemoToken;
use uamm_exchanges::{Exchange, Exchanges};
use uamm_sdk::{KeyedPool, Pubkey};

use crate::{Error, Result};

/// What tokens are really worth, and the local exchanges that stream it.
pub struct Market {
    exchanges: Exchanges,
    tokens: Mutex<Vec<DemoToken>>,
}

impl Market {
    /// Starts the exchanges, with each token at its [`DemoToken::price`].
    pub fn start(tokens: &[DemoToken]) -> Result<Self> {
        let market = Self {
            exchanges: Exchanges::start().map_err(Error::validator)?,
            tokens: Mutex::default(),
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
        self.lock().clone()
    }

    /// Sets a token's price in dollars, and lists the token if it is new. No feed is told.
    pub fn set_price(&self, token: &DemoToken, price: f64) -> Result<()> {
        token.at(price).checked().map_err(Error::invalid)?;
        let mut tokens = self.lock();
        let place = tokens.iter().position(|it| it.mint == token.mint);
        let place = place.unwrap_or_else(|| {
            tokens.push(*token);
            tokens.len() - 1
        });
        tokens[place].price = price;
        self.exchanges.set_price(token.symbol, price);
        Ok(())
    }

    /// The price of each of a pool's assets, if all are listed.
    pub fn prices(&self, pool: &KeyedPool) -> Option<Vec<f64>> {
        let tokens = self.lock();
        let price = |mint| Some(tokens.iter().find(|token| token.mint == mint)?.price);
        pool.assets()
            .iter()
            .map(|asset| price(asset.mint))
            .collect()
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

    fn lock(&self) -> MutexGuard<'_, Vec<DemoToken>> {
        self.tokens.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
