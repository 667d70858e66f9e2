//! The instructions of other programs that this command puts beside a pool's.

use anchor_spl::associated_token::ID as ASSOCIATED;
use anchor_spl::token::spl_token::instruction::TokenInstruction;
use anchor_spl::token::ID as TOKEN;
use solana_compute_budget_interface::ID as COMPUTE_BUDGET;
use solana_system_interface::instruction::SystemInstruction;
use solana_system_interface::program::ID as SYSTEM;
use uamm_sdk::address::WRAPPED_SOL;
use uamm_sdk::{amount, Pubkey};

use super::call::{Account, Call};
use super::facts::TOKEN_PROGRAMS;
use super::reader::Reader;
use super::step::Step;

const MEMO: Pubkey = anchor_lang::pubkey!("MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr");
const MAX_COMPUTE_UNITS: u32 = 1_400_000;
/// A priority fee above 0.01 SOL is a danger.
const MOST_PRIORITY_LAMPORTS: u64 = 10_000_000;
const TOKEN_ACCOUNT_BYTES: u64 = 165;
const MOST_NOTE_CHARACTERS: usize = 200;

pub fn read(reader: &mut Reader) -> Option<Step> {
    let call = reader.call();
    match call.program {
        SYSTEM => system(reader),
        TOKEN => token(reader),
        COMPUTE_BUDGET => budget(reader),
        ASSOCIATED if call.data == [1] => {
            let [payer, account, owner, mint, _, program] = call.first()?;
            program.address().filter(|it| TOKEN_PROGRAMS.contains(it))?;
            // That program fails unless the account is, or becomes, the owner's associated one.
            reader.made.insert(account, owner);
            if payer != owner {
                reader.danger(format!(
                    "has {payer} pay the rent of an account for {owner}"
                ));
            }
            let summary = format!("Makes {owner} its account for mint {mint}, unless it has one");
            Some(Step::new("create_idempotent", summary))
        }
        MEMO => {
            let text = String::from_utf8_lossy(&call.data);
            let text = String::from_iter(text.chars().take(MOST_NOTE_CHARACTERS));
            let summary = format!("Holds a note, which does nothing and proves nothing: {text:?}");
            Some(Step::new("memo", summary))
        }
        _ => None,
    }
}

fn sol(lamports: u64) -> String {
    format!("{} SOL", amount::format(lamports, 9))
}

fn system_instruction(call: &Call) -> Option<SystemInstruction> {
    let parsed = bincode::deserialize(&call.data).ok();
    let is_whole = |it: &SystemInstruction| bincode::serialize(it).is_ok_and(|it| it == call.data);
    parsed.filter(|it| call.program == SYSTEM && is_whole(it))
}

fn token_instruction(call: &Call) -> Option<TokenInstruction<'_>> {
    let parsed = TokenInstruction::unpack(&call.data).ok();
    parsed.filter(|it| call.program == TOKEN && it.pack() == call.data)
}

/// The account and its owner, where the instruction at `at` makes an account from the owner's
/// seed, and the very next makes it the owner's wrapped SOL account. Any gap could be used.
fn wrapper_at(calls: &[Call], at: usize) -> Option<(Account, Account)> {
    use SystemInstruction::{AllocateWithSeed, CreateAccountWithSeed};
    let [make, open] = calls.get(at..)?.first_chunk()?;
    let (account, base, space, owner) = match system_instruction(make)? {
        AllocateWithSeed {
            base, space, owner, ..
        } => (make.first::<1>()?[0], base, space, owner),
        CreateAccountWithSeed {
            base, space, owner, ..
        } => (make.first::<2>()?[1], base, space, owner),
        _ => return None,
    };
    let is_opened = token_instruction(open)?
        == TokenInstruction::InitializeAccount3 { owner: base }
        && open.first()? == [account, Account::At(WRAPPED_SOL)];
    (is_opened && owner == TOKEN && space == TOKEN_ACCOUNT_BYTES)
        .then_some((account, Account::At(base)))
}

