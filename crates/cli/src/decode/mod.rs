//! What a transaction would do, in plain words.
//!
//! Its author may be hostile. So only what is understood in full passes quietly, and all else is a
//! danger: another program or instruction, a recipient other than the signer, a hidden account.

mod call;
mod facts;
mod manage;
mod others;
mod reader;
mod step;
mod trade;

use std::fmt;

use call::{Account, Call};
pub use facts::Facts;
use reader::Reader;
use serde::Serialize;
use sha2::{Digest, Sha256};
use step::Step;
use uamm_sdk::rpc::{Hash, VersionedTransaction};
use uamm_sdk::Pubkey;

use crate::output::columns;
use crate::portable::{self, SignOnly};
use crate::view::row;

#[derive(Serialize)]
pub struct Decoded {
    program_id: String,
    /// The first pays the fee.
    signers: Vec<String>,
    /// `none`, `nonce` or `blockhash`.
    deadline: &'static str,
    nonce: Option<String>,
    /// The SHA-256 of the bytes that are signed, in base58.
    message_hash: String,
    is_from_node: bool,
    instructions: Vec<Step>,
    pub warnings: Vec<String>,
    pub dangers: Vec<String>,
}

impl Decoded {
    pub fn new(transaction: &VersionedTransaction, program_id: Pubkey, facts: &Facts) -> Self {
        let message = &transaction.message;
        let calls = Call::all(message, &facts.tables);
        let mut reader = Reader {
            program_id,
            facts,
            calls: &calls,
            at: 0,
            made: Default::default(),
            dangers: Vec::new(),
            warnings: Vec::new(),
        };
        if !facts.is_from_node {
            reader.warn([
                "no node was asked, so amounts are in atoms, and neither the pool nor the limits \
                 were checked against the market",
            ]);
        }
        let instructions = Vec::from_iter((0..calls.len()).map(|at| read(&mut reader, at)));
        for signer in SignOnly::new(transaction, false).bad_sig {
            let danger = format!("what stands as the signature of {signer} is not one");
            reader.dangers.push(danger);
        }
        let nonce = calls.first().filter(|_| transaction.uses_durable_nonce());
        let nonce = nonce.and_then(|call| call.accounts.first());
        Self {
            program_id: program_id.to_string(),
            signers: Vec::from_iter(portable::signers(transaction).iter().map(Pubkey::to_string)),
            deadline: match nonce {
                Some(_) => "nonce",
                None if *message.recent_blockhash() == Hash::default() => "none",
                None => "blockhash",
            },
            nonce: nonce.map(Account::to_string),
            message_hash: bs58::encode(Sha256::digest(message.serialize())).into_string(),
            is_from_node: facts.is_from_node,
            instructions,
            warnings: reader.warnings,
            dangers: reader.dangers,
        }
    }
}

fn read(reader: &mut Reader, at: usize) -> Step {
    reader.at = at;
    let call = reader.call();
    let program = call.program;
    let understood = match program == reader.program_id {
        true => manage::read(reader).or_else(|| trade::read(reader)),
        false => others::read(reader),
    };
    let mut step = understood.unwrap_or_else(|| {
        let whose = match program == reader.program_id {
            true => "",
            false => ", which is NOT the pools' program,",
        };
        reader.danger(format!(
            "calls program {program}{whose} in a way that is unknown here. It could take all that \
             the signers hold"
        ));
        let size = call.data.len();
        let summary = format!("UNKNOWN: a call of program {program}, with {size} bytes of data");
        Step::new("unknown", summary).noting(call.accounts.iter().map(|it| format!("Account {it}")))
    });
    if call.accounts.iter().any(|it| it.address().is_none()) {
        reader
            .danger("takes accounts from a lookup table that could not be read; they could be any");
    }
    step.program = program.to_string();
    step
}

impl fmt::Display for Decoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let deadline = match (&self.nonce, self.deadline) {
            (Some(nonce), _) => format!("none, until nonce account {nonce} advances"),
            (_, "none") => "none: once approved, it can run at any time, within its limits".into(),
            _ => "150 blocks after its blockhash, or none if a multisig imports it".into(),
        };
        let rows = [
            row("Program", &self.program_id),
            row("Signers", self.signers.join("\n")),
            row("Fee payer", &self.signers[0]),
            row("Deadline", deadline),
            row("Message hash", &self.message_hash),
        ];
        writeln!(f, "{}\n", columns(rows))?;
        for (number, step) in (1..).zip(&self.instructions) {
            write!(f, "{number}. {step}")?;
        }
        if self.warnings.len() + self.dangers.len() > 0 {
            writeln!(f)?;
        }
        // The dangers come last, where no long list can push them out of sight.
        let warnings = self.warnings.iter().map(|text| ("Warning", text));
        let mut all = warnings.chain(self.dangers.iter().map(|text| ("DANGER", text)));
        all.try_for_each(|(label, text)| writeln!(f, "{label}: {text}"))
    }
}
