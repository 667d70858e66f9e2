//! A [`Venue`] under the last `Amm` trait that Jupiter published as a crate.
//!
//! Jupiter's repository has a newer trait, which `examples/jupiter` implements.

use std::sync::atomic::Ordering;

use anyhow::Result;
use jupiter_amm_interface::{
    AccountMap, Amm, AmmContext, ClockRef, KeyedAccount, Quote, QuoteParams, SingleProgramAmm,
    Swap, SwapAndAccountMetas, SwapMode, SwapParams,
};
use rust_decimal::Decimal;
use solana_instruction::AccountMeta;

use crate::instruction::SwapAccounts;
use crate::router::{Exact, NoRoute, Venue};
use crate::{AccountData, KeyedPool, Pubkey, Time, PROGRAM_ID};

const PPM_DIGITS: u32 = 6;

/// Jupiter's [`Amm`] for every pair of one pool, exact-in and exact-out.
///
/// An error from `quote` downcasts to the [`Refusal`](crate::Refusal) that the chain would give.
#[derive(Clone)]
pub struct UammAmm {
    venue: Venue,
    clock: ClockRef,
}

impl UammAmm {
    fn time(&self) -> Time {
        Time {
            now: self.clock.unix_timestamp.load(Ordering::Relaxed),
            epoch: self.clock.epoch.load(Ordering::Relaxed),
        }
    }
}

/// Leaves a refusal outermost, where a downcast finds it.
fn unwrapped(error: NoRoute) -> anyhow::Error {
    match error {
        NoRoute::Refused(refusal) => refusal.into(),
        other => other.into(),
    }
}

impl SingleProgramAmm for UammAmm {
    const PROGRAM_ID: Pubkey = PROGRAM_ID;
    const LABEL: &'static str = "UAMM";
}

impl Amm for UammAmm {
    fn from_keyed_account(keyed: &KeyedAccount, context: &AmmContext) -> Result<Self> {
        let pool = KeyedPool::decode(keyed.key, &keyed.account.owner, &keyed.account.data)?;
        Ok(Self {
            venue: Venue::new(pool),
            clock: context.clock_ref.clone(),
        })
    }

    fn label(&self) -> String {
        Self::LABEL.into()
    }

    fn program_id(&self) -> Pubkey {
        self.venue.pool().program_id
    }

    fn key(&self) -> Pubkey {
        self.venue.pool().address
    }

    fn get_reserve_mints(&self) -> Vec<Pubkey> {
        self.venue.mints()
    }

    fn get_accounts_to_update(&self) -> Vec<Pubkey> {
        self.venue.accounts_to_update()
    }

    fn update(&mut self, accounts: &AccountMap) -> Result<()> {
        Ok(self.venue.update(self.time(), |address| {
            let account = accounts.get(address)?;
            Some(AccountData {
                owner: account.owner,
                data: account.data.clone(),
            })
        })?)
    }

    fn quote(&self, params: &QuoteParams) -> Result<Quote> {
        let exact = match params.swap_mode {
            SwapMode::ExactIn => Exact::In,
            SwapMode::ExactOut => Exact::Out,
        };
        let mints = [&params.input_mint, &params.output_mint];
        let quote = self.venue.quote(mints, exact, params.amount, self.time());
        let quote = quote.map_err(unwrapped)?;
        Ok(Quote {
            in_amount: quote.amount_in(),
            out_amount: quote.amount_out(),
            fee_amount: quote.breakdown.fee,
            fee_mint: params.output_mint,
            fee_pct: Decimal::new(self.venue.pool().settings.fee_ppm.into(), PPM_DIGITS),
        })
    }

    /// The program, then the swap's accounts with no signer. This version of `Swap` has no
    /// placeholder, so `TokenSwap` stands in, and Jupiter's router cannot execute the result.
    /// [`Venue::swap_accounts`] gives the instruction's own accounts.
    fn get_swap_and_account_metas(&self, params: &SwapParams) -> Result<SwapAndAccountMetas> {
        let user = SwapAccounts {
            trader: params.token_transfer_authority,
            source: params.source_token_account,
            destination: params.destination_token_account,
        };
        let mints = [&params.source_mint, &params.destination_mint];
        let accounts = self.venue.swap_accounts(mints, &user).map_err(unwrapped)?;
        // The authority can be the router's own address, for which it signs during the call.
        let accounts = accounts.into_iter().map(|meta| AccountMeta {
            is_signer: false,
            ..meta
        });
        let program = AccountMeta::new_readonly(self.program_id(), false);
        Ok(SwapAndAccountMetas {
            swap: Swap::TokenSwap,
            account_metas: [program].into_iter().chain(accounts).collect(),
        })
    }

    fn has_dynamic_accounts(&self) -> bool {
        true
    }

    fn supports_exact_out(&self) -> bool {
        true
    }

    fn clone_amm(&self) -> Box<dyn Amm + Send + Sync> {
        Box::new(self.clone())
    }

    fn get_accounts_len(&self) -> usize {
        1 + self.venue.most_swap_accounts()
    }

    fn is_active(&self) -> bool {
        self.venue.is_active()
    }
}
