//! What a release promises to programs and to stored pools. `released/` may gain lines and files,
//! and none of them may ever change.

use std::collections::BTreeSet;

use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::Value;
use uamm::plan::SwapResult;
use uamm::state::{Basket, PriceSettings, Settings};
use uamm_harness::{project_root, PoolSpec, TestPool, World, START_TIME};

use crate::{open, SHARE, SOL, USDC};

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap()
}

fn fields(fields: &Value) -> String {
    let field = |field: &Value| {
        format!(
            "{}: {}",
            name(field),
            field["type"].to_string().replace('"', "")
        )
    };
    list(fields)
        .iter()
        .map(field)
        .collect::<Vec<_>>()
        .join(", ")
}

fn account(account: &Value) -> String {
    let flags = ["writable", "signer", "optional"]
        .into_iter()
        .filter(|&flag| account[flag] == true);
    [name(account)]
        .into_iter()
        .chain(flags)
        .collect::<Vec<_>>()
        .join(" ")
}

/// One line for each thing in the IDL that a client depends on.
fn interface() -> BTreeSet<String> {
    let idl: Value =
        serde_json::from_slice(&std::fs::read(project_root().join("idl/uamm.json")).unwrap())
            .unwrap();
    let mut lines = BTreeSet::new();
    for item in list(&idl["instructions"]) {
        let accounts = list(&item["accounts"])
            .iter()
            .map(account)
            .collect::<Vec<_>>()
            .join(", ");
        let returns = item["returns"].to_string().replace('"', "");
        lines.insert(format!(
            "instruction {} {} ({}) -> {returns} [{accounts}]",
            name(item),
            item["discriminator"],
            fields(&item["args"])
        ));
    }
    for (kind, key) in [
        ("account", "discriminator"),
        ("event", "discriminator"),
        ("error", "code"),
        ("constant", "value"),
    ] {
        let items = list(&idl[format!("{kind}s")]).iter();
        lines.extend(items.map(|item| format!("{kind} {} {}", name(item), item[key])));
    }
    let types = list(&idl["types"]).iter();
    for item in types {
        lines.insert(format!(
            "type {} ({})",
            name(item),
            fields(&item["type"]["fields"])
        ));
        for (number, variant) in list(&item["type"]["variants"]).iter().enumerate() {
            let types = list(&variant["fields"]).iter();
            let types = types.map(|field| field.get("type").unwrap_or(field).clone());
            let fields = Value::from_iter(types).to_string().replace('"', "");
            lines.insert(format!(
                "variant {}::{} {number} {fields}",
                name(item),
                name(variant)
            ));
        }
    }
    lines
}

#[test]
fn discriminators_arguments_accounts_errors_and_layouts_are_as_released() {
    let released: BTreeSet<String> = include_str!("released/interface.txt")
        .lines()
        .map(String::from)
        .collect();
    let current = interface();
    // A later line of a stored type may have given its spare bytes a use.
    let is_superseded = |line: &&String| {
        STORED
            .iter()
            .any(|name| line.starts_with(&format!("type {name} (")))
    };
    let broken: Vec<_> = released
        .difference(&current)
        .filter(|line| !is_superseded(line))
        .collect();
    assert!(broken.is_empty(), "changed or removed: {broken:#?}");
    let unpinned: Vec<_> = current.difference(&released).map(String::as_str).collect();
    assert!(
        unpinned.is_empty(),
        "add these to released/interface.txt:\n{}",
        unpinned.join("\n")
    );
}

/// The types that have changed in the IDL alone or in their spare bytes. The next test holds them.
const STORED: [&str; 4] = ["Pool", "Asset", "AssetOptions", "PendingAssetSettings"];

/// The size of a type as a line of the interface writes it, or `None` where it is not a number.
fn size_of_number(kind: &str) -> Option<usize> {
    match kind {
        "pubkey" => Some(32),
        _ => Some(kind.strip_prefix(['u', 'i'])?.parse::<usize>().ok()? / 8),
    }
}

/// Each number in a type, by its path, with its own type. Spare bytes are left out.
fn lay_out(lines: &[&str], kind: &str, path: &str, at: &mut usize, numbers: &mut BTreeSet<String>) {
    if let Some(size) = size_of_number(kind) {
        if !path.contains("reserved") && !path.contains("padding") {
            numbers.insert(format!("{path}: {kind} at {at}"));
        }
        *at += size;
    } else if let Some(array) = kind.strip_prefix("{array:[") {
        let (item, count) = array.strip_suffix("]}").unwrap().rsplit_once(',').unwrap();
        for index in 0..count.parse().unwrap() {
            let index: usize = index;
            lay_out(lines, item, &format!("{path}[{index}]"), at, numbers);
        }
    } else {
        let name = kind
            .trim_start_matches("{defined:{name:")
            .trim_end_matches('}');
        let start = format!("type {name} (");
        let line = lines
            .iter()
            .find_map(|line| line.strip_prefix(&start))
            .unwrap();
        for field in line.trim_end_matches(')').split(", ") {
            let (field, kind) = field.split_once(": ").unwrap();
            lay_out(lines, kind, &format!("{path}.{field}"), at, numbers);
        }
    }
}

