//! The forms in which a transaction is passed around.

use anchor_lang::solana_program::system_instruction::transfer;
use base64::prelude::{Engine, BASE64_STANDARD};
use solana_transaction::Transaction;

use super::decode::{base58, decoded, honest, message, POOL, THIEF, VAULT};
use crate::harness::LAMPORTS;

#[test]
fn every_form_of_one_transaction_reads_alike() {
    let (user, message) = (&POOL.0, message(&[honest()]));
    let whole = bincode::serialize(&Transaction::new_unsigned(message.clone())).unwrap();
    let expected = decoded(&[honest()], "--offline");
    for bytes in [message.serialize(), whole] {
        for form in [base58(&bytes), BASE64_STANDARD.encode(&bytes)] {
            assert_eq!(user.json(&format!("decode {form} --offline")), expected);
            let lines = Vec::from_iter(form.as_bytes().chunks(76)).join(&b"\r\n"[..]);
            let piped = format!("\u{feff}{}\r\n", String::from_utf8(lines).unwrap());
            let run = user.answering("decode - --offline --output json", &piped);
            assert_eq!(run.exits(0).json(), expected);
        }
    }
}

#[test]
fn bytes_that_are_not_exactly_one_transaction_are_refused() {
    let (user, bytes) = (&POOL.0, message(&[honest()]).serialize());
    let theft = message(&[transfer(&VAULT, &THIEF, LAMPORTS)]).serialize();
    // A message whose first 65 bytes also pass for one signature, before another message.
    let mut both = vec![1, 0, 0, 2];
    both.extend([VAULT.to_bytes(), [1; 32]].concat());
    both.truncate(65);
    both.extend(&bytes);
    let hidden = 4 + 64 + 32;
    both[hidden..hidden + 4].copy_from_slice(&[1, 1, 0, 0]);
    for (given, words) in [
        (base58(&[&bytes[..], &theft].concat()), "other bytes follow"),
        (base58(&bytes[..bytes.len() - 1]), "not a whole"),
        (base58(&both), "read as two different"),
        (
            format!("Sign: {}\nOr: {}", base58(&bytes), base58(&theft)),
            "several different",
        ),
        ("2".repeat(100_000), "too long"),
        (String::new(), "no transaction"),
    ] {
        user.answering("decode - --offline", &given)
            .exits(1)
            .says(words);
    }
    user.run("decode missing.txt")
        .exits(1)
        .says("neither a transaction nor a file");
}
