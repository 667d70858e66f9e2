use anchor_spl::token_2022::spl_token_2022::extension::ExtensionType::{self, *};
use uamm::events::AssetAdded;
use uamm::UammError;
use uamm_harness::{Extension, Outcome, PoolSpec, Refused, World};

use crate::{gains, open, SOL};

/// An extension of the right size, whose bytes are all zero.
fn blank(kind: ExtensionType, size: usize) -> Extension {
    Extension::new(kind, vec![0; size])
}

fn add_asset(extensions: &[Extension], allow_issuer_powers: bool) -> Outcome {
    let mut world = World::new();
    let spec = PoolSpec::of(1).token_2022(0, extensions);
    let pool = spec
        .with(|it| it.assets[0].allow_issuer_powers = allow_issuer_powers)
        .prepare(&mut world);
    world.send(&pool.create_pool()).unwrap();
    world.send(&pool.add_asset(0))
}

#[test]
fn harmless_extensions_need_no_flag_and_trade_beside_an_spl_token() {
    let harmless = [
        blank(MetadataPointer, 64),
        blank(TokenMetadata, 80),
        blank(GroupPointer, 64),
        blank(TokenGroup, 80),
        blank(GroupMemberPointer, 64),
        blank(TokenGroupMember, 72),
        blank(ConfidentialTransferMint, 65),
        blank(ConfidentialTransferFeeConfig, 129),
        Extension::transfer_fee(0, 0),
        Extension::hook(None),
        // Powers that were given up.
        blank(MintCloseAuthority, 32),
        blank(PermanentDelegate, 32),
    ];
    assert_eq!(
        add_asset(&harmless, false)
            .unwrap()
            .event::<AssetAdded>()
            .issuer_powers,
        0
    );
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().token_2022(1, &harmless));
    world
        .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
        .unwrap();
    world
        .send(&pool.swap_exact_out(user, 1, 0, 100 * SOL, u64::MAX))
        .unwrap();
    assert_eq!(
        gains(&world, &pool, user),
        [-150_000_000_000, 15_000_000_000]
    );
}

#[test]
fn each_power_of_an_issuer_needs_the_creators_flag_and_is_recorded() {
    for (extension, name, bit) in [
        (
            Extension::permanent_delegate(Extension::ISSUER),
            "permanent delegate",
            1,
        ),
        (
            Extension::new(MintCloseAuthority, Extension::ISSUER.to_bytes()),
            "close authority",
            2,
        ),
        (Extension::pausable(false), "pausable", 4),
        (
            Extension::new(DefaultAccountState, [2]),
            "default account state",
            8,
        ),
    ] {
        let extensions = [blank(MetadataPointer, 64), extension];
        add_asset(&extensions, false)
            .refused(UammError::IssuerPowersNotAllowed)
            .logged(name);
        assert_eq!(
            add_asset(&extensions, true)
                .unwrap()
                .event::<AssetAdded>()
                .issuer_powers,
            bit
        );
    }
}

#[test]
fn a_refusal_names_every_power() {
    let closable = Extension::new(MintCloseAuthority, Extension::ISSUER.to_bytes());
    let extensions = [closable, Extension::permanent_delegate(Extension::ISSUER)];
    add_asset(&extensions, false)
        .refused(UammError::IssuerPowersNotAllowed)
        .logged("(permanent delegate, close authority)");
}

#[test]
fn a_mint_whose_burning_needs_permission_trades() {
    let permissioned_burn = Extension {
        kind: 28,
        value: Extension::ISSUER.to_bytes().into(),
    };
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().token_2022(0, &[permissioned_burn]));
    assert_eq!(pool.state(&world).assets[0].issuer_powers, 0);
    world
        .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
        .unwrap();
    assert_eq!(gains(&world, &pool, user)[1], 30_000_000_000);
}

#[test]
fn other_extensions_are_refused_by_name_even_with_the_flag() {
    for (extension, error, name) in [
        (
            Extension::hook(Some(uamm::ID)),
            UammError::TransferHookActive,
            "TransferHook",
        ),
        (
            blank(NonTransferable, 0),
            UammError::NonTransferableMint,
            "NonTransferable",
        ),
        (
            blank(ScaledUiAmount, 56),
            UammError::ScaledAmountMint,
            "ScaledUiAmount",
        ),
        (
            blank(InterestBearingConfig, 52),
            UammError::InterestBearingMint,
            "InterestBearingConfig",
        ),
        (
            blank(ConfidentialMintBurn, 196),
            UammError::UnsupportedExtension,
            "ConfidentialMintBurn",
        ),
        (
            Extension {
                kind: 999,
                value: vec![1; 8],
            },
            UammError::UnsupportedExtension,
            "found 999",
        ),
    ] {
        add_asset(&[blank(MetadataPointer, 64), extension], true)
            .refused(error)
            .logged(name);
    }
}

#[test]
fn a_mint_with_more_than_18_decimals_or_cut_short_is_refused() {
    let mut world = World::new();
    let spec = PoolSpec::sol_usdc().token_2022(1, &[Extension::hook(None)]);
    let pool = spec
        .with(|it| it.assets[0].decimals = 19)
        .prepare(&mut world);
    world.send(&pool.create_pool()).unwrap();
    world
        .send(&pool.add_asset(0))
        .refused(UammError::TooManyDecimals);
    world.edit(pool.assets[1].token.mint, |data| data.truncate(200));
    world
        .send(&pool.add_asset(1))
        .refused(UammError::MalformedToken);
}

#[test]
fn a_mint_that_was_made_again_before_opening_is_checked_again() {
    let closable = Extension::new(MintCloseAuthority, Extension::ISSUER.to_bytes());
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc()
        .token_2022(1, std::slice::from_ref(&closable))
        .create(&mut world);
    world.set_extensions(
        pool.assets[1].token,
        &[closable, Extension::permanent_delegate(Extension::ISSUER)],
    );
    world
        .send(&pool.open_pool())
        .refused(UammError::IssuerPowersNotAllowed)
        .logged("permanent delegate");
}

#[test]
fn a_permanent_delegate_cannot_pay_with_the_vaults_own_tokens() {
    let delegate = Extension::permanent_delegate(Extension::ISSUER);
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().token_2022(0, &[delegate]));
    let mut swap = pool.swap_exact_in(user, 0, 1, SOL, 0);
    (swap.accounts[0].pubkey, swap.accounts[2].pubkey) = (Extension::ISSUER, pool.assets[0].vault);
    world.send(&swap).refused(UammError::TokenAccountIsPools);
}

#[test]
fn a_swap_of_a_token_2022_token_needs_its_mint_and_its_program() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().token_2022(1, &[]));
    let mut swap = pool.swap_exact_in(user, 0, 1, SOL, 0);
    swap.accounts[10].pubkey = uamm::ID;
    world.send(&swap).refused(UammError::MissingMint);
    swap.accounts.truncate(9);
    world.send(&swap).refused(UammError::WrongTokenProgram);
}
