//! The policy's decisions, against figures worked out by hand.

use uamm_policy::{decide, decide_on_move, Memory, Policy, Post, Seen};

/// A keeper of one floating token and the dollar.
struct Keeper {
    policy: Policy,
    life: u16,
    memory: Memory,
}

impl Keeper {
    fn new(policy: Policy) -> Self {
        Self {
            policy,
            life: 10,
            memory: Memory::default(),
        }
    }

    /// One that has seen 100 for an hour, and last posted at time 0.
    fn at_rest(policy: Policy) -> Self {
        let mut keeper = Self::new(policy);
        for second in -3_600..=0 {
            keeper.see(second.into(), 100.0);
        }
        keeper
    }

    fn see(&mut self, now: f64, price: f64) -> Option<Post> {
        self.see_all(now, &[Seen::new(price), Seen::pegged(1.0)])
    }

    fn see_all(&mut self, now: f64, assets: &[Seen]) -> Option<Post> {
        let decision = decide(&self.policy, self.life, &self.memory, now, assets);
        self.memory = decision.memory;
        decision.post
    }
}

/// Checks the first asset's distances from a price, in basis points.
#[track_caller]
fn assert_sides(post: Option<Post>, price: f64, below: f64, above: f64) {
    let quote = post.expect("no post").quotes()[0];
    let found = [1.0 - quote.bid / price, quote.ask / price - 1.0].map(|side| side * 1e4);
    let is_near = (found[0] - below).abs() < 0.01 && (found[1] - above).abs() < 0.01;
    assert!(is_near, "{found:?} for {below} and {above}");
}

/// The deviation that one move leaves, with a half-life of 5 s: √(1 − 2^−⅕).
const ONE_MOVE: f64 = 0.359_791;
/// The same with the default half-life of 40 s.
const ONE_MOVE_IN_40: f64 = 0.131_070;

#[test]
fn a_still_market_gets_the_least_spread_and_the_dollar_gets_none() {
    let post = Keeper::at_rest(Policy::default()).see(5.0, 100.0);
    assert_sides(post, 100.0, 4.0, 4.0);
    let dollar = post.unwrap().quotes()[1];
    assert_eq!((dollar.bid, dollar.ask), (1.0, 1.0));
}

#[test]
fn the_plain_policy_quotes_three_basis_points_and_three_deviations() {
    let side = 3.0 + 3.0 * 20.0 * ONE_MOVE;
    assert_sides(
        Keeper::at_rest(Policy::PLAIN).see(1.0, 100.2),
        100.2,
        side,
        side,
    );
}

#[test]
fn a_jump_is_posted_at_once_and_widens_the_side_that_it_threatens() {
    let (spread, lean) = (4.0 * 20.0 * ONE_MOVE_IN_40, 1.5 * 20.0);
    for now in [0.001, 0.4, 1.0] {
        let rise = Keeper::at_rest(Policy::default()).see(now, 100.2);
        assert_sides(rise, 100.2, spread, spread + lean);
        assert!((rise.unwrap().overrun - 0.16 / 100.2).abs() < 1e-9);
        let fall = Keeper::at_rest(Policy::default()).see(now, 99.8);
        assert_sides(fall, 99.8, spread + lean, spread);
    }
}

#[test]
fn a_still_market_is_posted_at_the_heartbeat_or_at_half_the_life() {
    for (life, expected) in [(60, 12), (10, 12), (4, 30), (1, 120)] {
        let mut keeper = Keeper::at_rest(Policy::default());
        keeper.life = life;
        let posts = (1..=480).filter_map(|eighth| keeper.see(f64::from(eighth) / 8.0, 100.0));
        assert_eq!(posts.count(), expected, "a life of {life}");
    }
}

#[test]
fn the_spread_does_not_depend_on_how_often_prices_arrive() {
    // The price climbs by 10 bp a second, so that is the deviation and the last move.
    for each_second in [1, 4, 256] {
        let mut keeper = Keeper::new(Policy::default());
        let price = |now: f64| 100.0 * 1.001f64.powf(now);
        for step in 0..1_000 * each_second {
            let now = f64::from(step) / f64::from(each_second);
            keeper.see(now, price(now));
        }
        keeper.memory.forget_post();
        assert_sides(keeper.see(1e3, price(1e3)), price(1e3), 40.0, 55.0);
    }
}

#[test]
fn a_quote_that_is_only_too_wide_stands_for_a_second() {
    let mut keeper = Keeper::at_rest(Policy::default());
    assert!(keeper.see(1.0, 101.0).is_some());
    assert!((1..10).all(|tenth| keeper.see(1.0 + f64::from(tenth) / 10.0, 101.0).is_none()));
    assert!(keeper.see(2.0, 101.0).is_some());
}

