//! Tricks with shares, gifts, dust and timing. SOL is worth $150 and USDC $1, unless a test moves them.

use anchor_lang::prelude::Pubkey;
use anchor_spl::token::spl_token;
use uamm::plan::SwapResult;
use uamm::state::Basket;
use uamm::UammError::*;
use uamm_tests::{PoolSpec, Refused, TestPool, World, USER_FUNDS};

const SOL: u64 = 1_000_000_000;
const USDC: u64 = 1_000_000;

/// A pool of 1,000 SOL and 150,000 USDC unless `spec` says otherwise, and a user with no shares.
#[derive(Clone)]
struct Trial {
    world: World,
    pool: TestPool,
    user: Pubkey,
}

impl Trial {
    fn new(spec: PoolSpec) -> Self {
        let mut world = World::new();
        let pool = spec.open(&mut world);
        Self {
            user: pool.new_user(&mut world),
            world,
            pool,
        }
    }

    /// One for each mix of a fee, a depth and input slippage.
    fn of_each_kind() -> impl Iterator<Item = Self> {
        (0..8).map(|bits: u8| {
            Self::new(PoolSpec::sol_usdc().with(|spec| {
                spec.settings.fee_ppm = if bits & 1 == 0 { 0 } else { 3_000 };
                spec.settings.depth = if bits & 2 == 0 { 1 } else { 10 };
                spec.settings.input_slippage = bits & 4 != 0;
            }))
        })
    }

    fn deposit(&mut self, amounts: [u64; 2]) -> u64 {
        self.world
            .send(&self.pool.add_liquidity(self.user, &amounts, 0))
            .unwrap()
            .returned()
    }

    fn leave(&mut self, holder: Pubkey) {
        let shares = self.pool.shares_of(&self.world, holder);
        self.world
            .send(&self.pool.remove_liquidity(holder, shares, 0))
            .unwrap();
    }

    fn sell_sol(&self, lamports: u64) -> u64 {
        let swap = self.pool.swap_exact_in(self.user, 0, 1, lamports, 0);
        self.world
            .simulate(&swap)
            .unwrap()
            .returned::<SwapResult>()
            .amount_out
    }

    /// The user's net gain of lamports and of USDC atoms.
    fn net(&self) -> [i128; 2] {
        let held = self.pool.balances(&self.world, self.user);
        [0, 1].map(|index| i128::from(held[index]) - i128::from(USER_FUNDS))
    }

    /// The user's net gain, in billionths of a dollar.
    fn profit(&self, sol_price: i128) -> i128 {
        let [sol, usdc] = self.net();
        sol * sol_price + usdc * 1_000
    }

    fn give(&mut self, index: usize, amount: u64) {
        let vault = self.pool.assets[index].vault;
        self.world
            .set_balance(vault, self.world.balance(vault) + amount);
    }

    /// Asserts that the user has sold SOL for USDC, and got no more than a swap on `start` gives.
    #[track_caller]
    fn assert_no_better_than_a_swap(&self, start: &Self) {
        let [sol, usdc] = self.net();
        let swapped = start.sell_sol((-sol).try_into().unwrap());
        assert!(
            (1..=swapped.into()).contains(&usdc),
            "{usdc} against {swapped}, with {:?}",
            self.pool.spec.settings
        );
    }
}

fn smallest_pool() -> PoolSpec {
    PoolSpec::sol_usdc()
        .with(|spec| (spec.assets[0].deposit, spec.assets[1].deposit) = (SOL / 250, 400_000))
}

#[test]
fn a_gift_to_a_vault_changes_no_price_and_nobody_can_take_it() {
    let plain = Trial::new(PoolSpec::sol_usdc());
    let mut gifted = plain.clone();
    gifted.give(0, 5_000 * SOL);
    gifted.give(1, 1_000_000 * USDC);
    let [plain, gifted] = [plain, gifted].map(|mut trial| {
        let Trial { pool, user, .. } = trial.clone();
        trial
            .world
            .send(&pool.swap_exact_in(user, 0, 1, 100 * SOL, 0))
            .unwrap();
        let shares = trial.deposit([0, 5_000 * USDC]);
        trial
            .world
            .send(&pool.remove_one(user, shares / 2, 0, 0))
            .unwrap();
        trial.leave(user);
        trial.leave(pool.creator);
        trial
            .world
            .send(&pool.collect_fees(pool.creator, 1))
            .refused(NothingToCollect);
        (
            trial.net(),
            pool.balances(&trial.world, pool.creator),
            pool.state(&trial.world),
        )
    });
    assert_eq!(plain, gifted);
}

#[test]
fn a_gift_after_the_first_deposit_does_not_inflate_a_share() {
    let mut trial = Trial::new(smallest_pool());
    let creator = trial.pool.creator;
    trial
        .world
        .send(&trial.pool.remove_liquidity(creator, 998_999, 0))
        .unwrap();
    trial.give(0, 1_000 * SOL);
    trial.give(1, 150_000 * USDC);

    assert!(trial.deposit([4 * SOL, 400 * USDC]) > 990 * USDC);
    trial.leave(trial.user);
    assert!(
        (-10_000..=0).contains(&trial.profit(150)),
        "{:?}",
        trial.net()
    );
}

