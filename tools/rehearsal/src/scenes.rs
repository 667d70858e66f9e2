//! The page's sections in order, with what must be true after each.

use std::fs;
use std::path::PathBuf;

use anyhow::{ensure, Context, Result};
use serde_json::{json, Value};

use crate::page::Page;
use crate::shell::Shell;
use crate::sources::{self, RELEASE};
use crate::validator::{new_key, Validator};
use crate::{clients, genesis, treasury};

const CHOOSE_ID: &str = "Choose a program id";
const BUILD: &str = "Build";
const DEPLOY: &str = "Deploy";
const OPEN: &str = "Open a pool";
const MIGRATE: &str = "With Anchor";
const TRY: &str = "Try it";
const NAME_KEEPER: &str = "Name a keeper";
const UPGRADE: &str = "Upgrading";
const HAND_ON: &str = "Hand it to a multisig";
const PROPOSE_UPGRADE: &str = "Propose an upgrade to the multisig";
const GIVE_UP: &str = "Give it up";

const PROGRAM: &str = "target/deploy/uamm.so";

pub struct Stage {
    pub page: Page,
    pub shell: Shell,
    /// The project itself, which is left as it is.
    pub root: PathBuf,
    /// The folder of this run's ledgers and logs.
    pub run: PathBuf,
}

impl Stage {
    fn follow(&mut self, heading: &str) -> Result<()> {
        eprintln!("\n== {heading}");
        let followed = self.shell.follow(self.page.take(heading)?);
        followed.with_context(|| format!("under {heading:?} in docs/deploying.md"))
    }

    /// Builds today's program and the last release's, under a new id. Until then, the copy must
    /// build the project's `own` file.
    pub fn build(&mut self, own: &[u8]) -> Result<()> {
        self.follow(BUILD)?;
        ensure!(
            fs::read(self.shell.folder.join(PROGRAM))? == own,
            "the same source gave other bytes in {}",
            self.shell.folder.display()
        );
        self.follow(CHOOSE_ID)?;
        sources::build_last_release(&self.root, &mut self.shell)?;
        self.follow(BUILD)
    }

    /// Today's program on an empty chain, until it is made final.
    pub fn first_deployment(&mut self) -> Result<()> {
        let mut chain = Validator::start(&mut self.shell, &self.run.join("first"))?;
        self.follow(DEPLOY)?;
        self.require_rent(&chain)?;
        self.require_authority(json!(chain.wallet.to_string()))?;
        self.shell
            .refused(&format!("uamm verify {RELEASE}/uamm.so"))?;

        self.open_pool("examples/guarded.toml")?;
        let dollars = genesis::DOLLARS.map(|(symbol, _)| symbol).join(" ");
        self.shell
            .text(&format!("uamm pool init SOL {dollars} --write other.toml"))?;
        sources::write_pool_file(&self.shell, "other.toml", "other.toml")?;
        self.follow(MIGRATE)?;
        let pools = self.shell.json("uamm pool list")?;
        let open = pools["pools"].as_array().into_iter().flatten();
        let open = open.filter(|pool| pool["open"] == true).count();
        ensure!(open == 2, "two pools should be open: {pools}");

        self.follow(TRY)?;
        clients::command(&self.shell, &mut chain)?;
        treasury::offline(&self.shell, &mut chain)?;
        clients::large_pool(&self.shell, &chain, "other.toml")?;
        clients::typescript(&self.shell, &mut chain)?;
        self.follow(NAME_KEEPER)?;
        clients::keeper(&self.shell, &mut chain, &self.run.join("keeper.log"))?;

        self.follow(GIVE_UP)?;
        self.require_authority(Value::Null)
    }