#[test]
fn every_field_of_the_first_pool_account_is_where_it_was() {
    let layout = |lines: Vec<&str>| {
        let (mut size, mut numbers) = (0, BTreeSet::new());
        lay_out(&lines, "Pool", "pool", &mut size, &mut numbers);
        (size, numbers)
    };
    let (first_size, first) = layout(include_str!("released/interface.txt").lines().collect());
    let (size, current) = layout(interface().iter().map(String::as_str).collect());
    assert_eq!((size, first_size), (2_936, 2_936));
    assert_eq!(first.difference(&current).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_assets_group_is_its_mint_vault_token_account_and_price() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let deposit = pool.add_liquidity(user, &[SOL, USDC], 1);
    let groups = pool.assets.iter().flat_map(|it| {
        [
            it.token.mint,
            it.vault,
            it.token.account_of(user),
            it.price_account,
        ]
    });
    assert!(deposit.accounts[6..]
        .iter()
        .map(|meta| meta.pubkey)
        .eq(groups));
    world.send(&deposit).unwrap();
}

/// The mints, vaults and holders of the stored pool, whose addresses are the same in every run.
fn surroundings() -> (World, TestPool, anchor_lang::prelude::Pubkey) {
    open(PoolSpec::of(3).token_2022(2, &[uamm_harness::Extension::pausable(false)]))
}

/// The addresses that a pool derives depend on the program's id, so under any but the released id
/// they are taken from a pool that was made here.
fn under_this_program_id(mut stored: Vec<u8>, made: &uamm::state::Pool) -> Vec<u8> {
    if uamm::ID.to_string() != include_str!("released/program-id.txt").trim() {
        let mut pool: uamm::state::Pool = bytemuck::pod_read_unaligned(&stored[8..]);
        (pool.bump, pool.share_mint) = (made.bump, made.share_mint);
        for (asset, made) in pool.assets.iter_mut().zip(made.assets) {
            asset.vault = made.vault;
        }
        stored[8..].copy_from_slice(bytemuck::bytes_of(&pool));
    }
    stored
}

/// It was stored after a sale of 625 SOL, with deposits paused and a proposal and a handover pending.
#[test]
fn a_stored_pool_of_version_1_loads_whole_and_trades() {
    let (mut world, pool, user) = surroundings();
    let stored = BASE64_STANDARD
        .decode(include_str!("released/pool-v1.base64").replace(['\r', '\n'], ""))
        .unwrap();
    let stored = under_this_program_id(stored, &pool.state(&world));
    world.put(pool.address, uamm::ID, stored);
    world.set_balance(pool.assets[0].vault, 1_625 * SOL);
    world.set_balance(pool.assets[1].vault, 93_750 * USDC);

    let state = pool.state(&world);
    state.invariant().unwrap();
    assert_eq!(
        (state.creator, state.manager, state.pending_manager),
        (pool.creator, pool.creator, user)
    );
    assert_eq!(
        (state.share_mint, state.lookup_table.to_bytes()),
        (pool.shares.mint, [3; 32])
    );
    assert_eq!(
        (
            state.supply,
            state.timelock,
            state.swaps_paused,
            state.deposits_paused
        ),
        (450_000 * SHARE, 30, 0, 1)
    );
    assert_eq!(
        Settings::from(state.settings),
        Settings {
            fee_ppm: 40_000,
            manager_share_ppm: 250_000,
            depth: 1,
            input_slippage: false
        }
    );
    let [sol, _, btc, ..] = state.assets;
    assert_eq!(
        (sol.reserve, sol.target, sol.manager_fees),
        (1_618_750_000_000, 1_000 * SOL, 6_250_000_000)
    );
    assert_eq!(
        (
            btc.symbol.to_string(),
            btc.decimals,
            btc.is_token_2022,
            btc.issuer_powers
        ),
        ("BTC".into(), 8, 1, 4)
    );
    assert_eq!(
        (
            btc.reading.price,
            btc.reading.confidence,
            btc.reading.publish_time
        ),
        (7_500_000_000_000, 12_345, START_TIME)
    );
    assert_eq!(
        btc.price_settings,
        PriceSettings {
            max_age: 60,
            max_confidence_ppm: 20_000,
            confidence_multiple_ppm: 1_500_000,
            drift_ppm: 220
        }
    );
    let proposal = state.proposal().unwrap();
    assert_eq!(
        proposal.settings,
        Settings {
            fee_ppm: 100,
            manager_share_ppm: 7,
            depth: 3,
            input_slippage: true
        }
    );
    assert_eq!(
        proposal.basket,
        Some(Basket {
            amounts: vec![5, 6, 7],
            shares: 450_000
        })
    );

    // SOL is above its target, so 96% of 15,000 USDC buys it at the fair price.
    let swapped = world
        .send(&pool.swap_exact_in(user, 1, 0, 15_000 * USDC, 0))
        .unwrap();
    assert_eq!(swapped.returned::<SwapResult>().amount_out, 96 * SOL);
    world.wait(30);
    for instruction in [
        pool.collect_fees(pool.creator, 0),
        pool.apply_settings(),
        pool.remove_liquidity(pool.creator, 225_000 * SHARE, 0),
        pool.accept_manager(user),
    ] {
        world.send(&instruction).unwrap();
    }
    assert_eq!(
        pool.balances(&world, pool.creator),
        [767_625_000_000, 54_300 * USDC, 100_000_000]
    );
    assert_eq!(pool.state(&world).assets[0].price_settings.max_age, 45);
}
