//! Mistakes that are refused before any request, and secrets that no refusal repeats.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use uamm_sdk::rpc::Keypair;

/// A home folder whose solana configuration names a port that nothing can listen on.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(TempDir::new().unwrap());
        fs::create_dir_all(home.0.path().join(".config/solana/cli")).unwrap();
        home.write(
            ".config/solana/cli/config.yml",
            "json_rpc_url: http://127.0.0.1:0",
        );
        home
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    /// Checks that a run fails with `message`, and returns all that it wrote.
    #[track_caller]
    fn refuses(&self, arguments: &[&str], message: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uamm"));
        command.args(arguments).current_dir(&self.0).env_clear();
        let output = command.env("HOME", self.0.path()).output().unwrap();
        let written = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            !output.status.success() && written.contains(message),
            "{written}"
        );
        written
    }
}

fn pool_file() -> String {
    let shared = include_str!("../../../tests/clients/cases/pool_files.json");
    let mut shared: Value = serde_json::from_str(shared).unwrap();
    let mut lines: Vec<String> = serde_json::from_value(shared["lines"].take()).unwrap();
    lines.insert(2, "manager_share_ppm = 0".into());
    lines.join("\n")
}

#[test]
fn a_mistake_is_named_with_its_place_before_any_request() {
    let (home, file) = (Home::new(), pool_file());
    for (right, wrong, message) in [
        ("fee_ppm", "fee_pmm", "pool.toml:2:1: unknown key `fee_pmm`"),
        ("drift_ppm", "drift", "pool.toml:13:1: unknown key `drift`"),
        ("timelock = 3600", "", "missing key `timelock`"),
        ("max_age = 70\n", "", "pool.toml:4:1: missing key `max_age`"),
        (
            "3000",
            "50001",
            "pool.toml:2:11: fee_ppm is 50001; it must be from 0 to 50000",
        ),
        ("3000", "0.3", "pool.toml:2:11: invalid type"),
        ("3000", "3,000", "\"3,000\" is ambiguous"),
        ("3600", "2592001", "pool.toml:1:12: timelock is 2592001"),
        (
            "max_age = 70",
            "max_age = 0",
            "pool.toml:10:11: max_age is 0",
        ),
        (
            "\"1500\"",
            "\"1,500\"",
            "pool.toml:19:10: \"1,500\" is ambiguous",
        ),
        ("\"1500\"", "1,500", "\"1,500\" is ambiguous"),
        (
            "\"1500\"",
            "0.0",
            "pool.toml:19:10: the first deposit needs",
        ),
        (
            "\"USDC\"",
            "\"sol\"",
            "pool.toml:15:10: two assets are named sol",
        ),
        ("\"USDC\"", "\"US DC\"", "pool.toml:15:10: A symbol is"),
        ("mint = \"So", "mint = \"0", "pool.toml:6:8: \"011"),
        ("feed_id = \"ef", "feed_id = \"", "not a Pyth feed id"),
        ("fee_ppm", "\"\\u001b[2J\"", "unknown key `\\u{1b}[2J`"),
    ] {
        home.write("pool.toml", file.replacen(right, wrong, 1));
        home.refuses(&["pool", "create", "pool.toml"], message);
    }
    home.write("pool.toml", &file[..file.rfind("[[").unwrap()]);
    home.refuses(&["pool", "create", "pool.toml"], "2 to 8");
    home.write("pool.toml", "#".repeat(2 << 20));
    home.refuses(&["pool", "create", "pool.toml"], "1 MiB");
}

/// A secret in each form that people keep one in, with a part of it to look for.
fn secrets() -> [(String, String); 4] {
    let keypair = Keypair::new();
    let (base58, bytes) = (
        keypair.to_base58_string(),
        format!("{:?}", keypair.to_bytes()),
    );
    let tight = bytes.replace(' ', "");
    let phrase = ["zoo", "wrong", "abandon"].repeat(4).join(" ");
    [base58, bytes, tight, phrase].map(|secret| (secret[1..16].into(), secret))
}

#[test]
fn a_secret_on_the_command_line_is_never_repeated() {
    let home = Home::new();
    for (part, secret) in secrets() {
        let (joined, unquoted) = (
            format!("--keypair={secret}"),
            Vec::from_iter(secret.split(' ')),
        );
        for line in [
            vec!["position", "-k", &secret, "--output", "json"],
            vec!["position", &joined],
            [&["position", "-k"], &unquoted[..]].concat(),
            vec!["position", &secret],
            vec!["pool", "create", "pool.toml", "--keeper", &secret],
        ] {
            let written = home.refuses(&line, "is on the command line");
            assert!(!written.contains(&part), "{written}");
        }
        // One that was copied in part is no longer known for what it is.
        let written = home.refuses(&["position", "-k", &secret[..30]], "no such file");
        assert!(!written.contains(&part), "{written}");
    }
}

#[test]
fn a_secret_in_the_wrong_file_is_never_repeated() {
    let home = Home::new();
    for (part, secret) in secrets() {
        home.write("secret.txt", &secret);
        home.write(
            "named.yml",
            format!("json_rpc_url: http://127.0.0.1:0\nkeypair_path: '{secret}'"),
        );
        let guard = format!("\n[guard]\ndepth = 1\nlife = 1\nkeeper = {secret:?}");
        home.write("pool.toml", pool_file() + &guard);
        home.write("bare.toml", pool_file() + &guard.replace('"', ""));
        home.write(
            "long.toml",
            pool_file() + &guard.replace("keeper", "private_key"),
        );
        home.write("wallets.csv", format!("main,\"{secret}\"\n"));
        for line in [
            &["pool", "create", "secret.txt"][..],
            &["pool", "create", "long.toml"],
            &["simulate", "wallets.csv"],
            &["pool", "create", "pool.toml"],
            &["pool", "create", "bare.toml"],
            &["position", "-C", "secret.txt"],
            &["position", "-C", "named.yml"],
            &["simulate", "secret.txt"],
            &["keeper", "secret.txt"],
        ] {
            let written = home.refuses(line, "error");
            assert!(!written.contains(&part), "{line:?}: {written}");
        }
    }
}

#[test]
fn a_keypair_given_as_prices_is_not_listed_as_columns() {
    let (home, bytes) = (Home::new(), Keypair::new().to_bytes());
    home.write("id.json", format!("{bytes:?}").replace(' ', ""));
    let written = home.refuses(&["simulate", "id.json"], "error");
    let is_listed = |byte: &u8| written.contains(&format!("\"{byte}\""));
    assert!(!bytes.iter().any(is_listed), "{written}");
}

#[test]
fn an_api_key_in_any_url_is_never_repeated() {
    let home = Home::new();
    for url in [
        "ws://127.0.0.1:0/?api-key=s3cret",
        "wss://me:s3cret@127.0.0.1:0",
        "127.0.0.1:0/v2/s3cret",
        "localhost:0/?api-key=s3cret",
        "http://127.0.0.1:0/s3cret",
        "s3cret",
    ] {
        let written = home.refuses(&["pool", "list", "-u", url, "--output", "json"], "error");
        assert!(!written.contains("s3cret"), "{written}");
    }
    let misplaced = ["pool", "list", "http://127.0.0.1:0/?api-key=s3cret"];
    assert!(!home.refuses(&misplaced, "unexpected").contains("s3cret"));
}
