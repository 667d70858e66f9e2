//! Risen targets and ceilings, against exact fractions.

use uamm_math::{
    is_past_ceiling, is_past_margin, scaled_target, target_scale, Atoms, Error, Scale, Shares,
};

use crate::support::draw::for_cases;
use crate::support::exact::{exact, Exact};

#[test]
fn the_margin_is_a_ten_thousandth_of_the_target() {
    for_cases(2_000, |draw| {
        let target = draw.number();
        let edge = target.saturating_add(target / 10_000);
        for reserve in [draw.number(), target, edge, edge.saturating_add(1)] {
            let expected = exact(reserve) * 10_000 > exact(target) * 10_001;
            assert_eq!(is_past_margin(Atoms(reserve), Atoms(target)), expected);
        }
    });
}

#[test]
fn a_reserve_may_meet_its_ceiling_and_zero_is_none() {
    let past = |reserve, target, ppm| is_past_ceiling(Atoms(reserve), Atoms(target), ppm);
    assert!(!past(1_300, 1_000, 1_300_000) && past(1_301, 1_000, 1_300_000));
    assert!(!past(u64::MAX, 1, 0) && !past(u64::MAX, u64::MAX, 1_000_000));
    assert!(past(u64::MAX, u64::MAX - 1, 1_000_000) && !past(u64::MAX, u64::MAX, u32::MAX));
}

#[test]
fn risen_targets_keep_the_baskets_proportions_and_the_nearest_meets_its_reserve() {
    for_cases(2_000, |draw| {
        let supply = Shares(draw.number().max(1));
        let assets: Vec<_> = (0..draw.between(2, 8))
            .map(|_| (Atoms(draw.number().max(1)), Atoms(draw.number().max(1))))
            .collect();
        let ratios = assets
            .iter()
            .map(|(reserve, basket)| exact(reserve.0) / basket.0);
        let least = ratios.reduce(|a, b| if a < b { a } else { b }).unwrap();
        let scale = target_scale(&assets, supply).unwrap();
        for &(reserve, basket) in &assets {
            let target = scaled_target(basket, supply, scale).unwrap();
            let ideal = &least * basket.0;
            let slack = &ideal * Exact::power(2, -60);
            assert!(target <= reserve && target.0 > 0, "{assets:?}");
            assert!(exact(target.0) >= &ideal - &slack && exact(target.0) < ideal + slack + 1);
        }
    });
}

#[test]
fn a_risen_target_follows_the_supply_and_is_rounded_up() {
    let scale = target_scale(&[(Atoms(3_000), Atoms(8))], Shares(1 << 10)).unwrap();
    let target = |supply| scaled_target(Atoms(8), Shares(supply), scale);
    assert_eq!(target(1 << 12), Ok(Atoms(12_000)));
    assert_eq!(target(1), Ok(Atoms(3)));
    assert_eq!(target(u64::MAX), Err(Error::Overflow));
    for_cases(2_000, |draw| {
        let (reserve, basket) = (Atoms(draw.number().max(1)), Atoms(draw.number().max(1)));
        let supply = draw.number().max(1);
        let scale = target_scale(&[(reserve, basket)], Shares(supply)).unwrap();
        let fewer = Shares((supply - draw.part_of(supply)).max(1));
        let before = scaled_target(basket, Shares(supply), scale).unwrap();
        assert!(scaled_target(basket, fewer, scale).unwrap() <= before);
    });
}

#[test]
fn a_zero_gives_no_scale_and_a_stored_one_reads_back() {
    let (one, none) = (Atoms(1), Atoms(0));
    assert_eq!(target_scale(&[], Shares(1)), None);
    assert_eq!(target_scale(&[(one, one), (none, one)], Shares(1)), None);
    assert_eq!(target_scale(&[(one, none)], Shares(1)), None);
    assert_eq!(target_scale(&[(one, one)], Shares(0)), None);
    assert_eq!((Scale::new(0), Scale::from_parts(0, 0)), (None, None));
    assert_eq!(Scale::from_parts((1 << 63) - 1, 0), None);
    assert_eq!(Scale::new(3).unwrap().parts(), (3 << 62, -62));
    assert_eq!(Scale::from_parts(1 << 63, -61), Scale::new(4));
}