    /// The last release with an open pool, upgraded and handed on.
    pub fn upgrade(&mut self) -> Result<()> {
        let mut chain = Validator::start(&mut self.shell, &self.run.join("upgrade"))?;
        self.shell.follow(&format!(
            "solana program deploy --program-id uamm-keypair.json {RELEASE}/uamm.so"
        ))?;
        self.shell.refused(&format!("uamm verify {PROGRAM}"))?;
        self.open_pool(&format!("{RELEASE}/examples/guarded.toml"))?;
        self.follow(TRY)?;
        let floors = "uamm pool propose-changes $UAMM_POOL --floor-ppm 90% --yes";
        self.shell.refused(floors)?;

        let pool = self.shell.get("UAMM_POOL")?.to_owned();
        let stored = chain.data(&pool)?;
        self.follow(UPGRADE)?;
        ensure!(chain.data(&pool)? == stored, "the upgrade changed the pool");
        self.follow(TRY)?;
        self.shell.json(floors)?;
        chain.wait("the timelock", |_| {
            let apply = "uamm pool apply-settings $UAMM_POOL --yes";
            Ok(self.shell.json(apply).is_ok())
        })?;
        clients::command(&self.shell, &mut chain)?;

        let multisig = new_key(&self.shell, "multisig-keypair.json")?.to_string();
        self.shell.set("MULTISIG", &multisig);
        self.follow(HAND_ON)?;
        self.require_authority(json!(multisig))?;
        self.follow(PROPOSE_UPGRADE)?;
        // The page says that this needs no authority.
        self.shell
            .text("solana program extend $UAMM_PROGRAM_ID 10240")?;
        chain.wait_for_finality()?;
        // A key stands in for the multisig, which would send this same instruction.
        self.shell.text(
            "solana program upgrade $(solana-keygen pubkey buffer-keypair.json) \
             $UAMM_PROGRAM_ID --upgrade-authority multisig-keypair.json",
        )?;
        self.shell.json(&format!("uamm verify {PROGRAM}")).map(drop)
    }

    fn open_pool(&mut self, example: &str) -> Result<()> {
        sources::write_pool_file(&self.shell, example, "pool.toml")?;
        self.follow(OPEN)?;
        let pools = self.shell.json("uamm pool list")?;
        let pool = pools["pools"][0]["pool"].as_str();
        self.shell
            .set("UAMM_POOL", pool.context("no pool is listed")?);
        Ok(())
    }

    /// Holds the page's formula for the cost against the two accounts.
    fn require_rent(&self, chain: &Validator) -> Result<()> {
        let shown = self.shell.json("solana program show $UAMM_PROGRAM_ID")?;
        let mut paid = 0;
        for key in ["programId", "programdataAddress"] {
            paid += chain.lamports(shown[key].as_str().context("no address")?)?;
        }
        let empty = chain.ask("getMinimumBalanceForRentExemption", json!([0]))?;
        let for_a_byte = empty.as_u64().context("no rent")? / 128;
        let size = fs::metadata(self.shell.folder.join(PROGRAM))?.len();
        let expected = (size + 45 + 36 + 2 * 128) * for_a_byte;
        ensure!(paid == expected, "the rent is {paid}, not {expected}");
        Ok(())
    }

    /// `solana` and `uamm` must both name this upgrade authority.
    fn require_authority(&self, expected: Value) -> Result<()> {
        let theirs = self.shell.json("solana program show $UAMM_PROGRAM_ID")?;
        let ours = self.shell.json(&format!("uamm verify {PROGRAM}"))?;
        ensure!(
            theirs["authority"] == expected.as_str().unwrap_or("none")
                && ours["program"]["upgrade_authority"] == expected,
            "the upgrade authority should be {expected}: {theirs} {ours}"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_of_the_page_is_in_a_section_that_is_rehearsed() {
        let mut page = Page::parse(include_str!("../../../docs/deploying.md"));
        for heading in [
            CHOOSE_ID,
            BUILD,
            DEPLOY,
            OPEN,
            MIGRATE,
            TRY,
            NAME_KEEPER,
            UPGRADE,
            HAND_ON,
            PROPOSE_UPGRADE,
            GIVE_UP,
        ] {
            page.take(heading).unwrap();
        }
        page.require_all_followed().unwrap();
    }
}
