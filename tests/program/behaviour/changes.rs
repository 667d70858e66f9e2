//! `propose_changes`, and the life of a proposal.

use anchor_lang::prelude::Pubkey;
use anchor_lang::InstructionData;
use uamm::events::{ChangesApplied, ChangesProposed, SettingsApplied};
use uamm::instruction::{CancelSettings, ProposeChanges, ProposeManager};
use uamm::state::Change::{self, Ceiling, FixedTargets, Guard};
use uamm::UammError;
use uamm_harness::{PoolSpec, Refused, TestPool, World, START_TIME};

use crate::open;

const DAY: i64 = 86_400;
const CHANGES: [Change; 3] = [
    Guard { depth: 10, life: 5 },
    FixedTargets(true),
    Ceiling {
        asset: 1,
        ppm: 1_300_000,
    },
];

fn spec() -> PoolSpec {
    PoolSpec::sol_usdc()
        .fee(500)
        .with(|it| it.timelock = DAY as u32)
}

fn proposed() -> (World, TestPool, Pubkey) {
    let (mut world, pool, user) = open(spec());
    world.send(&pool.propose_changes(&CHANGES)).unwrap();
    (world, pool, user)
}

#[test]
fn each_change_has_its_number_and_its_bytes() {
    let data = ProposeChanges {
        changes: CHANGES.to_vec(),
    }
    .data();
    let expected = [3, 0, 0, 0, 0, 10, 5, 0, 1, 1, 2, 1, 0x20, 0xD6, 0x13, 0];
    assert_eq!(data[8..], expected);
}

#[test]
fn changes_wait_for_the_timelock_and_touch_no_other_setting() {
    let (mut world, pool, _) = open(spec());
    let before = pool.state(&world);
    let event: ChangesProposed = world.send(&pool.propose_changes(&CHANGES)).unwrap().event();
    assert_eq!(
        (&event.changes[..], event.effective_at),
        (&CHANGES[..], START_TIME + DAY)
    );
    let pending = pool.state(&world);
    assert_eq!(
        (pending.changes(), pending.pending_changes()),
        (vec![], CHANGES.to_vec())
    );
    world.wait(DAY - 1);
    world
        .send(&pool.apply_settings())
        .refused(UammError::TimelockNotOver);
    world.wait(1);
    let applied: ChangesApplied = world.send(&pool.apply_settings()).unwrap().event();
    assert_eq!(applied.changes, CHANGES);
    let mut expected = before;
    (expected.options.guard_depth, expected.options.guard_life) = (10, 5);
    expected.options.fixed_targets = 1;
    expected.assets[1].options.ceiling_ppm = 1_300_000;
    assert_eq!(pool.state(&world), expected);
}

#[test]
fn before_the_pool_opens_its_creators_changes_apply_at_once() {
    let mut world = World::new();
    let pool = spec().create(&mut world);
    let applied: ChangesApplied = world.send(&pool.propose_changes(&CHANGES)).unwrap().event();
    let state = pool.state(&world);
    assert_eq!((applied.changes, state.has_proposal), (state.changes(), 0));
    assert_eq!(state.changes(), CHANGES);

    let new_manager = world.new_wallet();
    let offer = pool.manage(pool.creator, ProposeManager { new_manager });
    world.send(&offer).unwrap();
    world.send(&pool.accept_manager(new_manager)).unwrap();
    let changes = vec![FixedTargets(false)];
    world
        .send(&pool.manage(new_manager, ProposeChanges { changes }))
        .refused(UammError::NotCreator);
}

#[test]
fn the_two_kinds_of_proposal_replace_each_other_and_settings_leave_changes_in_force() {
    let (mut world, pool, _) = proposed();
    world
        .send(&pool.propose_settings(|it| it.settings.fee_ppm = 7))
        .unwrap();
    assert_eq!(pool.state(&world).pending_changes(), []);
    world.send(&pool.propose_changes(&CHANGES)).unwrap();
    world.wait(DAY);
    world.send(&pool.apply_settings()).unwrap();
    assert_eq!(pool.state(&world).settings.fee_ppm, 500);

    world
        .send(&pool.propose_settings(|it| it.settings.fee_ppm = 7))
        .unwrap();
    world.wait(DAY);
    let applied = world.send(&pool.apply_settings()).unwrap();
    assert_eq!(
        applied.event::<SettingsApplied>().proposal.settings.fee_ppm,
        7
    );
    assert_eq!(applied.events::<ChangesApplied>(), []);
    assert_eq!(pool.state(&world).changes(), CHANGES);
}

#[test]
fn cancelled_changes_leave_no_trace() {
    let (mut world, pool, _) = proposed();
    world
        .send(&pool.manage(pool.creator, CancelSettings {}))
        .unwrap();
    assert_eq!(pool.state(&world), pool.state(&open(spec()).0));
}

#[test]
fn a_proposal_lapses_seven_days_after_it_matures() {
    let (world, pool, _) = open(spec());
    for proposal in [
        pool.propose_changes(&CHANGES),
        pool.propose_settings(|_| {}),
    ] {
        let mut world = world.clone();
        world.send(&proposal).unwrap();
        world.wait(8 * DAY);
        world.simulate(&pool.apply_settings()).unwrap();
        world.wait(1);
        let lapsed = world.send(&pool.apply_settings());
        lapsed
            .refused(UammError::ProposalLapsed)
            .logged("found 604801, limit 604800");
        world
            .send(&pool.manage(pool.creator, CancelSettings {}))
            .unwrap();
    }
}

#[test]
fn each_change_is_accepted_at_its_bounds_and_refused_by_name_past_them() {
    let (mut world, pool, user) = open(spec());
    let (guard, ceiling) = (
        |depth, life| Guard { depth, life },
        |ppm| Ceiling { asset: 1, ppm },
    );
    let fine = [
        guard(0, 0),
        guard(1, 1),
        guard(100, 60),
        ceiling(0),
        ceiling(1_000_000),
        ceiling(u32::MAX),
    ];
    world.send(&pool.propose_changes(&fine)).unwrap();
    assert_eq!(pool.state(&world).pending_changes(), [fine[2], fine[5]]);
    for (changes, log) in [
        (
            vec![guard(0, 1)],
            "guard depth is 0; it must be from 1 to 100",
        ),
        (vec![guard(101, 0)], "guard depth is 101"),
        (
            vec![guard(1, 61)],
            "guard life is 61; it must be from 0 to 60",
        ),
        (
            vec![ceiling(999_999)],
            "USDC: A setting is out of bounds (ceiling_ppm is 999999",
        ),
        (vec![], "the number of changes is 0"),
        (vec![FixedTargets(true); 65], "the number of changes is 65"),
    ] {
        let refused = world.send(&pool.propose_changes(&changes));
        refused.refused(UammError::InvalidSetting).logged(log);
    }
    let unknown = pool.propose_changes(&[Ceiling { asset: 2, ppm: 0 }]);
    world.send(&unknown).refused(UammError::UnknownAsset);
    let changes = CHANGES.to_vec();
    world
        .send(&pool.manage(user, ProposeChanges { changes }))
        .refused(UammError::NotManager);
}
