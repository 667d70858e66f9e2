//! From creating a pool to withdrawing everything.

use serde_json::{json, Value};
use uamm_localnet::{Localnet, NewMint, USDC};
use uamm_sdk::Pubkey;

use crate::harness::{atoms, sol_usdc, text, Token, User, HEADER, LAMPORTS, SHARED};

const SIGNATURE_FEE: u64 = 5_000;

/// What a vault holds, from its own bytes.
fn vault(net: &Localnet, asset: &Value) -> u64 {
    let account = net.account(&text(&asset["vault"]).parse().unwrap());
    u64::from_le_bytes(account.unwrap().data[64..72].try_into().unwrap())
}

#[test]
fn a_pool_of_two_goes_from_creation_to_empty() {
    let net = &*SHARED;
    let (creator, user) = (User::new(net), User::new(net));
    let usdc = |who: &User| who.holds(net, &USDC.mint);
    let start = usdc(&user);
    let pool = creator.create(&sol_usdc());
    let shown = creator.json(&format!("pool show {pool}"));
    let share_mint: Pubkey = text(&shown["share_mint"]).parse().unwrap();
    assert_eq!(usdc(&creator), start - 1_500_000_000);
    assert_eq!(creator.holds(net, &share_mint), 3_000_000_000 - 1_000);
    assert_eq!(shown["total_value"], "3000");
    assert_eq!(shown["warnings"], json!([]));
    let act = |who: &User, line: &str| who.json(&format!("{line} --pool {pool} --yes"));

    // A tenth of the pool, in its proportions.
    let deposit = act(&user, "deposit --value 300");
    assert_eq!(deposit["result"]["tokens"][0]["amount"], "1");
    assert_eq!(usdc(&user), start - 150_000_000);
    assert_eq!(user.holds(net, &share_mint), 300_000_000);

    // At its target T, a reserve pays T·Δ/(T + Δ) for a fair Δ, which is 150 less 0.3%.
    let expected = 1_650_000_000 * 149_550_000 / (1_650_000_000 + 149_550_000u64);
    let quote = user.json(&format!("quote 1 sol {} --pool {pool}", USDC.mint));
    assert_eq!(quote["breakdown"]["fair"], "150");
    assert_eq!(
        quote["warnings"][0],
        "this gives 8.6% less than the fair amount"
    );
    assert_eq!(atoms(&quote["buy"]["amount"], 6), expected);
    assert_eq!(atoms(&quote["min_out"], 6), expected * 995 / 1_000);
    let before = (user.lamports(net), usdc(&user));
    let swap = act(&user, "swap 1 SOL USDC");
    assert_eq!(swap["result"]["buy"], quote["buy"]);
    assert_eq!(user.lamports(net), before.0 - LAMPORTS - SIGNATURE_FEE);
    assert_eq!(usdc(&user), before.1 + expected);

    // SOL is above its target, so half of one costs its fair 75 and the fee.
    let before = (user.lamports(net), usdc(&user));
    act(&user, "swap 0.5 USDC SOL --exact-out");
    assert_eq!(user.lamports(net), before.0 + LAMPORTS / 2 - SIGNATURE_FEE);
    assert_eq!(usdc(&user), before.1 - 75_000_000_000u64.div_ceil(997));

    let before = usdc(&user);
    act(&user, "deposit 20.5 USDC");
    act(&user, "deposit --value 151 --equal");
    assert_eq!(usdc(&user), before - 21_500_000);
    let position = creator.json(&format!("position {} --pool {pool}", user.address));
    assert_eq!(atoms(&position["shares"], 6), user.holds(net, &share_mint));
    assert_eq!(position["deposited"][0]["amount"], "2");
    assert_eq!(position["deposited"][1]["amount"], "171.5");
    let number = |key: &str| text(&position[key]).parse::<f64>().unwrap();
    assert!((number("value") - 471.5 - number("gain")).abs() < 1e-6);

    let before = (usdc(&user), user.holds(net, &share_mint));
    let one = act(&user, "withdraw 25% --token USDC");
    let received = atoms(&one["result"]["tokens"][1]["amount"], 6);
    assert_eq!(usdc(&user), before.0 + received);
    assert_eq!(user.holds(net, &share_mint), before.1 - before.1 / 4);
    for who in [&user, &creator] {
        act(who, "withdraw ALL");
        assert_eq!(who.holds(net, &share_mint), 0);
    }
    creator.json(&format!("pool collect-fees {pool} --yes"));

    // Only the locked shares' part is left: a thousandth of a dollar.
    let shown = creator.json(&format!("pool show {pool}"));
    assert_eq!(shown["supply"], "0.001");
    let left = [0, 1].map(|index| vault(net, &shown["assets"][index]));
    assert!(left[0] < 4_000 && left[1] < 600, "{left:?}");
    assert_eq!(usdc(&user) + usdc(&creator) + left[1], 2 * start);
}

