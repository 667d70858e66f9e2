//! A pool under the `Amm` trait in Jupiter's repository, which is newer than any that it published.

use std::sync::atomic::Ordering::Relaxed;

use jupiter_amm_interface::rust_decimal::Decimal;
use jupiter_amm_interface::solana::account::ReadableAccount;
use jupiter_amm_interface::{
    self as jupiter, AmmError, AmmLabel, SingleProgramAmm, Swap, SwapMode,
};
use uamm_sdk::instruction::SwapAccounts;
use uamm_sdk::router::{Exact, Venue};
use uamm_sdk::{AccountData, KeyedPool, Pubkey, Time};

/// Every pair of one pool.
#[derive(Clone)]
pub struct Uamm(Venue, jupiter::ClockRef);

jupiter::single_program_amm!(Uamm, uamm_sdk::PROGRAM_ID, "UAMM");

/// The instruction's data for a swap that [`Uamm`] described, with no slippage limit: a router
/// checks its own at the end of a route. `amount` is the exact one.
pub fn encode_swap(swap: &Swap, amount: u64) -> Option<Vec<u8>> {
    let Swap::Placeholder {
        data: Some(is_exact_out),
    } = swap
    else {
        return None;
    };
    match is_exact_out[..] {
        [0] => Some(Exact::In.swap_data(amount, 0)),
        [1] => Some(Exact::Out.swap_data(amount, u64::MAX)),
        _ => None,
    }
}

fn in_words(error: impl ToString) -> AmmError {
    AmmError::Custom(error.to_string())
}

fn time(clock: &jupiter::ClockRef) -> Time {
    let (now, epoch) = (
        clock.unix_timestamp.load(Relaxed),
        clock.epoch.load(Relaxed),
    );
    Time { now, epoch }
}

impl jupiter::Amm for Uamm {
    fn from_keyed_account(
        jupiter::KeyedAccount { key, account, .. }: &jupiter::KeyedAccount,
        context: &jupiter::AmmContext,
    ) -> Result<Self, AmmError> {
        if account.owner != Self::PROGRAM_ID {
            return Err(format!("{key} belongs to another program").into());
        }
        let pool = KeyedPool::decode(*key, &account.owner, &account.data).map_err(in_words)?;
        Ok(Self(Venue::new(pool), context.clock_ref.clone()))
    }

    fn label(&self) -> AmmLabel {
        Self::LABEL
    }

    fn program_id(&self) -> Pubkey {
        Self::PROGRAM_ID
    }

    fn key(&self) -> Pubkey {
        self.0.pool().address
    }

    fn get_reserve_mints(&self) -> Vec<Pubkey> {
        self.0.mints()
    }

    fn get_accounts_to_update(&self) -> Vec<Pubkey> {
        self.0.accounts_to_update()
    }

    fn update(&mut self, accounts: impl jupiter::AccountProvider) -> Result<(), AmmError> {
        let read = |address: &Pubkey| {
            accounts.get(address).map(|account| AccountData {
                owner: *account.owner(),
                data: account.data().to_vec(),
            })
        };
        self.0.update(time(&self.1), read).map_err(in_words)
    }

    fn quote(&self, asked: &jupiter::QuoteParams) -> Result<jupiter::Quote, AmmError> {
        let exact = match asked.swap_mode {
            SwapMode::ExactIn => Exact::In,
            SwapMode::ExactOut => Exact::Out,
        };
        let mints = [&asked.input_mint, &asked.output_mint];
        let quote = self.0.quote(mints, exact, asked.amount, time(&self.1));
        let fee_ppm = Decimal::from(self.0.pool().settings.fee_ppm);
        quote.map_err(in_words).map(|quote| jupiter::Quote {
            in_amount: quote.amount_in(),
            out_amount: quote.amount_out(),
            fee_amount: quote.breakdown.fee,
            fee_mint: asked.output_mint,
            fee_pct: fee_ppm / Decimal::from(uamm_sdk::math::PPM),
        })
    }

    fn get_swap_and_account_metas(
        &self,
        swap: &jupiter::SwapParams,
    ) -> Result<jupiter::SwapAndAccountMetas, AmmError> {
        let user = SwapAccounts {
            trader: swap.token_transfer_authority,
            source: swap.source_token_account,
            destination: swap.destination_token_account,
        };
        let mints = [&swap.source_mint, &swap.destination_mint];
        let data = Some(vec![u8::from(swap.swap_mode == SwapMode::ExactOut)]);
        Ok(jupiter::SwapAndAccountMetas {
            swap: Swap::Placeholder { data },
            account_metas: self.0.swap_accounts(mints, &user).map_err(in_words)?,
        })
    }

    fn get_accounts_len(&self) -> usize {
        self.0.most_swap_accounts()
    }

    fn is_active(&self) -> bool {
        self.0.is_active()
    }

    fn supports_exact_out(&self) -> bool {
        true
    }

    fn has_dynamic_accounts(&self) -> bool {
        true
    }
}
