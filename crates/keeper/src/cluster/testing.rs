//! A view and a sender for unit tests.

use std::sync::Arc;
use std::time::Instant;

use anchor_lang::Discriminator;
use base64::prelude::{Engine, BASE64_STANDARD};
use bytemuck::Zeroable;
use solana_hash::Hash;
use solana_transaction::Transaction;
use uamm_sdk::program::constants::POOL_VERSION;
use uamm_sdk::rpc::Keypair;
use uamm_sdk::{KeyedPool, Pool, Pubkey, PROGRAM_ID};

use super::{Endpoint, PoolView, Sender, Signed, View};
use crate::metrics::Metrics;
use crate::state::Store;
use crate::Settings;

/// Of one pool, which has no assets.
pub fn view(identity: u64, life: u16, sol_price: f64) -> View {
    let mut pool = Pool::zeroed();
    (pool.version, pool.options.guard_life) = (POOL_VERSION, life);
    let data = [Pool::DISCRIMINATOR, bytemuck::bytes_of(&pool)].concat();
    let pool = KeyedPool::decode(Pubkey::default(), &PROGRAM_ID, &data).unwrap();
    View {
        received: Instant::now(),
        time: 0,
        blockhashes: vec![(1, Hash::default())],
        balance: 0,
        sol_price,
        pools: vec![PoolView {
            pool: pool.into(),
            identity,
            sequence: 0,
            asked: Instant::now(),
            sure_sequence: 0,
            is_live: false,
            prices: Vec::new(),
            worth: 0.0,
            holdings: None,
        }],
    }
}

/// As received at `now`, with a blockhash that is all this byte.
pub fn view_at(now: Instant, blockhash: u8) -> View {
    View {
        received: now,
        blockhashes: vec![(1, Hash::new_from_array([blockhash; 32]))],
        ..view(0, 60, 0.0)
    }
}

/// The byte that [`view_at`] gave its blockhash.
pub fn blockhash_of(signed: &Signed) -> u8 {
    let bytes = BASE64_STANDARD.decode(&signed.encoded).unwrap();
    let transaction: Transaction = bincode::deserialize(&bytes).unwrap();
    transaction.message.recent_blockhash.to_bytes()[0]
}

/// For one pool, with no state file.
pub fn sender(rpc: &[String], budget_sol: f64, dry_run: bool) -> Arc<Sender> {
    let text = format!(
        "rpc = {rpc:?}\ndaily_budget_sol = {budget_sol}\n[exchanges]\n\
         kraken = \"ws://127.0.0.1:2\"\n[[pools]]\naddress = \"{PROGRAM_ID}\"\n"
    );
    let (mut settings, metrics) = (Settings::parse(&text).unwrap(), Arc::new(Metrics::new()));
    settings.dry_run = dry_run;
    let endpoints = (1..).zip(settings.rpc.clone());
    let endpoints = endpoints.map(|(number, url)| Endpoint::new(number, url, metrics.clone()));
    let endpoints = Vec::from_iter(endpoints.map(|endpoint| Arc::new(endpoint.unwrap())));
    let store = Arc::new(Store::open(&settings).unwrap());
    Sender::new(Keypair::new(), &endpoints, &settings, store, metrics).into()
}

/// One that signs and charges, and sends nothing.
pub fn dry_sender(budget_sol: f64) -> Arc<Sender> {
    sender(&["http://127.0.0.1:1".into()], budget_sol, true)
}
