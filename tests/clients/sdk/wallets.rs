//! Token accounts that are not the associated ones. The command's tests use this too.

use anchor_lang::solana_program::system_instruction::create_account;
use anchor_spl::token::spl_token::instruction::{initialize_account3, transfer};
use anchor_spl::token::{TokenAccount, ID as TOKEN};
use uamm_localnet::Localnet;
use uamm_sdk::rpc::{Keypair, Signer};
use uamm_sdk::{address, Pubkey};

/// Moves `atoms` from the wallet's associated account to a new one of its own, which it returns.
pub fn move_to_new_account(net: &Localnet, wallet: &Keypair, mint: &Pubkey, atoms: u64) -> Pubkey {
    let (key, owner) = (Keypair::new(), &wallet.pubkey());
    let (usual, account) = (address::token_account(owner, mint, &TOKEN), key.pubkey());
    let rent = net.account(&usual).unwrap().lamports;
    let steps = [
        create_account(owner, &account, rent, TokenAccount::LEN as u64, &TOKEN),
        initialize_account3(&TOKEN, &account, mint, owner).unwrap(),
        transfer(&TOKEN, &usual, &account, owner, &[], atoms).unwrap(),
    ];
    net.send(&steps, &[wallet, &key])
        .unwrap()
        .success()
        .unwrap();
    account
}
