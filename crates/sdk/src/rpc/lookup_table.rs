//! The address lookup tables that let a transaction name every account of a large pool.

use serde_json::json;
use solana_address_lookup_table_interface::instruction::{
    create_lookup_table, extend_lookup_table, freeze_lookup_table,
};
use solana_address_lookup_table_interface::program;
use solana_address_lookup_table_interface::state::AddressLookupTable;
use solana_message::AddressLookupTableAccount;
use solana_rpc_client_api::request::RpcRequest;
use tokio::time::Instant;

use super::accounts::{Accounts, CLOCK};
use super::transport::{malformed, Backoff};
use super::{Client, Prepared, Signer};
use crate::{instruction, Error, Instruction, KeyedPool, Pubkey, Result};

const SLOT_HASHES: Pubkey = anchor_lang::pubkey!("SysvarS1otHashes111111111111111111111111111");
/// What fits in a transaction beside making and recording the table.
const ADDRESSES_AT_ONCE: usize = 20;

/// A table that exists and has not been deactivated.
fn live<'a>(accounts: &'a Accounts, address: &Pubkey) -> Option<AddressLookupTable<'a>> {
    let account = accounts
        .get(address)
        .filter(|account| account.owner == program::ID)?;
    let table = AddressLookupTable::deserialize(&account.data).ok()?;
    (table.meta.deactivation_slot == u64::MAX).then_some(table)
}

/// Adds `addresses`, and freezes the table so that nobody can ever close it.
fn finish(table: Pubkey, authority: Pubkey, addresses: &[Pubkey]) -> Vec<Instruction> {
    let extend = (!addresses.is_empty())
        .then(|| extend_lookup_table(table, authority, Some(authority), addresses.into()));
    extend
        .into_iter()
        .chain([freeze_lookup_table(table, authority)])
        .collect()
}

impl Client {
    /// Makes a frozen lookup table for a pool, whose rent cannot be had back, and returns its address.
    ///
    /// If the signer is the pool's manager, the pool records it for everyone. Anyone else can name
    /// it in [`Config::lookup_tables`](super::Config::lookup_tables).
    pub async fn create_lookup_table<S: Signer + ?Sized>(
        &self,
        pool: &KeyedPool,
        signer: &S,
    ) -> Result<Pubkey> {
        self.create_lookup_table_with_signers(pool, &signer.pubkey(), &[signer])
            .await
    }

    /// As [`create_lookup_table`](Self::create_lookup_table), where a fee payer or a nonce's
    /// authority signs beside `wallet`.
    pub async fn create_lookup_table_with_signers<S: Signer + ?Sized>(
        &self,
        pool: &KeyedPool,
        wallet: &Pubkey,
        signers: &[&S],
    ) -> Result<Pubkey> {
        let (payer, addresses) = (*wallet, pool.lookup_addresses());
        let (table, start) = self.start_table(pool, &payer).await?;
        self.send_with_signers(&Prepared::new(payer, start), signers, |_| ())
            .await?;
        let mut rest = finish(
            table,
            payer,
            addresses.get(ADDRESSES_AT_ONCE..).unwrap_or_default(),
        );
        // Recorded last, so that the pool's present table serves until this one is whole.
        rest.extend(
            (payer == pool.manager).then(|| instruction::set_lookup_table(pool, &payer, &table)),
        );
        self.send_with_signers(&Prepared::new(payer, rest), signers, |_| ())
            .await?;
        Ok(table)
    }

    /// Readies the recording of a table that anyone made, if it is frozen and whole.
    pub async fn prepare_lookup_table(
        &self,
        pool: &KeyedPool,
        manager: &Pubkey,
        table: &Pubkey,
    ) -> Result<Prepared> {
        let (accounts, wanted) = (self.accounts(&[*table]).await?, pool.lookup_addresses());
        live(&accounts, table)
            .filter(|found| found.meta.authority.is_none())
            .filter(|found| wanted.iter().all(|each| found.addresses.contains(each)))
            .ok_or(Error::UnfitLookupTable(*table))?;
        let record = instruction::set_lookup_table(pool, manager, table);
        Ok(Prepared::new(*manager, vec![record]))
    }

    /// A new table's address, and the instructions that make it with its first addresses.
    pub(super) async fn start_table(
        &self,
        pool: &KeyedPool,
        payer: &Pubkey,
    ) -> Result<(Pubkey, Vec<Instruction>)> {
        if self.is_deferred() {
            return Err(Error::TableCannotWait);
        }
        // The address derives from a slot that must be in this list: a length, then the newest slot.
        let accounts = self.accounts(&[SLOT_HASHES]).await?;
        let (_, slot): (u64, u64) = bincode::deserialize(&accounts.require(&SLOT_HASHES)?.data)
            .map_err(|_| malformed(RpcRequest::GetMultipleAccounts, "no recent slot"))?;
        let (create, table) = create_lookup_table(*payer, *payer, slot);
        let first = pool
            .lookup_addresses()
            .into_iter()
            .take(ADDRESSES_AT_ONCE)
            .collect();
        Ok((
            table,
            vec![
                create,
                extend_lookup_table(table, *payer, Some(*payer), first),
            ],
        ))
    }

    /// What is left to do to the pool's table, or `None` where `authority` must start another.
    pub(super) async fn table_remainder(
        &self,
        pool: &KeyedPool,
        authority: &Pubkey,
    ) -> Result<Option<Vec<Instruction>>> {
        let accounts = self.accounts(&[pool.lookup_table]).await?;
        let Some(table) = live(&accounts, &pool.lookup_table) else {
            return Ok(None);
        };
        let mut missing = pool.lookup_addresses();
        missing.retain(|address| !table.addresses.contains(address));
        Ok(match table.meta.authority {
            Some(owner) if owner == *authority && missing.len() <= ADDRESSES_AT_ONCE => {
                Some(finish(pool.lookup_table, owner, &missing))
            }
            _ => missing.is_empty().then(Vec::new),
        })
    }

    /// The pool's table and the configured ones, less any that are dead. A table's entries never
    /// change, so whatever a live one holds is safe to use.
    pub(super) async fn live_tables(
        &self,
        pool: &KeyedPool,
    ) -> Result<Vec<AddressLookupTableAccount>> {
        let addresses = [&self.config.lookup_tables[..], &[pool.lookup_table]].concat();
        let accounts = self.accounts(&[&addresses[..], &[CLOCK]].concat()).await?;
        let tables: Vec<_> = addresses
            .iter()
            .filter_map(|key| Some((*key, live(&accounts, key)?)))
            .collect();
        if let Some(extended) = tables
            .iter()
            .map(|(_, table)| table.meta.last_extended_slot)
            .max()
        {
            self.wait_past(extended, accounts.clock()?.slot).await?;
        }
        Ok(tables
            .into_iter()
            .map(|(key, table)| AddressLookupTableAccount {
                key,
                addresses: table.addresses.into(),
            })
            .collect())
    }

    /// An address can be looked up only from the slot after it was added.
    async fn wait_past(&self, slot: u64, mut now: u64) -> Result<()> {
        let (started, mut backoff) = (Instant::now(), Backoff::new());
        while now <= slot && started.elapsed() < self.config.retry_timeout {
            backoff.pause().await;
            now = self
                .call(RpcRequest::GetSlot, json!([self.config.commitment]))
                .await?;
        }
        Ok(())
    }
}