#[test]
fn a_pool_of_eight_goes_from_creation_to_empty() {
    let net = &*SHARED;
    let user = User::new(net);
    let mints = [
        (NewMint::spl(6), 6, 1.0),
        (NewMint::spl(9), 9, 2.0),
        (NewMint::spl(0), 0, 0.5),
        (NewMint::spl(8), 8, 100.0),
        (NewMint::token_2022(6), 6, 4.0),
        (NewMint::token_2022(2), 2, 5.0),
        (NewMint::spl(6).permanent_delegate(), 6, 10.0),
        (NewMint::spl(6).transfer_fee(100, u64::MAX), 6, 1.0),
    ];
    let (mut file, mut tokens) = (HEADER.to_string(), Vec::new());
    for (index, (mint, _, price)) in mints.into_iter().enumerate() {
        let token = Token::new(net, &user, &format!("T{index}"), mint, price);
        file += &token.entry(&(10_000.0 / price).to_string());
        file += "allow_issuer_powers = true\n";
        tokens.push(token);
    }
    let held = || -> Vec<u64> { tokens.iter().map(|t| user.holds(net, &t.mint)).collect() };
    let start = held();
    let pool = user.create(&file);
    let act = |line: &str| user.json(&format!("{line} --pool {pool} --yes"));
    let shown = user.json(&format!("pool show {pool}"));
    assert!(shown["lookup_table"].is_string());
    assert_eq!(shown["supply"], "79900", "1% of T7 never arrives");
    assert_eq!(shown["assets"][6]["issuer_powers"][0], "permanent delegate");

    // Each balance moves by what the command says, and by nothing else.
    let checked = |line: &str, sign: i64| {
        let (before, result) = (held(), act(line)["result"].take());
        for (index, after) in held().into_iter().enumerate() {
            let said = atoms(&result["tokens"][index]["amount"], mints[index].1) as i64;
            assert_eq!(after as i64 - before[index] as i64, sign * said, "{line}");
        }
        result
    };
    let tenth = checked("deposit --shares 7990", -1);
    assert_eq!(tenth["tokens"][1]["amount"], "500");
    assert_eq!(tenth["tokens"][7]["amount"], "1000");

    let before = held();
    let swap = act("swap 100 T7 T0");
    let fair = 99_000_000 * 997 / 1_000u64;
    let expected = 11_000_000_000 * fair / (11_000_000_000 + fair);
    assert_eq!(held()[7], before[7] - 100_000_000);
    assert_eq!(held()[0], before[0] + expected);
    assert_eq!(swap["quote"]["transfer_fees"][0]["amount"], "1");

    checked("deposit 1 T0 2 T1 3 T2 4 T3 5 T4 6 T5 7 T6 8 T7", -1);
    checked("withdraw 100 --token T7", 1);
    let forgone = checked("withdraw 1 --forgo T6", 1);
    assert_eq!(forgone["tokens"][6]["amount"], "0");
    checked("withdraw all", 1);
    user.json(&format!("pool collect-fees {pool} --yes"));

    let shown = user.json(&format!("pool show {pool}"));
    assert_eq!(shown["supply"], "0.001");
    for (index, end) in held().into_iter().enumerate() {
        let left = vault(net, &shown["assets"][index]);
        let (_, decimals, price) = mints[index];
        let locked = 0.000_2 / price * 10f64.powi(decimals.into());
        assert!(left as f64 <= locked + 2.0, "T{index} keeps {left}");
        if index != 7 {
            assert_eq!(end + left, start[index], "T{index}");
        }
    }
}

#[test]
fn wrapped_sol_is_spent_only_when_asked() {
    let net = &*SHARED;
    let (user, wrapped) = (User::new(net), uamm_localnet::SOL.mint);
    net.fund(&user.address, &wrapped, 2 * LAMPORTS).unwrap();
    let pool = user.create(&sol_usdc());
    assert_eq!(user.holds(net, &wrapped), 2 * LAMPORTS);
    let before = user.lamports(net);
    let flags = "--wrapped-sol --priority-fee 1000000 --yes";
    let swap = user.run(&format!("swap 0.5 SOL USDC --pool {pool} {flags}"));
    swap.exits(0).prints("0.0001 SOL for 100,000 compute units");
    assert_eq!(user.holds(net, &wrapped), 3 * LAMPORTS / 2);
    // A lamport for each compute unit, and a swap takes thousands.
    let priority_fee = before - SIGNATURE_FEE - user.lamports(net);
    assert!((1_000..200_000).contains(&priority_fee), "{priority_fee}");
}
