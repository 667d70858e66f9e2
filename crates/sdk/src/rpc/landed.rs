//! Transactions that have landed.

use serde::Deserialize;
use serde_json::json;
use solana_rpc_client_api::request::{
    RpcRequest, MAX_GET_CONFIRMED_SIGNATURES_FOR_ADDRESS2_LIMIT as PAGE,
};
use solana_rpc_client_api::response::RpcConfirmedTransactionStatusWithSignature as Entry;
use solana_transaction_status_client_types::UiTransactionTokenBalance;
use tokio::time::timeout;

use super::transport::Backoff;
use super::{Client, Signature};
use crate::{Pubkey, Result};

/// A node stores a transaction a moment after it reports its status.
const LOG_TRIES: usize = 4;

#[derive(Deserialize)]
struct Record {
    meta: Option<Meta>,
}

/// A node may leave out any of these.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Meta {
    pub log_messages: Option<Vec<String>>,
    pre_token_balances: Option<Vec<UiTransactionTokenBalance>>,
    post_token_balances: Option<Vec<UiTransactionTokenBalance>>,
}

impl Meta {
    /// How much of `mint` the accounts of `owner` gained.
    pub fn balance_change(&self, owner: &Pubkey, mint: &Pubkey) -> Option<i128> {
        let (owner, mint) = (owner.to_string(), mint.to_string());
        let total = |balances: &Option<Vec<UiTransactionTokenBalance>>| {
            let owned = balances.as_ref()?.iter().filter(|balance| {
                balance.mint == mint && Option::from(balance.owner.as_ref()) == Some(&owner)
            });
            owned
                .map(|balance| {
                    balance
                        .ui_token_amount
                        .amount
                        .parse::<u64>()
                        .ok()
                        .map(i128::from)
                })
                .sum::<Option<i128>>()
        };
        Some(total(&self.post_token_balances)? - total(&self.pre_token_balances)?)
    }
}

impl Client {
    /// What the node recorded of a transaction, if anything.
    pub(super) async fn meta(&self, signature: &str) -> Result<Meta> {
        let options = json!({ "encoding": "base64", "commitment": "confirmed", "maxSupportedTransactionVersion": 1 });
        let record: Option<Record> = self
            .call(RpcRequest::GetTransaction, json!([signature, options]))
            .await?;
        Ok(record.and_then(|record| record.meta).unwrap_or_default())
    }

    /// The log of a transaction that has just landed. Its outcome is known, so this never fails.
    pub(super) async fn recent_logs(&self, signature: &Signature) -> Option<Vec<String>> {
        let fetching = async {
            let mut backoff = Backoff::new();
            for _ in 0..LOG_TRIES {
                if let Some(logs) = self.meta(&signature.to_string()).await.ok()?.log_messages {
                    return Some(logs);
                }
                backoff.pause().await;
            }
            None
        };
        timeout(self.config.request_timeout, fetching).await.ok()?
    }

    /// The successful transactions that name `address`, newest first, or `None` past the limit.
    pub(super) async fn signatures(&self, address: &Pubkey) -> Result<Option<Vec<String>>> {
        let (mut entries, limit) = (Vec::<Entry>::new(), self.config.history_limit);
        // Some endpoints give shorter pages than they are asked for, so only an empty one is the last.
        loop {
            let before = entries.last().map(|entry| &entry.signature);
            let options =
                json!({ "commitment": self.settled().commitment, "limit": PAGE, "before": before });
            let page: Vec<Entry> = self
                .call(
                    RpcRequest::GetSignaturesForAddress,
                    json!([address.to_string(), options]),
                )
                .await?;
            if page.is_empty() {
                let succeeded = entries.into_iter().filter(|entry| entry.err.is_none());
                return Ok(Some(succeeded.map(|entry| entry.signature).collect()));
            }
            entries.extend(page);
            if entries.len() > limit {
                return Ok(None);
            }
        }
    }
}
