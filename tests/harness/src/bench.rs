//! The compute units of each instruction, in the least favourable of its usual cases.

use anchor_lang::prelude::{AccountMeta, Pubkey};
use solana_instruction::Instruction;
use uamm::external::PYTH_RECEIVERS;
use uamm::state::Basket;

use crate::{Extension, PoolSpec, TestPool, World, USER_FUNDS};

/// Each target in thousandths of its reserve. A trade of about 5% stays above the first, crosses
/// the second, and starts below the third.
const TARGETS: [u64; 3] = [500, 990, 1_300];
/// The age of the prices, in seconds.
const AGE: i64 = 7;

/// A pool with a fee, a manager's share and a spread, whose prices are newer than its stored ones.
struct Case {
    world: World,
    pool: TestPool,
    user: Pubkey,
}

impl Case {
    fn new(spec: PoolSpec, target: u64) -> Self {
        let mut world = World::new();
        let pool = spec.with(with_costs).open(&mut world);
        let user = pool.new_user(&mut world);
        let shares = pool.state(&world).supply;
        let amounts = pool
            .reserves(&world)
            .iter()
            .map(|reserve| reserve / 1_000 * target)
            .collect();
        let proposal = pool.propose_settings(|it| it.basket = Some(Basket { amounts, shares }));
        for instruction in [
            proposal,
            pool.apply_settings(),
            pool.add_proportional(user, shares / 7),
        ] {
            world.send(&instruction).expect("the benchmark's set-up");
        }
        world.wait(1);
        for index in 0..pool.assets.len() {
            // The receiver that the program tries last.
            pool.publish(&mut world, index, |update| {
                update.receiver = PYTH_RECEIVERS[1]
            });
        }
        world.wait(AGE);
        Self { world, pool, user }
    }

    /// About 5% of a reserve.
    fn amount(&self, index: usize) -> u64 {
        self.pool.reserves(&self.world)[index] / 19
    }

    /// About 5% of the supply.
    fn shares(&self) -> u64 {
        self.pool.state(&self.world).supply / 19
    }

    /// Both directions between the assets that the program finds last.
    fn pairs(&self) -> [(usize, usize); 2] {
        let last = self.pool.assets.len() - 1;
        [(last - 1, last), (last, last - 1)]
    }

    fn swap_exact_in(&self) -> Vec<Instruction> {
        let swap = |(sell, buy)| {
            self.pool
                .swap_exact_in(self.user, sell, buy, self.amount(sell), 1)
        };
        self.pairs().map(swap).into()
    }

    fn swap_exact_out(&self) -> Vec<Instruction> {
        let swap = |(sell, buy)| {
            self.pool
                .swap_exact_out(self.user, sell, buy, self.amount(buy), u64::MAX)
        };
        self.pairs().map(swap).into()
    }

    fn swap_through_anchor(&self) -> Vec<Instruction> {
        self.swap_exact_in()
            .into_iter()
            .map(TestPool::through_anchor)
            .collect()
    }

    fn add_proportional(&self) -> Vec<Instruction> {
        vec![self.pool.add_proportional(self.user, self.shares())]
    }

    fn remove_liquidity(&self) -> Vec<Instruction> {
        vec![self.pool.remove_liquidity(self.user, self.shares(), 0)]
    }

    fn remove_one(&self) -> Vec<Instruction> {
        let shares = self.shares() / self.pool.assets.len() as u64;
        self.pairs()
            .map(|(_, buy)| self.pool.remove_one(self.user, shares, buy, 1))
            .into()
    }

    /// One token alone, and every token in an uneven mix.
    fn add_liquidity(&self) -> Vec<Instruction> {
        let count = self.pool.assets.len();
        let mix = |weight: &dyn Fn(usize) -> u64| {
            let amounts: Vec<u64> = (0..count)
                .map(|index| self.amount(index) / 10 * weight(index))
                .collect();
            self.pool.add_liquidity(self.user, &amounts, 1)
        };
        let all = 10 * count as u64;
        vec![
            mix(&|index| if index == 0 { all } else { 0 }),
            mix(&|index| if index == 0 { all } else { index as u64 }),
        ]
    }
}

