//! `admit_mint` and `Vault::read` against Token-2022's own readers.

use anchor_spl::token_2022::spl_token_2022::extension::mint_close_authority::MintCloseAuthority;
use anchor_spl::token_2022::spl_token_2022::extension::pausable::PausableConfig;
use anchor_spl::token_2022::spl_token_2022::extension::permanent_delegate::PermanentDelegate;
use anchor_spl::token_2022::spl_token_2022::extension::transfer_fee::{
    TransferFee, TransferFeeConfig,
};
use anchor_spl::token_2022::spl_token_2022::extension::transfer_hook::{self, TransferHook};
use anchor_spl::token_2022::spl_token_2022::extension::{
    AccountType, BaseStateWithExtensions, ExtensionType as Type, StateWithExtensions,
};
use anchor_spl::token_2022::spl_token_2022::state::{Account, AccountState, Mint};
use arbitrary::Arbitrary;
use bytemuck::Zeroable;
use uamm::external::{admit_mint, issuer_powers, Vault};
use uamm::state::{Asset, Symbol};
use uamm::UammError::{self, *};

use crate::number::Number;
use crate::{code, Damage};

// Offsets in the layouts that both token programs share.
const ACCOUNT_LEN: usize = 165;
const ACCOUNT_AMOUNT: usize = 64;
const ACCOUNT_STATE: usize = 108;
const MINT_DECIMALS: usize = 44;
const MINT_IS_INITIALIZED: usize = 45;

const MAX_BASIS_POINTS: u16 = 10_000;

pub fn token_account(amount: u64, frozen: bool) -> Vec<u8> {
    let mut bytes = vec![0; ACCOUNT_LEN];
    bytes[ACCOUNT_AMOUNT..][..8].copy_from_slice(&amount.to_le_bytes());
    bytes[ACCOUNT_STATE] = if frozen {
        AccountState::Frozen
    } else {
        AccountState::Initialized
    } as u8;
    bytes
}

#[derive(Arbitrary, Debug)]
pub enum Extension {
    /// The older and the newer fee: its first epoch, its cap and its basis points.
    Fee([(u8, Number, u16); 2]),
    Hook(Option<[u8; 32]>),
    Pausable(bool),
    /// A permanent delegate or else a close authority, and whether anyone holds it.
    Power(bool, bool),
    /// Any type up to 255, with any value.
    Other(u8, Vec<u8>),
}

impl Extension {
    fn type_and_value(&self) -> (u16, Vec<u8>) {
        let authority = [7; 32].as_slice();
        match self {
            Self::Fee(fees) => {
                let [older, newer] = fees.map(|(epoch, cap, points)| TransferFee {
                    epoch: u64::from(epoch).into(),
                    maximum_fee: cap.0.into(),
                    transfer_fee_basis_points: (points % (MAX_BASIS_POINTS + 1)).into(),
                });
                let config = TransferFeeConfig {
                    older_transfer_fee: older,
                    newer_transfer_fee: newer,
                    ..Zeroable::zeroed()
                };
                (
                    Type::TransferFeeConfig.into(),
                    bytemuck::bytes_of(&config).to_vec(),
                )
            }
            Self::Hook(program) => (
                Type::TransferHook.into(),
                [authority, &program.unwrap_or_default()].concat(),
            ),
            Self::Pausable(paused) => (
                Type::Pausable.into(),
                [authority, &[u8::from(*paused)]].concat(),
            ),
            Self::Power(is_delegate, is_held) => {
                let kind = if *is_delegate {
                    Type::PermanentDelegate
                } else {
                    Type::MintCloseAuthority
                };
                (kind.into(), vec![u8::from(*is_held); 32])
            }
            Self::Other(kind, value) => (u16::from(*kind), value.clone()),
        }
    }
}

pub fn mint_account(decimals: u8, extensions: &[Extension]) -> Vec<u8> {
    let mut bytes = vec![0; ACCOUNT_LEN];
    (bytes[MINT_DECIMALS], bytes[MINT_IS_INITIALIZED]) = (decimals, 1);
    bytes.push(AccountType::Mint as u8);
    for (kind, value) in extensions.iter().map(Extension::type_and_value) {
        bytes.extend(
            kind.to_le_bytes()
                .into_iter()
                .chain((value.len() as u16).to_le_bytes())
                .chain(value),
        );
    }
    bytes
}

/// A mint as Token-2022 reads it.
struct Reference {
    decimals: u8,
    types: Vec<Type>,
    fee: Option<TransferFee>,
    hooked: bool,
    paused: bool,
    /// The bits of the powers that the issuer holds.
    powers: u8,
}

