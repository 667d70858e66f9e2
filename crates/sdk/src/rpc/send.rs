//! Sending a transaction, and finding out what became of it.

use std::sync::atomic::Ordering;
use std::time::Duration;

use serde::Deserialize;
use serde_json::json;
use solana_rpc_client_api::custom_error::JSON_RPC_SERVER_ERROR_TRANSACTION_HISTORY_NOT_AVAILABLE as NO_HISTORY;
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::Response;
use solana_transaction_status_client_types::TransactionStatus;
use tokio::time::{sleep, timeout, Instant};

use super::transaction::Draft;
use super::transport::{Backoff, Fault};
use super::{Client, Failure, Prepared, Signature, Signer};
use crate::events::{self, Event};
use crate::{Error, LiquidityQuote, Result, Snapshot, SwapQuote};

const POLL_PAUSE: Duration = Duration::from_millis(400);
const RESEND_PAUSE: Duration = Duration::from_secs(2);
/// A node remembers each status for 300 final blocks, and a transaction can land up to 150 before
/// its blockhash expires. So for this many blocks more, a node that has no status never had one.
const STATUS_CACHE_MARGIN: u64 = 100;

/// A transaction that landed and succeeded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Receipt {
    /// Its signature.
    pub signature: Signature,
    /// Its slot.
    pub slot: u64,
    /// The program's events, with what really moved. `None` where the node did not give its whole log.
    pub events: Option<Vec<Event>>,
    /// Whether SOL that it paid out stayed in the wallet's wrapped SOL account, for lack of room
    /// in the transaction to unwrap it.
    pub sol_left_wrapped: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Tip {
    absolute_slot: u64,
    block_height: u64,
}

enum Progress {
    Unseen,
    /// In a block that could still be dropped.
    Seen,
    Settled(TransactionStatus),
    Expired,
}

type Statuses = Response<(Option<TransactionStatus>,)>;

impl Client {
    /// Prepares and sends a swap.
    pub async fn swap<S: Signer + ?Sized>(
        &self,
        snapshot: &Snapshot,
        signer: &S,
        quote: &SwapQuote,
    ) -> Result<Receipt> {
        self.send(
            &self.prepare_swap(snapshot, &signer.pubkey(), quote).await?,
            signer,
        )
        .await
    }

    /// Prepares and sends a deposit or a withdrawal.
    pub async fn liquidity<S: Signer + ?Sized>(
        &self,
        snapshot: &Snapshot,
        signer: &S,
        quote: &LiquidityQuote,
    ) -> Result<Receipt> {
        self.send(
            &self
                .prepare_liquidity(snapshot, &signer.pubkey(), quote)
                .await?,
            signer,
        )
        .await
    }

    /// Simulates an action, signs it once, and sends it until its outcome is known.
    ///
    /// # Errors
    ///
    /// [`Error::Failed`] where it landed and failed, [`Error::Expired`] where it can no longer
    /// land, and [`Error::Unknown`] where the endpoint would not say. With any other error, it was
    /// never sent.
    pub async fn send<S: Signer + ?Sized>(
        &self,
        prepared: &Prepared,
        signer: &S,
    ) -> Result<Receipt> {
        self.send_watched(prepared, signer, |_| ()).await
    }

    /// As [`send`](Self::send), and tells `watch` the action's signature before it first goes out,
    /// so that a caller who is interrupted can look it up.
    pub async fn send_watched<S: Signer + ?Sized>(
        &self,
        prepared: &Prepared,
        signer: &S,
        watch: impl FnOnce(&Signature),
    ) -> Result<Receipt> {
        for setup in &prepared.setup {
            let sent = self.send_draft(setup, signer, |_| ()).await;
            sent.map_err(|error| Error::Setup(Box::new(error)))?;
        }
        let (signature, status) = self.send_draft(&prepared.action, signer, watch).await?;
        let mut receipt = self.receipt(signature, &status).await;
        receipt.sol_left_wrapped = prepared.leaves_sol_wrapped;
        if let Some(unwrap) = &prepared.unwrap {
            receipt.sol_left_wrapped = self.send_draft(unwrap, signer, |_| ()).await.is_err();
        }
        Ok(receipt)
    }

