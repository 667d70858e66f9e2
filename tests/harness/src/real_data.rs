//! Public chain state and price histories, which are not part of the repository.
//!
//! They are read from the folder in `UAMM_DATA`, by tests that are marked `#[needs_data]`.

use std::path::PathBuf;

use anchor_lang::prelude::Pubkey;
use base64::prelude::{Engine, BASE64_STANDARD};
use solana_account::Account;

use crate::project_root;

/// The path of a file in the data folder. It panics where that is missing.
pub fn path(name: &str) -> PathBuf {
    let folder = std::env::var_os("UAMM_DATA").filter(|it| !it.is_empty());
    let folder = folder.expect("UAMM_DATA is not set; docs/testing.md says what it holds");
    let path = project_root().join(folder).join(name);
    let shown = path.display();
    assert!(path.exists(), "UAMM_DATA is set, but {shown} is missing");
    path
}

/// An account that was saved by `solana account --output json`, such as `"mint_usdc"`.
pub fn saved_account(name: &str) -> (Pubkey, Account) {
    let text =
        std::fs::read_to_string(path(&format!("accounts/{name}.json"))).expect("a text file");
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
    (string("/pubkey").parse().expect("an address"), account)
}
