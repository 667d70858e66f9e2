//! The project's clients against Agave, each held to the node's own record of what happened.

use std::fs;
use std::path::Path;

use anyhow::{ensure, Context, Result};
use serde_json::Value;
use uamm_exchanges::{Exchange, Exchanges};
use uamm_fixtures::{SOL, USDC};
use uamm_sdk::{amount, Pubkey};

use crate::shell::Shell;
use crate::validator::{new_key, Validator};

/// Swaps, deposits, withdraws, fails and reads history by the command.
pub fn command(shell: &Shell, chain: &mut Validator) -> Result<()> {
    for commitment in ["processed", "confirmed", "finalized"] {
        chain.wait_for_finality()?;
        swap(shell, chain, &format!("--commitment {commitment}"))?;
    }
    swap(shell, chain, "--priority-fee 123456")?;
    for action in [
        "deposit 0.1 SOL 20 USDC",
        "deposit --shares 5",
        "withdraw 3",
        "withdraw 3 --token USDC",
    ] {
        let done = shell.json(&format!("uamm {action} --yes"))?;
        let tokens = done["result"]["tokens"].as_array().into_iter().flatten();
        let mut usdc = tokens.filter(|it| it["symbol"] == "USDC");
        let said = atoms(usdc.next().context("no USDC moved")?, USDC.decimals)?;
        let moved = usdc_gained(&chain.meta(&done["signature"])?, &chain.wallet)?;
        ensure!(moved.abs() == said, "{moved} atoms moved, against {done}");
    }

    require_refusal(shell, "swap 5 SOL USDC", "FloorReached")?;
    require_refusal(shell, "swap 999999 USDC SOL", "")?;
    new_key(shell, "empty-keypair.json")?;
    require_refusal(
        shell,
        "-k empty-keypair.json swap 0.1 SOL USDC",
        "InsufficientBalance",
    )?;
    require_refusal(
        shell,
        "-k empty-keypair.json pool record-history $UAMM_POOL",
        "",
    )?;
    shell.json("uamm pool record-history $UAMM_POOL --yes")?;
    shell.json("uamm pool set-lookup-table $UAMM_POOL --yes")?;
    swap(shell, chain, "")?;

    let position = shell.json("uamm position")?;
    ensure!(
        position["gaps"].as_array().is_some_and(Vec::is_empty) && position["earned"].is_string(),
        "the wallet's history was not read whole: {position}"
    );
    chain.wait_for_finality()?;
    let export =
        shell.json("uamm swaps $UAMM_POOL --since 0 --overwrite --requests-per-second 100")?;
    ensure!(
        export["swaps"].as_u64() >= Some(6),
        "at least six swaps were made: {export}"
    );
    shell
        .text("uamm pool watch $UAMM_POOL --once --requests-per-second 100")
        .map(drop)
}

/// Sells SOL. The wallet must lose that and the network's fee, and gain what the command says.
pub fn swap(shell: &Shell, chain: &Validator, flags: &str) -> Result<Value> {
    let done = shell.json(&format!("uamm swap 0.01 SOL USDC --yes {flags}"))?;
    let meta = chain.meta(&done["signature"])?;
    let number = |value: &Value| value.as_i64().map(i128::from).context("no number");
    let spent = number(&meta["preBalances"][0])? - number(&meta["postBalances"][0])?;
    ensure!(
        spent == 10_000_000 + number(&meta["fee"])?
            && usdc_gained(&meta, &chain.wallet)? == atoms(&done["result"]["buy"], USDC.decimals)?,
        "the command said {done}, and the node {meta}"
    );
    Ok(done)
}

fn require_refusal(shell: &Shell, arguments: &str, name: &str) -> Result<()> {
    let said = shell.refused(&format!("uamm {arguments} --yes"))?;
    eprintln!("{}", said["error"]["message"]);
    ensure!(
        said["status"] == "not_sent" && (name.is_empty() || said["error"]["name"] == name),
        "it should be refused as {name:?} before it is sent: {said}"
    );
    Ok(())
}

fn atoms(tokens: &Value, decimals: u8) -> Result<i128> {
    let text = tokens["amount"].as_str();
    let text = text.with_context(|| format!("no amount in {tokens}"))?;
    Ok(amount::parse(text, decimals)?.into())
}

/// The change in an owner's USDC, in atoms.
pub fn usdc_gained(meta: &Value, owner: &Pubkey) -> Result<i128> {
    let held = |when: &str| -> Result<i128> {
        let accounts = meta[when].as_array().into_iter().flatten();
        accounts
            .filter(|it| it["owner"] == owner.to_string() && it["mint"] == USDC.mint.to_string())
            .map(|it| {
                Ok(it["uiTokenAmount"]["amount"]
                    .as_str()
                    .unwrap_or("")
                    .parse::<i128>()?)
            })
            .sum()
    };
    Ok(held("postTokenBalances")? - held("preTokenBalances")?)
}

/// Does the same by the TypeScript SDK, and posts a guard with it.
pub fn typescript(shell: &Shell, chain: &Validator) -> Result<()> {
    let script = "npm run --silent ts-node clients/js/scripts/rehearse.ts";
    let url = &chain.url;
    shell
        .text(&format!(
            "{script} {url} $UAMM_POOL ~/.config/solana/id.json"
        ))
        .map(drop)
}

/// Runs the keeper against stand-ins for the exchanges, until it has priced a swap.
pub fn keeper(shell: &Shell, chain: &mut Validator, log: &Path) -> Result<()> {
    let exchanges = Exchanges::start()?;
    let lower = SOL.price - 1.0;
    exchanges.set_price(SOL.symbol, lower);
    let urls = Exchange::ALL.map(|it| format!("{} = {:?}\n", it.name(), exchanges.url(it)));
    let file = format!(
        "keypair = \"keeper-keypair.json\"\nrpc = [{:?}]\ndaily_budget_sol = 1\n\
         [exchanges]\n{}[[pools]]\naddress = {:?}\n",
        chain.url,
        urls.concat(),
        shell.get("UAMM_POOL")?
    );
    fs::write(shell.folder.join("keeper.toml"), file)?;
    let mut keeper = shell.start("uamm keeper keeper.toml", log)?;
    chain.wait("the keeper's post", |_| {
        keeper.require_alive().context("the keeper")?;
        Ok(!shell.json("uamm pool show")?["guarded_until"].is_null())
    })?;
    let done = swap(shell, chain, "")?;
    let paid = atoms(&done["result"]["buy"], USDC.decimals)?;
    ensure!(
        !done["quote"]["guarded_until"].is_null() && paid < USDC.atoms(lower * 0.01).into(),
        "the pool should pay less than the exchanges' ${lower}: {done}"
    );
    keeper.require_alive().context("the keeper")?;
    drop(keeper);
    shell
        .text("uamm keeper report keeper.toml")
        .map(|report| eprintln!("{report}"))
}
