//! How long a transaction can land: until a block height, or until its durable nonce advances.

use serde::Deserialize;
use serde_json::json;
use solana_account_decoder_client_types::UiAccount;
use solana_nonce::state::{Data, State};
use solana_nonce::versions::Versions;
use solana_rpc_client_api::request::RpcRequest;
use solana_rpc_client_api::response::{Response, RpcBlockhash};

use super::endpoint::Fault;
use super::transport::malformed;
use super::{Client, Hash, VersionedTransaction};
use crate::{Error, Pubkey, Result};

/// How many blocks a blockhash lasts.
const BLOCKHASH_LIFE: u64 = 150;
/// With fewer blocks left than this, a transaction is signed afresh and not sent.
const BLOCKS_TO_LAND: u64 = 30;

/// A durable nonce, with which a transaction stays valid until the nonce advances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nonce {
    /// The nonce account.
    pub account: Pubkey,
    /// Its authority, who signs too.
    pub authority: Pubkey,
}

#[derive(Clone, Copy)]
pub(super) enum Lifetime {
    /// The last block that can hold it, or a later one.
    Height(u64),
    /// While `account` holds `value`, as it did in the confirmed slot `seen`.
    Nonce {
        account: Pubkey,
        value: Hash,
        seen: u64,
    },
}

/// A final slot from which a transaction cannot land.
pub(super) struct End {
    pub slot: u64,
    /// At most this many blocks before it could have held the transaction.
    pub blocks_open: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Tip {
    absolute_slot: u64,
    block_height: u64,
}

type AccountReply = Response<Option<UiAccount>>;

impl Lifetime {
    pub fn last_height(self) -> u64 {
        match self {
            Self::Height(last) => last,
            Self::Nonce { .. } => u64::MAX,
        }
    }
}

/// The runtime takes only a nonce of the current version.
fn nonce_in(reply: &AccountReply) -> Option<Data> {
    let account = reply.value.as_ref()?;
    let is_system = account.owner == anchor_lang::system_program::ID.to_string();
    let data = account.data.decode().filter(|_| is_system)?;
    match bincode::deserialize(&data).ok()? {
        Versions::Current(state) => match *state {
            State::Initialized(nonce) => Some(nonce),
            State::Uninitialized => None,
        },
        Versions::Legacy(_) => None,
    }
}

fn nonce_account(transaction: &VersionedTransaction) -> Option<Pubkey> {
    let message = &transaction.message;
    let first = message.instructions().first();
    let index = first.filter(|_| transaction.uses_durable_nonce())?;
    let index = usize::from(*index.accounts.first()?);
    message.static_account_keys().get(index).copied()
}

impl Client {
    /// What a transaction that is made now takes as its blockhash.
    pub(super) async fn new_lifetime(&self) -> Result<(Hash, Lifetime)> {
        let Some(Nonce { account, authority }) = self.config.nonce else {
            return self.latest_blockhash(0).await;
        };
        let unusable = |cause| Error::UnusableNonce { account, cause };
        let (found, seen) = self.confirmed_nonce(&account).await?;
        let advice = "it holds no nonce; `solana create-nonce-account` makes one";
        let found = found.ok_or_else(|| unusable(advice.into()))?;
        let (value, owner) = (found.blockhash(), found.authority);
        if owner != authority {
            let cause = format!("its authority is {owner}, not {authority}");
            return Err(unusable(cause));
        }
        let lifetime = Lifetime::Nonce {
            account,
            value,
            seen,
        };
        Ok((value, lifetime))
    }

    /// What is left of the life of a transaction that was made earlier, or why nothing is.
    pub(super) async fn lifetime_of(
        &self,
        transaction: &VersionedTransaction,
    ) -> Result<std::result::Result<Lifetime, String>> {
        let value = *transaction.message.recent_blockhash();
        if let Some(account) = nonce_account(transaction) {
            let (found, seen) = self.confirmed_nonce(&account).await?;
            return Ok(match found {
                Some(found) if found.blockhash() == value => Ok(Lifetime::Nonce {
                    account,
                    value,
                    seen,
                }),
                Some(_) => Err(format!("its nonce account {account} has advanced")),
                None => Err(format!("{account} holds no nonce on this cluster")),
            });
        }
        let params = json!([value.to_string(), { "commitment": "confirmed" }]);
        let valid: Response<bool> = self.call(RpcRequest::IsBlockhashValid, params).await?;
        if !valid.value {
            let cause = "its blockhash has expired, or is another cluster's";
            return Ok(Err(cause.into()));
        }
        // No node says when a given blockhash ends, but none outlasts a later one.
        Ok(Ok(self.latest_blockhash(valid.context.slot).await?.1))
    }

    pub(super) async fn is_nearly_over(&self, lifetime: Lifetime) -> Result<bool> {
        let Lifetime::Height(last) = lifetime else {
            return Ok(false);
        };
        let params = json!([{ "commitment": "confirmed" }]);
        let height: u64 = self.call(RpcRequest::GetBlockHeight, params).await?;
        Ok(last.saturating_sub(height) < BLOCKS_TO_LAND)
    }

    /// Where a lifetime has ended for good, if it has.
    pub(super) async fn end_of(
        &self,
        lifetime: Lifetime,
    ) -> std::result::Result<Option<End>, Fault> {
        match lifetime {
            Lifetime::Height(last) => {
                let params = json!([{ "commitment": "finalized" }]);
                let tip: Tip = self.endpoint.ask(RpcRequest::GetEpochInfo, params).await?;
                Ok((tip.block_height > last).then(|| End {
                    slot: tip.absolute_slot,
                    blocks_open: (tip.block_height - last).saturating_add(BLOCKHASH_LIFE),
                }))
            }
            Lifetime::Nonce {
                account,
                value,
                seen,
            } => {
                let options = json!({ "commitment": "finalized", "encoding": "base64" });
                let params = json!([account.to_string(), options]);
                let reply = self
                    .endpoint
                    .ask(RpcRequest::GetAccountInfo, params)
                    .await?;
                let stands = nonce_in(&reply).is_some_and(|found| found.blockhash() == value);
                // Before the slot in which it was seen, another value is an earlier one.
                let slot = reply.context.slot;
                Ok((!stands && slot >= seen).then(|| End {
                    slot,
                    blocks_open: slot - seen,
                }))
            }
        }
    }

    async fn latest_blockhash(&self, since: u64) -> Result<(Hash, Lifetime)> {
        let request = RpcRequest::GetLatestBlockhash;
        let params = json!([{ "commitment": "confirmed", "minContextSlot": since }]);
        let latest: Response<RpcBlockhash> = self.call(request, params).await?;
        let blockhash = latest.value.blockhash.parse();
        let blockhash = blockhash.map_err(|_| malformed(request, "an invalid blockhash"))?;
        let last = latest.value.last_valid_block_height;
        Ok((blockhash, Lifetime::Height(last)))
    }

    async fn confirmed_nonce(&self, account: &Pubkey) -> Result<(Option<Data>, u64)> {
        let mut options = self.read_options();
        options["commitment"] = "confirmed".into();
        let params = json!([account.to_string(), options]);
        let reply = self.call(RpcRequest::GetAccountInfo, params).await?;
        Ok((nonce_in(&reply), reply.context.slot))
    }
}
