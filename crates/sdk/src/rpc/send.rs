//! Sending an action.

use solana_transaction_status_client_types::TransactionStatus;

use super::transaction::Draft;
use super::{Client, Prepared, Signature, Signer};
use crate::events::{self, Event};
use crate::{Error, LiquidityQuote, Result, Snapshot, SwapQuote};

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
        if let Some(setup) = &prepared.setup {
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
