//! Every plan on any pool bytes. Where one succeeds, each vault covers what the pool records, a
//! share is worth no less at Pyth's prices whatever a keeper posted, and a sound pool stays sound.

use arbitrary::Arbitrary;
use bytemuck::Zeroable;
use num_bigint::BigInt;
use uamm::constants::{MAX_ASSETS, POOL_VERSION};
use uamm::external::{Reading, Vault};
use uamm::plan::{AssetChange, Chain, LiquidityPlan, Order};
use uamm::state::{Asset, Pool, PriceSettings};
use uamm::Checked;
use uamm_math::{MAX_DECIMALS, MIN_EXPONENT};

use crate::guard::{Options, Post};
use crate::mint::{mint_account, token_account, Extension};
use crate::number::Number;
use crate::{code, history, Damage};

/// One asset, with its vault and the price that is offered for it.
#[derive(Arbitrary, Debug)]
struct Token {
    reserve: Number,
    target: Number,
    manager_fees: u16,
    /// What the vault holds, where that is not what the pool records.
    balance: Option<Number>,
    frozen: bool,
    extension: Option<Extension>,
    price: Number,
    confidence: Number,
    exponent: i8,
    /// The seconds by which the price is dated ahead, or behind where it is negative.
    lead: i8,
    /// What a deposit sends.
    amount: Number,
}

impl Token {
    fn balance(&self) -> u64 {
        let recorded = self.reserve.0.saturating_add(self.manager_fees.into());
        self.balance.map_or(recorded, |balance| balance.0)
    }
}

/// The index of an asset, or the first that no pool has.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Index(u8);

impl From<Index> for usize {
    fn from(index: Index) -> Self {
        usize::from(index.0) % (MAX_ASSETS + 1)
    }
}

#[derive(Arbitrary, Debug)]
enum Instruction {
    Open,
    SwapExactIn { sell: Index, buy: Index },
    SwapExactOut { sell: Index, buy: Index },
    AddLiquidity,
    AddProportional,
    RemoveLiquidity { forgo: u8 },
    RemoveOne { index: Index },
    CollectFees { index: Index },
    RecordHistory(Damage),
}

#[derive(Arbitrary, Debug)]
pub struct Case {
    instruction: Instruction,
    amount: Number,
    supply: Number,
    fee_ppm: u16,
    input_slippage: bool,
    epoch: u8,
    now: Number,
    options: Option<Options>,
    post: Option<Post>,
    tokens: Vec<Token>,
    damage: Damage,
}

impl Chain for Case {
    fn now(&self) -> i64 {
        self.now.0 as i64
    }

    fn vault(&self, index: usize, asset: &Asset) -> Checked<Vault> {
        let token = self.token(index);
        let mint = mint_account(0, token.extension.as_slice());
        Vault::read(
            asset,
            &token_account(token.balance(), token.frozen),
            &mint,
            self.epoch.into(),
        )
    }

    fn reading(&self, index: usize, _: &Asset) -> Checked<Reading> {
        let token = self.token(index);
        Ok(Reading {
            // Most readings are accepted, and each field can still pass its bound.
            price: token.price.0.wrapping_add(1) as i64,
            confidence: token.confidence.0.min(token.price.0 / 8),
            publish_time: self.now().wrapping_add(token.lead.into()),
            exponent: i32::from(token.exponent % 24) - 10,
            padding: 0,
        })
    }
}

impl Case {
    /// Damage can raise the count of assets, so the list repeats.
    fn token(&self, index: usize) -> &Token {
        &self.tokens[index % self.tokens.len()]
    }

    fn pool(&self) -> Pool {
        let mut pool = Pool {
            version: POOL_VERSION,
            asset_count: self.tokens.len().min(MAX_ASSETS) as u8,
            supply: self.supply.0,
            basket_shares: self.supply.0,
            ..Pool::zeroed()
        };
        if matches!(self.instruction, Instruction::Open) {
            pool.supply = 0;
        }
        pool.settings.fee_ppm = self.fee_ppm.into();
        pool.settings.manager_share_ppm = uamm_math::MAX_MANAGER_SHARE_PPM;
        (pool.settings.depth, pool.settings.input_slippage) = (1, self.input_slippage.into());
        for (asset, token) in pool.assets.iter_mut().zip(&self.tokens) {
            (asset.reserve, asset.target, asset.basket) =
                (token.reserve.0, token.target.0, token.target.0);
            (asset.manager_fees, asset.reading) = (token.manager_fees.into(), Reading::NONE);
            asset.is_token_2022 = token.extension.is_some().into();
            asset.price_settings = PriceSettings {
                max_age: 3_600,
                max_confidence_ppm: 100_000,
                confidence_multiple_ppm: 1_000_000,
                drift_ppm: 200,
            };
        }
        if let Some(options) = &self.options {
            options.apply(&mut pool);
        }
        if let Some(post) = &self.post {
            let reading = |(index, asset)| self.reading(index, asset).unwrap();
            let readings: Vec<_> = pool.assets().iter().enumerate().map(reading).collect();
            post.apply(&mut pool, self.now(), &readings);
        }
        let mut bytes = self.damage.apply(bytemuck::bytes_of(&pool).to_vec());
        bytes.resize(size_of::<Pool>(), 0);
        bytemuck::pod_read_unaligned(&bytes)
    }