    /// Waits again for a transaction whose outcome was [`Error::Unknown`]. It sends nothing.
    pub async fn outcome(
        &self,
        signature: &Signature,
        last_valid_block_height: u64,
    ) -> Result<Receipt> {
        let status = self
            .settle(signature, last_valid_block_height, None)
            .await?;
        Ok(self.receipt(*signature, &status).await)
    }

    async fn send_draft<S: Signer + ?Sized>(
        &self,
        draft: &Draft,
        signer: &S,
        watch: impl FnOnce(&Signature),
    ) -> Result<(Signature, TransactionStatus)> {
        let signed = self.sign(draft, signer).await?;
        watch(&signed.signature);
        let status = self
            .settle(
                &signed.signature,
                signed.last_valid_block_height,
                Some(&signed.encoded),
            )
            .await?;
        Ok((signed.signature, status))
    }

    /// The status of a transaction that succeeded, or its other outcome as an error.
    async fn settle(
        &self,
        signature: &Signature,
        last_valid_block_height: u64,
        encoded: Option<&str>,
    ) -> Result<TransactionStatus> {
        let mut cause = String::from("the endpoint reported neither its landing nor its expiry");
        let following = self.follow(signature, last_valid_block_height, encoded, &mut cause);
        let (followed, signature) = (
            timeout(self.config.confirm_timeout, following).await,
            *signature,
        );
        let status = followed
            .map_err(|_| Error::Unknown {
                signature,
                last_valid_block_height,
                cause,
            })?
            .ok_or(Error::Expired { signature })?;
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
        last_valid_block_height: u64,
        encoded: Option<&str>,
        last_fault: &mut String,
    ) -> Option<TransactionStatus> {
        let (mut backoff, mut next_send) = (Backoff::new(), Instant::now());
        loop {
            if let Some(encoded) = encoded.filter(|_| Instant::now() >= next_send) {
                // No reply to this proves anything: an error can follow an earlier try that got
                // through. It was just simulated, so the node need not do so again.
                let params = json!([encoded, { "encoding": "base64", "skipPreflight": true }]);
                let sending = self.ask::<String>(RpcRequest::SendTransaction, params);
                if let Ok(Err(fault)) = timeout(self.config.request_timeout, sending).await {
                    *last_fault = fault.message;
                }
                next_send = Instant::now() + RESEND_PAUSE;
            }
            match self.progress(signature, last_valid_block_height).await {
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
                    *last_fault = fault.message;
                    backoff.pause().await;
                }
            }
        }
    }

    /// A transaction has expired only if a node that has passed its last block, for good, has no
    /// status for it. So the status is asked for last, and its slot is checked.
    async fn progress(
        &self,
        signature: &Signature,
        last_valid_block_height: u64,
    ) -> std::result::Result<Progress, Fault> {
        let seen = |status: TransactionStatus| match status.satisfies_commitment(self.settled()) {
            true => Progress::Settled(status),
            false => Progress::Seen,
        };
        if let Some(status) = self.status(signature, false).await?.value.0 {
            return Ok(seen(status));
        }
        let tip: Tip = self
            .ask(
                RpcRequest::GetEpochInfo,
                json!([{ "commitment": "finalized" }]),
            )
            .await?;
        if tip.block_height <= last_valid_block_height {
            return Ok(Progress::Unseen);
        }
        let reply = match self.status(signature, true).await {
            Err(fault) if fault.code == Some(NO_HISTORY) => {
                let reply = self.status(signature, false).await?;
                let blocks_since = tip.block_height - last_valid_block_height;
                if blocks_since.saturating_add(reply.context.slot.saturating_sub(tip.absolute_slot))
                    > STATUS_CACHE_MARGIN
                {
                    return Err(fault);
                }
                reply
            }
            reply => reply?,
        };
        Ok(match reply.value.0 {
            Some(status) => seen(status),
            None if reply.context.slot >= tip.absolute_slot => Progress::Expired,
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
        self.ask(RpcRequest::GetSignatureStatuses, params).await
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

    async fn receipt(&self, signature: Signature, status: &TransactionStatus) -> Receipt {
        let events = self
            .recent_logs(&signature)
            .await
            .map(|logs| events::parse(&self.config.program_id, &logs));
        let events = events
            .filter(|events| !events.truncated)
            .map(|events| events.events);
        Receipt {
            signature,
            slot: status.slot,
            events,
            sol_left_wrapped: false,
        }
    }
}
