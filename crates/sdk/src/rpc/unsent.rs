//! Transactions that are signed elsewhere: by a key that is offline, or by a multisig's vault.

use solana_message::{Message, VersionedMessage};
use solana_rpc_client_api::request::RpcRequest::GetSignatureStatuses;

use super::lifetime::Lifetime;
use super::transaction::{encode, require_fit, Draft};
use super::transport::unanswered;
use super::{Client, Hash, Prepared, Receipt, Signature, SigningMode, VersionedTransaction};
use crate::{AccountData, Error, Pubkey, Result};

/// The longest message that one transaction of 1,232 bytes can both store in a Squads v4 multisig
/// and propose. The rest is 65 for a signature, 231 for its header, six accounts and a blockhash,
/// and 49 for the two instructions.
const PROPOSAL_BYTES: usize = 887;

/// The next transaction of an action, with no signature yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unsent {
    /// The transaction. It is a legacy one unless it uses a lookup table.
    pub transaction: VersionedTransaction,
    /// Whether it only makes the wallet's token accounts. Prepare the action again once it lands.
    pub is_setup: bool,
    /// Whether SOL that it pays out stays in the wallet's wrapped SOL account.
    pub leaves_sol_wrapped: bool,
    /// The compute units that it used in a simulation.
    pub compute_units: u32,
}

impl Unsent {
    /// Whether a Squads v4 multisig can take it in one transaction, without a transaction buffer.
    pub fn fits_proposal(&self) -> bool {
        fits_proposal(&self.transaction.message)
    }
}

/// Squads stores no blockhash, gives each instruction's length two bytes, and counts the tables.
fn fits_proposal(message: &VersionedMessage) -> bool {
    let tables = message.address_table_lookups().unwrap_or_default().iter();
    let tables = tables.map(|it| 34 + it.writable_indexes.len() + it.readonly_indexes.len());
    let instructions = message.instructions().iter();
    let instructions = instructions.map(|it| 4 + it.accounts.len() + it.data.len());
    let accounts = 32 * message.static_account_keys().len();
    6 + accounts + instructions.chain(tables).sum::<usize>() <= PROPOSAL_BYTES
}

/// The form that every importer and device reads.
fn plainest(message: VersionedMessage) -> VersionedMessage {
    match message {
        VersionedMessage::V0(message) if message.address_table_lookups.is_empty() => {
            VersionedMessage::Legacy(Message {
                header: message.header,
                account_keys: message.account_keys,
                recent_blockhash: message.recent_blockhash,
                instructions: message.instructions,
            })
        }
        message => message,
    }
}

fn require_signed(transaction: &VersionedTransaction) -> Result<Signature> {
    let checked = transaction.sanitize();
    checked.map_err(|error| Error::Signing(format!("it is malformed ({error})")))?;
    require_fit(transaction)?;
    let (message, bytes) = (&transaction.message, transaction.message.serialize());
    for (signer, signature) in (message.static_account_keys().iter()).zip(&transaction.signatures) {
        if *signature == Signature::default() {
            return Err(Error::MissingSignature(*signer));
        }
        if !signature.verify(signer.as_ref(), &bytes) {
            return Err(Error::WrongSignature(*signer));
        }
    }
    Ok(transaction.signatures[0])
}

impl Client {
    /// Simulates an action and gives its next transaction, for others to sign. Set
    /// [`Config::signing`](super::Config::signing) before preparing it.
    ///
    /// Its blockhash is the one given, or else the configured nonce, or else the latest. A vault's
    /// is all zeros, since a multisig takes only the instructions.
    pub async fn build(&self, prepared: &Prepared, blockhash: Option<Hash>) -> Result<Unsent> {
        let draft = prepared.setup.as_ref().unwrap_or(&prepared.action);
        let budget = self.budget(draft).await?;
        let blockhash = match (blockhash, self.config.nonce) {
            _ if self.config.signing == SigningMode::Vault => Hash::default(),
            (None, _) => self.new_lifetime().await?.0,
            (Some(given), None) => given,
            (Some(given), Some(nonce)) => match self.new_lifetime().await?.0 {
                held if held == given => given,
                held => {
                    let (account, cause) = (nonce.account, format!("it holds {held}, not {given}"));
                    return Err(Error::UnusableNonce { account, cause });
                }
            },
        };
        let mut transaction = self.unsigned(draft, budget.limit, budget.price, blockhash)?;
        transaction.message = plainest(transaction.message);
        Ok(Unsent {
            transaction,
            is_setup: prepared.setup.is_some(),
            leaves_sol_wrapped: prepared.leaves_sol_wrapped && prepared.setup.is_none(),
            compute_units: budget.used,
        })
    }

    /// Checks a signed transaction, simulates it, and sends it until its outcome is known.
    ///
    /// `watch` is told its signature before it first goes out. For one that has landed before, this
    /// sends nothing, does not call `watch`, and gives the earlier outcome.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send), and [`Error::Outdated`] where its life seems to have ended before
    /// this call, which does not prove that it never landed. One that is refused for any other cause
    /// can still be sent by whoever holds it.
    pub async fn submit(
        &self,
        transaction: &VersionedTransaction,
        watch: impl FnOnce(&Signature),
    ) -> Result<Receipt> {
        let signature = require_signed(transaction)?;
        // The status is read second, so that a landing between the two is not taken for an expiry.
        let lifetime = self.lifetime_of(transaction).await?;
        let status = self.past_status(&signature, lifetime.is_err()).await;
        let status = match (status, lifetime) {
            (Ok(Some(status)), _) if status.satisfies_commitment(self.settled()) => {
                self.conclude(signature, status).await?
            }
            (Ok(Some(_)), lifetime) => {
                let lifetime = lifetime.unwrap_or(Lifetime::Height(u64::MAX));
                self.settle(&signature, lifetime, None).await?
            }
            (Ok(None), Ok(lifetime)) => match self.simulate_transaction(transaction).await {
                Ok(_) => {
                    watch(&signature);
                    let encoded = encode(transaction);
                    self.settle(&signature, lifetime, Some(&encoded)).await?
                }
                // It may have failed only because it has just landed, and spent what it pays with.
                Err(Error::Simulation(_)) if self.has_seen(&signature).await? => {
                    self.settle(&signature, lifetime, None).await?
                }
                Err(error) => return Err(error),
            },
            (Ok(None), Err(cause)) => return Err(Error::Outdated { signature, cause }),
            (Err(fault), Ok(_)) => return Err(unanswered(GetSignatureStatuses, fault)),
            (Err(fault), Err(cause)) => {
                return Err(Error::Unknown {
                    signature,
                    last_valid_block_height: u64::MAX,
                    cause: format!("{cause}, and the node cannot search: {}", fault.message),
                })
            }
        };
        Ok(self.receipt(signature, &status).await)
    }

    /// The owner and the data of each of these accounts that exists.
    pub async fn account_data(&self, addresses: &[Pubkey]) -> Result<Vec<Option<AccountData>>> {
        let found = self.accounts(addresses).await?;
        Ok(addresses.iter().map(|it| found.get(it).cloned()).collect())
    }

    /// Whether a draft fits a transaction, and for a vault the proposal that carries it.
    pub(super) fn has_room(&self, draft: &Draft) -> bool {
        match self.config.signing {
            SigningMode::Vault => (self.unsigned(draft, 0, 0, Hash::default()))
                .is_ok_and(|transaction| fits_proposal(&transaction.message)),
            _ => self.fits(draft),
        }
    }
}
