//! Mints and balances, for both token programs.

use anchor_lang::prelude::{ProgramError, Pubkey};
use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::associated_token::get_associated_token_address_with_program_id as associated_account;
use anchor_spl::associated_token::spl_associated_token_account::instruction::create_associated_token_account_idempotent;
use anchor_spl::token_2022::spl_token_2022::extension::transfer_fee::instruction::initialize_transfer_fee_config;
use anchor_spl::token_2022::spl_token_2022::extension::{ExtensionType, StateWithExtensions};
use anchor_spl::token_2022::spl_token_2022::instruction::{
    initialize_mint2, initialize_permanent_delegate,
};
use anchor_spl::token_2022::spl_token_2022::state::{Account, Mint};
use anchor_spl::{token, token_2022};
use solana_instruction::Instruction;
use solana_signer::Signer;

use crate::accounts::{get, plus, rent_exempt, set};
use crate::{Error, Localnet, Result};

/// A mint that is yet to be made. [`Localnet::issuer`] can mint it and freeze its accounts.
#[derive(Clone, Copy, Debug)]
pub struct NewMint {
    program: Pubkey,
    decimals: u8,
    transfer_fee: Option<(u16, u64)>,
    permanent_delegate: bool,
}

impl NewMint {
    /// An SPL Token mint.
    pub fn spl(decimals: u8) -> Self {
        Self {
            program: token::ID,
            decimals,
            transfer_fee: None,
            permanent_delegate: false,
        }
    }

    /// A Token-2022 mint with no extensions.
    pub fn token_2022(decimals: u8) -> Self {
        Self {
            program: token_2022::ID,
            ..Self::spl(decimals)
        }
    }

    /// Adds a transfer fee of at most `maximum` atoms, which makes it a Token-2022 mint.
    pub fn transfer_fee(self, basis_points: u16, maximum: u64) -> Self {
        Self {
            program: token_2022::ID,
            transfer_fee: Some((basis_points, maximum)),
            ..self
        }
    }

    /// Makes the issuer its permanent delegate, which makes it a Token-2022 mint.
    pub fn permanent_delegate(self) -> Self {
        Self {
            program: token_2022::ID,
            permanent_delegate: true,
            ..self
        }
    }

    /// The size of the mint, and the instructions that initialise it.
    fn layout(
        &self,
        mint: &Pubkey,
        issuer: &Pubkey,
    ) -> std::result::Result<(usize, Vec<Instruction>), ProgramError> {
        let (mut extensions, mut instructions) = (Vec::new(), Vec::new());
        let (program, authority) = (&self.program, Some(issuer));
        if let Some((basis_points, maximum)) = self.transfer_fee {
            extensions.push(ExtensionType::TransferFeeConfig);
            instructions.push(initialize_transfer_fee_config(
                program,
                mint,
                authority,
                authority,
                basis_points,
                maximum,
            )?);
        }
        if self.permanent_delegate {
            extensions.push(ExtensionType::PermanentDelegate);
            instructions.push(initialize_permanent_delegate(program, mint, issuer)?);
        }
        instructions.push(initialize_mint2(
            program,
            mint,
            issuer,
            authority,
            self.decimals,
        )?);
        Ok((
            ExtensionType::try_calculate_account_len::<Mint>(&extensions)?,
            instructions,
        ))
    }
}

impl Localnet {
    /// Makes a mint, and returns its address.
    pub fn create_mint(&self, new: NewMint) -> Result<Pubkey> {
        let mint = Pubkey::new_from_array(rand::random());
        self.create_mint_at(&mint, new)?;
        Ok(mint)
    }

    pub(crate) fn create_mint_at(&self, mint: &Pubkey, new: NewMint) -> Result<()> {
        let (size, instructions) = new
            .layout(mint, &self.issuer().pubkey())
            .map_err(Error::invalid)?;
        self.lock(|chain| {
            let blank = rent_exempt(chain.svm, new.program, vec![0; size]);
            set(chain.svm, mint, blank)
        })?;
        self.send(&instructions, &[self.issuer()])?
            .success()
            .map(drop)
    }

    /// Adds `atoms` of any mint to a wallet's associated token account, which is made if need be, and
    /// returns that account. SOL is given wrapped.
    pub fn fund(&self, owner: &Pubkey, mint: &Pubkey, atoms: u64) -> Result<Pubkey> {
        let program = self.token_program(mint)?;
        let address = associated_account(owner, mint, &program);
        if self
            .account(&address)
            .is_none_or(|account| account.owner != program)
        {
            let create = create_associated_token_account_idempotent(
                &self.issuer().pubkey(),
                owner,
                mint,
                &program,
            );
            self.send(&[create], &[self.issuer()])?.success()?;
        }
        // A loaded mint has another authority or none, so the tokens are written and not minted.
        self.lock(|chain| {
            let mut account = get(chain.svm, &address).unwrap_or_default();
            let mut holding = unpack::<Account>(&account.data)?;
            holding.amount = plus(holding.amount, atoms)?;
            holding.pack_into_slice(&mut account.data[..Account::LEN]);
            if holding.is_native() {
                account.lamports = plus(account.lamports, atoms)?;
            } else {
                let mut mint_account = get(chain.svm, mint).unwrap_or_default();
                let mut state = unpack::<Mint>(&mint_account.data)?;
                state.supply = plus(state.supply, atoms)?;
                state.pack_into_slice(&mut mint_account.data[..Mint::LEN]);
                set(chain.svm, mint, mint_account)?;
            }
            set(chain.svm, &address, account)
        })?;
        Ok(address)
    }

    /// The atoms in a wallet's associated token account, or 0 where it has none.
    pub fn balance(&self, owner: &Pubkey, mint: &Pubkey) -> Result<u64> {
        let program = self.token_program(mint)?;
        match self.account(&associated_account(owner, mint, &program)) {
            Some(account) if account.owner == program => {
                Ok(unpack::<Account>(&account.data)?.amount)
            }
            _ => Ok(0),
        }
    }

    fn token_program(&self, mint: &Pubkey) -> Result<Pubkey> {
        self.account(mint)
            .filter(|account| StateWithExtensions::<Mint>::unpack(&account.data).is_ok())
            .map(|account| account.owner)
            .filter(|owner| [token::ID, token_2022::ID].contains(owner))
            .ok_or(Error::NotAMint(*mint))
    }
}

/// A mint or a token account, without its extensions.
fn unpack<T: Pack>(data: &[u8]) -> Result<T> {
    T::unpack_unchecked(data.get(..T::LEN).unwrap_or_default()).map_err(Error::validator)
}
