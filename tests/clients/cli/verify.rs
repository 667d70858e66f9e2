//! `uamm verify`, and what `pool show` says of who can upgrade the program.

use anchor_lang::solana_program::bpf_loader_upgradeable::ID as LOADER;
use serde_json::{json, Value};
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_harness::program_file;
use uamm_localnet::Localnet;
use uamm_sdk::rpc::Keypair;
use uamm_sdk::{Pubkey, PROGRAM_ID};

use crate::harness::{network, sol_usdc, text, User, SHARED};

/// A made-up program with zeros inside it and after it.
const CODE: &[u8] = b"\x7fELF\0\0uamm\0\0\0";
/// From `printf '\x7fELF\0\0uamm' | sha256sum`.
const HASH: &str = "b925961b921c2f73ca65c9503aa99e297bde4646ec591e63e400049892465c6f";

fn onlooker(net: &Localnet) -> User {
    let user = User::with(net.rpc_url(), Keypair::new());
    std::fs::remove_file(user.home.path().join(".config/solana/id.json")).unwrap();
    user
}

fn data_of(program: &Pubkey) -> Pubkey {
    Pubkey::find_program_address(&[program.as_ref()], &LOADER).0
}

fn put(net: &Localnet, address: &Pubkey, owner: Pubkey, data: &[u8]) {
    net.airdrop(address, 1_000_000_000).unwrap();
    let mut account = net.account(address).unwrap();
    (account.owner, account.data) = (owner, data.to_vec());
    net.set_account(address, account).unwrap();
}

/// The account of a new program whose data is not there.
fn closed_program() -> Pubkey {
    let program = Pubkey::new_unique();
    let account = [&[2, 0, 0, 0], data_of(&program).as_ref()].concat();
    put(&SHARED, &program, LOADER, &account);
    program
}

/// Deploys `code` in slot 513. Giving up an authority clears its flag and leaves its bytes.
fn deploy(has_authority: bool, authority: &Pubkey, code: &[u8]) -> Pubkey {
    let program = closed_program();
    let head = [3, 0, 0, 0, 1, 2, 0, 0, 0, 0, 0, 0, has_authority.into()];
    let data = [&head, authority.as_ref(), code].concat();
    put(&SHARED, &data_of(&program), LOADER, &data);
    program
}

#[test]
fn it_accepts_the_deployed_file_and_refuses_one_that_differs_by_a_byte() {
    let (user, file) = (
        onlooker(&SHARED),
        std::fs::read(program_file("uamm")).unwrap(),
    );
    user.write("uamm.so", &file);
    let run = user.run("verify uamm.so").exits(0);
    run.prints("The deployed program matches.");
    for at in [4, file.len() / 2, file.len() - 1, file.len()] {
        let mut changed = file.clone();
        changed.resize(file.len().max(at + 1), 0);
        changed[at] ^= 1;
        user.write("changed.so", changed);
        let run = user.run("verify changed.so").exits(1).prints("DIFFERS");
        run.says(&format!("they first differ at offset {at}\n"));
    }
    let last = file.iter().rposition(|&byte| byte != 0).unwrap();
    user.write("cut.so", &file[..last]);
    let run = user.run("verify cut.so --output json").exits(1);
    assert_eq!(
        run.says(&format!("offset {last}\n")).json()["matches"],
        false
    );
}

#[test]
fn the_hash_is_solana_verifys_however_the_account_or_the_file_is_padded() {
    let (user, extended) = (onlooker(&SHARED), [CODE, &[0; 10_240]].concat());
    user.write("built.so", CODE);
    user.write("dumped.so", &extended);
    for code in [CODE, &extended] {
        let program = deploy(true, &user.address, code);
        let verify = |given: &str| user.json(&format!("verify --program-id {program} {given}"));
        let mut expected = json!({
            "program": {
                "address": program.to_string(), "deployed_slot": 513,
                "upgrade_authority": user.address.to_string(), "upgrade_authority_kind": "key",
            },
            "hash": HASH, "expected_hash": null, "matches": null,
        });
        assert_eq!(verify(""), expected);
        (expected["expected_hash"], expected["matches"]) = (HASH.into(), true.into());
        let by_hash = format!("--hash {}", HASH.to_uppercase());
        for given in ["built.so", "dumped.so", &by_hash] {
            assert_eq!(verify(given), expected);
        }
    }
    let hiding = deploy(true, &user.address, &[&extended[..], &[1]].concat());
    for given in ["built.so".into(), format!("--hash {HASH}")] {
        let run = user.run(&format!("verify --program-id {hiding} {given}"));
        run.exits(1).prints("DIFFERS").prints(HASH);
    }
}

