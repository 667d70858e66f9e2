//! The compiled program in solana-program-test, beside the same maths compiled for this machine.

use anchor_lang::prelude::{Clock, Pubkey};
use anchor_lang::solana_program::instruction::error::InstructionError;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use solana_account::Account;
use solana_compute_budget_interface::ComputeBudgetInstruction;
use solana_instruction::Instruction;
use solana_keypair::Keypair;
use solana_program_test::{ProgramTest, ProgramTestContext};
use solana_signer::Signer;
use solana_transaction::Transaction;
use solana_transaction_error::TransactionError;
use uamm::state::{Pool, PriceSettings};
use uamm::UammError;
use uamm_harness::{program_file, AssetSpec, PoolSpec, TestPool, World, START_TIME, USER_FUNDS};
use uamm_math::{self as math, Atoms, OraclePrice, Price, Shares};

const POOLS: usize = 14;
const TRADES: usize = 30;
const AGE: i64 = 11;

fn random_spec(rng: &mut ChaCha8Rng, count: usize) -> PoolSpec {
    let asset = |index| {
        let (decimals, exponent) = (rng.random_range(0..=18), rng.random_range(-14..=-4));
        let price = rng.random_range(10_000..10_000_000_000);
        let atom = price as f64 * 10f64.powi(exponent - decimals);
        AssetSpec {
            decimals: decimals as u8,
            price,
            confidence: price as u64 / rng.random_range(100..10_000),
            exponent,
            deposit: (rng.random_range(1e3..1e7) / atom).clamp(1e3, 1e17) as u64,
            price_settings: PriceSettings {
                confidence_multiple_ppm: rng.random_range(0..3_000_000),
                drift_ppm: rng.random_range(0..500),
                ..uamm_harness::NO_SPREAD
            },
            ..AssetSpec::new(&format!("T{index}"), 0, 1, 1)
        }
    };
    PoolSpec::new((0..count).map(asset).collect())
        .fee(rng.random_range(0..10_000))
        .with(|it| {
            it.settings.manager_share_ppm = rng.random_range(0..=250_000);
            it.settings.depth = [1, 1, 7, 100][rng.random_range(0..4)];
            it.settings.input_slippage = rng.random();
        })
}

/// The pool as the maths sees it, from its specification and its recorded amounts.
fn market(spec: &PoolSpec, state: &Pool) -> Vec<math::Asset> {
    let asset = |(spec, stored): (&AssetSpec, &uamm::state::Asset)| {
        let reading = OraclePrice {
            price: spec.price,
            confidence: spec.confidence,
            exponent: spec.exponent,
        };
        let price = Price::new(reading, spec.decimals, AGE, &spec.price_settings.into()).unwrap();
        let target = math::target(
            Atoms(spec.deposit),
            Shares(state.basket_shares),
            Shares(state.supply),
        );
        math::Asset {
            reserve: Atoms(stored.reserve),
            target: target.unwrap(),
            price,
        }
    };
    spec.assets.iter().zip(state.assets()).map(asset).collect()
}

/// A random instruction, and the change that it should make to each balance, with the shares last.
fn random_trade(
    rng: &mut ChaCha8Rng,
    pool: &TestPool,
    state: &Pool,
    user: Pubkey,
    held: u64,
) -> (Instruction, math::Result<Vec<i128>>) {
    let (assets, supply, count) = (
        market(&pool.spec, state),
        Shares(state.supply),
        pool.assets.len(),
    );
    let settings = pool.spec.settings;
    let terms =
        math::Terms::new(settings.fee_ppm, settings.depth, settings.input_slippage).unwrap();
    let sell = rng.random_range(0..count);
    let buy = (sell + rng.random_range(1..count)) % count;
    let kind = rng.random_range(0..6);
    let mut part =
        |whole: u64| 1 + (whole as f64 * 10f64.powf(rng.random_range(-3.0..-0.5))) as u64;
    let two = |paid: (usize, u64), got: u64| {
        let mut changes = vec![0; count + 1];
        (changes[paid.0], changes[buy]) = (-i128::from(paid.1), got.into());
        changes
    };
    let all = |sign: i128, amounts: Vec<Atoms>, shares: u64| {
        amounts
            .iter()
            .map(|amount| sign * i128::from(amount.0))
            .chain([-sign * i128::from(shares)])
            .collect()
    };
    let pro_rata = |rule: fn(Atoms, Shares, Shares) -> math::Result<Atoms>, shares| {
        assets
            .iter()
            .map(|asset| rule(asset.reserve, supply, Shares(shares)))
            .collect::<math::Result<Vec<_>>>()
    };
    match kind {
        0 => {
            let amount = part(assets[sell].reserve.0);
            let out = math::swap_exact_in(terms, &assets[sell], &assets[buy], Atoms(amount));
            (
                pool.swap_exact_in(user, sell, buy, amount, 0),
                out.map(|out| two((sell, amount), out.0)),
            )
        }
        1 => {
            let amount = part(assets[buy].reserve.0);
            let due = math::swap_exact_out(terms, &assets[sell], &assets[buy], Atoms(amount));
            (
                pool.swap_exact_out(user, sell, buy, amount, u64::MAX),
                due.map(|due| two((sell, due.0), amount)),
            )
        }
        2 => {
            let mut amounts: Vec<u64> = assets.iter().map(|asset| part(asset.reserve.0)).collect();
            amounts[buy] = 0;
            let atoms: Vec<Atoms> = amounts.iter().copied().map(Atoms).collect();
            let shares = math::add_liquidity(terms, &assets, supply, &atoms);
            (
                pool.add_liquidity(user, &amounts, 0),
                shares.map(|shares| all(-1, atoms, shares.0)),
            )
        }
        3 if held > 0 => {
            let shares = part(held);
            let out = math::remove_one(terms, &assets, supply, Shares(shares), buy);
            (
                pool.remove_one(user, shares, buy, 0),
                out.map(|out| two((count, shares), out.0)),
            )
        }
        4 if held > 0 => {
            let shares = part(held);
            (
                pool.remove_liquidity(user, shares, 0),
                pro_rata(math::remove_liquidity, shares).map(|owed| all(1, owed, shares)),
            )
        }
        _ => {
            let shares = part(supply.0);
            (
                pool.add_proportional(user, shares),
                pro_rata(math::add_proportional, shares).map(|due| all(-1, due, shares)),
            )
        }
    }
}

