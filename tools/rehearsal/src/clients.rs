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
        move_liquidity(shell, chain, action)?;
    }

    require_refusal(shell, "swap 5 SOL USDC", "FloorReached")?;
    new_key(shell, "empty-keypair.json")?;
    require_refusal(
        shell,
        "-k empty-keypair.json swap 0.1 SOL USDC",
        "InsufficientBalance",
    )?;
    let unpaid = "-k empty-keypair.json pool record-history $UAMM_POOL";
    require_refusal(shell, unpaid, "no SOL to pay the fee")?;
    shell.json("uamm pool record-history $UAMM_POOL --yes")?;
    swap(shell, chain, "")?;

    let position = shell.json("uamm position")?;
    ensure!(
        position["gaps"].as_array().is_some_and(Vec::is_empty) && position["earned"].is_string(),
        "the wallet's history was not read whole: {position}"
    );
    shell
        .text("uamm pool watch $UAMM_POOL --once --requests-per-second 100")
        .map(drop)
}

/// Opens a pool that needs a lookup table, and at once deposits and withdraws through that table.
pub fn large_pool(shell: &Shell, chain: &Validator, file: &str) -> Result<()> {
    let created = shell.json(&format!("uamm pool create {file} --index 9 --yes"))?;
    let pool = created["pool"].as_str().context("no pool was named")?;
    for action in ["deposit --value 50", "deposit 9 USDC", "withdraw 20"] {
        move_liquidity(shell, chain, &format!("{action} --pool {pool}"))?;
    }
    swap(shell, chain, &format!("--pool {pool}")).map(drop)
}

/// The USDC that moves must be what the command says.
fn move_liquidity(shell: &Shell, chain: &Validator, action: &str) -> Result<()> {
    let done = shell.json(&format!("uamm {action} --yes"))?;
    let tokens = done["result"]["tokens"].as_array().into_iter().flatten();
    let mut usdc = tokens.filter(|it| it["symbol"] == "USDC");
    let said = atoms(usdc.next().context("no USDC moved")?, USDC.decimals)?;
    let moved = usdc_gained(&chain.meta(&done["signature"])?, &chain.wallet)?;
    ensure!(moved.abs() == said, "{moved} atoms moved, against {done}");
    Ok(())
}

/// Sells SOL. The wallet must lose that and the network's fee, and gain what the command says.
fn swap(shell: &Shell, chain: &Validator, flags: &str) -> Result<Value> {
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

fn require_refusal(shell: &Shell, arguments: &str, words: &str) -> Result<()> {
    let said = shell.refused(&format!("uamm {arguments} --yes"))?;
    eprintln!("{}", said["error"]["message"]);
    ensure!(
        said["status"] == "not_sent" && said["error"].to_string().contains(words),
        "it should be refused with {words:?} before it is sent: {said}"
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

/// Does the same by the TypeScript SDK, and posts a guard with it. The command must then export
/// each of its swaps, even those whose log the node cut short.
pub fn typescript(shell: &Shell, chain: &mut Validator) -> Result<()> {
    let script = "npm run --silent ts-node clients/js/scripts/rehearse.ts";
    let before = exported_swaps(shell, chain)?;
    let line = format!("{script} $RPC_URL $UAMM_POOL ~/.config/solana/id.json");
    let made: u64 = shell.text(&line)?.parse()?;
    let after = exported_swaps(shell, chain)?;
    ensure!(
        after == before + made,
        "{made} swaps were made, and the export grew from {before} to {after}"
    );
    Ok(())
}

fn exported_swaps(shell: &Shell, chain: &mut Validator) -> Result<u64> {
    chain.wait_for_finality()?;
    let line = "uamm swaps $UAMM_POOL --since 1d --overwrite --requests-per-second 100";
    let export = shell.json(line)?;
    eprintln!("{export}");
    export["swaps"].as_u64().context("no count of swaps")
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
