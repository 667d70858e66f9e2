//! Guarded pools, risen targets and histories, with figures that are worked out in the test.

use anchor_spl::token_2022::spl_token_2022::extension::ExtensionType;
use uamm_client_tests::cases::snapshot;
use uamm_harness::{quote, Extension, PoolSpec, World};
use uamm_localnet::Localnet;
use uamm_sdk::events::{self, Event};
use uamm_sdk::rpc::{Client, CreationStep, PoolExtras, Signer};
use uamm_sdk::{
    address, decode_history, instruction, Change, Error, IssuerPower, Performance, Pubkey,
    UammError, Value, PROGRAM_ID,
};

use crate::harness::*;

const GUARD: Change = Change::Guard {
    depth: 10,
    life: 30,
};

fn dollars(value: Value) -> f64 {
    value.0 as f64 / Value::ONE.0 as f64
}

#[test]
fn a_quote_follows_the_post_until_it_lapses() {
    let mut world = World::new();
    let made = PoolSpec::sol_usdc().open(&mut world);
    let (manager, keeper, now) = (made.creator, world.new_wallet(), world.now());
    let pool = snapshot(&world, made.address).pool().clone();
    let sell = |world: &World| {
        let snapshot = snapshot(world, made.address);
        snapshot
            .quote_swap_exact_in(0, 1, 100 * ONE_SOL, EXACT)
            .unwrap()
    };
    let unguarded = sell(&world);
    let quotes = vec![quote(148.5, 149.0), quote(1.0, 1.0)];
    let logs = [
        instruction::propose_changes(&pool, &manager, vec![GUARD]),
        instruction::apply_settings(&pool, &manager),
        instruction::set_keeper(&pool, &manager, &keeper),
        instruction::post_guard(&pool, &keeper, 1, now + 20, quotes),
    ]
    .map(|step| world.send(&step).unwrap().logs);
    use Event::*;
    assert!(matches!(
        events::parse(&PROGRAM_ID, &logs.concat()).events[..],
        [
            ChangesProposed(_),
            SettingsApplied(_),
            ChangesApplied(_),
            KeeperSet(_)
        ]
    ));

    world.wait(20);
    let guarded = sell(&world);
    assert_eq!(guarded.guarded_until, Some(now + 20));
    // The bid is 1% under Pyth's 150. A tenth of the reserve slips by 9% at depth 1, and 1% at 10.
    let parts = guarded.breakdown;
    assert_eq!(
        (parts.fair, parts.spread),
        (15_000 * ONE_USDC, 150 * ONE_USDC)
    );
    assert!(
        (140..160).contains(&(parts.slippage / ONE_USDC)),
        "{parts:?}"
    );
    world.wait(1);
    assert_eq!((sell(&world), unguarded.guarded_until), (unguarded, None));
}

#[test]
fn a_pool_keeps_its_value_while_its_keeper_has_closed_an_asset() {
    let mut world = World::new();
    let made = PoolSpec::sol_usdc().change(GUARD).open(&mut world);
    made.new_keeper(&mut world);
    let post = made.next_post(&world, &[quote(1.0, 150.0), quote(1.0, 1.0)]);
    world.send(&post).unwrap();
    let snapshot = snapshot(&world, made.address);
    assert_eq!(
        snapshot.price(0).unwrap_err().error,
        UammError::SpreadTooWide
    );
    assert!(snapshot.price(1).is_ok());
    assert_eq!(dollars(snapshot.report().unwrap().total_value), 300_000.0);
}

#[test]
fn the_gain_is_against_the_basket_and_only_fixed_targets_lag() {
    for (fixed, percent, lags) in [(false, 10, false), (true, 5, false), (true, 6, true)] {
        let mut world = World::new();
        let spec = PoolSpec::sol_usdc().change(Change::FixedTargets(fixed));
        let made = spec.open(&mut world);
        let mut state = made.state(&world);
        for asset in &mut state.assets[..2] {
            asset.reserve += asset.reserve / 100 * percent;
            world.set_balance(asset.vault, asset.reserve);
        }
        world.edit(made.address, |data| {
            data[8..].copy_from_slice(bytemuck::bytes_of(&state))
        });
        let trader = made.new_user(&mut world);
        world
            .send(&made.swap_exact_in(trader, 1, 0, ONE_USDC, 0))
            .unwrap();
        let report = snapshot(&world, made.address).report().unwrap();
        assert_eq!(report.assets[1].target.0 == 150_000 * ONE_USDC, fixed);
        assert_eq!(
            (dollars(report.target_balance), report.targets_lag),
            (300_000.0, lags)
        );
        assert_eq!(
            report.gain / Value::ONE.0 as i128,
            3_000 * i128::from(percent)
        );
    }
}

