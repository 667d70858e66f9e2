//! The accounts that anyone can add to a pool: its history, and its shares' name.

use serde_json::json;
use solana_rpc_client_api::request::RpcRequest;

use super::{Client, Prepared};
use crate::address::{self, METADATA_PROGRAM};
use crate::{decode_history, instruction, History, KeyedPool, Pubkey, Result};

impl Client {
    /// The pool's history, if anyone has recorded one. [`Performance`](crate::Performance) sums it up.
    pub async fn history(&self, pool: &KeyedPool) -> Result<Option<History>> {
        let address = address::history(&pool.program_id, &pool.address);
        let accounts = self.accounts(&[address]).await?;
        // Lamports that were sent to the address do not make it a history.
        let account = accounts.get(&address);
        let account = account.filter(|account| account.owner == pool.program_id);
        account
            .map(|account| decode_history(address, &account.data))
            .transpose()
    }

    /// Readies the naming of an open pool's shares. It is `None` where they have a name, or the
    /// cluster has no Metaplex.
    pub async fn prepare_share_metadata(
        &self,
        pool: &KeyedPool,
        payer: &Pubkey,
    ) -> Result<Option<Prepared>> {
        let metadata = address::share_metadata(&pool.share_mint);
        let accounts = self.accounts(&[METADATA_PROGRAM, metadata]).await?;
        let exists = |address| {
            accounts
                .get(address)
                .is_some_and(|found| !found.data.is_empty())
        };
        let add = || Prepared::new(*payer, vec![instruction::add_share_metadata(pool, payer)]);
        Ok((exists(&METADATA_PROGRAM) && !exists(&metadata)).then(add))
    }

    /// The lamports that an account of this many bytes must hold.
    pub async fn rent(&self, bytes: usize) -> Result<u64> {
        let request = RpcRequest::GetMinimumBalanceForRentExemption;
        self.call(request, json!([bytes])).await
    }
}
