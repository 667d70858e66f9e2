//! Why a transaction failed.

use std::fmt;

use solana_instruction::error::InstructionError;
use solana_transaction_error::TransactionError;
use uamm_text::printable;

use crate::logs::ProgramLog;
use crate::Pubkey;

/// How the token programs and the system program begin the line that says why they refused.
const EXPLANATIONS: [&str; 3] = [
    "Program log: Error",
    "Program log: CPI Guard",
    "Transfer: insufficient",
];

/// The loader's line for a program that is closed, or was deployed, upgraded or extended in this slot.
const NOT_DEPLOYED: &str = "Program is not deployed";

/// Why a transaction failed, in a simulation or on the chain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The cause in words: the program's own refusal, where it logged one.
    pub message: String,
    /// The name of the error, such as `PriceStale`, where the log shows that the program gave it.
    pub name: Option<String>,
    /// The number of that error.
    pub code: Option<u32>,
    /// The transaction's log, where the node gave it.
    pub logs: Vec<String>,
}

impl Failure {
    pub(crate) fn new(program_id: &Pubkey, error: &TransactionError, logs: Vec<String>) -> Self {
        let log = ProgramLog::read(program_id, &logs);
        let refusal = log
            .failed
            .filter(|failed| failed == program_id)
            .and_then(|_| refusal(&log.lines));
        let code = match error {
            TransactionError::InstructionError(_, InstructionError::Custom(code)) => Some(*code),
            _ => None,
        };
        match refusal {
            Some((name, message)) => Self {
                message,
                name: Some(name),
                code,
                logs,
            },
            None => Self {
                message: describe(error, log.failed, &logs),
                name: None,
                code: None,
                logs,
            },
        }
    }

    /// Whether it may pass a slot later, because a program has only just been deployed.
    pub(crate) fn may_be_early(&self) -> bool {
        self.logs.iter().any(|line| line == NOT_DEPLOYED)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The error's name and message. Anchor logs both, just after the program's line with the values.
fn refusal(lines: &[&str]) -> Option<(String, String)> {
    let messages: Vec<_> = lines
        .iter()
        .filter_map(|line| line.strip_prefix("Program log: "))
        .collect();
    let at = messages
        .iter()
        .rposition(|message| message.starts_with("AnchorError"))?;
    let (name, rest) = messages[at].split_once("Error Code: ")?.1.split_once('.')?;
    let general = rest.split_once("Error Message: ")?.1.trim_end_matches('.');
    let specific = messages[..at]
        .last()
        .filter(|message| !message.starts_with("Instruction: "));
    Some((printable(name), printable(specific.unwrap_or(&general))))
}

fn describe(error: &TransactionError, failed: Option<Pubkey>, logs: &[String]) -> String {
    use TransactionError::*;
    let explains = |line: &&String| EXPLANATIONS.iter().any(|start| line.starts_with(start));
    let reason = logs
        .iter()
        .rfind(explains)
        .map(|line| line.trim_start_matches("Program log: "));
    printable(&match (error, failed, reason) {
        (AccountNotFound, ..) => "the wallet has no SOL to pay the fee; fund it first".into(),
        (InsufficientFundsForFee | InsufficientFundsForRent { .. }, ..) => {
            "the wallet has too little SOL left for the fee and rent; add some, or send less".into()
        }
        (InvalidAccountForFee, ..) => {
            "a program's account cannot pay the fee; for a multisig, give its vault's address"
                .into()
        }
        (ProgramAccountNotFound, ..) => {
            "the program is not deployed here; check the network and the program id".into()
        }
        _ if logs.iter().any(|line| line == NOT_DEPLOYED) => {
            "the program is closed, or was upgraded a moment ago; check the program id and try again"
                .into()
        }
        (_, _, Some(reason)) if reason.starts_with("Transfer: ") => {
            format!("the wallet has too little SOL for this, with the fee and rent; add some, or send less ({reason})")
        }
        (_, Some(program), Some(reason)) => format!("program {program} refused: {reason}"),
        _ => error.to_string(),
    })
}
