//! A stand-in for a Squads v4 vault with one member and no vote. It is only for tests.
//!
//! Its data is a legacy or version 0 message. Its accounts are the member, who signs, then the
//! message's lookup tables, and then the message's accounts in order. With no data, an account after
//! the member holds the message, as in Squads. The vault is this program's address for the seeds
//! `["vault", member]`.
//!
//! As Squads does, it calls each instruction in turn with the vault signing, ignores the blockhash,
//! and refuses accounts that differ from the message's in number, address or privilege. It has no
//! ephemeral signers, as an imported message has none.

#![cfg(any(target_os = "solana", clippy))]
#![allow(unsafe_code, missing_docs, unexpected_cfgs)]

use anchor_lang::prelude::{pubkey, AccountInfo, AccountMeta, ProgramError, Pubkey};
use anchor_lang::solana_program::entrypoint::{entrypoint, ProgramResult};
use anchor_lang::solana_program::instruction::Instruction;
use anchor_lang::solana_program::program::invoke_signed;

const TABLE_PROGRAM: Pubkey = pubkey!("AddressLookupTab1e1111111111111111111111111");
const TABLE_HEADER: usize = 56;
const VERSION_0: u8 = 0x80;
const MALFORMED: ProgramError = ProgramError::InvalidInstructionData;
const WRONG_ACCOUNT: ProgramError = ProgramError::InvalidArgument;

entrypoint!(process);

/// What is left of a message.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], ProgramError> {
        self.0.split_off(..count).ok_or(MALFORMED)
    }

    fn byte(&mut self) -> Result<usize, ProgramError> {
        Ok(self.take(1)?[0].into())
    }

    /// Seven bits a byte. Nothing in a transaction needs a third.
    fn length(&mut self) -> Result<usize, ProgramError> {
        Ok(match self.byte()? {
            low @ ..0x80 => low,
            low => (low & 0x7f) | (self.byte()? << 7),
        })
    }

    fn list(&mut self, width: usize) -> Result<&'a [u8], ProgramError> {
        let count = self.length()?;
        self.take(count * width)
    }
}

fn meta(address: &[u8], is_signer: bool, is_writable: bool) -> Result<AccountMeta, ProgramError> {
    Ok(AccountMeta {
        pubkey: address.try_into().or(Err(MALFORMED))?,
        is_signer,
        is_writable,
    })
}

/// Adds the accounts that the message takes from `tables`, the writable ones first.
fn look_up(rest: &mut Rest, tables: &[AccountInfo], metas: &mut Vec<AccountMeta>) -> ProgramResult {
    let mut read_only = Vec::new();
    for table in tables {
        if rest.take(32)? != table.key.as_ref() || *table.owner != TABLE_PROGRAM {
            return Err(WRONG_ACCOUNT);
        }
        let data = table.try_borrow_data()?;
        for (list, is_writable) in [(&mut *metas, true), (&mut read_only, false)] {
            for &index in rest.list(1)? {
                let at = TABLE_HEADER + 32 * usize::from(index);
                list.push(meta(
                    data.get(at..at + 32).ok_or(WRONG_ACCOUNT)?,
                    false,
                    is_writable,
                )?);
            }
        }
    }
    metas.append(&mut read_only);
    Ok(())
}

fn process(program_id: &Pubkey, accounts: &[AccountInfo], data: &[u8]) -> ProgramResult {
    let (member, accounts) = accounts.split_first().ok_or(WRONG_ACCOUNT)?;
    if !member.is_signer {
        return Err(ProgramError::MissingRequiredSignature);
    }
    if !data.is_empty() {
        return execute(program_id, member.key, accounts, data);
    }
    let (stored, accounts) = accounts.split_first().ok_or(WRONG_ACCOUNT)?;
    let message = stored.try_borrow_data()?.to_vec();
    execute(program_id, member.key, accounts, &message)
}

fn execute(
    program_id: &Pubkey,
    member: &Pubkey,
    accounts: &[AccountInfo],
    message: &[u8],
) -> ProgramResult {
    let (vault, bump) = Pubkey::find_program_address(&[b"vault", member.as_ref()], program_id);

    let versioned = message.strip_prefix(&[VERSION_0]);
    let mut rest = Rest(versioned.unwrap_or(message));
    let (signers, read_only_signers, read_only_others) = (rest.byte()?, rest.byte()?, rest.byte()?);
    let (named, mut metas) = (rest.list(32)?, Vec::new());
    for (index, address) in named.chunks(32).enumerate() {
        let is_writable = match index < signers {
            true => index + read_only_signers < signers,
            false => index + read_only_others < named.len() / 32,
        };
        metas.push(meta(address, index < signers, is_writable)?);
    }
    let _blockhash = rest.take(32)?;
    let mut calls = Vec::new();
    for _ in 0..rest.length()? {
        calls.push((rest.byte()?, rest.list(1)?, rest.list(1)?));
    }
    let tables = versioned.map_or(Ok(0), |_| rest.length())?;
    let (tables, accounts) = accounts.split_at_checked(tables).ok_or(WRONG_ACCOUNT)?;
    look_up(&mut rest, tables, &mut metas)?;

    let serves = |(meta, account): (&AccountMeta, &AccountInfo)| {
        meta.pubkey == *account.key
            && (!meta.is_signer || account.is_signer || meta.pubkey == vault)
            && (!meta.is_writable || account.is_writable)
    };
    if metas.len() != accounts.len() || !metas.iter().zip(accounts).all(serves) {
        return Err(WRONG_ACCOUNT);
    }
    let at = |index: usize| metas.get(index).cloned().ok_or(MALFORMED);
    for (program, indexes, data) in calls {
        let named = indexes.iter().map(|&index| at(index.into()));
        let instruction = Instruction {
            program_id: at(program)?.pubkey,
            accounts: named.collect::<Result<_, _>>()?,
            data: data.into(),
        };
        invoke_signed(
            &instruction,
            accounts,
            &[&[b"vault", member.as_ref(), &[bump]]],
        )?;
    }
    Ok(())
}
