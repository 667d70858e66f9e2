use std::sync::atomic::{AtomicUsize, Ordering};

use uamm_sim::{candidates, simulate, tune, Error, Keeper, CANDIDATES};

use crate::{guarded, history, minutes, seconds, settings, walk, START};

#[test]
fn the_choice_depends_on_the_first_part_alone() {
    let given = settings(|s| s.flow.traders = 2_000);
    let calm = walk(1, 100, 0.0002);
    let wild = [&calm[..70], &walk(2, 30, 0.05)].concat();
    let [calm_rest, wild_rest] =
        [&calm, &wild].map(|prices| tune(&minutes(&[prices]), &given, 70, || ()).unwrap());
    assert_eq!(calm_rest.settings, wild_rest.settings);
    assert_eq!(calm_rest.train, wild_rest.train);
    assert!(calm_rest.beats_holding && calm_rest.train.uamm.lp_vs_hold > 0.0);
    assert!(wild_rest.test.uamm.trading_gain < 0.0);

    let rest = uamm_sim::Market::new(vec![history(START + 70 * 60, 60, &wild[70..])]).unwrap();
    assert_eq!(
        wild_rest.test,
        simulate(&rest, &wild_rest.settings).unwrap()
    );
}

#[test]
fn with_no_traders_no_setting_beats_holding() {
    let tried = AtomicUsize::new(0);
    let count = || _ = tried.fetch_add(1, Ordering::Relaxed);
    let tuning = tune(
        &minutes(&[&walk(1, 100, 0.002)]),
        &settings(|_| ()),
        70,
        count,
    )
    .unwrap();
    assert!(!tuning.beats_holding);
    assert_eq!(tuning.train.uamm.swaps, 0);
    assert_eq!(tried.into_inner(), CANDIDATES);
}

#[test]
fn a_history_too_short_to_split_is_refused() {
    let refused = tune(&minutes(&[&[1.0, 2.0, 3.0]]), &settings(|_| ()), 70, || ());
    assert!(matches!(refused, Err(Error::TooShort(3))));
}

#[test]
fn a_guarded_pool_gets_the_depth_and_the_policy_that_suit_its_market() {
    let given = guarded(Keeper::Honest, |s, _| {
        (s.flow.traders, s.flow.trade_size) = (5_000, 5_000.0);
        s.flow.tolerance_ppm = 1_000;
    });
    let guards = candidates(&given)
        .into_iter()
        .filter_map(|tried| tried.guard);
    assert_eq!(
        guards
            .filter(|guard| guard.policy == given.guard.unwrap().policy)
            .count(),
        18
    );

    // Large orders need depth. Nothing warns of these jumps, so only a shallow curve limits their cost.
    let jumps = Vec::from_iter((0..300).map(|second| [100.0, 103.0][second / 60 % 2]));
    let [still, jumpy] = [&[100.0; 300][..], &jumps]
        .map(|prices| tune(&seconds(prices), &given, 70, || ()).unwrap());
    let [deep, shallow] = [&still, &jumpy].map(|tuning| tuning.settings.guard.unwrap());
    assert!(deep.depth > 1 && shallow.depth == 1, "{deep:?} {shallow:?}");
    assert_eq!(shallow.policy.least_spread_ppm, 900);
    assert_eq!(
        (still.settings.depth, &still.settings.drift_ppm),
        (given.depth, &given.drift_ppm)
    );
    assert!(still.keeper_gone.is_some() && still.keeper_hostile.is_some());
}
