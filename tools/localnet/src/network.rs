//! Starting a network, and its accounts.

use std::path::{Path, PathBuf};

use anchor_lang::prelude::Pubkey;
use base64::prelude::{Engine, BASE64_STANDARD};
use solana_account::Account;
use solana_keypair::Keypair;
use solana_rpc_client::rpc_client::RpcClient;
use solana_signer::Signer;
use uamm_fixtures::find_program;

use crate::accounts::{get, plus, set};
use crate::chain::{outside_tokio, Locked};
use crate::validator::{Validator, HOST};
use crate::{Error, Result};

/// A million SOL, which pays for every mint and token account that the network makes.
const ISSUER_LAMPORTS: u64 = 1_000_000_000_000_000;

/// The settings of a network that is yet to start.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    port: u16,
    program: Option<PathBuf>,
}

impl Builder {
    /// The RPC's port. The WebSocket takes the next. The default, 0, takes any that is free.
    pub fn port(self, port: u16) -> Self {
        Self { port, ..self }
    }

    /// The compiled program. The default is the file in `UAMM_PROGRAM`, or else the nearest
    /// `target/deploy/uamm.so` from the working folder upwards. `CARGO_TARGET_DIR` replaces `target`.
    pub fn program(self, path: impl Into<PathBuf>) -> Self {
        Self {
            program: Some(path.into()),
            ..self
        }
    }

    /// Starts a network that has the program, the token programs and no pool.
    pub fn start(self) -> Result<Localnet> {
        let program = self.program.or_else(find_program).ok_or(Error::NoProgram)?;
        std::fs::metadata(&program).map_err(|error| Error::file(&program, error))?;
        let validator = outside_tokio(|| Validator::start(self.port))?;
        let rpc_url = format!("http://{HOST}:{}", validator.port);
        let net = Localnet {
            client: RpcClient::new(rpc_url.clone()),
            rpc_url,
            ws_url: format!("ws://{HOST}:{}", validator.port + 1),
            issuer: Keypair::new(),
            validator,
        };
        net.add_program(&uamm_sdk::PROGRAM_ID, program)?;
        net.airdrop(&net.issuer.pubkey(), ISSUER_LAMPORTS)?;
        Ok(net)
    }
}

/// A running network. It stops when it is dropped.
///
/// Its methods block, and can be called from any thread, inside an async runtime or not.
pub struct Localnet {
    pub(crate) client: RpcClient,
    rpc_url: String,
    ws_url: String,
    issuer: Keypair,
    validator: Validator,
}

impl Localnet {
    /// Starts a network with the default settings of [`Builder`].
    pub fn start() -> Result<Self> {
        Self::builder().start()
    }

    /// The settings for a network.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The address of its JSON-RPC server.
    pub fn rpc_url(&self) -> &str {
        &self.rpc_url
    }

    /// The address of its WebSocket server.
    pub fn ws_url(&self) -> &str {
        &self.ws_url
    }

    /// The funded key that has every authority over the mints made here.
    pub fn issuer(&self) -> &Keypair {
        &self.issuer
    }

    /// Deploys a compiled program.
    pub fn add_program(&self, id: &Pubkey, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let code = std::fs::read(path).map_err(|error| Error::file(path, error))?;
        self.lock(|chain| {
            let added = chain.svm.inner.svm.add_program(*id, &code);
            added.map_err(|error| {
                Error::file(path, format!("it is not a Solana program ({error})"))
            })?;
            // A program can be called from the slot after its deployment.
            chain.make_block()
        })
    }

    /// The account at an address.
    pub fn account(&self, address: &Pubkey) -> Option<Account> {
        self.lock(|chain| get(chain.svm, address))
    }

    /// Writes an account. Writing a price account stops its feed.
    pub fn set_account(&self, address: &Pubkey, account: Account) -> Result<()> {
        self.lock(|chain| set(chain.svm, address, account))
    }

    /// Writes an account that `solana account --output json` saved, and returns its address.
    pub fn load_account(&self, path: impl AsRef<Path>) -> Result<Pubkey> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|error| Error::file(path, error))?;
        // A shell on Windows saves the command's output with a byte order mark, or as UTF-16.
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        let json = serde_json::from_str(&text).map_err(|error| Error::file(path, error))?;
        let (address, account) = saved_account(&json).ok_or_else(|| {
            Error::file(
                path,
                "it is not the output of `solana account --output json`",
            )
        })?;
        self.set_account(&address, account)?;
        Ok(address)
    }

    /// Adds lamports to an account.
    pub fn airdrop(&self, address: &Pubkey, lamports: u64) -> Result<()> {
        self.lock(|chain| {
            let mut account = get(chain.svm, address).unwrap_or_default();
            account.lamports = plus(account.lamports, lamports)?;
            set(chain.svm, address, account)
        })
    }

    /// A new wallet that holds these lamports.
    pub fn wallet(&self, lamports: u64) -> Result<Keypair> {
        let wallet = Keypair::new();
        self.airdrop(&wallet.pubkey(), lamports)?;
        Ok(wallet)
    }

    pub(crate) fn lock<T: Send>(&self, work: impl FnOnce(&mut Locked) -> T + Send) -> T {
        self.validator.chain.lock(work)
    }
}

fn saved_account(json: &serde_json::Value) -> Option<(Pubkey, Account)> {
    let saved = &json["account"];
    let data = saved["data"][0]
        .as_str()
        .filter(|_| saved["data"][1] == "base64")?;
    let account = Account {
        lamports: saved["lamports"].as_u64()?,
        data: BASE64_STANDARD.decode(data).ok()?,
        owner: saved["owner"].as_str()?.parse().ok()?,
        executable: saved["executable"].as_bool()?,
        rent_epoch: u64::MAX,
    };
    Some((json["pubkey"].as_str()?.parse().ok()?, account))
}
