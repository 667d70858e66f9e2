//! What the validator starts with: mainnet's features, some dollars, and prices in Pyth's format.

use std::fs;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use agave_feature_set::{self as feature, FEATURE_NAMES};
use anchor_lang::prelude::{Pubkey, Rent};
use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::associated_token::get_associated_token_address_with_program_id;
use anchor_spl::token::spl_token::{self, state};
use anyhow::{Context, Result};
use base64::prelude::{Engine, BASE64_STANDARD};
use litesvm::LiteSVM;
use serde_json::json;
use uamm_fixtures::{DemoToken, SOL};
use uamm_sdk::known;

/// With SOL, they make a pool that needs a lookup table and uses both token programs.
pub const DOLLARS: [(&str, Pubkey); 4] = [
    ("USDC", spl_token::ID),
    ("USDT", spl_token::ID),
    ("USDS", spl_token::ID),
    ("PYUSD", anchor_spl::token_2022::ID),
];

/// The features that the validator knows and mainnet lacks. LiteSVM's list of mainnet's is from
/// before its slots came down to 200 ms.
pub fn features_to_turn_off() -> Vec<String> {
    let mut mainnet = LiteSVM::mainnet_feature_set();
    for later in [
        feature::reduce_slot_time_to_300ms::ID,
        feature::reduce_slot_time_to_250ms::ID,
        feature::reduce_slot_time_to_200ms::ID,
    ] {
        mainnet.activate(&later, 0);
    }
    let lacking = FEATURE_NAMES.keys().filter(|it| !mainnet.is_active(it));
    lacking.map(ToString::to_string).collect()
}

/// Writes accounts for `--account-dir`. Nothing updates the prices, so they last as long as a pool's
/// `max_age`.
pub fn write_accounts(folder: &Path, wallet: &Pubkey) -> Result<()> {
    fs::create_dir_all(folder)?;
    let write = |address: Pubkey, owner: Pubkey, data: Vec<u8>| {
        let account = json!({
            "lamports": Rent::default().minimum_balance(data.len()),
            "data": [BASE64_STANDARD.encode(&data), "base64"],
            "owner": owner.to_string(),
            "executable": false,
            "rentEpoch": 0,
        });
        let file = json!({ "pubkey": address.to_string(), "account": account });
        fs::write(folder.join(format!("{address}.json")), file.to_string())
    };
    let now = SystemTime::now().duration_since(UNIX_EPOCH)?.as_secs() as i64;
    let publish = |token: DemoToken| -> Result<()> {
        let update = token.feed.update(token.at(token.price), now, 0)?;
        Ok(write(token.feed.account, update.owner, update.data)?)
    };
    publish(SOL)?;
    for (symbol, program) in DOLLARS {
        let token = DemoToken::known(known::with_symbol(symbol).context(symbol)?, 1.0);
        let amount = token.atoms(token.allowance as f64);
        let mint = state::Mint {
            supply: amount,
            decimals: token.decimals,
            is_initialized: true,
            ..Default::default()
        };
        let held = state::Account {
            mint: token.mint,
            owner: *wallet,
            amount,
            state: state::AccountState::Initialized,
            ..Default::default()
        };
        publish(token)?;
        write(token.mint, program, packed(&mint))?;
        let address = get_associated_token_address_with_program_id(wallet, &token.mint, &program);
        write(address, program, packed(&held))?;
    }
    Ok(())
}

fn packed<T: Pack>(value: &T) -> Vec<u8> {
    let mut bytes = vec![0; T::LEN];
    value.pack_into_slice(&mut bytes);
    bytes
}
