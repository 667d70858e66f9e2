//! `add_share_metadata`, against Metaplex's own program.

use anchor_lang::prelude::Pubkey;
use anchor_lang::AnchorDeserialize;
use uamm::UammError;
use uamm_harness::{needs_data, PoolSpec, Refused, World};

use crate::open;

#[needs_data]
#[test]
fn anyone_can_name_the_shares_once_and_only_the_pool_can_rename_them() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world.add_metaplex();
    let (state, mint) = (pool.state(&world), world.account(pool.shares.mint));
    world.send(&pool.add_share_metadata(user)).unwrap();
    let data = world.account(pool.metadata_address()).data;
    let (authority, named, name, symbol) =
        <(Pubkey, Pubkey, String, String)>::deserialize(&mut &data[1..]).unwrap();
    assert_eq!((authority, named), (pool.address, pool.shares.mint));
    let texts = [&name, &symbol].map(|text| text.trim_end_matches('\0'));
    assert_eq!(texts, ["UAMM SOL-USDC", "UAMM-LP"]);
    assert_eq!(
        (pool.state(&world), world.account(pool.shares.mint)),
        (state, mint)
    );
    world.send(&pool.add_share_metadata(user)).unwrap_err();

    let large = PoolSpec::of(8).open(&mut world);
    world.send(&large.add_share_metadata(user)).unwrap();
}

#[test]
fn a_name_fits_32_bytes_and_counts_the_symbols_that_it_leaves_out() {
    let name = |spec| {
        let (world, pool, _) = open(spec);
        pool.state(&world).share_name()
    };
    assert_eq!(name(PoolSpec::of(6)), "UAMM SOL-USDC-BTC-ETH-USDT-LINK");
    assert_eq!(name(PoolSpec::of(8)), "UAMM SOL-USDC-BTC-ETH-USDT +3");
}

#[test]
fn a_pool_that_can_still_gain_assets_is_not_named() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().create(&mut world);
    world
        .send(&pool.add_share_metadata(pool.creator))
        .refused(UammError::NotOpen);
}
