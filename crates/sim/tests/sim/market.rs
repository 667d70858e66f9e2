use uamm_sim::{simulate, Error, Market};

use crate::{assert_near, history, minutes, settings, DAY, START};

#[test]
fn several_files_are_aligned_on_the_times_they_share() {
    let early = history(START, 60, &[9.0, 10.0, 11.0, 20.0]);
    let late = history(START + 60, 120, &[5.0, 15.0, 7.0]);
    let market = Market::new(vec![early, late]).unwrap();
    assert_eq!(market.times(), [START + 60, START + 180]);
    assert!(market.warnings()[0].contains("left out 2 rows"));
    assert!(market.warnings()[1].contains("left out 1 row "));
    let held = simulate(&market, &settings(|_| ()))
        .unwrap()
        .hold
        .final_value;
    assert_near(held, 1e6 * (2.0 + 3.0 + 1.0) / 3.0, 0.01);
}

#[test]
fn files_with_no_times_in_common_are_refused_with_their_periods() {
    let files = [START, START + 9 * DAY].map(|start| history(start, DAY, &[1.0, 2.0]));
    let error = Market::new(files.to_vec()).unwrap_err().to_string();
    assert!(
        error.contains("runs from 2025-01-10 to 2025-01-11"),
        "{error}"
    );
}

#[test]
fn a_pool_takes_seven_files_and_no_more() {
    let files = |count| Market::new(vec![history(START, 60, &[1.0, 1.1]); count]);
    assert_eq!(
        simulate(&files(7).unwrap(), &settings(|_| ()))
            .unwrap()
            .uamm
            .swaps,
        7
    );
    assert!(matches!(files(8), Err(Error::TokenCount(8))));
    assert!(matches!(files(0), Err(Error::TokenCount(0))));
}

#[test]
fn prices_that_no_mint_could_hold_are_refused() {
    for prices in [[1e-13, 1e-13], [1e13, 1e13], [1e-5, 1e5]] {
        let refused = Market::new(vec![history(START, 60, &prices)]);
        assert!(matches!(refused, Err(Error::PriceRange { .. })));
    }
}

#[test]
fn each_token_can_have_its_own_drift() {
    let market = minutes(&[&[100.0, 101.0], &[100.0, 100.0]]);
    let swaps = |drifts: &[u32]| {
        simulate(&market, &settings(|s| s.drift_ppm = drifts.to_vec()))
            .map(|found| found.uamm.swaps)
    };
    assert_eq!(swaps(&[0, 5_000]).unwrap(), 1);
    assert_eq!(swaps(&[5_000, 0]).unwrap(), 0);
    assert!(matches!(swaps(&[0, 0, 0]), Err(Error::Setting(_))));
}

#[test]
fn rows_too_far_apart_for_the_lag_get_a_warning() {
    let market = minutes(&[&[1.0, 1.1, 1.2]]);
    let warning = |lag| settings(|s| s.oracle_lag = lag).lag_warning(&market);
    assert_eq!(
        [warning(0), warning(60), warning(120), warning(590)],
        [const { None }; 4]
    );
    assert!(warning(5).unwrap().contains("the oracle is 60 s old here"));
    assert!(warning(65)
        .unwrap()
        .contains("the oracle is 120 s old here"));
}
