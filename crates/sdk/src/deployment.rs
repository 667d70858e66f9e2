//! A program as its loader keeps it: its code, and who can replace that.

use std::fmt;

use anchor_lang::pubkey;
use anchor_lang::solana_program::bpf_loader_upgradeable::ID as LOADER;
use sha2::{Digest, Sha256};

use crate::known::{format_feed_id, parse_feed_id};
use crate::rpc::Archive;
use crate::{AccountData, Error, Pubkey};

/// These keep a program's code in its own account, and nobody can replace it.
const OLD_LOADERS: [Pubkey; 2] = [
    pubkey!("BPFLoader1111111111111111111111111111111111"),
    pubkey!("BPFLoader2111111111111111111111111111111111"),
];
/// The tag of a program's account. The address of its data follows.
const PROGRAM: [u8; 4] = 2u32.to_le_bytes();
/// The tag of that data. A slot and an optional authority follow, and then the code.
const PROGRAM_DATA: [u8; 4] = 3u32.to_le_bytes();
const BEFORE_CODE: usize = 45;

/// The SHA-256 of a program without its trailing zeros, as `solana-verify` gives it. An account
/// pads its program with zeros, so this is the same for a file and for its deployment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProgramHash(pub [u8; 32]);

impl ProgramHash {
    /// The hash of a file's bytes, or of deployed code.
    pub fn of(code: &[u8]) -> Self {
        let last = code.iter().rposition(|&byte| byte != 0);
        Self(Sha256::digest(&code[..last.map_or(0, |at| at + 1)]).into())
    }

    /// Reads 64 hexadecimal digits.
    pub fn parse(text: &str) -> Option<Self> {
        parse_feed_id(text).ok().map(Self)
    }
}

impl fmt::Display for ProgramHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format_feed_id(&self.0))
    }
}

/// A program that can be called.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deployment {
    /// Who can replace or close it. An address that is off the curve has no key, so another
    /// program signs for it, as a multisig does for its vault.
    pub upgrade_authority: Option<Pubkey>,
    /// When it was last deployed, upgraded or extended. The old loaders keep no slot.
    pub slot: Option<u64>,
    /// The account that holds its code, where that is not its own.
    pub program_data: Option<Pubkey>,
    /// Its code with any padding, where that was asked for.
    pub code: Option<Vec<u8>>,
}

/// Why an address has no [`Deployment`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotDeployed {
    /// There is no account.
    #[error("there is no account at that address")]
    Missing,
    /// Its authority closed it.
    #[error("the program was closed, and its address can never hold another")]
    Closed,
    /// The account is no program, or one of a loader that this crate does not know.
    #[error("the account belongs to {owner}, and is not a program of a known loader")]
    Other {
        /// The account's owner.
        owner: Pubkey,
    },
}

impl Archive<'_> {
    /// A program's deployment, in two small reads that leave out its code.
    pub async fn deployment(
        &self,
        program: &Pubkey,
    ) -> Result<Result<Deployment, NotDeployed>, Error> {
        self.read_deployment(program, false).await
    }

    /// The same with its code, which comes in one reply with its authority and its slot.
    pub async fn deployment_with_code(
        &self,
        program: &Pubkey,
    ) -> Result<Result<Deployment, NotDeployed>, Error> {
        self.read_deployment(program, true).await
    }

    async fn read_deployment(
        &self,
        program: &Pubkey,
        with_code: bool,
    ) -> Result<Result<Deployment, NotDeployed>, Error> {
        let read = async |address: &Pubkey| match with_code {
            true => self.account(address).await,
            false => self.account_start(address, BEFORE_CODE).await,
        };
        let Some(AccountData { owner, data }) = read(program).await? else {
            return Ok(Err(NotDeployed::Missing));
        };
        if OLD_LOADERS.contains(&owner) && data.starts_with(b"\x7fELF") {
            return Ok(Ok(Deployment {
                upgrade_authority: None,
                slot: None,
                program_data: None,
                code: with_code.then_some(data),
            }));
        }
        let address = data.strip_prefix(&PROGRAM).and_then(<[u8]>::first_chunk);
        let Some(address) = address
            .filter(|_| owner == LOADER)
            .copied()
            .map(Pubkey::new_from_array)
        else {
            return Ok(Err(NotDeployed::Other { owner }));
        };
        // Anyone can send lamports to a closed program's data, which makes an account of it again.
        let account = read(&address).await?.filter(|it| it.owner == LOADER);
        let found = account.and_then(|it| upgradeable(address, &it.data, with_code));
        Ok(found.ok_or(NotDeployed::Closed))
    }
}

fn upgradeable(address: Pubkey, data: &[u8], with_code: bool) -> Option<Deployment> {
    let (slot, rest) = data.strip_prefix(&PROGRAM_DATA)?.split_first_chunk()?;
    let (&has_authority, rest) = rest.split_first()?;
    // An authority that was given up leaves its bytes behind.
    let (authority, code) = rest.split_first_chunk()?;
    Some(Deployment {
        upgrade_authority: (has_authority != 0).then(|| Pubkey::new_from_array(*authority)),
        slot: Some(u64::from_le_bytes(*slot)),
        program_data: Some(address),
        code: with_code.then(|| code.to_vec()),
    })
}
