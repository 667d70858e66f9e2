//! A second replay, in floating point, from the formulas of docs/pricing.md and the steps of
//! docs/economics.md. It shares no code with the simulator, the maths or the policy.
//!
//! There is one token and the dollar, and a price for every second. Reserves are in whole tokens.

const TOKEN: usize = 0;
const DOLLAR: usize = 1;
/// What each reserve is worth at the start, in dollars.
const HALF: f64 = 500_000.0;
/// The feed also publishes on a move of this size, and each price lands this many seconds late.
const FEED: (f64, usize) = (0.005, 2);

/// The prices at which a pool buys and sells the token, at each second.
pub type Quotes = Vec<[f64; 2]>;

/// Pyth's price on both sides, as a pool with no spread or with a hostile keeper has it.
pub fn pyth(prices: &[f64], period: usize) -> Quotes {
    let mut published = 0;
    let at = |second: usize| {
        let landed = second.saturating_sub(FEED.1);
        let moved = (prices[landed] / prices[published] - 1.0).abs();
        if landed >= published + period || moved >= FEED.0 {
            published = landed;
        }
        [prices[published]; 2]
    };
    (0..prices.len()).map(at).collect()
}

/// The posts of the plain policy, held outside Pyth's price. Its spread is 3 bp and three standard
/// deviations of a second's move, with a half-life of 5 s. It posts when a side is out by half of
/// that, and every 5 s.
pub fn guarded(prices: &[f64], period: usize, keeper_lag: usize) -> Quotes {
    let (mut variance, mut post, mut due) = (1e-8, [0.0; 2], 0);
    let kept = 0.5f64.powf(0.2);
    let mut quotes = pyth(prices, period);
    for (second, [bid, ask]) in quotes.iter_mut().enumerate() {
        let [before, seen] = [1, 0].map(|age| prices[second.saturating_sub(keeper_lag + age)]);
        variance = kept * variance + (1.0 - kept) * (seen / before - 1.0).powi(2);
        let spread = 3e-4 + 3.0 * variance.sqrt();
        let wanted = [seen * (1.0 - spread), seen * (1.0 + spread)];
        let is_out = |side: usize| (wanted[side] / post[side] - 1.0).abs() > spread / 2.0;
        if second >= due || is_out(0) || is_out(1) {
            (post, due) = (wanted, second + 5);
        }
        (*bid, *ask) = (bid.min(post[0]), ask.max(post[1]));
    }
    quotes
}

/// A trader's sale of one asset for the other.
pub struct Order {
    pub second: usize,
    pub sell: usize,
    pub amount: f64,
    /// The pool must pay more than this.
    pub to_beat: f64,
}

/// In dollars, over the whole replay.
#[derive(Clone, Copy, Default)]
pub struct Books {
    pub arbitrage: f64,
    /// What traders paid over the market, less `arbitrage`.
    pub gain: f64,
    /// The worth of the orders that it filled.
    pub volume: f64,
    /// The final worth of the reserves, less that of the first deposit.
    pub against_holding: f64,
}

pub struct Pool {
    /// With none it is a constant-product pool: its reserves are its targets, and their ratio its price.
    quotes: Option<Quotes>,
    fee: f64,
    depth: f64,
    floor: f64,
    reserves: [f64; 2],
    targets: [f64; 2],
    pub books: Books,
}

impl Pool {
    pub fn uamm(quotes: Quotes, fee: f64, depth: f64, floor: f64) -> Self {
        let (quotes, plain) = (Some(quotes), Self::constant_product(fee));
        Self {
            quotes,
            depth,
            floor,
            ..plain
        }
    }

    pub fn constant_product(fee: f64) -> Self {
        Self {
            quotes: None,
            fee,
            depth: 1.0,
            floor: 0.0,
            reserves: [0.0; 2],
            targets: [0.0; 2],
            books: Books::default(),
        }
    }

    /// ρ: the fair amount for one of the asset that is sold, after the spread and the fee.
    fn ratio(&self, second: usize, sell: usize) -> f64 {
        let own = [self.reserves[DOLLAR] / self.reserves[TOKEN]; 2];
        let [bid, ask] = self.quotes.as_ref().map_or(own, |quotes| quotes[second]);
        (1.0 - self.fee) * [bid, 1.0 / ask][sell]
    }

