//! How a run ends badly: what happened, what to do, and the exit code.

use std::fmt;
use std::process::ExitCode;

use serde_json::json;
use uamm_sdk::program::Detail;
use uamm_sdk::{redact, Error, Refusal, UammError};

use crate::output;
use crate::status::Status;
use crate::too_large::TooLarge;

/// A transaction was sent and may yet have landed. 2 is clap's, for a wrong command line.
const UNKNOWN_OUTCOME: u8 = 3;

/// Marks an error of `pool create`, whose user has no shares, quote or limit yet.
#[derive(Debug)]
pub struct Creating;

impl fmt::Display for Creating {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("creating the pool")
    }
}

/// Marks the refusal of a transaction that is signed already, with what ends its life.
#[derive(Debug)]
pub struct StillValid(pub &'static str);

impl fmt::Display for StillValid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "it would fail now, so it was not sent. It stays valid, and anyone who holds it can \
             send it, until {}",
            self.0
        )
    }
}

/// Ends a check that ran and did not pass. Its report is printed, and stays the only JSON object.
#[derive(Debug)]
pub struct NotPassed {
    pub message: String,
    pub hint: Option<&'static str>,
}

impl fmt::Display for NotPassed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for NotPassed {}

pub fn report(error: &anyhow::Error, as_json: bool) -> ExitCode {
    let cause = error.downcast_ref::<Error>();
    let (status, signature) = match cause {
        Some(Error::Failed { signature, .. }) => (Status::Failed, Some(signature)),
        Some(Error::Expired { signature, .. }) => (Status::Expired, Some(signature)),
        Some(Error::Unknown { signature, .. } | Error::Outdated { signature, .. }) => {
            (Status::Unknown, Some(signature))
        }
        _ => (Status::NotSent, None),
    };
    let too_large = error.downcast_ref::<TooLarge>();
    let refusal = match (cause, too_large) {
        (Some(Error::Refused(refusal)), _) | (_, Some(TooLarge { refusal, .. })) => Some(refusal),
        _ => error.downcast_ref::<Refusal>(),
    };
    let name = match (cause, refusal) {
        (_, Some(refusal)) => Some(refusal.error.name()),
        (Some(Error::Simulation(failure) | Error::Failed { failure, .. }), _) => {
            failure.name.clone()
        }
        (Some(Error::InsufficientBalance { .. } | Error::SplitBalance { .. }), _) => {
            Some(UammError::InsufficientBalance.name())
        }
        _ => None,
    };
    let check = error.downcast_ref::<NotPassed>();
    let hint = match cause {
        _ if check.is_some() => check.and_then(|check| check.hint),
        _ if error.is::<StillValid>() => Some(
            "a signed transaction cannot be changed. Send it later, or build another once this one \
             can no longer land",
        ),
        _ if too_large.is_some() => too_large.map(|too_large| too_large.hint),
        Some(Error::NeedsLookupTable) => {
            Some("`uamm pool set-lookup-table POOL` makes one, which --lookup-table can name")
        }
        Some(Error::TableCannotWait) => Some(
            "run `uamm pool set-lookup-table POOL` with a key that is online, and then this again \
             with --lookup-table ADDRESS",
        ),
        Some(Error::MissingSignature(_)) => {
            Some("`uamm sign` makes a signature, and --signer PUBKEY=SIGNATURE adds one")
        }
        _ if refusal.is_some_and(|refusal| refusal.detail == Detail::Guard) => Some(
            "the keeper's post has closed this token; try again after its next post. \
             `deposit --shares` and a proportional `withdraw` need no price",
        ),
        Some(Error::Unknown { .. }) => Some("`solana confirm SIGNATURE` looks it up"),
        Some(Error::Outdated { .. }) => Some(
            "check --url. `solana confirm SIGNATURE` looks it up, on a node that keeps history",
        ),
        Some(Error::InsufficientBalance {
            wrapped: Some(_), ..
        }) => Some("--wrapped-sol pays with wrapped SOL"),
        Some(Error::Rpc { method, .. }) if method == "getProgramAccounts" => Some(
            "many nodes do not list pools. Name yours with --pool, after `pool show`, or in \
             UAMM_POOL; or check --url",
        ),
        Some(Error::Rpc { .. }) => Some("check --url, or the solana configuration's json_rpc_url"),
        _ => name
            .as_deref()
            .and_then(|name| match error.is::<Creating>() {
                true => creators_hint(name).or(hint(name)),
                false => hint(name),
            }),
    };
    let message = redact::text(&format!("{error:#}"));
    output::note(format_args!("error: {message}"));
    if let Some(hint) = hint {
        output::note(format_args!("hint: {hint}"));
    }
    if as_json && check.is_none() {
        // The exit code and standard error have said it all if this cannot be written.
        let _ = output::json(&json!({
            "status": status,
            "signature": signature.map(ToString::to_string),
            "error": {
                "name": name,
                "message": message,
                "hint": hint,
                "largest": too_large.map(|too_large| &too_large.largest),
            },
        }));
    }
    match status {
        Status::Unknown => UNKNOWN_OUTCOME.into(),
        _ => ExitCode::FAILURE,
    }
}