#[test]
fn an_issuers_powers_are_those_that_it_holds_now() {
    let mut fee = Extension::transfer_fee(0, 0);
    fee.value[..32].copy_from_slice(Extension::ISSUER.as_ref());
    let closable = |by: Pubkey| Extension::new(ExtensionType::MintCloseAuthority, by.to_bytes());
    let mut extensions = [closable(Extension::ISSUER), Extension::hook(None), fee];
    let mut world = World::new();
    let made = PoolSpec::sol_usdc()
        .token_2022(1, &extensions)
        .open(&mut world);
    let powers = |world: &World, asset| snapshot(world, made.address).issuer_powers(asset).unwrap();
    use IssuerPower::*;
    assert_eq!(powers(&world, 0), []);
    assert_eq!(
        powers(&world, 1),
        [CloseAuthority, HookAuthority, FeeAuthority]
    );
    extensions[0] = closable(Pubkey::default());
    world.set_extensions(made.assets[1].token, &extensions);
    assert_eq!(powers(&world, 1), [HookAuthority, FeeAuthority]);
}

#[test]
fn a_recorded_day_gives_its_volume_fees_and_return() {
    let mut world = World::new();
    let made = PoolSpec::sol_usdc().fee(10_000).open(&mut world);
    let trader = made.new_user(&mut world);
    let record = instruction::record_history(snapshot(&world, made.address).pool(), &trader);
    world.send(&record).unwrap();
    let before = made.balances(&world, trader);
    world
        .send(&made.swap_exact_in(trader, 1, 0, 3_000 * ONE_USDC, 0))
        .unwrap();
    let bought = (made.balances(&world, trader)[0] - before[0]) as f64 / 1e9;
    world.wait(86_400);
    made.refresh_prices(&mut world);
    world.send(&record).unwrap();

    let address = address::history(&PROGRAM_ID, &made.address);
    let mut data = world.account(address).data;
    let entries = decode_history(address, &data).unwrap().entries();
    let figures = Performance::of(&entries, world.now()).unwrap();
    let day = [figures.volume_24h, figures.fees_24h].map(|value| dollars(value.unwrap()));
    assert_eq!(day, [3_000.0, 30.0]);
    let yearly = (3_000.0 - 150.0 * bought) / 300_000.0 * 365.0;
    assert!(
        (figures.yearly_return.unwrap() - yearly).abs() < 1e-6,
        "{figures:?}"
    );
    data[8] += 1;
    assert!(matches!(
        decode_history(address, &data),
        Err(Error::NotAHistory(_))
    ));
}

#[tokio::test]
async fn a_pool_opens_with_its_changes_and_never_with_another_descriptions() {
    let net = Localnet::start().unwrap();
    let (client, (mut new, creator)) = (Client::new(net.rpc_url()), new_pool(&net, 2));
    let (address, mut extras) = (creator.pubkey(), PoolExtras::default());
    new.timelock = 86_400;
    extras.changes = vec![Change::Ceiling { asset: 1, ppm: 5 }];
    let lamports_before = lamports(&net, &creator);
    let error = client
        .create_pool_with(&creator, &new, &extras)
        .await
        .unwrap_err();
    assert!(error.to_string().contains("ceiling_ppm"), "{error}");
    assert_eq!(lamports(&net, &creator), lamports_before);

    extras.changes = vec![
        GUARD,
        Change::Ceiling {
            asset: 1,
            ppm: 1_500_000,
        },
    ];
    extras.keeper = Some(Pubkey::new_unique());
    loop {
        let next = client
            .next_creation_step_with(&address, &new, &extras)
            .await;
        let (step, prepared) = next.unwrap().unwrap();
        client.send(&prepared, &creator).await.unwrap();
        if step == CreationStep::MakeChanges {
            break;
        }
    }
    let error = client.create_pool(&creator, &new).await.unwrap_err();
    assert!(matches!(error, Error::PoolDiffers { .. }), "{error}");
    let pool = client
        .create_pool_with(&creator, &new, &extras)
        .await
        .unwrap();
    assert!(pool.is_open() && client.history(&pool).await.unwrap().is_none());
    assert_eq!(
        (pool.changes(), Some(pool.keeper)),
        (extras.changes, extras.keeper)
    );
}

#[tokio::test]
async fn a_keeper_that_an_earlier_attempt_named_does_not_outlast_its_description() {
    let net = Localnet::start().unwrap();
    let (client, (new, creator)) = (Client::new(net.rpc_url()), new_pool(&net, 2));
    let (address, mut extras) = (creator.pubkey(), PoolExtras::default());
    extras.keeper = Some(Pubkey::new_unique());
    loop {
        let next = client.next_creation_step_with(&address, &new, &extras);
        let (step, prepared) = next.await.unwrap().unwrap();
        client.send(&prepared, &creator).await.unwrap();
        if step == CreationStep::SetKeeper {
            break;
        }
    }
    let pool = client.create_pool(&creator, &new).await.unwrap();
    assert!(pool.is_open() && pool.keeper == Pubkey::default());
}
