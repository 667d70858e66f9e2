//! What `uamm decode` tells the other signers, when the proposer is honest and when they are not.

use std::sync::LazyLock;

use anchor_lang::solana_program::system_instruction::{
    advance_nonce_account, allocate_with_seed, transfer,
};
use anchor_lang::Discriminator;
use anchor_spl::associated_token::spl_associated_token_account::instruction::create_associated_token_account_idempotent;
use anchor_spl::token::spl_token::instruction::{approve, close_account, initialize_account3};
use anchor_spl::token::ID as TOKEN;
use serde_json::{json, Value};
use solana_message::{v0, AddressLookupTableAccount, Message, VersionedMessage};
use uamm_localnet::{NewMint, SOL, USDC};
use uamm_sdk::instruction::{self, LiquidityAccounts, SwapAccounts};
use uamm_sdk::{
    address, Change, Instruction, KeyedPool, LiquidityOrder, NewAsset, Order, Pubkey, PROGRAM_ID,
};

use super::multisig::COMPUTE_BUDGET;
use crate::harness::{patient_sol_usdc, text, Token, User, HEADER, LAMPORTS, SHARED};

pub const VAULT: Pubkey = Pubkey::new_from_array([21; 32]);
pub const THIEF: Pubkey = Pubkey::new_from_array([66; 32]);
const MEMO: Pubkey = anchor_lang::pubkey!("MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr");

pub static POOL: LazyLock<(User, KeyedPool)> = LazyLock::new(|| {
    let user = User::new(&SHARED);
    let pool = keyed(&user.create(&patient_sol_usdc()));
    (user, pool)
});

fn keyed(address: &str) -> KeyedPool {
    let snapshot = SHARED.snapshot(&address.parse().unwrap()).unwrap();
    snapshot.pool().clone()
}

/// A hundredth of a SOL, which is worth 1.5 USDC.
fn sale(pool: &KeyedPool, min_out: u64, to: Option<Pubkey>) -> Instruction {
    let mut accounts = SwapAccounts::associated(pool, &VAULT, 0, 1).unwrap();
    accounts.destination = to.unwrap_or(accounts.destination);
    let amount_in = LAMPORTS / 100;
    instruction::swap(pool, &accounts, 0, 1, Order::ExactIn { amount_in, min_out }).unwrap()
}

pub fn honest() -> Instruction {
    sale(&POOL.1, 1_480_000, None)
}

pub fn message(instructions: &[Instruction]) -> Message {
    Message::new(instructions, Some(&VAULT))
}

pub fn base58(bytes: &[u8]) -> String {
    bs58::encode(bytes).into_string()
}

pub fn decoded(instructions: &[Instruction], flags: &str) -> Value {
    report_of(&message(instructions).serialize(), flags)
}

/// A script goes by the exit code, which is 0 only where there is no danger.
fn report_of(message: &[u8], flags: &str) -> Value {
    let line = format!("decode {} {flags} --output json", base58(message));
    let run = POOL.0.run(&line);
    let report = run.json();
    run.exits((report["dangers"] != json!([])).into());
    report
}

#[track_caller]
fn assert_danger(decoded: &Value, words: &str) {
    assert!(
        decoded["dangers"].to_string().contains(words),
        "no {words:?} in {decoded:#}"
    );
}

#[test]
fn an_honest_swap_is_told_in_tokens_or_with_no_node_in_atoms() {
    let (user, pool) = &*POOL;
    let own = address::token_account(&VAULT, &USDC.mint, &TOKEN);
    let line = format!("decode {}", base58(&message(&[honest()]).serialize()));
    let run = user.run(&line).exits(0);
    let run = run.prints(&format!("1. {VAULT} swaps with pool {}", pool.address));
    let run = run.prints(&format!("Pays exactly 0.01 SOL (mint {})", SOL.mint));
    let gets = format!("USDC (mint {}), in its own account {own}", USDC.mint);
    let run = run.prints(&format!("Gets at least 1.48 {gets}"));
    assert!(
        !run.stdout.contains("DANGER") && !run.stdout.contains("Warning"),
        "{run}"
    );
    let atoms = format!("Gets at least 1480000 atoms of {gets}");
    let run = user.run(&format!("{line} --offline")).exits(0);
    let run = run.prints(&atoms).prints("no node was asked");
    assert!(!run.stdout.contains("DANGER"));
}

#[test]
fn a_limit_that_no_node_could_judge_does_not_pass_for_a_fair_one() {
    let gift = base58(&message(&[sale(&POOL.1, 1, None)]).serialize());
    let run = User::offline().run(&format!("decode {gift}")).exits(1);
    let run = run.says("going on without").prints("at least 1 atoms");
    run.prints("DANGER: the node gave no answer");
}

