//! A transaction as text that people pass around, and its signatures.

use std::fmt;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};
use base64::prelude::{Engine, BASE64_STANDARD, BASE64_STANDARD_NO_PAD};
use serde::Serialize;
use solana_message::VersionedMessage;
use uamm_sdk::rpc::{Signature, Signer, VersionedTransaction};
use uamm_sdk::{Error, Pubkey};

use crate::text_file;

/// Longer than any address, signature or feed id, and shorter than any message that does something.
const SHORTEST_TEXT: usize = 100;
/// 1,232 bytes are at most 1,683 characters. A multisig's buffer holds a few times that.
const LONGEST_TEXT: usize = 6_000;

pub fn bytes(transaction: &VersionedTransaction) -> Vec<u8> {
    bincode::serialize(transaction).unwrap_or_default()
}

/// Reads the text itself, a file that holds it, or with `-` standard input.
pub fn read(argument: &str) -> Result<VersionedTransaction> {
    let text = match Path::new(argument) {
        _ if argument == "-" => text_file::read_stdin()?,
        path if path.exists() => text_file::read(path)?,
        _ if argument.len() < SHORTEST_TEXT => bail!("that is neither a transaction nor a file"),
        _ => argument.into(),
    };
    parse(&text)
}

/// A text is one transaction, perhaps broken into lines, or the output of a command that printed one.
fn parse(text: &str) -> Result<VersionedTransaction> {
    let is_digit = |c: char| c.is_ascii_alphanumeric() || "+/".contains(c);
    let joined: String = text.split_whitespace().collect();
    let joined = joined.trim_matches(['"', '\'']).trim_end_matches('=');
    let words = match joined.chars().all(is_digit) {
        true => vec![joined],
        false => text.split(|c| !is_digit(c)).collect(),
    };
    let long = words.into_iter().filter(|word| word.len() >= SHORTEST_TEXT);
    let found = long.map(parse_word).collect::<Result<Vec<_>>>()?;
    let is_one = |pair: &[VersionedTransaction]| pair[0].message == pair[1].message;
    ensure!(
        found.windows(2).all(is_one),
        "this text holds several different transactions; give one"
    );
    let signed = |it: &VersionedTransaction| {
        let given = it.signatures.iter();
        given.filter(|each| **each != Signature::default()).count()
    };
    let best = found.into_iter().max_by_key(signed);
    best.context("there is no transaction in this text; base58 or base64 is expected")
}

/// Importers differ in the form that they expect, and ignore what follows it. So bytes that can be
/// read in two ways are refused, lest they show one thing here and do another there.
fn parse_word(word: &str) -> Result<VersionedTransaction> {
    ensure!(
        word.len() <= LONGEST_TEXT,
        "this is too long for a transaction"
    );
    let decoded = [
        bs58::decode(word).into_vec().ok(),
        BASE64_STANDARD_NO_PAD.decode(word).ok(),
    ];
    let mut readings = Vec::new();
    for given in decoded.into_iter().flatten() {
        if let Some(whole) = bincode::deserialize(&given).ok().filter(is_sound) {
            readings.push((bytes(&whole) == given, whole));
        }
        let message = bincode::deserialize(&given).ok();
        if let Some(bare) = message.map(unsigned).filter(is_sound) {
            readings.push((bare.message.serialize() == given, bare));
        }
    }
    match readings.pop() {
        None => bail!(
            "this is not a whole legacy or version 0 transaction or message, in base58 or base64"
        ),
        Some(_) if !readings.is_empty() => {
            bail!("these bytes can be read as two different transactions; do not sign them")
        }
        Some((false, _)) => bail!("other bytes follow this transaction; do not sign it"),
        Some((true, transaction)) => Ok(transaction),
    }
}

fn unsigned(message: VersionedMessage) -> VersionedTransaction {
    let count = message.header().num_required_signatures.into();
    let signatures = vec![Signature::default(); count];
    VersionedTransaction {
        signatures,
        message,
    }
}

