//! Sending an action.

use solana_rpc_client_api::request::RpcRequest;
use solana_transaction_status_client_types::TransactionStatus;

use super::lifetime::Lifetime;
use super::transaction::{encode, Draft};
use super::transport::{malformed, Backoff};
use super::{Client, Prepared, Signature, Signer, VersionedTransaction};
use crate::events::{self, Event};
use crate::{Error, LiquidityQuote, Result, Snapshot, SwapQuote};

/// How many blockhashes to try for a transaction that is new to the node and has time to land.
const SIGNING_TRIES: usize = 6;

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
        self.send_with_signers(prepared, &[signer], watch).await
    }

    /// As [`send_watched`](Self::send_watched), where a fee payer or a nonce's authority signs too.
    pub async fn send_with_signers<S: Signer + ?Sized>(
        &self,
        prepared: &Prepared,
        signers: &[&S],
        watch: impl FnOnce(&Signature),
    ) -> Result<Receipt> {
        if let Some(setup) = &prepared.setup {
            let sent = self.send_draft(setup, signers, |_| ()).await;
            sent.map_err(|error| Error::Setup(Box::new(error)))?;
        }
        let (signature, status) = self.send_draft(&prepared.action, signers, watch).await?;
        let mut receipt = self.receipt(signature, &status).await;
        receipt.sol_left_wrapped = prepared.leaves_sol_wrapped;
        if let Some(unwrap) = &prepared.unwrap {
            receipt.sol_left_wrapped = self.send_draft(unwrap, signers, |_| ()).await.is_err();
        }
        Ok(receipt)
    }

    /// Waits again for a transaction whose outcome was [`Error::Unknown`]. It sends nothing.
    pub async fn outcome(
        &self,
        signature: &Signature,
        last_valid_block_height: u64,
    ) -> Result<Receipt> {
        let lifetime = Lifetime::Height(last_valid_block_height);
        let status = self.settle(signature, lifetime, None).await?;
        Ok(self.receipt(*signature, &status).await)
    }

    async fn send_draft<S: Signer + ?Sized>(
        &self,
        draft: &Draft,
        signers: &[&S],
        watch: impl FnOnce(&Signature),
    ) -> Result<(Signature, TransactionStatus)> {
        let (transaction, lifetime) = self.sign(draft, signers).await?;
        let (signature, encoded) = (transaction.signatures[0], encode(&transaction));
        watch(&signature);
        let status = self.settle(&signature, lifetime, Some(&encoded)).await?;
        Ok((signature, status))
    }

    /// Simulates a draft, sets its compute budget, and only then takes a blockhash and signs.
    async fn sign<S: Signer + ?Sized>(
        &self,
        draft: &Draft,
        signers: &[&S],
    ) -> Result<(VersionedTransaction, Lifetime)> {
        let addresses = signers.iter().map(|signer| signer.try_pubkey());
        let addresses = addresses.collect::<std::result::Result<Vec<_>, _>>();
        let addresses = addresses.map_err(unsigned)?;
        if !addresses.contains(&draft.payer) {
            return Err(unsigned(format_args!(
                "it was prepared for {}",
                draft.payer
            )));
        }
        let (budget, mut backoff) = (self.budget(draft).await?, Backoff::new());
        let mut fault = malformed(
            RpcRequest::GetLatestBlockhash,
            "a blockhash that never changes",
        );
        for _ in 0..SIGNING_TRIES {
            let (blockhash, lifetime) = self.new_lifetime().await?;
            let mut transaction = self.unsigned(draft, budget.limit, budget.price, blockhash)?;
            let (message, needed) = (&transaction.message, &mut transaction.signatures);
            for (address, signature) in message.static_account_keys().iter().zip(needed) {
                let at = addresses.iter().position(|given| given == address);
                let at = at.ok_or_else(|| unsigned("it needs a signer other than its payer"))?;
                let signed = signers[at].try_sign_message(&message.serialize());
                *signature = signed.map_err(unsigned)?;
            }
            // A person at a device can take longer than a blockhash lasts.
            let is_slow = signers.iter().any(|signer| signer.is_interactive());
            if is_slow && self.is_nearly_over(lifetime).await? {
                fault = unsigned("each blockhash ran out before it was signed; use a nonce");
                continue;
            }
            // Another client of this wallet may just have sent the very same bytes.
            if !self.has_seen(&transaction.signatures[0]).await? {
                return Ok((transaction, lifetime));
            }
            backoff.pause().await;
        }
        Err(fault)
    }

    pub(super) async fn receipt(
        &self,
        signature: Signature,
        status: &TransactionStatus,
    ) -> Receipt {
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

fn unsigned(cause: impl std::fmt::Display) -> Error {
    Error::Signing(cause.to_string())
}
