//! A transaction that asks for no more than it needs.

use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::json;
use solana_compute_budget_interface::ComputeBudgetInstruction as Request;
use solana_hash::Hash;
use solana_message::Message;
use uamm_sdk::rpc::{Keypair, Signature, Signer};
use uamm_sdk::{Instruction, Pubkey};

use super::endpoint::{Endpoint, Fault};
use super::vote::{gather, upper_median};

const SIGNATURE_LAMPORTS: u64 = 5_000;
const MICRO: u64 = 1_000_000;
/// The scheduler charges for loaded data by the page.
const PAGE: u64 = 32 << 10;
/// Nodes differ a little in what they count as loaded.
const SPARE_BYTES: u64 = 4 << 10;

/// What a transaction asks for. The less that is, the sooner its fee gets it scheduled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    units: u32,
    bytes: u32,
}

impl Limits {
    /// The runtime's own maximums.
    const WIDEST: Self = Self {
        units: 1_400_000,
        bytes: 64 << 20,
    };
    /// About a post's, for a dry run that cannot measure one.
    pub const GUESS: Self = Self {
        units: 1_000,
        ..Self::WIDEST
    };

    /// Has each endpoint run the instructions unsigned, and takes the median of what they need.
    pub(super) async fn measure(
        endpoints: &[&Endpoint],
        payer: &Pubkey,
        instructions: &[Instruction],
        most_units: u32,
    ) -> Result<Self, Fault> {
        let runs = Vec::from_iter(
            endpoints
                .iter()
                .map(|it| Self::run(it, payer, instructions)),
        );
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        for (_, answer) in gather(runs).await {
            match answer {
                Ok(limits) => found.push(limits),
                Err(fault) => faults.push(fault),
            }
        }
        let failures = faults.iter().filter(|fault| fault.is_failed_run).count();
        let median = |of: fn(&Self) -> u32| upper_median(found.iter().map(of));
        match median(|it| it.units).zip(median(|it| it.bytes)) {
            Some((units, bytes)) if found.len() >= failures => Ok(Self {
                units: units.min(most_units),
                bytes,
            }),
            _ => Err(
                (faults.into_iter().min_by_key(|fault| !fault.is_failed_run))
                    .unwrap_or_else(Fault::all_resting),
            ),
        }
    }

    /// It leaves a tenth more units than were taken.
    async fn run(
        endpoint: &Endpoint,
        payer: &Pubkey,
        instructions: &[Instruction],
    ) -> Result<Self, Fault> {
        let message = Self::WIDEST.message(payer, instructions.into(), 0, &Hash::default());
        let options = json!({
            "encoding": "base64",
            "commitment": "processed",
            "replaceRecentBlockhash": true,
        });
        let params = json!([encode(&message, Signature::default()), options]);
        let reply = endpoint.call("simulateTransaction", params).await?;
        let run = &reply["value"];
        if !run["err"].is_null() {
            let logs = run["logs"].as_array().into_iter().flatten();
            let mut said = logs.filter_map(|line| line.as_str()?.split_once("Error Message: "));
            let cause = said
                .next()
                .map_or(run["err"].to_string(), |(_, why)| why.into());
            return Err(Fault::failed_run(&endpoint.quote(&cause)));
        }
        let within = |needed: u64, most: u32| needed.try_into().unwrap_or(most).min(most);
        let units = run["unitsConsumed"].as_u64().ok_or_else(Fault::malformed)?;
        // Older nodes do not report it.
        let bytes = run["loadedAccountsDataSize"]
            .as_u64()
            .filter(|&bytes| bytes > 0);
        let bytes = bytes
            .and_then(|bytes| (bytes.saturating_add(SPARE_BYTES)).checked_next_multiple_of(PAGE));
        Ok(Self {
            units: within(units.saturating_add(units / 10), Self::WIDEST.units),
            bytes: within(bytes.unwrap_or(u64::MAX), Self::WIDEST.bytes),
        })
    }

    /// The whole fee in lamports, where a unit's price is in millionths of one.
    pub fn fee(&self, unit_price: u64) -> u64 {
        SIGNATURE_LAMPORTS + (unit_price.saturating_mul(self.units.into())).div_ceil(MICRO)
    }

    /// The price of a unit that adds up to these lamports.
    pub fn unit_price(&self, lamports: u64) -> u64 {
        lamports.saturating_mul(MICRO) / u64::from(self.units.max(1))
    }

    /// Ready for `sendTransaction`.
    pub fn sign(
        &self,
        key: &Keypair,
        instructions: Vec<Instruction>,
        unit_price: u64,
        blockhash: &Hash,
    ) -> String {
        let message = self.message(&key.pubkey(), instructions, unit_price, blockhash);
        encode(&message, key.sign_message(&message))
    }

    /// As it is signed and sent.
    fn message(
        &self,
        payer: &Pubkey,
        instructions: Vec<Instruction>,
        unit_price: u64,
        blockhash: &Hash,
    ) -> Vec<u8> {
        let requests = [
            Request::set_compute_unit_limit(self.units),
            Request::set_compute_unit_price(unit_price),
            Request::set_loaded_accounts_data_size_limit(self.bytes),
        ];
        let instructions = Vec::from_iter(requests.into_iter().chain(instructions));
        Message::new_with_blockhash(&instructions, Some(payer), blockhash).serialize()
    }
}

/// A transaction is its count of signatures, those signatures, and the message.
fn encode(message: &[u8], signature: Signature) -> String {
    BASE64_STANDARD.encode([&[1], signature.as_ref(), message].concat())
}
