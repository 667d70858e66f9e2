//! What the examples with rates lose to arbitrage when the market leaves the rate. The figures are
//! those of docs/tokens.md.

use uamm_fixtures::{Network, Trade};
use uamm_localnet::{RatedToken, JITO_SOL, JUP_SOL, SYRUP_USDC};
use uamm_sdk::Pubkey;

use crate::harness::{project_file, User, SHARED};

const POOL_WORTH: f64 = 1_000_000.0;
/// The arbitrageur's first and last size of swap, in dollars at the pool's rates.
const SIZES: (f64, f64) = (4_000.0, 0.1);

/// An example whose first token is the base of the others.
struct Example {
    file: toml::Table,
    rated: &'static [RatedToken],
}

impl Example {
    fn read(name: &str, rated: &'static [RatedToken]) -> Self {
        let file = project_file(&format!("examples/{name}.toml"));
        let file = file.parse().unwrap();
        Self { file, rated }
    }

    /// Each token's dollar price at its rate.
    fn prices(&self) -> Vec<f64> {
        let base = self.rated[0].base.price;
        let rated = self.rated.iter().map(|token| base * token.rate);
        [base].into_iter().chain(rated).collect()
    }

    /// Opens it with equal worth of each token.
    fn open(&self) -> Pubkey {
        let (net, user, prices) = (&*SHARED, User::new(&SHARED), self.prices());
        net.add_rated_tokens().unwrap();
        net.airdrop(&user.address, 10_000_000_000_000).unwrap();
        let mut file = self.file.clone();
        let assets = file["assets"].as_array_mut().unwrap();
        for (asset, price) in assets.iter_mut().zip(&prices) {
            asset["amount"] = format!("{:.6}", POOL_WORTH / prices.len() as f64 / price).into();
            fund(&user.address, asset);
        }
        user.create(&file.to_string()).parse().unwrap()
    }

    /// The loss on the compiled program, when the market is at these multiples of the rates. It is
    /// read from the vaults, once no swap between any two tokens gains.
    fn measured(&self, multiples: &[f64]) -> f64 {
        let (net, pool, trader) = (&*SHARED, self.open(), User::new(&SHARED));
        let assets = self.file["assets"].as_array().unwrap();
        assets.iter().for_each(|it| fund(&trader.address, it));
        let market = Vec::from_iter(self.prices().iter().zip(multiples).map(|(a, b)| a * b));
        let worth = || -> f64 {
            let snapshot = net.snapshot(&pool).unwrap();
            let each = snapshot.pool().assets().iter().zip(&market);
            each.map(|(asset, price)| {
                let vault = net.account(&asset.vault).unwrap().data;
                let atoms = u64::from_le_bytes(vault[64..72].try_into().unwrap());
                atoms as f64 * price / 10f64.powi(asset.decimals.into())
            })
            .sum()
        };
        let (before, count, mut size) = (worth(), market.len(), SIZES.0);
        while size >= SIZES.1 {
            let snapshot = net.snapshot(&pool).unwrap();
            let quote = |pair: (usize, usize), size: f64| {
                Trade::quote(&snapshot, &market, pair, size * multiples[pair.0])
            };
            let pairs = (0..count * count).map(|pair| (pair / count, pair % count));
            let trades = pairs.filter_map(|pair| quote(pair, size));
            let best = trades.max_by(|a, b| a.profit.total_cmp(&b.profit));
            // A swap that still gains at twice the size cannot have passed the best size.
            let gains = |trade: &Trade| {
                let twice = quote((trade.sell, trade.buy), 2.0 * size);
                twice.is_some_and(|twice| twice.profit > trade.profit && trade.profit > 0.0)
            };
            match best.filter(gains) {
                Some(trade) => {
                    let swap = trade.instruction(snapshot.pool(), &trader.address, 0.0);
                    net.execute(&[swap.unwrap()], &trader.keypair).unwrap();
                }
                None => size /= 2.0,
            }
        }
        before - worth()
    }

    /// The same from the formulas of docs/pricing.md. The arbitrageur sells a like worth of each of
    /// `sold` tokens for a like worth of each of the others. `discount` is how much less the market
    /// pays for the first than for the second, where the pool takes them as equal.
    fn calculated(&self, sold: usize, discount: f64) -> f64 {
        let number = |value: &toml::Value| value.as_integer().unwrap() as f64;
        let (count, last) = (self.rated.len() + 1, &self.file["assets"][self.rated.len()]);
        let (sold, bought) = (sold as f64, (count - sold) as f64);
        let target = POOL_WORTH / count as f64;
        let width = target * number(&self.file["depth"]);
        let most_in = target * (number(&last["ceiling_ppm"]) / 1e6 - 1.0);
        let most_out = target * (1.0 - number(&last["floor_ppm"]) / 1e6);
        let kept = 1.0 - number(&self.file["fee_ppm"]) / 1e6;
        let gains = (0..=1_000_000).filter_map(|step| {
            let input = most_in * f64::from(step) / 1e6;
            let credit = sold * kept * width * input / (width + input) / bought;
            let output = width * credit / (width + credit);
            (output <= most_out).then_some(bought * output - sold * input * (1.0 - discount))
        });
        gains.fold(0.0, f64::max)
    }

    /// `moved` is how many of the tokens with rates the market prices at `multiple` of the rate.
    #[track_caller]
    fn loses(&self, moved: usize, multiple: f64, dollars: f64) {
        let count = self.rated.len() + 1;
        let multiples = (0..count).map(|i| {
            if (1..=moved).contains(&i) {
                multiple
            } else {
                1.0
            }
        });
        let measured = self.measured(&Vec::from_iter(multiples));
        let calculated = match multiple < 1.0 {
            true => self.calculated(moved, 1.0 - multiple),
            false => multiple * self.calculated(count - moved, 1.0 - 1.0 / multiple),
        };
        let figures =
            format!("{moved} at {multiple}: ${measured:.2}, and ${calculated:.2} by formula");
        println!("{figures}");
        assert!(
            (measured - calculated).abs() <= 0.01 + calculated * 0.000_5,
            "{figures}"
        );
        assert!(
            (measured - dollars).abs() <= if dollars < 1.0 { 0.01 } else { 1.0 },
            "{figures}"
        );
    }
}

fn fund(owner: &Pubkey, asset: &toml::Value) {
    let mint = asset["mint"].as_str().unwrap().parse().unwrap();
    SHARED.fund(owner, &mint, 10u64.pow(13)).unwrap();
}

#[test]
fn the_staked_example_loses_what_the_manual_says() {
    let staked = Example::read("staked", &[JITO_SOL, JUP_SOL]);
    staked.loses(2, 1.000_33, 0.0);
    staked.loses(2, 1.000_74, 0.06);
    staked.loses(1, 0.99, 101.0);
    staked.loses(1, 0.95, 1_402.0);
    staked.loses(2, 0.99, 101.0);
    staked.loses(2, 0.95, 1_411.0);
    staked.loses(1, 0.000_001, 33_068.0);
}

#[test]
fn the_earning_example_loses_what_the_manual_says() {
    let earning = Example::read("earning", &[SYRUP_USDC]);
    earning.loses(1, 1.000_33, 0.02);
    earning.loses(1, 1.000_74, 0.36);
    earning.loses(1, 0.99, 121.0);
    earning.loses(1, 0.95, 1_995.0);
    earning.loses(1, 0.000_001, 49_495.0);
}