#[test]
fn inflating_a_share_by_a_bad_trade_costs_far_more_than_the_next_deposit_loses() {
    let mut trial = Trial::new(smallest_pool());
    let Trial { pool, .. } = trial.clone();
    trial
        .world
        .send(&pool.remove_liquidity(pool.creator, 998_999, 0))
        .unwrap();
    // The creator keeps one share atom, and pays $1,000,000 into the reserve for a few lamports.
    trial
        .world
        .fund(pool.creator, pool.assets[1].token, 1_000_000 * USDC);
    trial
        .world
        .send(&pool.swap_exact_in(pool.creator, 1, 0, 1_000_000 * USDC, 0))
        .unwrap();

    let mut mixed = trial.clone();
    mixed
        .world
        .send(&pool.add_liquidity(trial.user, &[0, 900 * USDC], 0))
        .refused(ZeroOutput);
    mixed
        .world
        .send(&pool.add_liquidity(trial.user, &[SOL, 1_800 * USDC], 2))
        .refused(SharesBelowMinimum);
    assert_eq!(mixed.deposit([SOL, 1_800 * USDC]), 1);
    mixed.leave(pool.creator);
    // The locked shares keep 1,000 parts in 1,002 of it all.
    assert!(pool.balances(&mixed.world, pool.creator)[1] < 1_001 * USDC);

    trial
        .world
        .send(&pool.add_proportional(trial.user, 2))
        .unwrap();
    trial.leave(trial.user);
    assert!(
        trial.net().iter().all(|net| (-1..=0).contains(net)),
        "{:?}",
        trial.net()
    );
}

#[test]
fn ten_thousand_dust_trades_gain_nothing() {
    // With no fee and both reserves above their targets, rounding is the pool's only guard.
    let mut trial = Trial::new(PoolSpec::sol_usdc());
    set_basket(&mut trial, [SOL, USDC]);
    let Trial { pool, user, .. } = trial.clone();
    let dust = [
        pool.swap_exact_in(user, 0, 1, 7, 0),
        pool.swap_exact_in(user, 1, 0, 1, 0),
        pool.swap_exact_out(user, 0, 1, 1, u64::MAX),
        pool.swap_exact_out(user, 1, 0, 7, u64::MAX),
        pool.swap_exact_in(user, 0, 1, 20, 0),
        pool.swap_exact_in(user, 1, 0, 3, 0),
        pool.swap_exact_out(user, 0, 1, 2, u64::MAX),
        pool.swap_exact_out(user, 1, 0, 13, u64::MAX),
    ];
    let mut profit = 0;
    for round in 0..10_000 / dust.len() {
        for swap in &dust {
            trial.world.send(swap).unwrap();
        }
        let before = std::mem::replace(&mut profit, trial.profit(150));
        assert!(profit <= before, "round {round}");
    }
    // Each round rounds off 50, 100, 50, 950, 0, 0, 100 and 50 billionths of a dollar.
    assert_eq!(profit, -1_250 * 1_300);
}

#[test]
fn dust_deposits_and_withdrawals_gain_nothing() {
    let mut trial = Trial::new(PoolSpec::sol_usdc());
    set_basket(&mut trial, [SOL, USDC]);
    let Trial { pool, user, .. } = trial.clone();
    for round in 1..=100 {
        let before = trial.profit(150);
        trial
            .world
            .send(&pool.add_proportional(user, round))
            .unwrap();
        trial.deposit([7 * round, round + 2]);
        trial
            .world
            .send(&pool.remove_one(user, round + 1, round as usize % 2, 0))
            .unwrap();
        trial.leave(user);
        assert!(trial.profit(150) <= before, "round {round}");
    }
}

#[test]
fn adding_then_removing_is_no_better_than_a_swap() {
    for start in Trial::of_each_kind() {
        for lamports in [SOL / 1_000, 10 * SOL, 600 * SOL] {
            let mut pro_rata = start.clone();
            let shares = pro_rata.deposit([lamports, 0]);
            let mut one_token = pro_rata.clone();
            pro_rata.leave(start.user);
            pro_rata.assert_no_better_than_a_swap(&start);
            one_token
                .world
                .send(&start.pool.remove_one(start.user, shares, 1, 0))
                .unwrap();
            one_token.assert_no_better_than_a_swap(&start);
        }
    }
}

#[test]
fn deepening_the_pool_around_ones_own_swap_is_no_better_than_the_swap() {
    for start in Trial::of_each_kind() {
        let (mut trial, Trial { pool, user, .. }) = (start.clone(), &start);
        trial
            .world
            .send(&pool.add_proportional(*user, 99 * 300_000 * USDC))
            .unwrap();
        trial
            .world
            .send(&pool.swap_exact_in(*user, 0, 1, 20_000 * SOL, 0))
            .unwrap();
        trial.leave(*user);
        trial.assert_no_better_than_a_swap(&start);
    }
}

