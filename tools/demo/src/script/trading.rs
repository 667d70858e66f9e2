//! A deposit, four swaps and a withdrawal.

use anyhow::{ensure, Context, Result};
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_sdk::instruction::{self, LiquidityAccounts, SwapAccounts};
use uamm_sdk::math::SHARE_DECIMALS;
use uamm_sdk::{amount, Breakdown, Instruction, LiquidityQuote, Pubkey, SlippageBps, Snapshot};

use uamm_fixtures::Network;
use uamm_fixtures::PoolPlan;
use uamm_fixtures::{DEMO_TOKENS, SOL};

/// Prices stand still between a quote and its trade, so the chain must pay the quote in full.
const EXACT: SlippageBps = SlippageBps::ZERO;

struct Demo<'a, N> {
    net: &'a N,
    pool: Pubkey,
}

/// What a step pays out.
struct Payout {
    symbol: String,
    mint: Pubkey,
    decimals: u8,
    breakdown: Breakdown,
}

impl Payout {
    fn token(snapshot: &Snapshot, asset: usize, breakdown: Breakdown) -> Self {
        let asset = &snapshot.pool().assets()[asset];
        Self {
            symbol: asset.symbol.to_string(),
            mint: asset.mint,
            decimals: asset.decimals,
            breakdown,
        }
    }
}

impl<N: Network> Demo<'_, N> {
    /// A wallet with each token, and an account for shares.
    fn wallet(&self) -> Result<Keypair> {
        let wallet = self.net.new_wallet()?;
        for token in DEMO_TOKENS {
            let atoms = token.atoms(token.allowance as f64);
            self.net.fund(&wallet.pubkey(), &token.mint, atoms)?;
        }
        let share_mint = self.net.snapshot(&self.pool)?.pool().share_mint;
        self.net.fund(&wallet.pubkey(), &share_mint, 0)?;
        Ok(wallet)
    }

    fn swap(&self, trader: &Keypair, amount: &str, from: &str, to: &str) -> Result<()> {
        let snapshot = self.net.snapshot(&self.pool)?;
        let pool = snapshot.pool();
        let (sell, buy) = (pool.find_asset(from)?, pool.find_asset(to)?);
        let amount_in = amount::parse(amount, pool.asset(sell)?.decimals)?;
        let quote = snapshot.quote_swap_exact_in(sell, buy, amount_in, EXACT)?;
        let accounts = SwapAccounts::associated(pool, &trader.pubkey(), sell, buy)?;
        let swap = instruction::swap(pool, &accounts, sell, buy, quote.order)?;
        let step = format!("Trader sells {amount} {from}");
        self.run(
            &step,
            trader,
            swap,
            Payout::token(&snapshot, buy, quote.breakdown),
        )
        .map(drop)
    }

    /// Deposits an amount of each token, and returns the shares.
    fn deposit(&self, provider: &Keypair, amounts: [&str; 3]) -> Result<u64> {
        let snapshot = self.net.snapshot(&self.pool)?;
        let atoms = amounts
            .iter()
            .zip(DEMO_TOKENS)
            .map(|(text, token)| amount::parse(text, token.decimals));
        let quote = snapshot.quote_add_liquidity(&atoms.collect::<Result<Vec<_>, _>>()?, EXACT)?;
        let (deposit, breakdown) = liquidity(&snapshot, provider, &quote)?;
        let shares = Payout {
            symbol: "shares".into(),
            mint: snapshot.pool().share_mint,
            decimals: SHARE_DECIMALS,
            breakdown,
        };
        let [sol, usdc, btc] = amounts;
        self.run(
            &format!("Provider deposits {sol} SOL, {usdc} USDC and {btc} BTC"),
            provider,
            deposit,
            shares,
        )
    }

    fn withdraw(&self, provider: &Keypair, shares: u64, to: &str) -> Result<()> {
        let snapshot = self.net.snapshot(&self.pool)?;
        let asset = snapshot.pool().find_asset(to)?;
        let quote = snapshot.quote_remove_one(shares, asset, EXACT)?;
        let (withdrawal, breakdown) = liquidity(&snapshot, provider, &quote)?;
        let step = format!(
            "Provider withdraws all {} shares",
            amount::format(shares, SHARE_DECIMALS)
        );
        self.run(
            &step,
            provider,
            withdrawal,
            Payout::token(&snapshot, asset, breakdown),
        )
        .map(drop)
    }

    /// Sends a step, prints it, and returns the rise in the wallet's balance.
    fn run(
        &self,
        step: &str,
        wallet: &Keypair,
        instruction: Instruction,
        payout: Payout,
    ) -> Result<u64> {
        let balance = || self.net.balance(&wallet.pubkey(), &payout.mint);
        let before = balance()?;
        let compute_units = self.net.execute(&[instruction], wallet)?;
        let received = balance()? - before;
        let Breakdown {
            fair,
            spread,
            fee,
            slippage,
            ..
        } = payout.breakdown;
        ensure!(
            received == fair - spread - fee - slippage,
            "{step}: the chain paid {received} atoms, which is not the quote"
        );

        let show = |atoms| amount::format(atoms, payout.decimals);
        let percent = |atoms: u64| 100.0 * atoms as f64 / fair as f64;
        println!("\n{step}");
        println!("  fair amount    {} {}", show(fair), payout.symbol);
        println!("  received       {} {}", show(received), payout.symbol);
        println!(
            "  slippage       {:.4}% (and spread {:.4}%, fee {:.4}%)",
            percent(slippage),
            percent(spread),
            percent(fee)
        );
        println!("  compute units  {compute_units}");
        Ok(received)
    }

    fn show_reserves(&self) -> Result<()> {
        for asset in self.net.snapshot(&self.pool)?.pool().assets() {
            let show = |atoms| amount::format(atoms, asset.decimals);
            println!(
                "  {:<5} reserve {}, target {}",
                asset.symbol.to_string(),
                show(asset.reserve),
                show(asset.target)
            );
        }
        Ok(())
    }
}

fn liquidity(
    snapshot: &Snapshot,
    provider: &Keypair,
    quote: &LiquidityQuote,
) -> Result<(Instruction, Breakdown)> {
    let accounts = LiquidityAccounts::associated(snapshot.pool(), &provider.pubkey());
    let instruction = instruction::liquidity(snapshot.pool(), &accounts, &quote.order)?;
    Ok((
        instruction,
        quote.breakdown.context("the quote has no fair amount")?,
    ))
}

pub fn run(net: &impl Network, place: &str) -> Result<()> {
    let demo = Demo {
        pool: PoolPlan::default().open(net, net.new_wallet()?)?.address,
        net,
    };
    let (provider, trader) = (demo.wallet()?, demo.wallet()?);
    println!(
        "Opened pool {} on {place}, with SOL at ${}",
        demo.pool, SOL.price
    );
    demo.show_reserves()?;

    let shares = demo.deposit(&provider, ["100", "15000", "0.15"])?;
    demo.swap(&trader, "200", "SOL", "USDC")?;
    println!("\nUSDC fell below its target, so that trade slipped. SOL is now above its own, so the next does not.");
    demo.swap(&trader, "15000", "USDC", "SOL")?;
    net.publish(&SOL.feed, SOL.at(165.0))?;
    println!("\nPyth moves SOL to $165, and the pool follows with no arbitrage trade.");
    demo.swap(&trader, "15000", "USDC", "SOL")?;
    demo.swap(&trader, "0.01", "BTC", "SOL")?;
    demo.withdraw(&provider, shares, "USDC")?;
    println!("\nThe pool at the end");
    demo.show_reserves()
}