impl Reference {
    /// `None` for bytes that Token-2022 cannot read, or would never have written.
    fn read(bytes: &[u8], epoch: u64) -> Option<Self> {
        let mint = StateWithExtensions::<Mint>::unpack(bytes).ok()?;
        let types = mint.get_extension_types().ok()?;
        let fees = mint.get_extension::<TransferFeeConfig>().ok();
        let pausable = mint.get_extension::<PausableConfig>().ok();
        let fee = fees.map(|fees| *fees.get_epoch_fee(epoch));
        let count = |kind| types.iter().filter(|&&found| found == kind).count();
        let sound = count(Type::TransferFeeConfig) == fees.iter().count()
            && count(Type::Pausable) == pausable.iter().count()
            && count(Type::TransferHook) == mint.get_extension::<TransferHook>().iter().count()
            && fee.is_none_or(|fee| u16::from(fee.transfer_fee_basis_points) <= MAX_BASIS_POINTS);
        let closer = mint.get_extension::<MintCloseAuthority>().ok();
        let delegate = mint.get_extension::<PermanentDelegate>().ok();
        let hook = mint.get_extension::<TransferHook>().ok();
        let sound = sound
            && count(Type::MintCloseAuthority) == closer.iter().count()
            && count(Type::PermanentDelegate) == delegate.iter().count();
        let holders = [
            (1, delegate.map(|it| it.delegate)),
            (2, closer.map(|it| it.close_authority)),
            (4, pausable.map(|it| it.authority)),
            (16, hook.map(|it| it.authority)),
            (32, fees.map(|it| it.transfer_fee_config_authority)),
        ];
        let held = holders
            .into_iter()
            .filter(|(_, holder)| holder.is_some_and(|it| it != Default::default()));
        let powers = held.map(|(bit, _)| bit).sum::<u8>()
            + 8 * u8::from(count(Type::DefaultAccountState) > 0);
        sound.then(|| Self {
            powers,
            decimals: mint.base.decimals,
            fee,
            hooked: transfer_hook::get_program_id(&mint).is_some(),
            paused: pausable.is_some_and(|config| config.paused.into()),
            types,
        })
    }

    /// The decimals and the issuer's powers, or the first reason to refuse the mint.
    fn admission(&self, allowed_powers: u8) -> Result<(u8, u8), UammError> {
        if self.decimals > 18 {
            return Err(TooManyDecimals);
        }
        for kind in &self.types {
            match kind {
                Type::TransferHook if self.hooked => return Err(TransferHookActive),
                Type::NonTransferable => return Err(NonTransferableMint),
                Type::ScaledUiAmount => return Err(ScaledAmountMint),
                Type::InterestBearingConfig => return Err(InterestBearingMint),
                Type::ConfidentialMintBurn => return Err(UnsupportedExtension),
                _ if kind.get_account_type() == AccountType::Mint => {}
                _ => return Err(UnsupportedExtension),
            }
        }
        let powers = self.powers & 0b1111;
        match powers & !allowed_powers {
            0 => Ok((self.decimals, powers)),
            _ => Err(IssuerPowersNotAllowed),
        }
    }

    fn arriving(&self, sent: u64) -> u64 {
        sent - self.fee.map_or(0, |fee| fee.calculate_fee(sent).unwrap())
    }
}

#[derive(Arbitrary, Debug)]
pub struct Case {
    decimals: u8,
    allowed_powers: u8,
    epoch: u8,
    amount: Number,
    balance: u64,
    frozen: bool,
    extensions: Vec<Extension>,
    mint_damage: Damage,
    vault_damage: Damage,
}

impl Case {
    pub fn check(&self) {
        let mint = self
            .mint_damage
            .apply(mint_account(self.decimals, &self.extensions));
        let account = self
            .vault_damage
            .apply(token_account(self.balance, self.frozen));
        let (epoch, amount) = (self.epoch.into(), self.amount.0);
        let asset = Asset {
            is_token_2022: 1,
            ..Asset::zeroed()
        };

        let admitted = code(admit_mint(&Symbol::NONE, &mint, self.allowed_powers));
        let vault = code(Vault::read(&asset, &account, &mint, epoch));
        let transfers = vault.map(|v| {
            (
                code(v.sending(&asset, amount)),
                code(v.delivering(&asset, amount)),
            )
        });
        if StateWithExtensions::<Mint>::unpack(&mint).is_err() {
            assert_eq!(admitted.err(), Some(MalformedToken));
        }

        let powers = code(issuer_powers(&mint));
        let Some(mint) = Reference::read(&mint, epoch) else {
            return;
        };
        assert_eq!(powers, Ok(mint.powers));
        let admitted = admitted.map(|mint| (mint.decimals, mint.issuer_powers));
        assert_eq!(admitted, mint.admission(self.allowed_powers));

        let Ok(account) = StateWithExtensions::<Account>::unpack(&account) else {
            return;
        };
        let (vault, (sending, delivering)) = (vault.unwrap(), transfers.unwrap());
        assert_eq!(vault.balance, account.base.amount);
        let stuck = account.base.is_frozen() || mint.hooked || mint.paused;
        assert_eq!(vault.require_movable(&asset).is_err(), stuck);
        assert_eq!(
            sending.map(|t| (t.sent, t.received)),
            Ok((amount, mint.arriving(amount)))
        );
        match delivering {
            Ok(transfer) => {
                assert_eq!(
                    [transfer.received, mint.arriving(transfer.sent)],
                    [amount; 2]
                );
                assert!(transfer.sent == 0 || mint.arriving(transfer.sent - 1) < amount);
            }
            Err(error) => assert!(error == Overflow && mint.arriving(u64::MAX) < amount),
        }
    }
}