fn with_costs(spec: &mut PoolSpec) {
    spec.settings.fee_ppm = 500;
    spec.settings.manager_share_ppm = 200_000;
    for asset in &mut spec.assets {
        asset.price += asset.price / 777;
        asset.confidence = asset.price as u64 / 2_345;
        asset.price_settings.confidence_multiple_ppm = 1_500_000;
        asset.price_settings.drift_ppm = 220;
    }
}

type Trades = fn(&Case) -> Vec<Instruction>;

const INSTRUCTIONS: [(&str, Trades); 6] = [
    ("swap_exact_in", Case::swap_exact_in),
    ("swap_exact_out", Case::swap_exact_out),
    ("add_proportional", Case::add_proportional),
    ("remove_liquidity", Case::remove_liquidity),
    ("remove_one", Case::remove_one),
    ("add_liquidity", Case::add_liquidity),
];

fn rows(spec: &PoolSpec, suffix: &str, instructions: &[(&str, Trades)]) -> Vec<(String, u64)> {
    let cases = TARGETS.map(|target| Case::new(spec.clone(), target));
    let worst = |trades: Trades| {
        let units = |case: &Case| {
            let run =
                |trade: &Instruction| case.world.simulate(trade).expect("a valid trade").units;
            trades(case).iter().map(run).max()
        };
        cases
            .iter()
            .filter_map(units)
            .max()
            .expect("at least one trade")
    };
    instructions
        .iter()
        .map(|&(name, trades)| (format!("{name}{suffix}"), worst(trades)))
        .collect()
}

/// A program that makes a swap's two transfers and nothing else.
fn floor() -> u64 {
    let mut world = World::new();
    let program = world.new_key();
    world.add_program(program, "floor");
    let (authority, bump) = Pubkey::find_program_address(&[], &program);
    let (trader, sold, bought) = (
        world.new_wallet(),
        world.new_mint(9, None),
        world.new_mint(6, None),
    );
    let mut written = |owner, token| AccountMeta::new(world.fund(owner, token, USER_FUNDS), false);
    let accounts = vec![
        written(trader, sold),
        written(authority, sold),
        AccountMeta::new_readonly(trader, true),
        written(authority, bought),
        written(trader, bought),
        AccountMeta::new_readonly(authority, false),
        AccountMeta::new_readonly(sold.program, false),
    ];
    let transfer = [&[3, 9, 3][..], &1_000u64.to_le_bytes()].concat();
    let data = [&[255][..], &transfer, &transfer, &[bump]].concat();
    let units = world
        .send(&Instruction {
            program_id: program,
            accounts,
            data,
        })
        .expect("two transfers")
        .units;
    assert_eq!(
        world.balance(sold.account_of(authority)),
        USER_FUNDS + 1_000
    );
    assert_eq!(world.balance(bought.account_of(trader)), USER_FUNDS + 1_000);
    units
}

/// Every figure of the benchmark, by name.
pub fn measure() -> Vec<(String, u64)> {
    let (pair, swaps) = (PoolSpec::of(2), &INSTRUCTIONS[..2]);
    let fee = [Extension::transfer_fee(100, u64::MAX)];
    [
        rows(&pair, "", &INSTRUCTIONS),
        rows(&PoolSpec::of(8), "_k8", &INSTRUCTIONS),
        rows(
            &pair
                .clone()
                .with(|spec| spec.settings.input_slippage = true),
            "_input_slippage",
            swaps,
        ),
        rows(
            &pair.clone().with(|spec| spec.settings.depth = 20),
            "_depth",
            swaps,
        ),
        rows(&pair.clone().token_2022(0, &[]), "_token_2022", swaps),
        rows(
            &pair.clone().token_2022(0, &fee).token_2022(1, &fee),
            "_transfer_fees",
            swaps,
        ),
        rows(
            &pair,
            "_anchor",
            &[("swap_exact_in", Case::swap_through_anchor)],
        ),
        vec![("floor".into(), floor())],
    ]
    .concat()
}
