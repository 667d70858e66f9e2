//! A key that is never online, with a nonce account that `solana` made.

use anyhow::{ensure, Context, Result};
use serde_json::json;

use crate::clients::usdc_gained;
use crate::shell::Shell;
use crate::validator::{new_key, Validator};

/// Signs a swap and revokes it. Then signs another, waits until one with a blockhash has expired,
/// and sends it twice.
pub fn offline(shell: &Shell, chain: &mut Validator) -> Result<()> {
    let cold = new_key(shell, "cold-keypair.json")?;
    let nonce = new_key(shell, "nonce-keypair.json")?;
    let hot = "--nonce-authority ~/.config/solana/id.json";
    shell.text(&format!(
        "solana transfer {cold} 1 --allow-unfunded-recipient"
    ))?;
    shell.text(&format!(
        "solana create-nonce-account nonce-keypair.json 0.01 {hot}"
    ))?;
    let sign = || {
        let swap = format!("uamm swap 0.1 SOL USDC -k {cold} --nonce {nonce} {hot}");
        shell.text(&format!("{swap} --sign-only --yes >unsigned.txt"))?;
        shell.text("uamm decode unsigned.txt")?;
        shell.text("uamm sign unsigned.txt -k cold-keypair.json --yes >signed.txt")
    };
    sign()?;
    shell.text(&format!("solana new-nonce {nonce} {hot}"))?;
    require_unsent(shell, "signed.txt", "has advanced")?;

    sign()?;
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

    require_unsent(shell, "late.txt", "blockhash has expired")?;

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

fn require_unsent(shell: &Shell, file: &str, reason: &str) -> Result<()> {
    let said = shell.refused(&format!("uamm send {file}"))?;
    ensure!(
        said["error"]["message"].to_string().contains(reason),
        "it should say {reason:?}: {said}"
    );
    Ok(())
}
