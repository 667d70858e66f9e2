//! How a run ends badly: what happened, what to do, and the exit code.

use std::process::ExitCode;

use serde_json::json;
use uamm_sdk::{Error, UammError};

use crate::output;
use crate::signing::Status;

/// A transaction was sent and may yet have landed. 2 is clap's, for a wrong command line.
const UNKNOWN_OUTCOME: u8 = 3;

pub fn report(error: &anyhow::Error, as_json: bool) -> ExitCode {
    let cause = error.downcast_ref::<Error>();
    let (status, signature) = match cause {
        Some(Error::Failed { signature, .. }) => (Status::Failed, Some(signature)),
        Some(Error::Expired { signature, .. }) => (Status::Expired, Some(signature)),
        Some(Error::Unknown { signature, .. }) => (Status::Unknown, Some(signature)),
        _ => (Status::NotSent, None),
    };
    let name = match (cause, error.downcast_ref::<uamm_sdk::Refusal>()) {
        (Some(Error::Refused(refusal)), _) | (_, Some(refusal)) => Some(refusal.error.name()),
        (Some(Error::Simulation(failure) | Error::Failed { failure, .. }), _) => {
            failure.name.clone()
        }
        (Some(Error::InsufficientBalance { .. }), _) => Some(UammError::InsufficientBalance.name()),
        _ => None,
    };
    let hint = match cause {
        Some(Error::NeedsLookupTable) => {
            Some("`uamm pool set-lookup-table POOL` makes one, which --lookup-table can name")
        }
        Some(Error::Unknown { .. }) => Some("`solana confirm SIGNATURE` looks it up"),
        Some(Error::InsufficientBalance {
            wrapped: Some(_), ..
        }) => Some("--wrapped-sol pays with wrapped SOL"),
        Some(Error::Rpc { .. }) => Some("check --url, or the solana configuration's json_rpc_url"),
        _ => name.as_deref().and_then(hint),
    };
    let message = format!("{error:#}");
    output::note(format_args!("error: {message}"));
    if let Some(hint) = hint {
        output::note(format_args!("hint: {hint}"));
    }
    if as_json {
        // The exit code and standard error have said it all if this cannot be written.
        let _ = output::json(&json!({
            "status": status,
            "signature": signature.map(ToString::to_string),
            "error": { "name": name, "message": message, "hint": hint },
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
            "try again after Pyth's next update, or post one and pass --price-account. \
             `deposit --shares` and a proportional `withdraw` need no price"
        }
        "PriceWrongOwner" | "PriceMalformed" | "PriceWrongFeed" | "PriceNotVerified" => {
            "the price account must hold a fully verified update of the token's feed on this cluster"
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
        "NoProposal" => "`uamm pool propose-settings` announces some",
        _ => return None,
    })
}