#[test]
fn a_deposit_around_a_price_update_gains_no_more_than_a_swap_at_the_old_price() {
    for start in Trial::of_each_kind() {
        let fall = |trial: &mut Trial| {
            trial.world.wait(1);
            trial
                .pool
                .publish(&mut trial.world, 0, |update| update.price = 12_000_000_000);
        };
        let mut informed = start.clone();
        informed.deposit([100 * SOL, 0]);
        fall(&mut informed);
        informed.leave(start.user);
        informed.assert_no_better_than_a_swap(&start);

        let mut proportional = start.clone();
        proportional
            .world
            .send(&start.pool.add_proportional(start.user, 30_000 * USDC))
            .unwrap();
        fall(&mut proportional);
        let mut one_token = proportional.clone();
        proportional.leave(start.user);
        assert_eq!(proportional.net(), [0, 0]);
        one_token
            .world
            .send(&start.pool.remove_one(start.user, 30_000 * USDC, 1, 0))
            .unwrap();
        assert!(one_token.profit(120) <= 0);
    }
}

fn set_basket(trial: &mut Trial, amounts: [u64; 2]) {
    let basket = Basket {
        amounts: amounts.into(),
        shares: trial.pool.state(&trial.world).supply,
    };
    trial
        .world
        .send(
            &trial
                .pool
                .propose_settings(|proposal| proposal.basket = Some(basket)),
        )
        .unwrap();
    trial.world.send(&trial.pool.apply_settings()).unwrap();
}

#[test]
fn a_deposit_around_a_change_of_basket_gains_nothing() {
    let baskets = [
        [1, 1],
        [1_000_000 * SOL, 1],
        [1, 1_000_000_000 * USDC],
        [2_000 * SOL, 300_000 * USDC],
    ];
    for start in Trial::of_each_kind() {
        for (before, after) in baskets.iter().zip(baskets.iter().cycle().skip(1)) {
            let mut trial = start.clone();
            set_basket(&mut trial, *before);
            let shares = trial.deposit([100 * SOL, 1_000 * USDC]);
            set_basket(&mut trial, *after);
            for asset in [None, Some(0), Some(1)] {
                let mut trial = trial.clone();
                match asset {
                    None => trial.leave(start.user),
                    Some(asset) => drop(
                        trial
                            .world
                            .send(&start.pool.remove_one(start.user, shares, asset, 0))
                            .unwrap(),
                    ),
                }
                assert!(trial.profit(150) <= 0, "{before:?} to {after:?}");
            }
        }
    }
}

#[test]
fn the_last_holder_leaves_only_the_locked_part_and_the_pool_lives_on() {
    let mut trial = Trial::new(PoolSpec::sol_usdc());
    let Trial { pool, user, .. } = trial.clone();
    let all = 300_000 * USDC - 1_000;
    trial
        .world
        .send(&pool.remove_liquidity(pool.creator, all + 1, 0))
        .refused(TooManyShares);
    trial.leave(pool.creator);
    assert_eq!(
        (pool.state(&trial.world).supply, pool.reserves(&trial.world)),
        (1_000, vec![3_334, 500])
    );
    trial
        .world
        .send(&pool.remove_liquidity(user, 1, 0))
        .refused(TooManyShares);
    trial
        .world
        .send(&pool.swap_exact_out(user, 0, 1, 500, u64::MAX))
        .refused(InsufficientLiquidity);

    trial
        .world
        .send(&pool.add_proportional(user, 300_000 * USDC))
        .unwrap();
    assert!((149_800_000..150_000_000).contains(&trial.sell_sol(SOL)));
    trial.leave(user);
    assert_eq!(trial.net(), [0, 0]);
}

#[test]
fn shares_burnt_outside_the_program_harm_no_other_holder() {
    let mut kept = Trial::new(PoolSpec::sol_usdc());
    kept.deposit([100 * SOL, 15_000 * USDC]);
    let mut burnt = kept.clone();
    let Trial { pool, user, .. } = kept.clone();
    let (account, all) = (
        pool.shares.account_of(pool.creator),
        pool.shares_of(&kept.world, pool.creator),
    );
    let burn = spl_token::instruction::burn(
        &spl_token::ID,
        &account,
        &pool.shares.mint,
        &pool.creator,
        &[],
        all,
    );
    burnt.world.send(&burn.unwrap()).unwrap();
    burnt
        .world
        .send(&pool.remove_liquidity(pool.creator, 1_000, 0))
        .refused(InsufficientBalance);

    let [kept, burnt] = [kept, burnt].map(|mut trial| {
        let shares = trial.deposit([SOL, 0]);
        trial.leave(user);
        (shares, trial.net())
    });
    assert_eq!(kept, burnt);
}
