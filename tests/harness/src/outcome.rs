//! What a transaction did.

use anchor_lang::solana_program::instruction::error::InstructionError;
use anchor_lang::{AnchorDeserialize, Event};
use base64::prelude::{Engine, BASE64_STANDARD};
use solana_transaction_error::TransactionError;
use uamm::UammError;

/// The result of sending an instruction.
pub type Outcome = Result<Success, Failure>;

/// An instruction that succeeded.
#[derive(Clone, Debug)]
pub struct Success {
    /// Its compute units, with those of the programs that it called.
    pub units: u64,
    /// The transaction's log.
    pub logs: Vec<String>,
    /// Its return data.
    pub return_data: Vec<u8>,
}

impl Success {
    /// The return data, decoded.
    pub fn returned<T: AnchorDeserialize>(&self) -> T {
        T::try_from_slice(&self.return_data).expect("return data of the expected type")
    }

    /// The events of one type.
    pub fn events<T: Event>(&self) -> Vec<T> {
        let encoded = self
            .logs
            .iter()
            .filter_map(|line| line.strip_prefix("Program data: "));
        encoded
            .filter_map(|text| {
                let bytes = BASE64_STANDARD.decode(text).ok()?;
                let body = bytes.strip_prefix(T::DISCRIMINATOR)?;
                Some(T::try_from_slice(body).expect("a whole event"))
            })
            .collect()
    }

    /// The only event of one type.
    #[track_caller]
    pub fn event<T: Event>(&self) -> T {
        let mut events = self.events();
        assert_eq!(
            events.len(),
            1,
            "expected one such event in {:#?}",
            self.logs
        );
        events.remove(0)
    }
}

/// An instruction that failed, and so changed nothing.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The runtime's error.
    pub error: TransactionError,
    /// The transaction's log.
    pub logs: Vec<String>,
}

impl Failure {
    /// The program's error number, where a program chose one.
    pub fn code(&self) -> Option<u32> {
        match self.error {
            TransactionError::InstructionError(_, InstructionError::Custom(code)) => Some(code),
            _ => None,
        }
    }

    /// The name that Anchor logged for the error, such as `"PriceStale"` or `"ConstraintSeeds"`.
    pub fn error_name(&self) -> Option<&str> {
        let mut lines = self.logs.iter();
        let (_, rest) = lines.find_map(|line| line.split_once("Error Code: "))?;
        rest.split('.').next()
    }

    /// Whether the pool refused with this error.
    pub fn is(&self, error: UammError) -> bool {
        self.code() == Some(error.into())
    }

    /// Asserts that a line of the log contains `text`.
    #[track_caller]
    pub fn logged(&self, text: &str) {
        let found = self.logs.iter().any(|line| line.contains(text));
        assert!(found, "no line has {text:?} in {:#?}", self.logs);
    }
}

/// Assertions on an [`Outcome`].
pub trait Refused {
    /// Asserts that the pool refused with this error.
    fn refused(self, error: UammError) -> Failure;
}

impl Refused for Outcome {
    #[track_caller]
    fn refused(self, error: UammError) -> Failure {
        match self {
            Err(failure) if failure.is(error) => failure,
            other => panic!("expected {error:?}, got {other:#?}"),
        }
    }
}
