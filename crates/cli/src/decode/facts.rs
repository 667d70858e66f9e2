//! What a node says of the accounts that a transaction names.

use std::collections::{BTreeSet, HashMap};

use anchor_spl::token_2022::spl_token_2022::extension::StateWithExtensions;
use anchor_spl::token_2022::spl_token_2022::state::Account as TokenAccount;
use solana_address_lookup_table_interface::program::ID as TABLE_PROGRAM;
use solana_address_lookup_table_interface::state::AddressLookupTable;
use solana_message::VersionedMessage;
use uamm_sdk::rpc::Client;
use uamm_sdk::{AccountData, KeyedPool, Pubkey, Result, Snapshot};

use super::call::Call;

pub const TOKEN_PROGRAMS: [Pubkey; 2] = [anchor_spl::token::ID, anchor_spl::token_2022::ID];

/// The default is what is known with no node.
#[derive(Default)]
pub struct Facts {
    pub is_from_node: bool,
    pub tables: HashMap<Pubkey, Vec<Pubkey>>,
    pub pools: HashMap<Pubkey, Snapshot>,
    /// The owner of each token account.
    pub owners: HashMap<Pubkey, Pubkey>,
}

impl Facts {
    pub async fn read(client: &Client, message: &VersionedMessage) -> Result<Self> {
        let mut facts = Self {
            is_from_node: true,
            ..Self::default()
        };
        let lookups = message.address_table_lookups().unwrap_or_default();
        let tables = lookups.iter().map(|lookup| lookup.account_key);
        // An entry never changes, and a table that was closed cannot be made again.
        for (address, account) in existing(client, tables.collect()).await? {
            let table = AddressLookupTable::deserialize(&account.data).ok();
            if let Some(table) = table.filter(|_| account.owner == TABLE_PROGRAM) {
                facts.tables.insert(address, table.addresses.into());
            }
        }
        let calls = Call::all(message, &facts.tables);
        let named = calls.iter().flat_map(Call::addresses).collect();
        for (address, AccountData { owner, data }) in existing(client, named).await? {
            if TOKEN_PROGRAMS.contains(&owner) {
                let held = StateWithExtensions::<TokenAccount>::unpack(&data).ok();
                facts.owners.extend(held.map(|it| (address, it.base.owner)));
            } else if owner == client.config().program_id
                && KeyedPool::decode(address, &owner, &data).is_ok()
            {
                let snapshot = client.snapshot(&address).await?;
                facts.pools.insert(address, snapshot);
            }
        }
        Ok(facts)
    }
}

async fn existing(client: &Client, wanted: BTreeSet<Pubkey>) -> Result<Vec<(Pubkey, AccountData)>> {
    let wanted = Vec::from_iter(wanted);
    let found = client.account_data(&wanted).await?;
    let pairs = wanted.into_iter().zip(found);
    Ok(Vec::from_iter(pairs.filter_map(|(at, it)| Some((at, it?)))))
}