#[test]
fn a_move_is_posted_at_once_and_what_can_wait_is_left_to_the_timer() {
    let on_move = |keeper: &Keeper, now, price| {
        let seen = [Seen::new(price), Seen::pegged(1.0)];
        decide_on_move(&keeper.policy, &keeper.memory, now, &seen).post
    };
    let mut keeper = Keeper::at_rest(Policy::default());
    // The heartbeat is due.
    assert!(on_move(&keeper, 5.0, 100.0).is_none());
    let (spread, lean) = (4.0 * 20.0 * ONE_MOVE_IN_40, 1.5 * 20.0);
    assert_sides(on_move(&keeper, 1.0, 100.2), 100.2, spread, spread + lean);
    // A second after a jump, the quote is too wide.
    keeper.see(1.0, 101.0).unwrap();
    assert!(on_move(&keeper, 2.0, 101.0).is_none());
    assert!(keeper.see(2.0, 101.0).is_some());
    keeper.memory.forget_post();
    assert!(on_move(&keeper, 2.1, 101.0).is_some());
}

#[test]
fn the_quote_covers_sources_that_disagree() {
    let mut seen = Seen::new(100.0);
    seen.doubt = 0.05;
    let post = Keeper::at_rest(Policy::default()).see_all(1.0, &[seen, Seen::pegged(1.0)]);
    assert_sides(post, 100.0, 9.0, 9.0);
}

#[test]
fn a_move_in_any_of_eight_assets_posts_them_all() {
    let still: Vec<Seen> = (1..=8).map(|price| Seen::new(price.into())).collect();
    for moved in 0..8 {
        let mut keeper = Keeper::new(Policy::default());
        keeper.see_all(0.0, &still);
        assert!(keeper.see_all(0.1, &still).is_none());
        let mut assets = still.clone();
        assets[moved].price *= 1.01;
        let post = keeper.see_all(0.2, &assets).unwrap();
        assert_eq!(post.quotes().len(), 8);
        assert!(post.quotes()[moved].ask > assets[moved].price * 1.015);
    }
}

#[test]
fn a_dollar_token_that_slips_gets_a_spread() {
    let slipped = [Seen::new(100.0), Seen::pegged(0.99)];
    let post = Keeper::at_rest(Policy::default()).see_all(1.0, &slipped);
    assert!(post.unwrap().quotes()[1].bid < 0.975);
}

#[test]
fn what_is_no_price_changes_nothing() {
    let mut keeper = Keeper::at_rest(Policy::default());
    let before = keeper.memory;
    for price in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(keeper.see(9.0, price).is_none());
    }
    assert!(keeper.see(f64::NAN, 100.0).is_none());
    assert_eq!(keeper.memory, before);
}

#[test]
fn wild_prices_and_times_still_give_quotes_that_the_program_takes() {
    let mut keeper = Keeper::new(Policy::default());
    let times = [0.0, 0.0, 1e9, -5.0, -4.5, 3.0, 3.0].into_iter().cycle();
    for (now, price) in times.zip([1e-200, 1e200, 1.0, 3.0, 1e-9].repeat(7)) {
        keeper.memory.forget_post();
        let quote = keeper.see(now, price).unwrap().quotes()[0];
        assert!(0.5 * price < quote.bid && quote.bid < price, "{quote:?}");
        assert!(price < quote.ask && quote.ask < 1.5 * price, "{quote:?}");
    }
}

#[test]
fn a_parameter_out_of_bounds_is_named() {
    let mut policy = Policy::default();
    assert_eq!((policy.check(), Policy::PLAIN.check()), (Ok(()), Ok(())));
    policy.half_life = 0.0;
    let message = policy.check().unwrap_err().to_string();
    assert_eq!(message, "half_life is 0; it must be from 1 to 3600");
    (policy.half_life, policy.sigmas) = (5.0, f64::NAN);
    assert!(policy.check().is_err());
}

/// The posts in two hours of a random walk of 50 prices a second, which moves by `sigma` a second:
/// of a keeper that sees one price a second, and of one that sees all and has the daemon's timer.
fn posts_on_a_walk(sigma: f64) -> (u32, u32) {
    let (mut slow, mut fast) = (
        Keeper::new(Policy::default()),
        Keeper::new(Policy::default()),
    );
    let (mut price, mut random, mut posts) = (100.0, 1u64, (0, 0));
    for step in 0..50 * 7_200 {
        random = random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        price *= 1.0 + sigma / 50f64.sqrt() * if random >> 63 == 0 { 1.0 } else { -1.0 };
        let (now, seen) = (
            f64::from(step) / 50.0,
            [Seen::new(price), Seen::pegged(1.0)],
        );
        posts.0 += u32::from(step % 50 == 0 && slow.see(now, price).is_some());
        let decision = decide_on_move(&fast.policy, &fast.memory, now, &seen);
        fast.memory = decision.memory;
        posts.1 += u32::from(decision.post.is_some());
        posts.1 += u32::from(step * 4 % 50 < 4 && fast.see(now, price).is_some());
    }
    posts
}

#[test]
fn a_live_stream_costs_under_three_times_the_posts_that_the_simulator_counts() {
    for basis_points in [0.5, 2.0] {
        let (slow, fast) = posts_on_a_walk(basis_points * 1e-4);
        let ratio = f64::from(fast) / f64::from(slow);
        println!("{basis_points} bp a second: {slow} and {fast} posts, {ratio:.2} times");
        assert!((1.0..3.0).contains(&ratio), "{ratio}");
    }
}
