//! What a sequence of actions can gain: the abstract's claim, and routes in place of a swap.

use crate::support::assert_within_rounding;
use crate::support::draw::{for_cases, Draw};
use crate::support::exact::{exact, Exact};
use crate::support::pool::{Action, Pool, Token};

/// A user's net tokens, and the shares that they hold.
#[derive(Default)]
struct Wallet {
    tokens: [i128; 8],
    shares: u64,
}

impl Wallet {
    /// Carries the action out, unless the pool refuses it.
    fn attempt(&mut self, pool: &mut Pool, action: &Action) {
        if let Ok(receipt) = pool.apply(action) {
            for (index, net) in self.tokens.iter_mut().enumerate() {
                *net += i128::from(receipt.received[index]) - i128::from(receipt.paid[index]);
            }
            self.shares = self.shares - receipt.burnt + receipt.minted;
        }
    }

    fn worth(&self, pool: &Pool) -> Exact {
        let tokens = pool.tokens.iter().zip(self.tokens);
        tokens.fold(pool.share_worth() * self.shares, |sum, (token, net)| {
            sum + token.fair() * net
        })
    }

    /// Takes up to six random actions from nothing, and then gives up every share.
    fn after_route(draw: &mut Draw, mut pool: Pool) -> Self {
        let mut wallet = Self::default();
        for _ in 0..draw.between(1, 6) {
            let action = draw.action(&pool, wallet.shares);
            wallet.attempt(&mut pool, &action);
        }
        if draw.one_in(2) {
            let (shares, buy) = (wallet.shares, draw.pair(&pool).0);
            wallet.attempt(&mut pool, &Action::RemoveOne { shares, buy });
        }
        wallet.attempt(
            &mut pool,
            &Action::RemoveLiquidity {
                shares: wallet.shares,
            },
        );
        assert_eq!(wallet.shares, 0);
        wallet
    }
}

/// A pool with a whole number of atoms of each target for a share atom, so that no target is
/// ever rounded.
fn pool_with_exact_targets(draw: &mut Draw) -> Pool {
    let mut pool = Pool {
        supply: draw.between(1_000, 100_000),
        basket_shares: 1,
        ..draw.usual_pool()
    };
    for token in &mut pool.tokens {
        token.basket = token.target / pool.supply;
        token.target = token.basket * pool.supply;
    }
    pool
}

#[test]
fn no_arbitrage_at_an_efficient_fair_price_no_sequence_of_actions_makes_a_profit() {
    for_cases(600, |draw| {
        let mut pool = Pool {
            manager_share_ppm: draw.manager_share(),
            ..draw.any_pool()
        };
        // With no fee or spread, only the rounding stands between the user and a profit.
        if draw.one_in(2) {
            pool = pool.plain();
        }
        let mut wallet = Wallet {
            shares: draw.part_of(pool.supply - 1),
            ..Wallet::default()
        };
        let (mut wealth, mut share_worth) = (wallet.worth(&pool), pool.share_worth());
        for _ in 0..15 {
            let action = draw.action(&pool, wallet.shares);
            wallet.attempt(&mut pool, &action);
            let after = (wallet.worth(&pool), pool.share_worth());
            assert!(
                after.0 <= wealth && after.1 >= share_worth,
                "{action:?} left {pool:?}"
            );
            (wealth, share_worth) = after;
        }
    });
}

#[test]
fn no_arbitrage_from_dust_trades_repeated_ten_thousand_times() {
    let tokens = [
        Token::new(1_000_003, 900_000, 7, -1),
        Token::new(999_983, 900_000, 3, -1),
    ];
    let mut pool = Pool::new(&tokens, 1_000_001);
    let (mut wallet, mut wealth) = (Wallet::default(), exact(0));
    for_cases(10_000, |draw| {
        let ((sell, buy), amount) = (draw.pair(&pool), draw.between(1, 9));
        let shares = amount.min(wallet.shares);
        let action = match draw.between(0, 5) {
            0 => Action::SwapExactIn { sell, buy, amount },
            1 => Action::SwapExactOut { sell, buy, amount },
            2 => Action::AddLiquidity {
                amounts: pool.only(sell, amount),
            },
            3 => Action::AddProportional { shares: amount },
            4 => Action::RemoveLiquidity { shares },
            _ => Action::RemoveOne { shares, buy },
        };
        wallet.attempt(&mut pool, &action);
        let after = wallet.worth(&pool);
        assert!(after <= wealth);
        wealth = after;
    });
}

#[test]
fn no_route_through_deposits_and_withdrawals_beats_a_swap() {
    for_cases(2_000, |draw| {
        let pool = pool_with_exact_targets(draw);
        let wallet = Wallet::after_route(draw, pool.clone());
        // The rule allows the route's net result as one trade, and a swap gets the most it allows.
        let changes: Vec<_> = wallet
            .tokens
            .iter()
            .map(|net| exact(-net))
            .enumerate()
            .collect();
        assert!(
            pool.is_paid_for(&changes, exact(0)),
            "{:?} from {pool:?}",
            wallet.tokens
        );
    });
}

#[test]
fn rounded_targets_let_a_route_beat_a_swap_by_no_more_than_rounding() {
    for_cases(2_000, |draw| {
        let mut pool = draw.usual_pool();
        pool.tokens.truncate(2);
        let [first, second, ..] = Wallet::after_route(draw, pool.clone()).tokens;
        let (sell, buy, paid, received) = if first < 0 {
            (0, 1, -first, second)
        } else {
            (1, 0, -second, first)
        };
        let (Ok(paid), Ok(received)) = (u64::try_from(paid), u64::try_from(received)) else {
            return;
        };
        if let Ok(swapped) = pool.clone().swap(sell, buy, paid) {
            let worth = pool.tokens[buy].fair().to_f64();
            assert_within_rounding(&pool, 1, worth, swapped, swapped.max(received));
        }
    });
}

#[test]
fn rounded_targets_can_be_worth_an_atom_to_a_route() {
    // The targets are 100.01, which rounds to 101 now and not at all at 100 times the supply.
    let token = Token {
        basket: 10_001,
        ..Token::new(100, 101, 1, 0)
    };
    let mut pool = Pool {
        basket_shares: 100_000,
        ..Pool::new(&[token; 2], 1_000)
    };
    assert_eq!(pool.clone().swap(0, 1, 101), Ok(49));

    let mut wallet = Wallet::default();
    wallet.attempt(&mut pool, &Action::AddProportional { shares: 99_000 });
    wallet.attempt(
        &mut pool,
        &Action::SwapExactIn {
            sell: 0,
            buy: 1,
            amount: 10_100,
        },
    );
    wallet.attempt(&mut pool, &Action::RemoveLiquidity { shares: 99_000 });
    assert_eq!(wallet.tokens[..2], [-101, 50]);
}
