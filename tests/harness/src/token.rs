//! Mints and token accounts, and what their issuers can do to them.

use anchor_lang::prelude::Pubkey;
use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::associated_token::get_associated_token_address_with_program_id;
use anchor_spl::associated_token::spl_associated_token_account::instruction::create_associated_token_account;
use anchor_spl::token::spl_token::native_mint;
use anchor_spl::token_2022::spl_token_2022::extension::transfer_fee::{
    TransferFee, TransferFeeConfig,
};
use anchor_spl::token_2022::spl_token_2022::extension::{AccountType, ExtensionType};
use anchor_spl::token_2022::spl_token_2022::state::{Account, AccountState, Mint};

use crate::World;

/// A mint and its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// The mint.
    pub mint: Pubkey,
    /// SPL Token or Token-2022.
    pub program: Pubkey,
}

impl Token {
    /// The associated token account of `owner`.
    pub fn account_of(&self, owner: Pubkey) -> Pubkey {
        get_associated_token_address_with_program_id(&owner, &self.mint, &self.program)
    }

    /// Whether the mint belongs to Token-2022.
    pub fn is_2022(&self) -> bool {
        self.program == anchor_spl::token_2022::ID
    }
}

/// One extension of a Token-2022 mint.
#[derive(Clone, Debug)]
pub struct Extension {
    /// Its type's number.
    pub kind: u16,
    /// Its bytes.
    pub value: Vec<u8>,
}

impl Extension {
    /// The authority of every mint and extension made here.
    pub const ISSUER: Pubkey = Pubkey::new_from_array([0x15; 32]);

    /// An extension with these bytes.
    pub fn new(kind: ExtensionType, value: impl Into<Vec<u8>>) -> Self {
        Self {
            kind: kind as u16,
            value: value.into(),
        }
    }

    /// A transfer fee in every epoch.
    pub fn transfer_fee(basis_points: u16, maximum: u64) -> Self {
        Self::changing_fee((basis_points, maximum), 0, (basis_points, maximum))
    }

    /// A transfer fee, as basis points and a maximum, that changes at `epoch`.
    pub fn changing_fee(before: (u16, u64), epoch: u64, after: (u16, u64)) -> Self {
        let fee = |epoch: u64, (basis_points, maximum): (u16, u64)| TransferFee {
            epoch: epoch.into(),
            maximum_fee: maximum.into(),
            transfer_fee_basis_points: basis_points.into(),
        };
        let (older_transfer_fee, newer_transfer_fee) = (fee(0, before), fee(epoch, after));
        let config = TransferFeeConfig {
            older_transfer_fee,
            newer_transfer_fee,
            ..Default::default()
        };
        Self::new(
            ExtensionType::TransferFeeConfig,
            bytemuck::bytes_of(&config),
        )
    }

    /// A transfer hook, with or without a program.
    pub fn hook(program: Option<Pubkey>) -> Self {
        let keys = [Self::ISSUER, program.unwrap_or_default()];
        Self::new(
            ExtensionType::TransferHook,
            keys.map(|key| key.to_bytes()).concat(),
        )
    }

    /// A pausable mint.
    pub fn pausable(paused: bool) -> Self {
        Self::new(
            ExtensionType::Pausable,
            [Self::ISSUER.as_ref(), &[paused.into()]].concat(),
        )
    }

    /// A permanent delegate.
    pub fn permanent_delegate(delegate: Pubkey) -> Self {
        Self::new(ExtensionType::PermanentDelegate, delegate.to_bytes())
    }
}

fn with_extensions(mut mint: Vec<u8>, extensions: &[Extension]) -> Vec<u8> {
    mint.truncate(Mint::LEN);
    if !extensions.is_empty() {
        mint.resize(Account::LEN, 0);
        mint.push(AccountType::Mint as u8);
    }
    for Extension { kind, value } in extensions {
        mint.extend(
            [
                &kind.to_le_bytes(),
                &(value.len() as u16).to_le_bytes(),
                &value[..],
            ]
            .concat(),
        );
    }
    mint
}

impl World {
    /// Makes a mint: of Token-2022 where a list of extensions is given, even an empty one.
    pub fn new_mint(&mut self, decimals: u8, extensions: Option<&[Extension]>) -> Token {
        let authority = Some(Extension::ISSUER).into();
        let mut data = vec![0; Mint::LEN];
        Mint {
            mint_authority: authority,
            supply: u64::MAX,
            decimals,
            is_initialized: true,
            freeze_authority: authority,
        }
        .pack_into_slice(&mut data);
        let program = extensions.map_or(anchor_spl::token::ID, |_| anchor_spl::token_2022::ID);
        let mint = self.new_key();
        self.put(
            mint,
            program,
            with_extensions(data, extensions.unwrap_or_default()),
        );
        Token { mint, program }
    }

    /// Replaces a mint's extensions, as its issuer does in switching on a fee, a hook or a pause.
    pub fn set_extensions(&mut self, token: Token, extensions: &[Extension]) {
        self.edit(token.mint, |data| {
            *data = with_extensions(data.clone(), extensions)
        });
    }

    /// Sets the balance of `owner`'s associated token account, making it if need be, and returns it.
    pub fn fund(&mut self, owner: Pubkey, token: Token, amount: u64) -> Pubkey {
        let address = token.account_of(owner);
        if self.svm.get_account(&address).is_none() {
            self.create_token_account(owner, token);
        }
        self.set_frozen(address, false);
        self.set_balance(address, amount);
        address
    }

    fn create_token_account(&mut self, owner: Pubkey, token: Token) {
        if token.is_2022() || token.mint == native_mint::ID {
            // Only the token program knows what else such an account needs.
            let payer = self.new_wallet();
            let create =
                create_associated_token_account(&payer, &owner, &token.mint, &token.program);
            self.send(&create).expect("a token account of a valid mint");
        } else {
            let mut data = vec![0; Account::LEN];
            Account {
                mint: token.mint,
                owner,
                state: AccountState::Initialized,
                ..Account::default()
            }
            .pack_into_slice(&mut data);
            self.put(token.account_of(owner), token.program, data);
        }
    }

    /// A token account, without its extensions.
    #[track_caller]
    pub fn token_account(&self, address: Pubkey) -> Account {
        Account::unpack(&self.account(address).data[..Account::LEN]).expect("a token account")
    }

    /// A token account's balance.
    #[track_caller]
    pub fn balance(&self, address: Pubkey) -> u64 {
        self.token_account(address).amount
    }

    /// Sets a token account's balance, as a gift or a seizure does.
    pub fn set_balance(&mut self, address: Pubkey, amount: u64) {
        let account = Account {
            amount,
            ..self.token_account(address)
        };
        self.edit(address, |data| account.pack_into_slice(data));
        if let Some(rent) = Option::<u64>::from(account.is_native) {
            self.set_lamports(address, rent + amount);
        }
    }

    /// Freezes or thaws a token account.
    pub fn set_frozen(&mut self, address: Pubkey, frozen: bool) {
        let state = if frozen {
            AccountState::Frozen
        } else {
            AccountState::Initialized
        };
        let account = Account {
            state,
            ..self.token_account(address)
        };
        self.edit(address, |data| account.pack_into_slice(data));
    }
}
