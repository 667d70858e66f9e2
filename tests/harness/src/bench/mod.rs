//! The compute units of each instruction, in the least favourable of its usual cases.

mod transfers;

use anchor_lang::prelude::Pubkey;
use solana_instruction::Instruction;
use uamm::constants::HISTORY_SEED;
use uamm::external::PYTH_RECEIVERS;
use uamm::state::{Basket, Change, GuardQuote, Pool};

use crate::{AssetSpec, Extension, PoolSpec, TestPool, World};

/// Each target in thousandths of its reserve. A trade of about 5% stays above the first, crosses
/// the second, and starts below the third.
const TARGETS: [u64; 3] = [500, 990, 1_300];
/// The age of the prices, in seconds.
const AGE: i64 = 7;
/// What the runtime charges for each bump that it tries in a program's address.
const UNITS_FOR_A_TRY: u64 = 1_500;

/// A pool with a fee, a manager's share and a spread, whose prices are newer than its stored ones.
struct Case {
    world: World,
    pool: TestPool,
    user: Pubkey,
}

impl Case {
    /// `odd_target` is that of the last asset that no swap uses, or else of the last.
    fn new(spec: PoolSpec, target: u64, odd_target: u64) -> Self {
        let mut world = World::new();
        let pool = spec.with(with_costs).fixed_targets().open(&mut world);
        let user = pool.new_user(&mut world);
        let shares = pool.state(&world).supply;
        let count = pool.assets.len();
        let odd = count.checked_sub(3).unwrap_or(count - 1);
        let amount = |(index, reserve): (usize, u64)| {
            reserve / 1_000 * if index == odd { odd_target } else { target }
        };
        let reserves = pool.reserves(&world).into_iter();
        let amounts = reserves.enumerate().map(amount).collect();
        let proposal = pool.propose_settings(|it| it.basket = Some(Basket { amounts, shares }));
        for instruction in [
            proposal,
            pool.apply_settings(),
            pool.add_proportional(user, shares / 7),
        ] {
            world.send(&instruction).expect("the benchmark's set-up");
        }
        // As the first release could have left it: targets may rise, and have not yet.
        let option = std::mem::offset_of!(Pool, options.fixed_targets);
        world.edit(pool.address, |data| data[8 + option] = 0);
        world.wait(1);
        for index in 0..pool.assets.len() {
            // The receiver that the program tries last.
            pool.publish(&mut world, index, |update| {
                update.receiver = PYTH_RECEIVERS[1]
            });
            if pool.assets[index].rate.is_some() {
                pool.publish_rate(&mut world, index, |update| {
                    update.receiver = PYTH_RECEIVERS[1]
                });
            }
        }
        world.wait(AGE);
        let mut case = Self { world, pool, user };
        if case.pool.state(&case.world).options.guard_life != 0 {
            case.pool.new_keeper(&mut case.world);
            for post in case.post_guard() {
                case.world.send(&post).expect("a valid post");
            }
        }
        case
    }

    /// The units of an instruction, and whether it raises the targets.
    fn run(&self, instruction: &Instruction) -> (u64, bool) {
        let mut world = self.world.clone();
        let units = world.send(instruction).expect("a valid instruction").units;
        let scale = |world| self.pool.state(world).target_scale;
        let rose = scale(&world) != scale(&self.world);
        (units - self.further_tries(instruction), rose)
    }

    /// The units spent on finding the history's address after the first try. They are left out,
    /// since their number is chance, and changes with the program's id.
    fn further_tries(&self, instruction: &Instruction) -> u64 {
        let seeds = [HISTORY_SEED, self.pool.address.as_ref()];
        let (history, bump) = Pubkey::find_program_address(&seeds, &uamm::ID);
        let is_named = instruction.accounts.iter().any(|it| it.pubkey == history);
        u64::from(is_named) * u64::from(u8::MAX - bump) * UNITS_FOR_A_TRY
    }

    /// About 4 bp to each side of the price, with an exponent that is not Pyth's.
    fn post_guard(&self) -> Vec<Instruction> {
        let quote = |asset: &AssetSpec| {
            let price = asset.price as u64 * 10;
            GuardQuote {
                bid: price - price / 2_543,
                ask: price + price / 2_345,
                exponent: asset.exponent - 1,
            }
        };
        let quotes: Vec<_> = self.pool.spec.assets.iter().map(quote).collect();
        vec![self.pool.next_post(&self.world, &quotes)]
    }