async fn data(context: &ProgramTestContext, key: Pubkey) -> Vec<u8> {
    context
        .banks_client
        .get_account(key)
        .await
        .unwrap()
        .unwrap()
        .data
}

async fn balances(context: &ProgramTestContext, accounts: &[Pubkey]) -> Vec<i128> {
    let mut balances = Vec::new();
    for &account in accounts {
        balances.push(
            u64::from_le_bytes(data(context, account).await[64..72].try_into().unwrap()).into(),
        );
    }
    balances
}

/// A bank with the program, and copies of these accounts.
async fn start(world: &World, keys: impl Iterator<Item = Pubkey>) -> ProgramTestContext {
    let mut test = ProgramTest::default();
    let data = std::fs::read(program_file("uamm")).unwrap();
    let owner = "BPFLoader2111111111111111111111111111111111"
        .parse()
        .unwrap();
    test.add_account(
        uamm::ID,
        Account {
            lamports: 1 << 40,
            data,
            owner,
            executable: true,
            rent_epoch: 0,
        },
    );
    keys.for_each(|key| test.add_account(key, world.account(key)));
    let context = test.start_with_context().await;
    let clock: Clock = context.banks_client.get_sysvar().await.unwrap();
    context.set_sysvar(&Clock {
        unix_timestamp: START_TIME + AGE,
        ..clock
    });
    context
}

#[tokio::test]
async fn every_trade_equals_the_native_maths_to_the_atom() {
    let (mut rng, mut world) = (ChaCha8Rng::seed_from_u64(230_806_375), World::new());
    let wallet = Keypair::new_from_array([9; 32]);
    let user = wallet.pubkey();
    world.set_lamports(user, 1 << 40);
    let pools: Vec<TestPool> = (0..POOLS)
        .map(|index| random_spec(&mut rng, 2 + index % 7).open(&mut world))
        .collect();
    let (mut keys, mut holdings) = (vec![user], Vec::new());
    for pool in &pools {
        let mut accounts: Vec<Pubkey> = pool
            .assets
            .iter()
            .map(|asset| world.fund(user, asset.token, USER_FUNDS))
            .collect();
        accounts.push(world.fund(user, pool.shares, 0));
        keys.extend(
            pool.assets
                .iter()
                .flat_map(|asset| [asset.token.mint, asset.vault, asset.price_account]),
        );
        keys.extend(accounts.iter().chain(&[pool.address, pool.shares.mint]));
        holdings.push(accounts);
    }
    let context = start(&world, keys.into_iter()).await;

    let mut filled = 0;
    for (pool, accounts) in pools.iter().zip(&holdings) {
        for trade in 0..TRADES {
            let state: Pool =
                bytemuck::pod_read_unaligned(&data(&context, pool.address).await[8..]);
            let before = balances(&context, accounts).await;
            let (instruction, expected) = random_trade(
                &mut rng,
                pool,
                &state,
                user,
                before[pool.assets.len()] as u64,
            );
            // A different limit each time keeps a repeated trade from being the same transaction.
            let budget = ComputeBudgetInstruction::set_compute_unit_limit(1_000_000 + trade as u32);
            let transaction = Transaction::new_signed_with_payer(
                &[budget, instruction],
                Some(&user),
                &[&wallet],
                context.banks_client.get_latest_blockhash().await.unwrap(),
            );
            let result = context
                .banks_client
                .process_transaction_with_metadata(transaction)
                .await
                .unwrap()
                .result;
            let after = balances(&context, accounts).await;
            let refusal = match &expected {
                Err(error) => Some(UammError::from(*error)),
                Ok(changes) if changes.iter().all(|&change| change <= 0) => {
                    Some(UammError::ZeroOutput)
                }
                Ok(changes)
                    if changes
                        .iter()
                        .zip(&before)
                        .any(|(change, held)| held + change < 0) =>
                {
                    Some(UammError::InsufficientBalance)
                }
                Ok(_) => None,
            };
            let code = |error: UammError| {
                TransactionError::InstructionError(1, InstructionError::Custom(error.into()))
            };
            assert_eq!(result.err(), refusal.map(code), "{expected:?} in {state:?}");
            if refusal.is_none() {
                assert_eq!(
                    Ok(after
                        .iter()
                        .zip(before)
                        .map(|(after, before)| after - before)
                        .collect()),
                    expected
                );
                filled += 1;
            }
        }
    }
    assert!(
        filled > POOLS * TRADES * 3 / 4,
        "only {filled} trades were filled"
    );
}
