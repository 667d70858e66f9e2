//! A pool and one user who tries to gain from it. SOL is worth $150 and USDC $1.

use anchor_lang::prelude::Pubkey;
use solana_instruction::Instruction;
use uamm::plan::SwapResult;
use uamm::state::{Basket, Change};
use uamm_harness::{PoolSpec, TestPool, World, USER_FUNDS};

pub const SOL: u64 = 1_000_000_000;
pub const USDC: u64 = 1_000_000;

/// A pool of 1,000 SOL and 150,000 USDC unless `spec` says otherwise, and a user with no shares.
#[derive(Clone)]
pub struct Trial {
    pub world: World,
    pub pool: TestPool,
    pub user: Pubkey,
}

impl Trial {
    pub fn new(spec: PoolSpec) -> Self {
        let mut world = World::new();
        let pool = spec.open(&mut world);
        Self {
            user: pool.new_user(&mut world),
            world,
            pool,
        }
    }

    /// One for each mix of a fee, a depth, input slippage and fixed targets.
    pub fn of_each_kind() -> impl Iterator<Item = Self> {
        (0..16).map(|bits: u8| {
            Self::new(PoolSpec::sol_usdc().with(|spec| {
                spec.settings.fee_ppm = if bits & 1 == 0 { 0 } else { 3_000 };
                spec.settings.depth = if bits & 2 == 0 { 1 } else { 10 };
                spec.settings.input_slippage = bits & 4 != 0;
                spec.changes.push(Change::FixedTargets(bits & 8 != 0));
            }))
        })
    }

    #[track_caller]
    pub fn send(&mut self, instruction: Instruction) {
        self.world.send(&instruction).unwrap();
    }

    pub fn deposit(&mut self, amounts: [u64; 2]) -> u64 {
        self.world
            .send(&self.pool.add_liquidity(self.user, &amounts, 0))
            .unwrap()
            .returned()
    }

    pub fn leave(&mut self, holder: Pubkey) {
        let shares = self.pool.shares_of(&self.world, holder);
        self.world
            .send(&self.pool.remove_liquidity(holder, shares, 0))
            .unwrap();
    }

    pub fn sell_sol(&self, lamports: u64) -> u64 {
        let swap = self.pool.swap_exact_in(self.user, 0, 1, lamports, 0);
        self.world
            .simulate(&swap)
            .unwrap()
            .returned::<SwapResult>()
            .amount_out
    }

    /// The user's net gain of lamports and of USDC atoms.
    pub fn net(&self) -> [i128; 2] {
        let held = self.pool.balances(&self.world, self.user);
        [0, 1].map(|index| i128::from(held[index]) - i128::from(USER_FUNDS))
    }

    /// The user's net gain, in billionths of a dollar.
    pub fn profit(&self, sol_price: i128) -> i128 {
        let [sol, usdc] = self.net();
        sol * sol_price + usdc * 1_000
    }

    pub fn give(&mut self, index: usize, amount: u64) {
        let vault = self.pool.assets[index].vault;
        self.world
            .set_balance(vault, self.world.balance(vault) + amount);
    }

    /// Asserts that the user has sold SOL for USDC, and got no more than a swap on `start` gives.
    #[track_caller]
    pub fn assert_no_better_than_a_swap(&self, start: &Self) {
        let [sol, usdc] = self.net();
        let swapped = start.sell_sol((-sol).try_into().unwrap());
        assert!(
            (1..=swapped.into()).contains(&usdc),
            "{usdc} against {swapped}, with {:?}",
            self.pool.spec.settings
        );
    }

    pub fn set_basket(&mut self, amounts: [u64; 2]) {
        let basket = Basket {
            amounts: amounts.into(),
            shares: self.pool.state(&self.world).supply,
        };
        self.world
            .send(
                &self
                    .pool
                    .propose_settings(|proposal| proposal.basket = Some(basket)),
            )
            .unwrap();
        self.world.send(&self.pool.apply_settings()).unwrap();
    }
}
