//! Public chain state and price histories, which are not part of the repository.
//!
//! They are read from the folder in `UAMM_DATA`, or else from `../shared/data` beside the project.

use std::path::PathBuf;

use anchor_lang::prelude::Pubkey;
use base64::prelude::{Engine, BASE64_STANDARD};
use solana_account::Account;

use crate::project_root;

/// The path of a file in the data folder. Where it is missing this fails if `UAMM_DATA` is set, and
/// otherwise says that the test is skipped.
pub fn file(name: &str) -> Option<PathBuf> {
    let named = std::env::var_os("UAMM_DATA").filter(|it| !it.is_empty());
    let folder = project_root().join(named.as_deref().unwrap_or("../shared/data".as_ref()));
    let path = folder.join(name);
    if path.exists() {
        return Some(path);
    }
    assert!(
        named.is_none(),
        "UAMM_DATA is set, but {} is missing",
        path.display()
    );
    // Written directly, since the test harness hides what a passing test prints.
    let _ = std::io::Write::write_all(
        &mut std::io::stderr(),
        b"skipped: a test of real data, since UAMM_DATA is not set\n",
    );
    None
}

/// An account that was saved by `solana account --output json`, such as `"mint_usdc"`.
pub fn account(name: &str) -> Option<(Pubkey, Account)> {
    let text =
        std::fs::read_to_string(file(&format!("accounts/{name}.json"))?).expect("a text file");
    let json: serde_json::Value = serde_json::from_str(&text).expect("JSON");
    let string = |pointer| {
        json.pointer(pointer)
            .and_then(|value| value.as_str())
            .expect(pointer)
    };
    let account = Account {
        lamports: json["account"]["lamports"].as_u64().expect("lamports"),
        data: BASE64_STANDARD
            .decode(string("/account/data/0"))
            .expect("base64"),
        owner: string("/account/owner").parse().expect("an address"),
        ..Account::default()
    };
    Some((string("/pubkey").parse().expect("an address"), account))
}
