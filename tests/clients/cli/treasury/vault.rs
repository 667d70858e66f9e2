//! A vault's life as a manager and as a provider, from `--for`'s output alone.

use anchor_lang::solana_program::system_instruction::transfer;
use serde_json::{json, Value};
use solana_message::{Message, VersionedMessage};
use uamm_localnet::{NewMint, Price, SOL, USDC};
use uamm_sdk::{address, instruction, Pubkey, PROGRAM_ID};

use super::multisig::Multisig;
use crate::harness::{atoms, network, patient_sol_usdc, text, Token, User, HEADER, LAMPORTS};

const DOLLAR: u64 = 1_000_000;

fn names(printed: &Value) -> Vec<String> {
    let all = printed["decoded"]["instructions"].as_array().unwrap();
    all.iter().map(|it| text(&it["name"])).collect()
}

/// Takes the next steps of a creation, and gives the pool and what each printed.
fn create(multisig: &Multisig, flags: &str, steps: usize) -> (String, Vec<Value>) {
    let line = format!("pool create pool.toml {flags}");
    let printed = Vec::from_iter((0..steps).map(|_| multisig.later(&line)));
    (text(&printed[0]["pool"]), printed)
}

#[test]
fn a_vault_creates_manages_deposits_and_withdraws_days_after_each_was_printed() {
    let net = network();
    let (multisig, trader) = (Multisig::new(&net), User::new(&net));
    let (vault, usdc) = (multisig.vault, multisig.holds(&USDC.mint));
    multisig.proposer.write("pool.toml", patient_sol_usdc());
    let (pool, steps) = create(&multisig, "", 4);
    let more = Vec::from_iter(steps.iter().map(|it| it["more"].clone()));
    assert_eq!(more, [true, true, true, false]);
    assert_eq!(
        multisig.print("pool create pool.toml")["status"],
        "unchanged"
    );
    let key: Pubkey = pool.parse().unwrap();
    assert_eq!(key, address::pool(&PROGRAM_ID, &vault, 0));
    let state = || net.snapshot(&key).unwrap().pool().clone();
    let reserves = || [0, 1].map(|at| state().assets[at].reserve);
    assert_eq!(
        (state().manager, reserves()),
        (vault, [10 * LAMPORTS, 1_500 * DOLLAR])
    );
    assert_eq!(multisig.holds(&USDC.mint), usdc - 1_500 * DOLLAR);
    // 10 SOL at 150 and 1,500 USDC, less the 1,000 atoms that stay locked.
    let shares = || multisig.holds(&state().share_mint);
    assert_eq!(shares(), 3_000 * DOLLAR - 1_000);

    // As a multisig's own account is, the pool's is a program's, and no vault.
    let mistaken = multisig
        .proposer
        .run(&format!("pool record-history {pool} --for {pool}"));
    mistaken.exits(1).says("give its vault's address");

    multisig.later(&format!("pool propose-settings {pool} --fee-ppm 1%"));
    assert_eq!(state().settings.fee_ppm, 3_000);
    multisig.wait();
    multisig.later(&format!("pool apply-settings {pool}"));
    assert_eq!(state().settings.fee_ppm, 10_000);
    multisig.later(&format!(
        "pool propose-changes {pool} --floor-ppm SOL=500000"
    ));
    multisig.later(&format!("pool cancel-settings {pool}"));
    assert_eq!(state().has_proposal, 0);
    multisig.later(&format!("pool pause {pool} --swaps"));
    assert_eq!((state().swaps_paused, state().deposits_paused), (1, 0));
    multisig.later(&format!("pool resume {pool}"));
    multisig.later(&format!("pool set-keeper {pool} {}", trader.address));
    assert_eq!(state().keeper, trader.address);
    multisig.later(&format!("pool record-history {pool}"));
    assert!(net.account(&address::history(&PROGRAM_ID, &key)).is_some());

    // A quarter of a fee of 1% is the manager's, and what accrues after the printing is paid too.
    trader.json(&format!("swap 100 USDC SOL --pool {pool} -y"));
    let (collect, usdc) = (
        multisig.print(&format!("pool collect-fees {pool}")),
        multisig.holds(&USDC.mint),
    );
    trader.json(&format!("swap 20 USDC SOL --pool {pool} -y"));
    trader.json(&format!("swap 0.8 SOL USDC --pool {pool} -y"));
    multisig.execute(&collect).unwrap();
    assert_eq!(multisig.holds(&USDC.mint) - usdc, 300_000);
    let lamports = multisig.lamports();
    multisig.later(&format!("pool collect-fees {pool} --token SOL"));
    assert_eq!(multisig.lamports() - lamports, 2_000_000);

    // The price moves within the limit, and a stranger funds the account that is to wrap the SOL.
    let deposit = multisig.print(&format!("deposit 1 SOL 150 USDC --pool {pool}"));
    let wrapping = ["transfer", "allocate_with_seed", "initialize_account3"];
    let rest = ["create_idempotent", "add_liquidity", "close_account"];
    assert_eq!(
        names(&deposit),
        [&rest[..1], &wrapping, &rest[1..]].concat()
    );
    let wrapper = text(&deposit["decoded"]["instructions"][4]["transfers"][0]["account"]);
    net.airdrop(&wrapper.parse().unwrap(), 1_000_000).unwrap();
    multisig.wait();
    net.set_price(&SOL.feed, Price::new(150.3)).unwrap();
    let (before, lamports, held) = (reserves(), multisig.lamports(), shares());
    multisig.execute(&deposit).unwrap();
    assert_eq!(reserves(), [before[0] + LAMPORTS, before[1] + 150 * DOLLAR]);
    assert_eq!(multisig.lamports(), lamports - LAMPORTS + 1_000_000);
    assert!(shares() - held >= atoms(&deposit["quote"]["limit"]["shares"], 6));
    let held = shares();
    multisig.later(&format!("deposit --shares 10 --pool {pool}"));
    assert_eq!(shares(), held + 10 * DOLLAR);

    // Past its limit a swap takes nothing, and the same transaction passes once the price is back.
    let swap = multisig.print(&format!("swap 0.1 SOL USDC --pool {pool}"));
    let least = atoms(&swap["quote"]["min_out"], 6);
    let gets = &swap["decoded"]["instructions"][4]["transfers"][1];
    assert_eq!(
        (&gets["limit"], &gets["atoms"]),
        (&json!("at_least"), &json!(least.to_string()))
    );
    assert_eq!(swap["decoded"]["deadline"], "none");
    multisig.wait();
    net.set_price(&SOL.feed, Price::new(140.0)).unwrap();
    let (lamports, usdc) = (multisig.lamports(), multisig.holds(&USDC.mint));
    assert!(multisig
        .execute(&swap)
        .unwrap_err()
        .contains("OutputBelowMinimum"));
    assert_eq!(
        (multisig.lamports(), multisig.holds(&USDC.mint)),
        (lamports, usdc)
    );
    net.set_price(&SOL.feed, Price::new(150.0)).unwrap();
    multisig.execute(&swap).unwrap();
    assert_eq!(multisig.lamports(), lamports - LAMPORTS / 10);
    assert!((least..15 * DOLLAR).contains(&(multisig.holds(&USDC.mint) - usdc)));

    multisig.later(&format!("withdraw 5 --token USDC --pool {pool}"));
    let (before, supply, held) = (reserves(), state().supply, shares());
    let (lamports, usdc) = (multisig.lamports(), multisig.holds(&USDC.mint));
    let withdrawal = multisig.print(&format!("withdraw ALL --pool {pool}"));
    net.stop_feed(&SOL.feed);
    multisig.wait();
    multisig.execute(&withdrawal).unwrap();
    let part = |reserve| (u128::from(reserve) * u128::from(held) / u128::from(supply)) as u64;
    let paid = [
        multisig.lamports() - lamports,
        multisig.holds(&USDC.mint) - usdc,
    ];
    assert_eq!((shares(), paid), (0, before.map(part)));

    let offer = multisig.print(&format!("pool propose-manager {pool} {}", trader.address));
    assert!(text(&offer["decoded"]["dangers"][0]).contains("take pool"));
    multisig.execute(&offer).unwrap();
    trader.json(&format!("pool accept-manager {pool} -y"));
    trader.json(&format!("pool propose-manager {pool} {vault} -y"));
    multisig.later(&format!("pool accept-manager {pool}"));
    assert_eq!(state().manager, vault);
}