#[test]
fn it_tells_a_key_from_a_vault_and_from_no_authority() {
    let (user, vault) = (onlooker(&SHARED), data_of(&PROGRAM_ID));
    let old = Pubkey::new_unique();
    let old_loader = "BPFLoader2111111111111111111111111111111111";
    put(&SHARED, &old, old_loader.parse().unwrap(), CODE);
    let key = format!("{}, A SINGLE KEY, can replace", user.address);
    for (program, kind, words) in [
        (deploy(true, &user.address, CODE), "key", key.as_str()),
        (deploy(true, &vault, CODE), "keyless", "has no key"),
        (deploy(false, &user.address, CODE), "none", "Nobody can"),
        (old, "none", "Nobody can"),
    ] {
        let line = format!("verify --program-id {program} --hash {HASH}");
        user.run(&line).exits(0).prints(words);
        let said = &user.json(&line)["program"];
        assert_eq!(said["upgrade_authority_kind"], kind);
        assert_eq!(said["upgrade_authority"].is_null(), kind == "none");
    }
}

#[test]
fn an_address_with_no_program_is_refused_with_the_reason() {
    let (user, funded) = (onlooker(&SHARED), closed_program());
    SHARED.airdrop(&data_of(&funded), 1_000_000_000).unwrap();
    let (buffer, other) = (Pubkey::new_unique(), Pubkey::new_unique());
    let head = [&[1, 0, 0, 0, 1], user.address.as_ref()].concat();
    put(&SHARED, &buffer, LOADER, &[&head, CODE].concat());
    let loader_v4 = "LoaderV411111111111111111111111111111111111";
    put(&SHARED, &other, loader_v4.parse().unwrap(), CODE);
    for (address, reason) in [
        (Pubkey::new_unique(), "there is no account"),
        (closed_program(), "the program was closed"),
        (funded, "the program was closed"),
        (buffer, "is not a program"),
        (other, loader_v4),
    ] {
        let run = user.run(&format!("verify --program-id {address} --hash {HASH}"));
        assert_eq!(run.exits(1).says(reason).stdout, "");
    }
}

#[test]
fn a_wrong_file_or_hash_is_refused_before_any_request() {
    let user = User::offline();
    user.write("empty.so", "");
    user.write("huge.so", [CODE, &vec![0; 10 << 20]].concat());
    for (given, code, words) in [
        ("missing.so", 1, "cannot read missing.so"),
        ("empty.so", 1, "is not a compiled program"),
        ("huge.so", 1, "is over 10 MiB"),
        (HASH, 1, "a hash goes after --hash"),
        ("--hash 12ab", 2, "64 hexadecimal digits"),
        (&format!("empty.so --hash {HASH}"), 2, "cannot be used with"),
    ] {
        user.run(&format!("verify {given}")).exits(code).says(words);
    }
}

#[test]
fn pool_show_names_the_authority_without_the_code_and_outlives_a_failed_read() {
    let net = network();
    let user = User::new(&net);
    let show = format!("pool show {}", user.create(&sol_usdc()));
    let mut data = net.account(&data_of(&PROGRAM_ID)).unwrap();
    data.data[12] = 1;
    data.data[13..45].copy_from_slice(user.address.as_ref());
    net.set_account(&data_of(&PROGRAM_ID), data).unwrap();

    let node = Proxy::start(net.rpc_url(), |_| Fate::Forward);
    let line = format!("{show} -u {}", node.url());
    let authority = text(&user.json(&line)["program"]["upgrade_authority"]);
    assert_eq!(authority, user.address.to_string());
    let reads = node.calls("getAccountInfo");
    let lengths = reads.iter().map(|it| &it.params[1]["dataSlice"]["length"]);
    assert_eq!(lengths.collect::<Vec<_>>(), [45, 45]);
    user.run(&line).exits(0).prints("A SINGLE KEY");

    let node = Proxy::start(net.rpc_url(), |call| match call.method.as_str() {
        "getAccountInfo" => Fate::Error(-32601),
        _ => Fate::Forward,
    });
    let line = format!("{show} -u {}", node.url());
    assert_eq!(user.json(&line).get("program"), Some(&Value::Null));
    user.run(&line).exits(0).prints("UNKNOWN: the program");
}