fn is_sound(transaction: &VersionedTransaction) -> bool {
    let message = &transaction.message;
    matches!(
        message,
        VersionedMessage::Legacy(_) | VersionedMessage::V0(_)
    ) && !message.instructions().is_empty()
        && transaction.sanitize().is_ok()
}

/// Who must sign. The first pays the fee.
pub fn signers(transaction: &VersionedTransaction) -> &[Pubkey] {
    &transaction.message.static_account_keys()[..transaction.signatures.len()]
}

pub fn place_of(transaction: &VersionedTransaction, signer: &Pubkey) -> Result<usize> {
    let signers = signers(transaction);
    signers.iter().position(|it| it == signer).with_context(|| {
        let needed = Vec::from_iter(signers.iter().map(Pubkey::to_string)).join(", ");
        format!("{signer} is not a signer of this transaction, which needs {needed}")
    })
}

/// Adds a signature that was made elsewhere, if it is the signer's own over this very message.
pub fn add(transaction: &mut VersionedTransaction, given: &(Pubkey, Signature)) -> Result<()> {
    let (signer, signature) = *given;
    let at = place_of(transaction, &signer)?;
    if !signature.verify(signer.as_ref(), &transaction.message.serialize()) {
        return Err(Error::WrongSignature(signer).into());
    }
    transaction.signatures[at] = signature;
    Ok(())
}

pub fn sign(transaction: &mut VersionedTransaction, key: &dyn Signer) -> Result<()> {
    let signed = key.try_sign_message(&transaction.message.serialize());
    let signature = signed.map_err(|error| Error::Signing(error.to_string()))?;
    add(transaction, &(key.pubkey(), signature))
}

/// What `solana --sign-only` prints, under its names, and then the transaction in base64.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SignOnly {
    blockhash: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    signers: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    absent: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bad_sig: Vec<String>,
    transaction: String,
}

impl SignOnly {
    pub fn new(transaction: &VersionedTransaction, with_message: bool) -> Self {
        let message = transaction.message.serialize();
        let mut shown = Self {
            blockhash: transaction.message.recent_blockhash().to_string(),
            message: with_message.then(|| BASE64_STANDARD.encode(&message)),
            transaction: BASE64_STANDARD.encode(bytes(transaction)),
            ..Self::default()
        };
        for (signer, signature) in signers(transaction).iter().zip(&transaction.signatures) {
            if *signature == Signature::default() {
                shown.absent.push(signer.to_string());
            } else if signature.verify(signer.as_ref(), &message) {
                shown.signers.push(format!("{signer}={signature}"));
            } else {
                shown.bad_sig.push(signer.to_string());
            }
        }
        shown
    }
}

impl fmt::Display for SignOnly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nBlockhash: {}", self.blockhash)?;
        if let Some(message) = &self.message {
            writeln!(f, "Transaction Message: {message}")?;
        }
        let lists = [
            ("Signers (Pubkey=Signature):", &self.signers),
            ("Absent Signers (Pubkey):", &self.absent),
            ("Bad Signatures (Pubkey):", &self.bad_sig),
        ];
        for (heading, list) in lists.iter().filter(|(_, list)| !list.is_empty()) {
            writeln!(f, "{heading}\n {}", list.join("\n "))?;
        }
        let next = if self.absent.is_empty() {
            "send"
        } else {
            "sign"
        };
        writeln!(f, "Transaction, for `uamm {next}`:\n{}", self.transaction)
    }
}

/// A vault's transaction in base58, in each of the two forms that multisigs import.
#[derive(Serialize)]
pub struct Import {
    transaction: String,
    message: String,
}

impl Import {
    pub fn new(transaction: &VersionedTransaction) -> Self {
        Self {
            transaction: bs58::encode(bytes(transaction)).into_string(),
            message: bs58::encode(transaction.message.serialize()).into_string(),
        }
    }
}

impl fmt::Display for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "\nTransaction to import, in base58:\n{}",
            self.transaction
        )?;
        writeln!(f, "\nThe same, for an importer that takes a bare message:")?;
        writeln!(f, "{}", self.message)
    }
}