    fn post_with_clock(&self) -> Vec<Instruction> {
        self.post_guard()
            .into_iter()
            .map(TestPool::with_clock)
            .collect()
    }

    /// The first entry, which also makes the account.
    fn record_history(&self) -> Vec<Instruction> {
        vec![self.pool.record_history(self.user)]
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
        if let Some(rate) = &mut asset.rate {
            rate.price += rate.price / 777;
            rate.confidence = rate.price as u64 / 23_456;
        }
    }
}

type Trades = fn(&Case) -> Vec<Instruction>;

const SWAPS: [(&str, Trades); 2] = [
    ("swap_exact_in", Case::swap_exact_in),
    ("swap_exact_out", Case::swap_exact_out),
];

const OTHERS: [(&str, Trades); 5] = [
    ("add_proportional", Case::add_proportional),
    ("remove_liquidity", Case::remove_liquidity),
    ("remove_one", Case::remove_one),
    ("add_liquidity", Case::add_liquidity),
    ("record_history", Case::record_history),
];

/// Which calls a row counts.
#[derive(Clone, Copy, PartialEq)]
enum Rise {
    Never,
    Always,
    Either,
}

fn rows(
    spec: &PoolSpec,
    suffix: &str,
    rise: Rise,
    instructions: &[(&str, Trades)],
) -> Vec<(String, u64)> {
    let mut cases = Vec::from(TARGETS.map(|target| Case::new(spec.clone(), target, target)));
    // The program must look at every reserve to learn that this one rules a rise out.
    cases.push(Case::new(spec.clone(), TARGETS[0], TARGETS[2]));
    let worst = |trades: Trades| {
        let runs = cases
            .iter()
            .flat_map(|case| trades(case).into_iter().map(|trade| case.run(&trade)));
        runs.filter(|&(_, rose)| rise == Rise::Either || rose == (rise == Rise::Always))
            .map(|(units, _)| units)
            .max()
            .expect("at least one trade")
    };
    instructions
        .iter()
        .map(|&(name, trades)| (format!("{name}{suffix}"), worst(trades)))
        .collect()
}

/// Every figure of the benchmark, by name.
pub fn measure() -> Vec<(String, u64)> {
    let mut figures = Vec::new();
    for (count, size) in [(2, ""), (8, "_k8")] {
        let plain = PoolSpec::of(count);
        let guarded = plain.clone().guard(10, 10);
        let post: [(&str, Trades); 2] = [
            ("post_guard", Case::post_guard),
            ("post_guard_clock", Case::post_with_clock),
        ];
        for (spec, kind, rise, instructions) in [
            (&plain, "", Rise::Never, &SWAPS[..]),
            (&plain, "_rise", Rise::Always, &SWAPS),
            (&guarded, "_guarded", Rise::Never, &SWAPS),
            (&guarded, "_guarded_rise", Rise::Always, &SWAPS),
            (&guarded, "", Rise::Never, &post),
            (&plain, "", Rise::Either, &OTHERS),
        ] {
            figures.extend(rows(spec, &format!("{kind}{size}"), rise, instructions));
        }
    }
    let pair = || PoolSpec::of(2);
    let fee = [Extension::transfer_fee(100, u64::MAX)];
    let ceiling = |asset| Change::Ceiling {
        asset,
        ppm: 3_000_000,
    };
    for (spec, kind) in [
        (
            pair().with(|spec| spec.settings.input_slippage = true),
            "_input_slippage",
        ),
        (pair().with(|spec| spec.settings.depth = 20), "_depth"),
        (pair().change(ceiling(0)).change(ceiling(1)), "_ceiling"),
        (pair().floors(500_000), "_floors"),
        (
            PoolSpec::staked().with(|spec| spec.assets.truncate(2)),
            "_rate",
        ),
        (PoolSpec::staked(), "_two_rates"),
        (pair().token_2022(0, &[]), "_token_2022"),
        (
            pair().token_2022(0, &fee).token_2022(1, &fee),
            "_transfer_fees",
        ),
    ] {
        figures.extend(rows(&spec, kind, Rise::Never, &SWAPS));
    }
    let general: [(&str, Trades); 1] = [("swap_exact_in", Case::swap_through_anchor)];
    figures.extend(rows(&pair(), "_anchor", Rise::Never, &general));
    figures.push(("floor".into(), transfers::batched()));
    figures.push(("floor_token_2022".into(), transfers::with_token_2022()));
    figures
}