fn system(reader: &mut Reader) -> Option<Step> {
    let (call, calls, at) = (reader.call(), reader.calls, reader.at);
    let (name, lamports, made_at) = match system_instruction(call)? {
        SystemInstruction::AdvanceNonceAccount => {
            let [account, _, authority] = call.first()?;
            if at > 0 {
                reader.danger(format!(
                    "revokes whatever was signed with nonce account {account}"
                ));
            }
            let summary = format!("{authority} advances nonce account {account}");
            return Some(Step::new("advance_nonce_account", summary));
        }
        SystemInstruction::AllocateWithSeed { .. } => {
            let (account, _) = wrapper_at(calls, at)?;
            let summary = format!("Makes room for a token account at {account}");
            return Some(Step::new("allocate_with_seed", summary));
        }
        SystemInstruction::Transfer { lamports } => {
            let next = calls.get(at + 1).and_then(system_instruction);
            let allocates = matches!(next, Some(SystemInstruction::AllocateWithSeed { .. }));
            ("transfer", lamports, allocates.then_some(at + 1))
        }
        SystemInstruction::CreateAccountWithSeed { lamports, .. } => {
            ("create_account_with_seed", lamports, Some(at))
        }
        _ => return None,
    };
    let ([from, to], sol) = (call.first()?, sol(lamports));
    if made_at.and_then(|at| wrapper_at(calls, at)) == Some((to, from)) {
        let summary = format!("{from} puts {sol} in a wrapped SOL account of its own");
        return Some(Step::new(name, summary));
    }
    reader.danger(format!("sends {sol} from {from} to {to}, outside any pool"));
    Some(Step::new(name, format!("{from} SENDS {sol} to {to}")))
}

fn token(reader: &mut Reader) -> Option<Step> {
    let call = reader.call();
    match token_instruction(call)? {
        TokenInstruction::InitializeAccount3 { .. } => {
            let (account, owner) = wrapper_at(reader.calls, reader.at.checked_sub(1)?)?;
            reader.made.insert(account, owner);
            let closes = |later: &Call| {
                token_instruction(later) == Some(TokenInstruction::CloseAccount)
                    && later.first() == Some([account])
            };
            if !reader.calls[reader.at..].iter().any(closes) {
                reader.danger(format!("opens {account} for SOL, and never closes it"));
            }
            let summary = format!("Opens {account} as a wrapped SOL account of {owner}");
            Some(Step::new("initialize_account3", summary))
        }
        TokenInstruction::CloseAccount => {
            // More accounts make the owner a multisig of the token program, which is no wallet.
            let [account, to, owner] = call.accounts[..].try_into().ok()?;
            reader.made.remove(&account);
            if to != owner {
                reader.danger(format!(
                    "sends the SOL in {owner}'s account {account} to {to}"
                ));
            }
            let summary = format!("Closes {account}, and pays all the SOL in it to {to}");
            Some(Step::new("close_account", summary))
        }
        _ => None,
    }
}

fn unit_limit(call: &Call) -> Option<u32> {
    let units = call.data.strip_prefix(&[2])?.try_into().ok()?;
    (call.program == COMPUTE_BUDGET).then(|| u32::from_le_bytes(units))
}

fn budget(reader: &mut Reader) -> Option<Step> {
    if let Some(units) = unit_limit(reader.call()) {
        let summary = format!("Allows {units} compute units");
        return Some(Step::new("set_compute_unit_limit", summary));
    }
    let price = u64::from_le_bytes(reader.call().data.strip_prefix(&[3])?.try_into().ok()?);
    let units = reader.calls.iter().filter_map(unit_limit).max();
    let units = units.unwrap_or(MAX_COMPUTE_UNITS).min(MAX_COMPUTE_UNITS);
    let lamports = (u128::from(price) * u128::from(units)).div_ceil(1_000_000);
    let lamports = u64::try_from(lamports).unwrap_or(u64::MAX);
    let fee = format!("a priority fee of up to {}", sol(lamports));
    if lamports > MOST_PRIORITY_LAMPORTS {
        reader.danger(format!("pays {fee}"));
    }
    Some(Step::new("set_compute_unit_price", format!("Pays {fee}")))
}