#[test]
fn a_vault_opens_a_large_pool_with_a_lookup_table_that_another_wallet_made() {
    let net = network();
    let (multisig, helper) = (Multisig::new(&net), User::new(&net));
    let mints = [NewMint::token_2022(6), NewMint::spl(6)]
        .into_iter()
        .cycle();
    let tokens = ["A", "B", "C", "D", "E"].into_iter().zip(mints);
    let tokens =
        Vec::from_iter(tokens.map(|(name, mint)| Token::new(&net, &helper, name, mint, 1.0)));
    let mut file = HEADER.to_string();
    for token in &tokens {
        net.fund(&multisig.vault, &token.mint, 100 * DOLLAR)
            .unwrap();
        file += &token.entry("100");
    }
    multisig.proposer.write("pool.toml", file);
    let (pool, _) = create(&multisig, "", 6);
    for line in [
        "pool create pool.toml".into(),
        format!("pool set-lookup-table {pool}"),
    ] {
        let run = multisig
            .proposer
            .run(&format!("{line} --for {}", multisig.vault));
        run.exits(1)
            .says("names a recent slot")
            .says("--lookup-table ADDRESS");
    }
    let unfit = format!(
        "pool set-lookup-table {pool} --lookup-table {pool} --for {}",
        multisig.vault
    );
    multisig
        .proposer
        .run(&unfit)
        .exits(1)
        .says("not a frozen lookup table");
    let table = text(&helper.json(&format!("pool set-lookup-table {pool} -y"))["lookup_table"]);
    let (_, steps) = create(&multisig, &format!("--lookup-table {table}"), 2);
    assert_eq!(names(&steps[0]), ["set_lookup_table"]);
    assert!(tokens.iter().all(|token| multisig.holds(&token.mint) == 0));
    multisig.later(&format!(
        "pool set-lookup-table {pool} --lookup-table {table}"
    ));

    // With no node, what the table holds is unknown.
    let opening = text(&steps[1]["import"]["transaction"]);
    let blind = helper.run(&format!("decode {opening} --offline")).exits(1);
    blind.prints("takes accounts from a lookup table that could not be read");

    multisig.later(&format!("withdraw 50% --pool {pool}"));
    // Half of 500 shares less the 1,000 locked atoms, of a fifth of the pool.
    assert!(tokens
        .iter()
        .all(|token| multisig.holds(&token.mint) == 49_999_900));
}

