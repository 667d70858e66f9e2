//! A node that only keeps pools and notes when posts arrive. A validator on the same machine would
//! take the processor from what is being measured.

use std::collections::HashMap;
use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex};
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use anchor_lang::prelude::Clock;
use anchor_lang::Discriminator;
use anyhow::Result;
use base64::prelude::{Engine, BASE64_STANDARD};
use bytemuck::Zeroable;
use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use serde_json::{json, Value};
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};
use uamm_sdk::program::constants::POOL_VERSION;
use uamm_sdk::{known, Pool, Pubkey, Symbol, PROGRAM_ID};

use crate::post;

const CLOCK: &str = "SysvarC1ock11111111111111111111111111111111";

/// A post, with its bid and ask of SOL.
pub struct Arrival {
    pub at: Instant,
    pub pool: Pubkey,
    pub sides: (f64, f64),
}

struct State {
    keeper: Pubkey,
    pools: HashMap<Pubkey, Pool>,
    arrivals: Vec<Arrival>,
}

pub struct Node {
    pub url: String,
    pub pools: Vec<Pubkey>,
    state: Arc<Mutex<State>>,
    _runtime: Runtime,
}

/// $500,000 each of SOL and USDC.
fn pool(keeper: Pubkey, sol: f64) -> Result<Pool> {
    let mut pool = Pool::zeroed();
    (pool.version, pool.asset_count, pool.supply, pool.keeper) = (POOL_VERSION, 2, 1, keeper);
    (pool.options.guard_depth, pool.options.guard_life) = (10, 10);
    for (asset, (symbol, price)) in pool.assets.iter_mut().zip([("SOL", sol), ("USDC", 1.0)]) {
        asset.symbol = Symbol::new(symbol)?;
        asset.feed_id = known::by_symbol(symbol).expect("a known token").feed_id;
        asset.price_account = Pubkey::new_unique();
        (asset.reading.price, asset.reserve) = (price as i64, (500_000.0 / price) as u64);
    }
    Ok(pool)
}

impl Node {
    pub fn start(keeper: Pubkey, count: usize, sol: f64) -> Result<Self> {
        let (pools, pool) = (
            Vec::from_iter((0..count).map(|_| Pubkey::new_unique())),
            pool(keeper, sol)?,
        );
        let state = Arc::new(Mutex::new(State {
            keeper,
            pools: pools.iter().map(|&address| (address, pool)).collect(),
            arrivals: Vec::new(),
        }));
        let runtime = Builder::new_multi_thread()
            .worker_threads(1)
            .max_blocking_threads(1)
            .enable_all()
            .build()?;
        let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)))?;
        let url = format!("http://{}", listener.local_addr()?);
        let shared = state.clone();
        runtime.spawn(async move {
            while let Ok((socket, _)) = listener.accept().await {
                let state = shared.clone();
                let service = service_fn(move |request| serve(state.clone(), request));
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(socket), service));
            }
        });
        Ok(Self {
            url,
            pools,
            state,
            _runtime: runtime,
        })
    }

    /// The posts since the last call.
    pub fn take_arrivals(&self) -> Vec<Arrival> {
        std::mem::take(&mut self.state.lock().expect("no thread panicked").arrivals)
    }
}

async fn serve(state: Arc<Mutex<State>>, request: Request<Incoming>) -> Result<Response<String>> {
    let body = request.into_body().collect().await?.to_bytes();
    let at = Instant::now();
    // The next request must not wait to be timed while this one is worked on.
    tokio::task::spawn_blocking(move || answer(&state, &body, at)).await?
}

fn answer(state: &Mutex<State>, body: &[u8], at: Instant) -> Result<Response<String>> {
    let request: Value = serde_json::from_slice(body)?;
    let (mut state, params) = (
        state.lock().expect("no thread panicked"),
        &request["params"],
    );
    let result = match request["method"].as_str().unwrap_or_default() {
        "sendTransaction" => json!(state.take(params, at)?),
        "getMultipleAccounts" => {
            let names = params[0].as_array().into_iter().flatten();
            json!({ "value": Vec::from_iter(names.map(|name| state.account(name))) })
        }
        "getLatestBlockhash" => json!({ "value": { "blockhash": CLOCK } }),
        "simulateTransaction" => json!({ "value": { "err": null, "unitsConsumed": 1_000 } }),
        _ => json!(0),
    };
    Ok(Response::new(json!({ "result": result }).to_string()))
}

impl State {
    fn take(&mut self, params: &Value, at: Instant) -> Result<()> {
        let Some((transaction, sent)) = post::decode(params) else {
            return Ok(());
        };
        let pool = transaction.message.account_keys[1];
        let sides = post::sides(&sent, 0);
        self.arrivals.push(Arrival { at, pool, sides });
        let stored = self.pools.get_mut(&pool).expect("one of the pools");
        let quotes = sent.quotes.into_iter();
        Ok(stored.post_guard(&self.keeper, sent.sequence, sent.expires, quotes)?)
    }

    fn account(&self, name: &Value) -> Option<Value> {
        let address: Pubkey = name.as_str()?.parse().ok()?;
        let data = if name == CLOCK {
            let time = SystemTime::now().duration_since(UNIX_EPOCH).ok()?;
            let clock = Clock {
                slot: time.as_millis() as u64 / 200,
                unix_timestamp: time.as_secs() as i64,
                ..Clock::default()
            };
            bincode::serialize(&clock).ok()?
        } else if address == self.keeper {
            Vec::new()
        } else {
            [
                Pool::DISCRIMINATOR,
                bytemuck::bytes_of(self.pools.get(&address)?),
            ]
            .concat()
        };
        let (data, owner) = (BASE64_STANDARD.encode(data), PROGRAM_ID.to_string());
        Some(json!({ "lamports": 100_000_000_000u64, "owner": owner, "data": [data, "base64"] }))
    }
}
