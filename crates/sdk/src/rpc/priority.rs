//! What to offer for a place in a block.

use std::collections::BTreeSet;

use serde_json::json;
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::RpcPrioritizationFee;

use super::Client;
use crate::Instruction;

/// A node gives each recent block's lowest fee. The offer would have met this many in a hundred.
const PERCENTILE: usize = 75;

impl Client {
    /// The price of a compute unit for a transaction of these instructions. An estimate is asked
    /// for once, and is zero where the node gives none.
    pub(super) async fn priority_fee(&self, instructions: &[Instruction]) -> u64 {
        let given = self.config.priority_fee_micro_lamports;
        let cap = self.config.priority_fee_cap_micro_lamports;
        if given > 0 || cap == 0 || self.is_deferred() {
            return given;
        }
        let accounts = instructions.iter().flat_map(|each| &each.accounts);
        let written = accounts.filter(|account| account.is_writable);
        let written: BTreeSet<_> = written.map(|account| account.pubkey.to_string()).collect();
        let request = RpcRequest::GetRecentPrioritizationFees;
        let recent = self.endpoint.ask(request, json!([written])).await;
        let mut recent: Vec<RpcPrioritizationFee> = recent.unwrap_or_default();
        recent.sort_by_key(|block| block.prioritization_fee);
        let usual = recent.get(recent.len() * PERCENTILE / 100);
        usual.map_or(0, |block| block.prioritization_fee.min(cap))
    }
}
