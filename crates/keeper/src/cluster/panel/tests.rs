use super::*;
use crate::cluster::testing::view;

const TRUE: u64 = 7;
const FALSE: u64 = 8;

fn believed(views: impl Iterator<Item = View>, endpoints: usize) -> Option<Arc<View>> {
    let (views, metrics) = ((1..).zip(views).collect(), Metrics::new().into());
    Panel::new(Pubkey::default(), views, endpoints, metrics).map(|panel| panel.view)
}

#[test]
fn a_dispute_about_a_pools_tokens_takes_a_majority_of_all_the_endpoints() {
    for (shown, endpoints, expected) in [
        (&[FALSE, TRUE][..], 3, None),
        (&[FALSE, TRUE], 2, None),
        (&[FALSE, FALSE, TRUE], 5, None),
        (&[FALSE, TRUE, TRUE], 3, Some(TRUE)),
        (&[TRUE], 3, Some(TRUE)),
        (&[], 3, None),
    ] {
        // The lives differ too, so that the vote on the guard's terms is a tie.
        let views = (10..).zip(shown).map(|(life, id)| view(*id, life, 150.0));
        let identity = believed(views, endpoints).map(|view| view.pools[0].identity);
        assert_eq!(identity, expected, "{shown:?} of {endpoints}");
    }
}

#[test]
fn one_endpoint_cannot_raise_the_price_of_sol() {
    for prices in [
        &[1e9, 150.0][..],
        &[150.0, f64::INFINITY],
        &[-f64::NAN, 150.0],
        &[1e9, 150.0, 150.0],
        &[1.0, 150.0, 150.0],
    ] {
        let views = prices.iter().map(|price| view(TRUE, 10, *price));
        assert_eq!(believed(views, prices.len()).unwrap().sol_price, 150.0);
    }
}
