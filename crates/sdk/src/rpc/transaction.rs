//! From instructions to a transaction, by way of a simulation.

use std::sync::atomic::Ordering;
use std::time::Duration;

use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::json;
use solana_compute_budget_interface::ComputeBudgetInstruction;
use solana_hash::Hash;
use solana_message::{v0, AddressLookupTableAccount, VersionedMessage};
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::{Response, RpcSimulateTransactionResult};
use solana_system_interface::instruction::advance_nonce_account;
use solana_transaction::versioned::VersionedTransaction;

use super::{Client, Failure, Signature, SigningMode};
use crate::events::{self, Event};
use crate::{Error, Instruction, Pubkey, Result};

/// What fits one packet.
const MAX_TRANSACTION_BYTES: usize = 1_232;
const MAX_COMPUTE_UNITS: u32 = 1_400_000;
/// Beside a fifth more than the simulation used. Prices and reserves move before a transaction
/// lands, and a swap that is then refused leaves the program's lean path to say why.
const SPARE_COMPUTE_UNITS: u32 = 20_000;
/// The limit of a transaction that is signed later is a multiple of this.
const DEFERRED_LIMIT_STEP: u32 = 100_000;
/// A program runs only from the slot after its deployment, so a simulation waits this long for it.
const DEPLOYMENT_PAUSES_MS: [u64; 4] = [250, 500, 1_000, 2_000];
/// How many transactions in a row get different limits.
const LIMIT_VARIANTS: u32 = 256;

/// What a transaction would do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simulation {
    /// The compute units that it used.
    pub compute_units: u64,
    /// Its log.
    pub logs: Vec<String>,
    /// The program's events.
    pub events: Vec<Event>,
    /// False where token accounts must be made in an earlier transaction, and only that one ran.
    pub complete: bool,
}

/// The instructions of one transaction.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub payer: Pubkey,
    pub instructions: Vec<Instruction>,
    pub tables: Vec<AddressLookupTableAccount>,
    /// Whether it sets its compute budget, which takes up to 52 bytes.
    pub budgeted: bool,
}

/// The compute units that a draft used, its limit, and the price of each in millionths of a lamport.
pub(super) struct Budget {
    pub used: u32,
    pub limit: u32,
    pub price: u64,
}

impl Draft {
    pub fn new(payer: Pubkey, instructions: Vec<Instruction>) -> Self {
        Self {
            payer,
            instructions,
            tables: Vec::new(),
            budgeted: true,
        }
    }
}

fn serialize(transaction: &VersionedTransaction) -> Vec<u8> {
    bincode::serialize(transaction).unwrap_or_default()
}

pub(super) fn encode(transaction: &VersionedTransaction) -> String {
    BASE64_STANDARD.encode(serialize(transaction))
}

pub(super) fn require_fit(transaction: &VersionedTransaction) -> Result<()> {
    match serialize(transaction).len() {
        1..=MAX_TRANSACTION_BYTES => Ok(()),
        _ => Err(Error::TransactionTooLong),
    }
}

impl Client {
    pub(super) fn fits(&self, draft: &Draft) -> bool {
        self.fits_at(draft, self.config.priority_fee_micro_lamports)
    }

    pub(super) fn fits_at(&self, draft: &Draft, price: u64) -> bool {
        self.unsigned(draft, MAX_COMPUTE_UNITS, price, Hash::default())
            .is_ok()
    }

    pub(super) fn unsigned(
        &self,
        draft: &Draft,
        compute_units: u32,
        price: u64,
        blockhash: Hash,
    ) -> Result<VersionedTransaction> {
        let nonce = self.config.nonce;
        // The runtime takes a compute budget only from a transaction's own instructions.
        let budgeted = draft.budgeted && self.config.signing != SigningMode::Vault;
        let first = [
            nonce.map(|nonce| advance_nonce_account(&nonce.account, &nonce.authority)),
            budgeted.then(|| ComputeBudgetInstruction::set_compute_unit_limit(compute_units)),
            (budgeted && price > 0)
                .then(|| ComputeBudgetInstruction::set_compute_unit_price(price)),
        ];
        self.compile(first.into_iter().flatten(), draft, blockhash)
    }

