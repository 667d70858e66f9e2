//! A nonce account, made and advanced as the `solana` command does it.

use anchor_lang::solana_program::system_instruction::{
    advance_nonce_account, create_nonce_account,
};
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_localnet::Localnet;
use uamm_sdk::Pubkey;

use crate::harness::LAMPORTS;

pub fn create(net: &Localnet, authority: &Pubkey) -> Pubkey {
    let account = Keypair::new();
    let make = create_nonce_account(
        &net.issuer().pubkey(),
        &account.pubkey(),
        authority,
        LAMPORTS,
    );
    let sent = net.send(&make, &[net.issuer(), &account]).unwrap();
    sent.success().unwrap();
    net.advance_slots(2).unwrap();
    account.pubkey()
}

pub fn advance(net: &Localnet, account: &Pubkey, authority: &Keypair) {
    let advance = advance_nonce_account(account, &authority.pubkey());
    let sent = net.send(&[advance], &[net.issuer(), authority]).unwrap();
    sent.success().unwrap();
}

/// After a version, a state and an authority.
pub fn value(net: &Localnet, account: &Pubkey) -> String {
    bs58::encode(&net.account(account).unwrap().data[40..72]).into_string()
}
