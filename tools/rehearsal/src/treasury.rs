//! A key that is never online, with a nonce account that `solana` made.

use anyhow::{ensure, Context, Result};
use serde_json::json;

use crate::clients::usdc_gained;
use crate::shell::Shell;
use crate::validator::{new_key, Validator};

/// Signs a swap, waits until one with a blockhash has expired, and sends it twice.
pub fn offline(shell: &Shell, chain: &mut Validator) -> Result<()> {
    let cold = new_key(shell, "cold-keypair.json")?;
    let nonce = new_key(shell, "nonce-keypair.json")?;
    for line in [
        format!("solana transfer {cold} 1 --allow-unfunded-recipient"),
        format!("solana create-nonce-account nonce-keypair.json 0.01 --nonce-authority {cold}"),
        format!("uamm swap 0.1 SOL USDC -k {cold} --nonce {nonce} --sign-only >unsigned.txt"),
        "uamm decode unsigned.txt >&2".into(),
        "uamm sign unsigned.txt -k cold-keypair.json --yes >signed.txt".into(),
    ] {
        shell.text(&line)?;
    }
    let confirmed = json!({ "commitment": "confirmed" });
    let latest = chain.ask("getLatestBlockhash", json!([confirmed]))?;
    let blockhash = &latest["value"]["blockhash"];
    shell.text(&format!(
        "uamm swap 0.01 SOL USDC --blockhash {blockhash} --sign-only --yes >late.txt"
    ))?;
    chain.wait("a blockhash to expire", |chain| {
        let question = json!([blockhash, confirmed]);
        Ok(chain.ask("isBlockhashValid", question)?["value"] == false)
    })?;

    let late = shell.refused("uamm send late.txt")?;
    let reason = late["error"]["message"].to_string();
    ensure!(reason.contains("blockhash has expired"), "{late}");

    let sent = shell.json("uamm send signed.txt")?;
    let gained = usdc_gained(&chain.meta(&sent["signature"])?, &cold);
    ensure!(gained.context("the swap")? > 0, "no USDC arrived: {sent}");
    let before = chain.lamports(&cold.to_string())?;
    let again = shell.json("uamm send signed.txt")?;
    ensure!(
        again["status"] == "unchanged" && chain.lamports(&cold.to_string())? == before,
        "the transaction should land once: {again}"
    );
    Ok(())
}
