use std::sync::atomic::{AtomicUsize, Ordering};

use uamm_sim::{simulate, tune, Error, CANDIDATES};

use crate::{history, minutes, settings, walk, START};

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
