//! What a history records of a share, against exact fractions.

use uamm_math::{equivalent_shares, share_value, Atoms, Price, Scale};

use crate::support::draw::for_cases;
use crate::support::exact::{exact, Exact};

fn sol_and_usdc() -> [Price; 2] {
    [
        Price::exact(150, 0, 9).unwrap(),
        Price::exact(100_000_000, -8, 6).unwrap(),
    ]
}

#[test]
fn a_share_is_worth_its_part_of_the_tokens_to_nine_decimals() {
    let amounts = [Atoms(1_000_000_000_000), Atoms(150_000_000_000)];
    let value = |shares| share_value(&amounts, &sol_and_usdc(), Scale::new(shares).unwrap());
    assert_eq!(value(300_000_000_000), 1_000_000_000);
    assert_eq!(value(900_000_000_000), 333_333_333);
    assert_eq!(value(1), u64::MAX);
    for_cases(2_000, |draw| {
        let pool = draw.any_pool();
        let (amounts, prices): (Vec<_>, Vec<_>) = pool
            .assets()
            .iter()
            .map(|it| (it.reserve, it.price))
            .unzip();
        let value = share_value(&amounts, &prices, Scale::new(pool.supply).unwrap());
        let ideal = pool.value() * Exact::power(10, 15) / pool.supply;
        let is_close = exact(value) + 1 + &ideal * Exact::power(2, -55) > ideal;
        assert!(
            exact(value) <= ideal && (is_close || value == u64::MAX),
            "{pool:?}"
        );
    });
}

#[test]
fn a_new_basket_takes_over_at_the_old_ones_worth() {
    let (prices, shares) = (sol_and_usdc(), Scale::new(1_000).unwrap());
    let old = [Atoms(1_000_000_000), Atoms(150_000_000)];
    let new = [Atoms(4_000_000_000), Atoms(300_000_000)];
    assert_eq!(
        equivalent_shares(&old, &new, &prices, shares),
        Scale::new(3_000)
    );
    let nothing = [Atoms(0); 2];
    assert_eq!(equivalent_shares(&nothing, &new, &prices, shares), None);
    assert_eq!(equivalent_shares(&old, &nothing, &prices, shares), None);
}