    /// Plans the instruction with no limit on its result, and carries the plan out.
    fn run(&self, pool: &mut Pool) -> Checked<()> {
        let (amount, count) = (self.amount.0, pool.assets().len());
        let amounts: Vec<u64> = (0..count).map(|index| self.token(index).amount.0).collect();
        let (plan, inward) = match self.instruction {
            Instruction::SwapExactIn { sell, buy } => {
                return self.swap(
                    pool,
                    sell,
                    buy,
                    Order::ExactIn {
                        amount_in: amount,
                        min_out: 0,
                    },
                );
            }
            Instruction::SwapExactOut { sell, buy } => {
                return self.swap(
                    pool,
                    sell,
                    buy,
                    Order::ExactOut {
                        amount_out: amount,
                        max_in: u64::MAX,
                    },
                );
            }
            Instruction::CollectFees { index } => {
                let change = pool.plan_collect_fees(self, index.into())?;
                self.assert_covered(index.into(), &change, false);
                return Ok(());
            }
            Instruction::RecordHistory(ref damage) => {
                history::check(pool, self, damage);
                return Ok(());
            }
            Instruction::Open => {
                // The instruction goes on to set the basket, so there is no pool to compare yet.
                self.assert_all_covered(&pool.plan_open(self, &amounts)?, true, 0);
                return Ok(());
            }
            Instruction::AddLiquidity => (pool.plan_add_liquidity(self, &amounts, 0)?, true),
            Instruction::AddProportional => (
                pool.plan_add_proportional(self, amount, &vec![u64::MAX; count])?,
                true,
            ),
            Instruction::RemoveLiquidity { forgo } => (
                pool.plan_remove_liquidity(self, amount, &vec![0; count], forgo)?,
                false,
            ),
            Instruction::RemoveOne { index } => {
                (pool.plan_remove_one(self, amount, index.into(), 0)?, false)
            }
        };
        let forgo = match self.instruction {
            Instruction::RemoveLiquidity { forgo } => forgo,
            _ => 0,
        };
        self.assert_all_covered(&plan, inward, forgo);
        pool.apply_liquidity(&plan);
        Ok(())
    }

    fn swap(&self, pool: &mut Pool, sell: Index, buy: Index, order: Order) -> Checked<()> {
        let plan = pool.plan_swap(self, sell.into(), buy.into(), order)?;
        self.assert_covered(plan.sell, &plan.input, true);
        self.assert_covered(plan.buy, &plan.output, false);
        pool.apply_swap(&plan);
        Ok(())
    }

    fn assert_covered(&self, index: usize, change: &AssetChange, inward: bool) {
        let before = self.token(index).balance();
        let after = if inward {
            before + change.transfer.received
        } else {
            before - change.transfer.sent
        };
        assert!(change.holding.reserve + change.holding.manager_fees <= after);
    }

    fn assert_all_covered(&self, plan: &LiquidityPlan, inward: bool, forgo: u8) {
        let read = plan
            .changes
            .iter()
            .enumerate()
            .filter(|(index, _)| forgo >> index & 1 == 0);
        read.for_each(|(index, change)| self.assert_covered(index, change, inward));
    }

    /// By how much each reserve per share rose, times both supplies. A reserve counts only as far
    /// as its vault holds it.
    fn rises<'a>(
        &'a self,
        before: &'a Pool,
        after: &'a Pool,
    ) -> impl Iterator<Item = (BigInt, &'a Asset)> {
        let pairs = before.assets().iter().zip(after.assets()).enumerate();
        pairs.map(|(index, (old, new))| {
            let held = if old == new {
                old.reserve
            } else {
                old.reserve.min(self.token(index).balance())
            };
            (
                BigInt::from(new.reserve) * before.supply - BigInt::from(held) * after.supply,
                new,
            )
        })
    }

    pub fn check(&self) {
        if self.tokens.is_empty() {
            return;
        }
        let before = self.pool();
        let mut after = before;
        let sound = code(before.invariant()).is_ok();
        if code(self.run(&mut after)).is_err() {
            return;
        }
        assert!(!sound || after.invariant().is_ok());
        if sound && after.target_scale != before.target_scale {
            assert_eq!(before.options.fixed_targets, 0);
            assert!(!matches!(
                self.instruction,
                Instruction::RemoveLiquidity { .. }
            ));
            assert!(after.assets().iter().all(|it| it.target <= it.reserve));
        }

        let mut rises = self
            .rises(&before, &after)
            .filter(|(rise, _)| *rise != BigInt::ZERO);
        if let Instruction::AddProportional | Instruction::RemoveLiquidity { .. } = self.instruction
        {
            return assert!(rises.all(|(rise, _)| rise > BigInt::ZERO));
        }
        let worth = |(rise, asset): (BigInt, &Asset)| {
            let power =
                asset.reading.exponent - MIN_EXPONENT + i32::from(MAX_DECIMALS - asset.decimals);
            rise * asset.reading.price * BigInt::from(10).pow(power as u32)
        };
        assert!(rises.map(worth).sum::<BigInt>() >= BigInt::ZERO);
    }
}
