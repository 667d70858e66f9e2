//! What a hostile manager can take once the timelock is over.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use uamm::state::{Basket, Change};
use uamm::UammError::TimelockNotOver;
use uamm_harness::Refused;

use crate::market::{assert_about, million};
use crate::trial::Trial;

const DAY: u32 = 86_400;
const HOUR: u32 = 3_600;
/// How far the made-up price moves each second, up or down: about 0.9% in an hour.
const MOVE: f64 = 0.000_15;

#[test]
fn a_hostile_manager_takes_about_a_quarter_of_the_pool_in_an_hour() {
    let mut trial = Trial::new(million().fee(3_000).with(|spec| spec.timelock = DAY));
    let Trial { pool, user, .. } = trial.clone();
    let shares = pool.state(&trial.world).supply;
    let no_curve = pool.propose_settings(|proposal| {
        proposal.settings.fee_ppm = 0;
        for asset in &mut proposal.assets {
            asset.price_settings.max_age = HOUR;
        }
        let amounts = vec![1, 1];
        proposal.basket = Some(Basket { amounts, shares });
    });
    for proposal in [
        pool.propose_changes(&[Change::FixedTargets(true)]),
        no_curve,
    ] {
        trial.send(proposal);
        let early = trial.world.send(&pool.apply_settings());
        early.refused(TimelockNotOver);
        trial.world.wait(DAY.into());
        trial.send(pool.apply_settings());
    }

    // With swaps paused nobody else can use the hour's updates, and so none is passed over.
    let start = trial.world.now();
    trial.send(pool.set_paused(true, false));
    trial.world.wait(HOUR.into());
    trial.send(pool.set_paused(false, false));
    let mut rng = ChaCha8Rng::seed_from_u64(11);
    let (mut price, mut falls, mut was_rising) = (trial.first_price(), 0, None);
    for second in 0..HOUR {
        let rises = rng.random_bool(0.5);
        // The manager takes all of the token that is about to gain.
        if was_rising.replace(rises) != Some(rises) {
            trial.offer(price, start + i64::from(second));
            let buy = usize::from(!rises);
            let all = pool.reserves(&trial.world)[buy] - 1;
            trial.send(pool.swap_exact_out(user, 1 - buy, buy, all, u64::MAX));
        }
        price *= if rises { 1.0 + MOVE } else { 1.0 - MOVE };
        falls += i32::from(!rises);
    }

    // So the pool had every fall of the price and no rise.
    let (left, held) = (1e6 * (1.0 - MOVE).powi(falls), 500_000.0 + 2_500.0 * price);
    assert_about("the pool afterwards", trial.worth(price), left, 1.0);
    let taken = trial.dollars(trial.net(), price);
    assert_about("the manager's gain", taken, held - left, 1.0);
    assert!((0.2..0.3).contains(&(taken / held)));
}