    fn compile(
        &self,
        first: impl IntoIterator<Item = Instruction>,
        draft: &Draft,
        blockhash: Hash,
    ) -> Result<VersionedTransaction> {
        let instructions = Vec::from_iter(first.into_iter().chain(draft.instructions.clone()));
        let payer = self.config.fee_payer.unwrap_or(draft.payer);
        let message = v0::Message::try_compile(&payer, &instructions, &draft.tables, blockhash)
            .map_err(|_| Error::TransactionTooLong)?;
        let transaction = VersionedTransaction {
            signatures: vec![Signature::default(); message.header.num_required_signatures.into()],
            message: VersionedMessage::V0(message),
        };
        require_fit(&transaction).map(|()| transaction)
    }

    pub(super) async fn simulate_draft(&self, draft: &Draft) -> Result<Simulation> {
        // At the highest limit, a priority fee could cost more than the wallet has. A nonce is left
        // out, because one that has just been used cannot advance again in the same block.
        let limit = ComputeBudgetInstruction::set_compute_unit_limit(MAX_COMPUTE_UNITS);
        let transaction = self.compile(draft.budgeted.then_some(limit), draft, Hash::default());
        let bare = || self.compile(None, draft, Hash::default());
        self.simulate_transaction(&transaction.or_else(|_| bare())?)
            .await
    }

    pub(super) async fn simulate_transaction(
        &self,
        transaction: &VersionedTransaction,
    ) -> Result<Simulation> {
        for pause in DEPLOYMENT_PAUSES_MS.map(Duration::from_millis) {
            match self.simulate_once(transaction).await {
                Err(Error::Simulation(failure)) if failure.may_be_early() => {
                    tokio::time::sleep(pause).await
                }
                result => return result,
            }
        }
        self.simulate_once(transaction).await
    }

    async fn simulate_once(&self, transaction: &VersionedTransaction) -> Result<Simulation> {
        let mut options = self.read_options();
        options["replaceRecentBlockhash"] = true.into();
        let params = json!([encode(transaction), options]);
        let reply: Response<RpcSimulateTransactionResult> =
            self.call(RpcRequest::SimulateTransaction, params).await?;
        let (program_id, logs) = (
            &self.config.program_id,
            reply.value.logs.unwrap_or_default(),
        );
        if let Some(error) = reply.value.err {
            return Err(Error::Simulation(Box::new(Failure::new(
                program_id,
                &error.into(),
                logs,
            ))));
        }
        Ok(Simulation {
            compute_units: reply
                .value
                .units_consumed
                .unwrap_or(MAX_COMPUTE_UNITS.into()),
            events: events::parse(program_id, &logs).events,
            logs,
            complete: true,
        })
    }

    /// Simulates a draft for its compute budget.
    pub(super) async fn budget(&self, draft: &Draft) -> Result<Budget> {
        let simulated = self.simulate_draft(draft).await?.compute_units;
        let used = simulated.min(MAX_COMPUTE_UNITS.into()) as u32;
        let enough = used + used / 5 + SPARE_COMPUTE_UNITS;
        let limit = match self.is_deferred() {
            // More can change in hours. The rounding lets a second build give the same bytes.
            true => (enough + used / 2).next_multiple_of(DEFERRED_LIMIT_STEP),
            // Two equal actions under one blockhash would be one transaction, of which both would
            // report the landing. Their limits keep them apart.
            false => enough + self.signed.fetch_add(1, Ordering::Relaxed) % LIMIT_VARIANTS,
        };
        let mut price = self.priority_fee(&draft.instructions).await;
        // An estimate never keeps a transaction from being sent.
        if !self.fits_at(draft, price) {
            price = self.config.priority_fee_micro_lamports;
        }
        let limit = limit.min(MAX_COMPUTE_UNITS);
        Ok(Budget { used, limit, price })
    }
}