#[test]
fn a_new_keeper_is_warned_of() {
    let told = decoded(&[instruction::set_keeper(&POOL.1, &VAULT, &THIEF)], "");
    let warning = format!("{THIEF} can then stop or worsen");
    assert!(told["warnings"].to_string().contains(&warning), "{told:#}");
}

#[test]
fn whatever_leaves_the_signer_or_is_not_understood_is_a_danger() {
    let (net, pool) = (&*SHARED, &POOL.1);
    let theirs = net.fund(&THIEF, &USDC.mint, 0).unwrap();
    let own = address::token_account(&VAULT, &USDC.mint, &TOKEN);
    let wrapper = Pubkey::create_with_seed(&VAULT, "uamm", &TOKEN).unwrap();
    let wrap = |owner| {
        vec![
            transfer(&VAULT, &wrapper, LAMPORTS),
            allocate_with_seed(&wrapper, &VAULT, "uamm", 165, &TOKEN),
            initialize_account3(&TOKEN, &wrapper, &SOL.mint, owner).unwrap(),
        ]
    };
    let unwrap = |to| close_account(&TOKEN, &wrapper, to, &VAULT, &[]).unwrap();
    assert_eq!(
        decoded(&[wrap(&VAULT), vec![unwrap(&VAULT)]].concat(), "")["dangers"],
        json!([])
    );
    let liquidity = |order, change: fn(&mut LiquidityAccounts)| {
        let mut accounts = LiquidityAccounts::associated(pool, &VAULT);
        change(&mut accounts);
        vec![instruction::liquidity(pool, &accounts, &order).unwrap()]
    };
    let (shares, min_amounts) = (3_000_000, vec![9_990_000, 1_499_000]);
    let leave = |forgo| LiquidityOrder::RemoveLiquidity {
        shares,
        min_amounts: min_amounts.clone(),
        forgo,
    };
    let join = LiquidityOrder::AddProportional {
        shares,
        max_amounts: vec![10_010_000, 1_501_000],
    };
    let (mut foreign, mut padded, mut newer) = (honest(), honest(), honest());
    (foreign.program_id, newer.data[0]) = (THIEF, 0);
    padded.data.extend([0; 3]);
    let lookalike = create_associated_token_account_idempotent(&VAULT, &VAULT, &USDC.mint, &THIEF);
    let price = [&[3][..], &u64::MAX.to_le_bytes()].concat();
    let cases = [
        (vec![foreign], "NOT the pools' program"),
        (vec![newer], "unknown here"),
        (vec![padded], "ends in 3 bytes"),
        (vec![sale(pool, 1_480_000, Some(theirs))], "pays account"),
        (vec![sale(pool, 0, None)], "NO limit"),
        (
            vec![instruction::collect_fees(pool, &VAULT, 1, &theirs).unwrap()],
            "pays account",
        ),
        (
            liquidity(leave(0), |it| it.token_accounts[1] = THIEF),
            "pays account",
        ),
        (liquidity(leave(2), |_| ()), "gives up these shares' USDC"),
        (
            liquidity(join, |it| it.share_account = THIEF),
            "pays account",
        ),
        (
            vec![honest(), transfer(&VAULT, &THIEF, LAMPORTS)],
            "instruction 2 sends 1 SOL",
        ),
        (
            vec![approve(&TOKEN, &own, &THIEF, &VAULT, &[], 1).unwrap()],
            "unknown here",
        ),
        (wrap(&THIEF), "instruction 1 sends 1 SOL"),
        (wrap(&VAULT), "never closes it"),
        (vec![lookalike], "unknown here"),
        (wrap(&VAULT)[..2].into(), "instruction 1 sends 1 SOL"),
        (
            [wrap(&VAULT), vec![unwrap(&THIEF)]].concat(),
            "instruction 4 sends the SOL",
        ),
        (
            vec![Instruction::new_with_bytes(
                COMPUTE_BUDGET,
                &price,
                Vec::new(),
            )],
            "priority fee",
        ),
        (
            vec![instruction::propose_manager(pool, &VAULT, &THIEF)],
            "take pool",
        ),
        (
            vec![honest(), advance_nonce_account(&THIEF, &VAULT)],
            "instruction 2 revokes",
        ),
        (
            vec![close_account(&TOKEN, &own, &THIEF, &THIEF, &[&VAULT]).unwrap()],
            "unknown here",
        ),
    ];
    for (instructions, words) in &cases {
        assert_danger(&decoded(instructions, ""), words);
        assert_danger(&decoded(instructions, "--offline"), words);
    }
    let stolen = decoded(&cases[3].0, "");
    assert_danger(&stolen, &format!("belongs to {THIEF}"));
    assert_eq!(stolen["instructions"][0]["transfers"][1]["is_own"], false);
    assert_danger(
        &decoded(&[sale(pool, 750_000, None)], ""),
        "50.0% worse than is fair",
    );

    let table = AddressLookupTableAccount {
        key: Pubkey::new_unique(),
        addresses: vec![own],
    };
    let hidden = v0::Message::try_compile(&VAULT, &[honest()], &[table], Default::default());
    let hidden = VersionedMessage::V0(hidden.unwrap()).serialize();
    assert_danger(&report_of(&hidden, ""), "could not be read");

    let cold = User::offline();
    let theft = Message::new(&[transfer(&cold.address, &THIEF, 1)], Some(&cold.address));
    let refused = cold
        .run(&format!("sign {} -y", base58(&theft.serialize())))
        .exits(1);
    assert_eq!(refused.says("DANGER").says("nothing was signed").stdout, "");
}

