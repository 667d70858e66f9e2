//! Sends signed transactions over JSON-RPC, and reads back what they did.

use std::time::{Duration, Instant};

use base64::prelude::{Engine, BASE64_STANDARD};
use serde::de::DeserializeOwned;
use serde_json::{json, Value};
use solana_instruction::Instruction;
use solana_keypair::Keypair;
use solana_rpc_client_api::request::RpcRequest;
use solana_signature::Signature;
use solana_signer::Signer;
use solana_transaction::Transaction;
use solana_transaction_error::TransactionError;

use crate::chain::outside_tokio;
use crate::{Error, Localnet, Result};

const CONFIRMATION_TIMEOUT: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(10);

/// What the chain recorded of a transaction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Receipt {
    /// Its signature.
    pub signature: Signature,
    /// Why it failed, if it did.
    pub error: Option<TransactionError>,
    /// Its log.
    pub logs: Vec<String>,
    /// The compute units of all its instructions.
    pub compute_units: u64,
}

impl Receipt {
    /// Turns a failed transaction into [`Error::Refused`].
    pub fn success(self) -> Result<Self> {
        match self.error {
            Some(error) => Err(Error::Refused {
                error,
                logs: self.logs,
            }),
            None => Ok(self),
        }
    }
}

impl Localnet {
    /// Signs and sends a transaction, and waits until it is confirmed. The first signer pays. It is
    /// not simulated first, so one that fails has a receipt too.
    pub fn send(&self, instructions: &[Instruction], signers: &[&Keypair]) -> Result<Receipt> {
        let payer = signers
            .first()
            .ok_or_else(|| Error::invalid("a transaction needs a signer to pay for it"))?;
        // A new block gives a new blockhash, so the same instructions can be sent again.
        let blockhash =
            self.lock(|chain| chain.make_block().map(|()| chain.svm.latest_blockhash()))?;
        let mut transaction = Transaction::new_with_payer(instructions, Some(&payer.pubkey()));
        transaction
            .try_sign(signers, blockhash)
            .map_err(Error::invalid)?;
        let bytes = bincode::serialize(&transaction).map_err(Error::invalid)?;
        let options = json!({ "encoding": "base64", "skipPreflight": true });
        self.request(
            RpcRequest::SendTransaction,
            json!([BASE64_STANDARD.encode(bytes), options]),
        )?;
        self.receipt(transaction.signatures[0])
    }

    fn receipt(&self, signature: Signature) -> Result<Receipt> {
        let deadline = Instant::now() + CONFIRMATION_TIMEOUT;
        let query =
            json!([signature.to_string(), { "commitment": "confirmed", "encoding": "base64" }]);
        while Instant::now() < deadline {
            if let Some(meta) = self
                .request(RpcRequest::GetTransaction, query.clone())?
                .get("meta")
            {
                return Ok(Receipt {
                    signature,
                    error: field(meta, "err")?,
                    logs: field(meta, "logMessages")?,
                    compute_units: field(meta, "computeUnitsConsumed")?,
                });
            }
            std::thread::sleep(POLL);
        }
        Err(Error::Validator(format!(
            "transaction {signature} was not confirmed"
        )))
    }

    fn request(&self, method: RpcRequest, params: Value) -> Result<Value> {
        outside_tokio(|| self.client.send(method, params).map_err(Error::validator))
    }
}

fn field<T: DeserializeOwned>(meta: &Value, name: &str) -> Result<T> {
    T::deserialize(&meta[name]).map_err(|error| Error::Validator(format!("{name}: {error}")))
}