/// What the program's refusal means for this command's flags and files.
fn hint(name: &str) -> Option<&'static str> {
    Some(match name {
        "PriceStale" | "PriceUncertain" | "SpreadTooWide" => {
            "try again after Pyth's next update. For a trade, you can post one and pass --price-account. \
             `deposit --shares` and a proportional `withdraw` need no price"
        }
        "PriceWrongOwner" | "PriceMalformed" | "PriceWrongFeed" | "PriceNotVerified" => {
            "the price account must hold a fully verified update of the token's feed on this cluster"
        }
        "RateStale" | "InvalidRate" => {
            "try again after the rate's next update. For a trade, you can post one and pass --price-account. \
             `deposit --shares` and a proportional `withdraw` need no rate"
        }
        "WrongRateAccount" => {
            "the rate's account must hold a fully verified update of the rate's feed on this cluster"
        }
        "OutputBelowMinimum" | "InputAboveMaximum" | "SharesBelowMinimum" => {
            "the pool moved after the quote (the figures are in the token's smallest unit). \
             Run this again, or raise --slippage-bps"
        }
        "InsufficientLiquidity" | "InputSaturated" => {
            "the figures are in the token's smallest unit; `uamm pool show` gives the reserves"
        }
        "VaultFrozen" | "MintPaused" | "TransferHookActive" => {
            "wait for the issuer. A holder can also `withdraw --forgo TOKEN`, giving that token up"
        }
        "SwapsPaused" | "DepositsPaused" => "only the pool's manager can `uamm pool resume` it",
        "IssuerPowersNotAllowed" => {
            "if you trust the issuer, set allow_issuer_powers = true for it in the pool file"
        }
        "NotOpen" => "its creator can finish it by running `uamm pool create` again",
        "CeilingExceeded" | "FloorReached" => {
            "the pool moved after the quote. Run this again for the most that passes now"
        }
        "TransferFeeTooHigh" => "`withdraw` without --token still works, and --forgo gives that token up",
        "ProposalLapsed" => "`uamm pool propose-settings` or `propose-changes` starts the timelock again",
        "NoProposal" => "`uamm pool propose-settings` announces some",
        _ => return None,
    })
}

fn creators_hint(name: &str) -> Option<&'static str> {
    Some(match name {
        "TransferHookActive" => "no pool can hold a token with a live hook; choose another",
        "VaultFrozen" | "MintPaused" => {
            "only the token's issuer can let it move. Run this again once it has"
        }
        "PriceStale" | "PriceUncertain" | "SpreadTooWide" => {
            "try again after Pyth's next update, or check the token's price_account, max_age and \
             spread in the pool file"
        }
        "RateStale" | "InvalidRate" | "WrongRateAccount" => {
            "check the token's rate_feed_id, rate_price_account and rate_max_age in the pool file"
        }
        _ => return None,
    })
}