#[test]
fn a_deposit_too_long_for_one_proposal_is_split_and_warned_of_or_takes_a_table() {
    let net = network();
    let (multisig, manager) = (Multisig::new(&net), User::new(&net));
    let mut file = HEADER.to_string();
    for name in ["A", "B", "C", "D"] {
        let token = Token::new(&net, &manager, name, NewMint::spl(6), 1.0);
        net.fund(&multisig.vault, &token.mint, 2 * DOLLAR).unwrap();
        file += &token.entry("100");
    }
    let pool = manager.create(&(file + &Token::from(SOL).entry("0.5")));
    let shares = address::share_mint(&PROGRAM_ID, &pool.parse().unwrap());
    let set_table = |table: Pubkey| {
        let state = net.snapshot(&pool.parse().unwrap()).unwrap();
        let record = instruction::set_lookup_table(state.pool(), &manager.address, &table);
        net.send(&[record], &[&manager.keypair])
            .unwrap()
            .success()
            .unwrap();
        state.pool().lookup_table
    };
    let table = set_table(Pubkey::default());

    let line = format!("deposit 1 A 1 B 1 C 1 D --pool {pool}");
    let setup = multisig.later(&line);
    assert_eq!(
        (names(&setup), &setup["more"]),
        (vec!["create_idempotent".into()], &json!(true))
    );
    let line = format!("{line} --for {} --output json", multisig.vault);
    let long = multisig
        .proposer
        .run(&line)
        .exits(0)
        .says("needs a transaction buffer");
    assert_eq!(
        (names(&long.json()), &long.json()["more"]),
        (vec!["add_liquidity".into()], &json!(false))
    );

    set_table(table);
    let short = multisig
        .proposer
        .run(&line)
        .exits(0)
        .says("uses a lookup table");
    assert!(!short.stderr.contains("buffer"), "{short}");
    multisig.execute(&short.json()).unwrap();
    // A share is worth a dollar, and the part that is out of proportion pays a fee of 0.3%.
    assert!((3_988_000..4 * DOLLAR).contains(&multisig.holds(&shares)));
}

#[test]
fn the_stand_in_signs_for_its_vault_alone() {
    let net = network();
    let (multisig, victim) = (Multisig::new(&net), User::new(&net));
    let paying = |from: &Pubkey| {
        let pay = transfer(from, &Pubkey::new_unique(), LAMPORTS);
        multisig.run(&VersionedMessage::Legacy(Message::new(
            &[pay],
            Some(&multisig.vault),
        )))
    };
    assert!(paying(&victim.address)
        .unwrap_err()
        .contains("invalid program argument"));
    let lamports = multisig.lamports();
    paying(&multisig.vault).unwrap();
    assert_eq!(multisig.lamports(), lamports - LAMPORTS);
}
