//! A message's instructions, with their accounts looked up.

use std::collections::HashMap;
use std::fmt;

use solana_message::VersionedMessage;
use uamm_sdk::Pubkey;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Account {
    At(Pubkey),
    /// An entry of a lookup table that could not be read, or does not exist yet.
    Hidden(Pubkey, u8),
}

impl Account {
    pub fn address(self) -> Option<Pubkey> {
        match self {
            Self::At(address) => Some(address),
            Self::Hidden(..) => None,
        }
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(address) => write!(f, "{address}"),
            Self::Hidden(table, index) => write!(f, "(entry {index} of table {table})"),
        }
    }
}

pub struct Call {
    pub program: Pubkey,
    pub accounts: Vec<Account>,
    pub data: Vec<u8>,
}

impl Call {
    /// The message must have been sanitized.
    pub fn all(message: &VersionedMessage, tables: &HashMap<Pubkey, Vec<Pubkey>>) -> Vec<Self> {
        let (named, lookups) = (
            message.static_account_keys(),
            message.address_table_lookups().unwrap_or_default(),
        );
        let written = lookups
            .iter()
            .map(|it| (it.account_key, &it.writable_indexes));
        let read = lookups
            .iter()
            .map(|it| (it.account_key, &it.readonly_indexes));
        let mut accounts = Vec::from_iter(named.iter().copied().map(Account::At));
        for (table, indexes) in written.chain(read) {
            accounts.extend(indexes.iter().map(|&index| {
                let entry = tables.get(&table).and_then(|it| it.get(usize::from(index)));
                entry.map_or(Account::Hidden(table, index), |it| Account::At(*it))
            }));
        }
        let calls = message.instructions().iter().map(|each| Self {
            program: named[usize::from(each.program_id_index)],
            accounts: Vec::from_iter(each.accounts.iter().map(|&at| accounts[usize::from(at)])),
            data: each.data.clone(),
        });
        calls.collect()
    }

    pub fn first<const N: usize>(&self) -> Option<[Account; N]> {
        self.accounts.first_chunk().copied()
    }

    pub fn addresses(&self) -> impl Iterator<Item = Pubkey> + '_ {
        self.accounts.iter().filter_map(|account| account.address())
    }
}