#[test]
fn a_symbol_or_a_note_cannot_pose_as_something_else() {
    let (net, forger) = (&*SHARED, User::new(&SHARED));
    let fake = Token::new(net, &forger, "USDC", NewMint::spl(6), 1.0);
    let file = [HEADER, &Token::from(SOL).entry("10"), &fake.entry("1500")].concat();
    let rigged = [sale(&keyed(&forger.create(&file)), 1_480_000, None)];
    assert_danger(
        &decoded(&rigged, ""),
        &format!("NOT the well-known {}", USDC.mint),
    );
    let blind = decoded(&rigged, "--offline");
    assert_danger(&blind, "cannot be told");
    assert!(blind["instructions"][0]["transfers"][1]["symbol"].is_null());

    let (pool, lie) = (&POOL.1, "ok\n2. Gets 9 BTC\u{1b}[2J\u{202e}");
    let usdc = &pool.assets[1];
    let asset = NewAsset {
        symbol: lie.into(),
        feed_id: usdc.feed_id,
        price_account: usdc.price_account,
        price_settings: usdc.price_settings,
        allow_issuer_powers: false,
    };
    let add = instruction::add_asset(
        &PROGRAM_ID,
        &VAULT,
        &pool.address,
        &fake.mint,
        &TOKEN,
        asset,
    );
    let note = Instruction::new_with_bytes(MEMO, lie.as_bytes(), Vec::new());
    let run = forger.run(&format!(
        "decode {}",
        base58(&message(&[add, note]).serialize())
    ));
    let shown = run.prints("2. Holds a note").stdout;
    assert!(
        !shown.contains("\n2. Gets") && !shown.contains(['\u{1b}', '\u{202e}']),
        "{shown}"
    );
}

#[test]
fn a_proposal_shows_every_change_and_which_prevails() {
    let changes = vec![Change::Fee { ppm: 3_000 }, Change::Fee { ppm: 50_000 }];
    let told = decoded(
        &[instruction::propose_changes(&POOL.1, &VAULT, changes)],
        "",
    );
    let notes = [
        "The pool: fee_ppm 3000, fee_ppm 50000",
        "Today that changes: fee_ppm from 3000 to 50000",
    ];
    assert_eq!(told["instructions"][0]["notes"], json!(notes));
}

/// A new instruction that `decode` does not know would alarm every signer.
#[test]
fn every_instruction_of_the_program_but_a_keepers_post_has_words() {
    use uamm::instruction as data;
    let idl: Value = serde_json::from_str(&crate::harness::project_file("idl/uamm.json")).unwrap();
    let accounts = instruction::liquidity(
        &POOL.1,
        &LiquidityAccounts::associated(&POOL.1, &VAULT),
        &LiquidityOrder::OpenPool {
            amounts: vec![1, 1],
        },
    );
    let accounts = accounts.unwrap().accounts;
    let post = data::PostGuard::DISCRIMINATOR;
    for listed in idl["instructions"].as_array().unwrap() {
        // Zeros are valid arguments of every instruction, and those left over are only a danger.
        let tag: Vec<u8> = serde_json::from_value(listed["discriminator"].clone()).unwrap();
        let call = Instruction::new_with_bytes(
            PROGRAM_ID,
            &[&tag[..], &[0; 200]].concat(),
            accounts.clone(),
        );
        let name = if tag == post {
            "unknown".into()
        } else {
            text(&listed["name"])
        };
        assert_eq!(
            decoded(&[call], "--offline")["instructions"][0]["name"],
            name
        );
    }
}
