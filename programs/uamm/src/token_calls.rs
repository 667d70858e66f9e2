//! Calls to the token programs, sent as one where the program can take them so.

use anchor_lang::prelude::*;
use anchor_lang::solana_program::bpf_loader_upgradeable;
use anchor_lang::solana_program::instruction::Instruction;
use anchor_lang::solana_program::program::invoke_signed_unchecked;

use crate::bytes::same_key;
use crate::state::PoolSigner;

/// The first byte of each token instruction that the pool uses. The amount follows it.
pub mod tag {
    pub const TRANSFER: u8 = 3;
    pub const MINT_TO: u8 = 7;
    pub const BURN: u8 = 8;
    /// The decimals follow the amount.
    pub const TRANSFER_CHECKED: u8 = 12;
    /// The owner follows, and no amount.
    pub const INITIALIZE_ACCOUNT_3: u8 = 18;
    /// The decimals, the mint's authority and an optional freeze authority follow, and no amount.
    pub const INITIALIZE_MINT_2: u8 = 20;
    /// Nothing follows. It returns the size of an account of the mint.
    pub const GET_ACCOUNT_DATA_SIZE: u8 = 21;
    /// Each call follows as its number of accounts, the length of its data, and the data.
    pub const BATCH: u8 = 255;
}

/// What precedes a call in a batch where it has 3 accounts, and a tag and an amount as its data.
pub const BATCHED_CALL: [u8; 2] = [3, 9];

/// Whether a program is p-token, which has `batch`. It replaced SPL Token at the same address, and
/// moved it from the old loader to the upgradeable one in the same step (SIMD-0266).
#[inline(never)]
pub fn has_batch(program: &Pubkey, loader: &Pubkey) -> bool {
    same_key(program, &anchor_spl::token::ID) && same_key(loader, &bpf_loader_upgradeable::ID)
}

/// One call. Its last account is the authority, which is the user or the pool.
pub struct Call<'a, 'info> {
    pub program: &'a AccountInfo<'info>,
    pub tag: u8,
    pub amount: u64,
    pub written: [&'a AccountInfo<'info>; 2],
    /// The mint and its decimals, for a checked transfer.
    pub mint: Option<(&'a AccountInfo<'info>, u8)>,
    pub authority: &'a AccountInfo<'info>,
}

/// Makes token calls with the pool's signature. A call costs about 1,000 compute units before the
/// token program does anything, so those to p-token wait for [`TokenCalls::finish`].
pub struct TokenCalls<'info> {
    signer: PoolSigner,
    batching: bool,
    batch: Message<'info>,
    single: Message<'info>,
}

impl<'info> TokenCalls<'info> {
    /// `batched` is how many calls to make room for in a batch, or zero to send each by itself.
    pub fn new(signer: PoolSigner, batched: usize) -> Self {
        let mut batch = Message::with_room(batched);
        batch.instruction.data.push(tag::BATCH);
        Self {
            signer,
            batching: batched > 0,
            batch,
            single: Message::with_room(1),
        }
    }

    #[inline(never)]
    pub fn make(&mut self, call: &Call<'_, 'info>) -> Result<()> {
        if !call.written.iter().all(|account| account.is_writable) {
            return Err(ErrorCode::ConstraintMut.into());
        }
        if self.batching && call.mint.is_none() && has_batch(call.program.key, call.program.owner) {
            self.batch.instruction.data.extend_from_slice(&BATCHED_CALL);
            self.batch.push(call);
            return Ok(());
        }
        self.single.push(call);
        self.single.send(&self.signer)
    }

    pub fn finish(mut self) -> Result<()> {
        if self.batch.accounts.is_empty() {
            return Ok(());
        }
        self.batch.send(&self.signer)
    }
}

/// An instruction and its accounts. It is reused, since the heap never takes memory back.
struct Message<'info> {
    instruction: Instruction,
    accounts: Vec<AccountInfo<'info>>,
}

impl<'info> Message<'info> {
    fn with_room(calls: usize) -> Self {
        let instruction = Instruction {
            program_id: Pubkey::default(),
            accounts: Vec::with_capacity(4 * calls),
            data: Vec::with_capacity(1 + 11 * calls),
        };
        Self {
            instruction,
            accounts: Vec::with_capacity(4 * calls),
        }
    }

    #[inline(never)]
    fn push(&mut self, call: &Call<'_, 'info>) {
        self.instruction.program_id = *call.program.key;
        self.instruction.data.push(call.tag);
        self.instruction
            .data
            .extend_from_slice(&call.amount.to_le_bytes());
        self.push_account(call.written[0], true, false);
        if let Some((mint, decimals)) = call.mint {
            self.instruction.data.push(decimals);
            self.push_account(mint, false, false);
        }
        self.push_account(call.written[1], true, false);
        self.push_account(call.authority, false, true);
    }

    #[inline(never)]
    fn push_account(&mut self, account: &AccountInfo<'info>, is_writable: bool, is_signer: bool) {
        self.instruction.accounts.push(AccountMeta {
            pubkey: *account.key,
            is_signer,
            is_writable,
        });
        self.accounts.push(account.clone());
    }

    /// The checked call only looks for borrows of the written accounts, at a cost that grows with
    /// the square of their number. This program borrows a token account only while it reads it.
    fn send(&mut self, signer: &PoolSigner) -> Result<()> {
        invoke_signed_unchecked(&self.instruction, &self.accounts, &[&signer.seeds()])?;
        self.instruction.accounts.clear();
        self.instruction.data.clear();
        self.accounts.clear();
        Ok(())
    }
}
