//! Repeating a signed transaction until it is known what became of it.

use std::sync::atomic::Ordering;
use std::time::Duration;

use serde_json::json;
use solana_rpc_client_api::custom_error::JSON_RPC_SERVER_ERROR_TRANSACTION_HISTORY_NOT_AVAILABLE as NO_HISTORY;
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::Response;
use solana_transaction_status_client_types::TransactionStatus;
use tokio::time::{sleep, timeout, Instant};

use super::endpoint::Fault;
use super::lifetime::Lifetime;
use super::transport::Backoff;
use super::{Client, Failure, Signature};
use crate::{Error, Result};

const POLL_PAUSE: Duration = Duration::from_millis(400);
const RESEND_PAUSE: Duration = Duration::from_secs(2);
/// A node remembers each status for 300 final blocks. So within this many of the first block that
/// could hold a transaction, a node that has no status never had one.
const STATUSES_KEPT: u64 = 250;

enum Progress {
    Unseen,
    /// In a block that could still be dropped.
    Seen,
    Settled(TransactionStatus),
    Expired,
}

type Statuses = Response<(Option<TransactionStatus>,)>;

impl Client {
    /// The status of a transaction that succeeded, or its other outcome as an error.
    pub(super) async fn settle(
        &self,
        signature: &Signature,
        lifetime: Lifetime,
        encoded: Option<&str>,
    ) -> Result<TransactionStatus> {
        let mut cause = String::from("the endpoint reported neither its landing nor its expiry");
        let following = self.follow(signature, lifetime, encoded, &mut cause);
        let (followed, signature) = (
            timeout(self.config.confirm_timeout, following).await,
            *signature,
        );
        let status = followed
            .map_err(|_| Error::Unknown {
                signature,
                last_valid_block_height: lifetime.last_height(),
                cause,
            })?
            .ok_or(Error::Expired { signature })?;
        self.conclude(signature, status).await
    }

    /// A settled status, or its failure as an error.
    pub(super) async fn conclude(
        &self,
        signature: Signature,
        status: TransactionStatus,
    ) -> Result<TransactionStatus> {
        self.landed_slot.fetch_max(status.slot, Ordering::Relaxed);
        let Some(error) = &status.err else {
            return Ok(status);
        };
        let logs = self.recent_logs(&signature).await.unwrap_or_default();
        Err(Error::Failed {
            signature,
            failure: Box::new(Failure::new(&self.config.program_id, error, logs)),
        })
    }

    /// Repeats the same bytes until they settle, or expire (`None`).
    async fn follow(
        &self,
        signature: &Signature,
        lifetime: Lifetime,
        encoded: Option<&str>,
        last_fault: &mut String,
    ) -> Option<TransactionStatus> {
        let (mut backoff, mut next_send) = (Backoff::new(), Instant::now());
        loop {
            if let Some(encoded) = encoded.filter(|_| Instant::now() >= next_send) {
                // No reply to this proves anything: an error can follow an earlier try that got
                // through. It was just simulated, so the node need not do so again.
                let params = json!([encoded, { "encoding": "base64", "skipPreflight": true }]);
                let sending = self
                    .endpoint
                    .ask::<String>(RpcRequest::SendTransaction, params);
                if let Err(fault) = sending.await {
                    *last_fault = fault.message;
                }
                next_send = Instant::now() + RESEND_PAUSE;
            }
            match self.progress(signature, lifetime).await {
                Ok(Progress::Settled(status)) => return Some(status),
                Ok(Progress::Expired) => return None,
                Ok(progress) => {
                    if matches!(progress, Progress::Seen) {
                        next_send = Instant::now() + RESEND_PAUSE;
                    }
                    backoff = Backoff::new();
                    sleep(POLL_PAUSE).await;
                }
                Err(fault) => {
                    last_fault.clone_from(&fault.message);
                    backoff.pause_after(&fault).await;
                }
            }
        }
    }

    /// A transaction has expired only if a node that has passed its end, for good, has no status
    /// for it. So the status is asked for last, and its slot is checked.
    async fn progress(
        &self,
        signature: &Signature,
        lifetime: Lifetime,
    ) -> std::result::Result<Progress, Fault> {
        let seen = |status: TransactionStatus| match status.satisfies_commitment(self.settled()) {
            true => Progress::Settled(status),
            false => Progress::Seen,
        };
        if let Some(status) = self.status(signature, false).await?.value.0 {
            return Ok(seen(status));
        }
        let Some(end) = self.end_of(lifetime).await? else {
            return Ok(Progress::Unseen);
        };
        let reply = match self.status(signature, true).await {
            Err(fault) if fault.code == Some(NO_HISTORY) => {
                let reply = self.status(signature, false).await?;
                let later = reply.context.slot.saturating_sub(end.slot);
                if end.blocks_open.saturating_add(later) > STATUSES_KEPT {
                    return Err(fault);
                }
                reply
            }
            reply => reply?,
        };
        Ok(match reply.value.0 {
            Some(status) => seen(status),
            None if reply.context.slot >= end.slot => Progress::Expired,
            None => Progress::Unseen,
        })
    }

    async fn status(
        &self,
        signature: &Signature,
        search_history: bool,
    ) -> std::result::Result<Statuses, Fault> {
        let params =
            json!([[signature.to_string()], { "searchTransactionHistory": search_history }]);
        self.endpoint
            .ask(RpcRequest::GetSignatureStatuses, params)
            .await
    }

    pub(super) async fn has_seen(&self, signature: &Signature) -> Result<bool> {
        let reply: Statuses = self
            .call(
                RpcRequest::GetSignatureStatuses,
                json!([[signature.to_string()]]),
            )
            .await?;
        Ok(reply.value.0.is_some())
    }

    /// The status of a transaction that anyone may have sent, at any time.
    pub(super) async fn past_status(
        &self,
        signature: &Signature,
        search_history: bool,
    ) -> std::result::Result<Option<TransactionStatus>, Fault> {
        let ask = |search: bool| {
            let params = json!([[signature.to_string()], { "searchTransactionHistory": search }]);
            self.persist::<Statuses>(RpcRequest::GetSignatureStatuses, params)
        };
        match ask(false).await?.value.0 {
            None if search_history => Ok(ask(true).await?.value.0),
            recent => Ok(recent),
        }
    }
}