    /// An asset's virtual target, and what its virtual reserve has beyond the real one.
    fn virtuals(&self, asset: usize) -> (f64, f64) {
        let target = self.depth * self.targets[asset];
        (target, target - self.targets[asset])
    }

    /// φ.
    fn potential(&self, asset: usize, reserve: f64) -> f64 {
        match self.virtuals(asset) {
            (target, added) if reserve + added >= target => reserve + added,
            (target, added) => 2.0 * target - target * target / (reserve + added),
        }
    }

    /// What the pool would pay, which is nothing where its floor refuses.
    fn pays(&self, order: &Order) -> f64 {
        let buy = 1 - order.sell;
        let (reserve, (target, added)) = (self.reserves[buy], self.virtuals(buy));
        let fair = order.amount * self.ratio(order.second, order.sell);
        let left = match self.potential(buy, reserve) - fair {
            potential if potential >= target => potential - added,
            potential => target * target / (2.0 * target - potential) - added,
        };
        let is_allowed = left > self.floor * self.targets[buy];
        if is_allowed {
            reserve - left
        } else {
            0.0
        }
    }

    /// Moves the tokens, raises the targets, and returns the pool's gain with the token at `price`.
    fn trade(&mut self, sell: usize, input: f64, output: f64, price: f64) -> f64 {
        self.reserves[sell] += input;
        self.reserves[1 - sell] -= output;
        let [token, dollar] = [TOKEN, DOLLAR].map(|it| self.reserves[it] / self.targets[it]);
        if self.quotes.is_none() {
            self.targets = self.reserves;
        } else if token.min(dollar) > 1.0001 {
            self.targets = self.targets.map(|target| target * token.min(dollar));
        }
        let gain = input * dollars(sell, price) - output * dollars(1 - sell, price);
        self.books.gain += gain;
        gain
    }

    /// Buys until φ′, which is (T/R)² below the target, has used up the edge, or down to the floor.
    fn arbitrage(&mut self, second: usize, sell: usize, price: f64) {
        let (buy, ratio) = (1 - sell, self.ratio(second, sell));
        let edge = ratio * dollars(buy, price) / dollars(sell, price);
        let (reserve, (target, added)) = (self.reserves[buy], self.virtuals(buy));
        let left = (target / edge.sqrt() - added).max(self.floor * self.targets[buy]);
        if edge > 1.0 && left < reserve {
            let input = (self.potential(buy, reserve) - self.potential(buy, left)) / ratio;
            self.books.arbitrage -= self.trade(sell, input, reserve - left, price);
        }
    }
}

/// What one of an asset is worth, with the token at `price`.
pub fn dollars(asset: usize, price: f64) -> f64 {
    [price, 1.0][asset]
}

/// Each second the arbitrageur trades, and then each order goes to the pool that pays most. An
/// order's gain is counted at the price of `markout` seconds later. Returns the first pool's books.
pub fn replay(prices: &[f64], mut pools: Vec<Pool>, orders: &[Order], markout: usize) -> Books {
    let basket = [HALF / prices[0], HALF];
    for pool in &mut pools {
        (pool.reserves, pool.targets) = (basket, basket);
    }
    let mut orders = orders.iter().peekable();
    for (second, &price) in prices.iter().enumerate() {
        for pool in &mut pools {
            pool.arbitrage(second, TOKEN, price);
            pool.arbitrage(second, DOLLAR, price);
        }
        while let Some(order) = orders.next_if(|order| order.second <= second) {
            let offers = pools.iter_mut().map(|pool| (pool.pays(order), pool));
            let (output, pool) = offers.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            if output > order.to_beat.max(0.0) {
                let later = prices[(second + markout).min(prices.len() - 1)];
                pool.trade(order.sell, order.amount, output, later);
                pool.books.volume += order.amount * dollars(order.sell, price);
            }
        }
    }
    let (pool, last) = (&pools[0], prices[prices.len() - 1]);
    let [tokens, cash] = [TOKEN, DOLLAR].map(|it| pool.reserves[it] - basket[it]);
    Books {
        against_holding: tokens * last + cash,
        ..pool.books
    }
}
