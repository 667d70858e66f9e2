//! A pool of $1,000,000 of a coin and USDC, in a market that differs from its oracle.

use uamm_harness::{quote, AssetSpec, PoolSpec};

use crate::trial::Trial;

/// 2,500 SOL at $200 and 500,000 USDC, with no fee or spread.
pub fn million() -> PoolSpec {
    let usdc = AssetSpec::new("USDC", 6, 1, 500_000);
    PoolSpec::new(vec![AssetSpec::new("SOL", 9, 200, 2_500), usdc])
}

/// Prints a measured figure, and asserts that it is the one worked out, to within `within`.
#[track_caller]
pub fn assert_about(what: &str, found: f64, expected: f64, within: f64) {
    println!("{what}: {found:.2}");
    assert!(
        (found - expected).abs() <= within,
        "{what}: {found} against {expected}"
    );
}

impl Trial {
    /// The coin's first price.
    pub fn first_price(&self) -> f64 {
        self.pool.spec.assets[0].price as f64 / 1e8
    }

    fn whole_tokens(&self, index: usize, atoms: i128) -> f64 {
        atoms as f64 / 10f64.powi(self.pool.spec.assets[index].decimals.into())
    }

    /// The worth of some atoms of each token, at this price for the coin.
    pub fn dollars(&self, [coin, usdc]: [i128; 2], price: f64) -> f64 {
        self.whole_tokens(0, coin) * price + self.whole_tokens(1, usdc)
    }

    /// The worth of the reserves, at this price for the coin.
    pub fn worth(&self, price: f64) -> f64 {
        let reserves = self.pool.reserves(&self.world);
        self.dollars([reserves[0].into(), reserves[1].into()], price)
    }

    /// The keeper posts a bid and an ask for the coin, and $1 for USDC.
    pub fn post(&mut self, bid: f64, ask: f64) {
        let quotes = [quote(bid, ask), quote(1.0, 1.0)];
        self.send(self.pool.next_post(&self.world, &quotes));
    }

    /// The price accounts get this price for the coin and $1 for USDC, both dated `time`.
    pub fn offer(&mut self, price: f64, time: i64) {
        for (index, price) in [price, 1.0].into_iter().enumerate() {
            self.pool.publish(&mut self.world, index, |update| {
                (update.price, update.publish_time) = ((price * 1e8).round() as i64, time)
            });
        }
    }

    /// The user makes the swap that gains most at the market's price, if any does. Returns the gain.
    pub fn arbitrage(&mut self, market: f64) -> f64 {
        let before = self.clone();
        let worth = |net| before.dollars(net, market);
        self.pool.arbitrage(&mut self.world, self.user, worth)
    }

    /// Pyth's price and the market's, as the market goes 1% up and back five times a move ahead.
    fn stale_moves(&self) -> impl Iterator<Item = (f64, f64)> {
        let (low, high) = (self.first_price(), self.first_price() * 1.01);
        [(low, high), (high, low)].into_iter().cycle().take(10)
    }

    /// What arbitrage takes in ten stale moves. `keeper` sees both prices before each.
    pub fn stale_loss(&self, keeper: impl Fn(&mut Self, f64, f64)) -> f64 {
        let mut trial = self.clone();
        let stale_move = |(pyth, market)| {
            trial.world.wait(1);
            trial.offer(pyth, trial.world.now());
            keeper(&mut trial, pyth, market);
            trial.arbitrage(market)
        };
        self.stale_moves().map(stale_move).sum()
    }

    /// The same loss by the curve's formulas, with no spread and at this depth. Each trade takes a
    /// reserve to where the next atom costs what it is worth, which is below its target.
    pub fn stale_loss_on_paper(&self, depth: f64) -> f64 {
        let whole = |atoms: Vec<u64>| [0, 1].map(|it| self.whole_tokens(it, atoms[it].into()));
        let mut reserves = whole(self.pool.reserves(&self.world));
        let targets = whole(self.pool.targets(&self.world));
        let kept = 1.0 - f64::from(self.pool.spec.settings.fee_ppm) / 1e6;
        let stale_move = |(pyth, market): (f64, f64)| {
            let (buy, sell) = if market > pyth { (0, 1) } else { (1, 0) };
            let (pyth, market) = ([pyth, 1.0], [market, 1.0]);
            let rate = pyth[buy] / pyth[sell] / kept;
            let width = depth * targets[buy];
            let gap = width * (1.0 - (rate * market[sell] / market[buy]).sqrt());
            let bought = (reserves[buy] - targets[buy] + gap).max(0.0);
            let potential = |gap: f64| gap * width / (width - gap.max(0.0));
            let start = targets[buy] - reserves[buy];
            let paid = rate * (potential(start + bought) - potential(start));
            reserves[buy] -= bought;
            reserves[sell] += paid;
            bought * market[buy] - paid * market[sell]
        };
        self.stale_moves().map(stale_move).sum()
    }
}
