//! The local network as an integrator's tests use it.

use std::net::TcpListener;
use std::time::{Duration, Instant};

use anchor_lang::prelude::Clock;
use anchor_spl::token_2022::spl_token_2022::instruction::transfer_checked;
use solana_signer::Signer;
use uamm_localnet::{Error, Feed, Localnet, NewMint, Price, SOL, USDC};
use uamm_sdk::{Pubkey, UammError};

use crate::{assert_refused, sell_one_sol, ONE_SOL};

#[test]
fn the_demo_pool_follows_its_feeds_and_refuses_a_stopped_one() {
    let net = Localnet::start().unwrap();
    net.freeze_time(true);
    let address = net.open_demo_pool().unwrap().address;
    let pool = net.snapshot(&address).unwrap().pool().clone();
    let trader = net.wallet(ONE_SOL).unwrap();
    // The spread, the fee and the slippage take about 0.1%.
    let sells_near = |dollars: u64| {
        let (receipt, received) = sell_one_sol(&net, &pool, &trader, 0);
        assert!(
            (dollars * 998_000..dollars * 1_000_000).contains(&received),
            "{received}: {receipt:#?}"
        );
    };
    sells_near(150);
    net.set_price(&SOL.feed, Price::new(200.0)).unwrap();
    sells_near(200);

    net.stop_feed(&SOL.feed);
    net.advance_time(94).unwrap();
    assert_refused(
        sell_one_sol(&net, &pool, &trader, 0),
        UammError::PriceStale,
        "SOL price is 94 s old",
    );
    net.set_price_aged(&SOL.feed, Price::new(100.0), 80)
        .unwrap();
    assert_refused(
        sell_one_sol(&net, &pool, &trader, 0),
        UammError::PriceStale,
        "SOL price is 80 s old",
    );
    net.resume_feed(&SOL.feed).unwrap();
    sells_near(100);

    let price = || net.snapshot(&address).unwrap().reading(0).unwrap();
    net.advance_time(10).unwrap();
    assert_eq!(
        (price().price, price().publish_time),
        (10_000_000_000, net.now())
    );
    net.move_prices(true);
    let steps = [(); 3].map(|()| {
        net.advance_time(2)
            .map(|()| price().price - 10_000_000_000)
            .unwrap()
    });
    assert!(
        steps != [0; 3] && steps.iter().all(|step| step.abs() < 20_000_000),
        "{steps:?}"
    );
}

#[tokio::test]
async fn it_works_inside_an_async_test_and_makes_real_token_2022_mints() {
    let net = Localnet::start().unwrap();
    let mint = net
        .create_mint(
            NewMint::token_2022(6)
                .transfer_fee(100, 5_000)
                .permanent_delegate(),
        )
        .unwrap();
    let (from, to) = (Pubkey::new_unique(), Pubkey::new_unique());
    assert_eq!(net.balance(&from, &mint).unwrap(), 0);
    net.fund(&from, &mint, 100_000).unwrap();
    let (source, destination) = (
        net.fund(&from, &mint, 200_000).unwrap(),
        net.fund(&to, &mint, 0).unwrap(),
    );

    let delegate = net.issuer();
    let transfer = transfer_checked(
        &anchor_spl::token_2022::ID,
        &source,
        &mint,
        &destination,
        &delegate.pubkey(),
        &[],
        100_000,
        6,
    )
    .unwrap();
    for _ in 0..2 {
        net.send(std::slice::from_ref(&transfer), &[delegate])
            .unwrap()
            .success()
            .unwrap();
    }
    assert_eq!(
        [from, to].map(|owner| net.balance(&owner, &mint).unwrap()),
        [100_000, 198_000]
    );
}

#[test]
fn the_clock_runs_by_itself_and_can_be_set() {
    let net = Localnet::start().unwrap();
    let clock = || {
        let sysvar = "SysvarC1ock11111111111111111111111111111111"
            .parse()
            .unwrap();
        bincode::deserialize::<Clock>(&net.account(&sysvar).unwrap().data).unwrap()
    };
    let (start, deadline) = (net.now(), Instant::now() + Duration::from_secs(60));
    while clock().unix_timestamp <= start {
        assert!(Instant::now() < deadline, "the clock stands still");
        std::thread::sleep(Duration::from_millis(50));
    }

    net.freeze_time(true);
    net.set_time(1_000_000).unwrap();
    let slot = clock().slot;
    net.advance_slots(20).unwrap();
    assert!(clock().slot >= slot + 20);
    net.set_epoch(698).unwrap();
    assert_eq!((clock().unix_timestamp, clock().epoch), (1_000_000, 698));
    net.create_mint(NewMint::spl(9)).unwrap();
}

#[test]
fn it_has_p_token_and_nothing_from_mainnet_and_names_each_mistake() {
    let net = Localnet::start().unwrap();
    // The token program moved to this loader when it became p-token.
    let loader = net.account(&anchor_spl::token::ID).unwrap().owner;
    assert_eq!(
        loader,
        anchor_lang::solana_program::bpf_loader_upgradeable::ID
    );
    assert!(matches!(
        net.fund(&Pubkey::new_unique(), &USDC.mint, 1),
        Err(Error::NotAMint(_))
    ));

    let message = |error: Option<Error>| error.expect("an error").to_string();
    for price in [0.0, -1.0, f64::NAN, 1e11] {
        assert!(
            message(net.set_price(&Feed::unique(), Price::new(price)).err())
                .starts_with("a price must be from")
        );
    }
    assert!(message(net.resume_feed(&Feed::unique()).err()).contains("no price yet"));
    assert!(message(net.set_time(-1).err()).contains("not -1"));
    assert!(message(net.send(&[], &[]).err()).contains("needs a signer"));
    assert!(message(net.load_account("Cargo.toml").err()).starts_with("cannot load Cargo.toml"));
    assert!(
        message(net.add_program(&Pubkey::new_unique(), "Cargo.toml").err())
            .contains("not a Solana program")
    );
    assert!(
        message(Localnet::builder().program("missing.so").start().err())
            .starts_with("cannot load missing.so")
    );

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    assert!(matches!(
        Localnet::builder().port(port).start(),
        Err(Error::PortTaken(_))
    ));
}

#[test]
fn a_saved_account_loads_as_any_shell_writes_it() {
    let net = Localnet::start().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}\r\n").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    for encode in encodings {
        let (address, file) = (Pubkey::new_unique(), folder.path().join("account.json"));
        let account = serde_json::json!({ "lamports": 7, "data": ["AQID", "base64"], "owner": USDC.mint.to_string(), "executable": false });
        let text =
            serde_json::json!({ "pubkey": address.to_string(), "account": account }).to_string();
        std::fs::write(&file, encode(&text)).unwrap();
        assert_eq!(net.load_account(&file).unwrap(), address);
        let loaded = net.account(&address).unwrap();
        assert_eq!(
            (loaded.lamports, loaded.data, loaded.owner),
            (7, vec![1, 2, 3], USDC.mint)
        );
    }
}
