use anchor_lang::prelude::*;
use anchor_spl::token_2022::spl_token_2022::extension::transfer_fee::{
    TransferFee, TransferFeeConfig,
};
use anchor_spl::token_2022::spl_token_2022::extension::{ExtensionType, StateWithExtensions};
use anchor_spl::token_2022::spl_token_2022::state::Mint;
use uamm_math::MAX_DECIMALS;

use crate::issuer_power::IssuerPower;
use crate::state::Symbol;
use crate::{Checked, Detail, Refusal, UammError};

/// Token-2022 pads a mint to the size of a token account and a type byte before its extensions.
const EXTENSIONS: usize = 166;
/// A hook's program and a mint's paused flag each follow an authority.
const AFTER_AUTHORITY: usize = 32;
/// `PermissionedBurn` is newer than Anchor's copy of the extension types. It restricts burning,
/// which the pool never does to an asset.
const PERMISSIONED_BURN: u16 = 28;

/// Calls `visit` with the type and the value of each extension. The token program's own reader
/// fails on a type that it does not know, and so can neither name it nor step over it.
fn each_extension(
    symbol: &Symbol,
    mint: &[u8],
    mut visit: impl FnMut(u16, &[u8]) -> Checked<()>,
) -> Checked<()> {
    let mut rest = mint.get(EXTENSIONS..).unwrap_or_default();
    while let Some((&[a, b, c, d], tail)) = rest.split_first_chunk() {
        let (kind, length) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
        if kind == ExtensionType::Uninitialized as u16 {
            break;
        }
        let (value, tail) = tail
            .split_at_checked(length.into())
            .ok_or_else(|| malformed(symbol))?;
        visit(kind, value)?;
        rest = tail;
    }
    Ok(())
}

fn malformed(symbol: &Symbol) -> Refusal {
    UammError::MalformedToken.of(*symbol, Detail::None)
}

/// Whether a hook has a program, or a pausable mint is paused.
fn is_switched_on(value: &[u8]) -> bool {
    value.iter().skip(AFTER_AUTHORITY).any(|&byte| byte != 0)
}

/// The power that an extension gives. Each but the default state starts with its holder's address,
/// which is all zeros once the power has been given up.
fn power_of(kind: u16, value: &[u8]) -> Option<IssuerPower> {
    let power = match ExtensionType::try_from(kind).ok()? {
        ExtensionType::DefaultAccountState => return Some(IssuerPower::DefaultAccountState),
        ExtensionType::PermanentDelegate => IssuerPower::PermanentDelegate,
        ExtensionType::MintCloseAuthority => IssuerPower::CloseAuthority,
        ExtensionType::Pausable => IssuerPower::Pausable,
        ExtensionType::TransferHook => IssuerPower::HookAuthority,
        ExtensionType::TransferFeeConfig => IssuerPower::FeeAuthority,
        _ => return None,
    };
    let is_held = value.iter().take(AFTER_AUTHORITY).any(|&byte| byte != 0);
    is_held.then_some(power)
}

/// The bits of every [`IssuerPower`] that a mint's issuer holds now.
pub fn issuer_powers(mint: &[u8]) -> Checked<u8> {
    let mut powers = 0;
    each_extension(&Symbol::NONE, mint, |kind, value| {
        powers |= power_of(kind, value).map_or(0, |power| power as u8);
        Ok(())
    })?;
    Ok(powers)
}

/// What a pool records of a mint that it accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdmittedMint {
    /// The mint's decimals.
    pub decimals: u8,
    /// The bits of those of its issuer's [`IssuerPower`]s that the creator must allow.
    pub issuer_powers: u8,
}

/// Accepts a mint, or refuses it by name. `allowed_powers` has a bit for each [`IssuerPower`].
pub fn admit_mint(symbol: &Symbol, mint: &[u8], allowed_powers: u8) -> Checked<AdmittedMint> {
    use ExtensionType::*;
    let state = StateWithExtensions::<Mint>::unpack(mint).map_err(|_| malformed(symbol))?;
    let decimals = state.base.decimals;
    if decimals > MAX_DECIMALS {
        return Err(UammError::TooManyDecimals.limit(
            *symbol,
            decimals.into(),
            MAX_DECIMALS.into(),
        ));
    }
    each_extension(symbol, mint, |kind, value| {
        let refuse = |error: UammError, name| Err(error.of(*symbol, Detail::Extension(name)));
        match ExtensionType::try_from(kind) {
            Ok(TransferHook) if is_switched_on(value) => {
                refuse(UammError::TransferHookActive, "TransferHook")
            }
            Ok(
                PermanentDelegate
                | MintCloseAuthority
                | Pausable
                | DefaultAccountState
                | TransferHook
                | TransferFeeConfig
                | ConfidentialTransferMint
                | ConfidentialTransferFeeConfig
                | MetadataPointer
                | TokenMetadata
                | GroupPointer
                | TokenGroup
                | GroupMemberPointer
                | TokenGroupMember,
            ) => Ok(()),
            Ok(NonTransferable) => refuse(UammError::NonTransferableMint, "NonTransferable"),
            Ok(ScaledUiAmount) => refuse(UammError::ScaledAmountMint, "ScaledUiAmount"),
            Ok(InterestBearingConfig) => {
                refuse(UammError::InterestBearingMint, "InterestBearingConfig")
            }
            Ok(ConfidentialMintBurn) => {
                refuse(UammError::UnsupportedExtension, "ConfidentialMintBurn")
            }
            _ if kind == PERMISSIONED_BURN => Ok(()),
            _ => Err(UammError::UnsupportedExtension.of(*symbol, Detail::Found(kind.into()))),
        }
    })?;
    let issuer_powers = issuer_powers(mint)? & IssuerPower::NEEDING_CONSENT;
    let refused = issuer_powers & !allowed_powers;
    let detail = match IssuerPower::all_in(refused).next() {
        None => {
            return Ok(AdmittedMint {
                decimals,
                issuer_powers,
            })
        }
        Some(power) if power as u8 == refused => Detail::Extension(power.name()),
        Some(_) => Detail::Powers(refused),
    };
    Err(UammError::IssuerPowersNotAllowed.of(*symbol, detail))
}

/// What a mint does to a transfer in one epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct TransferRules {
    pub fee: Option<TransferFee>,
    pub obstacle: Option<UammError>,
}

impl TransferRules {
    /// Steps over extensions that it does not know: they must never keep a holder from leaving.
    #[inline(never)]
    pub fn read(symbol: &Symbol, mint: &[u8], epoch: u64) -> Checked<Self> {
        let mut rules = Self::default();
        each_extension(symbol, mint, |kind, value| {
            match ExtensionType::try_from(kind) {
                Ok(ExtensionType::TransferFeeConfig) => {
                    let config: &TransferFeeConfig =
                        bytemuck::try_from_bytes(value).map_err(|_| malformed(symbol))?;
                    rules.fee = Some(*config.get_epoch_fee(epoch));
                }
                Ok(ExtensionType::TransferHook) if is_switched_on(value) => {
                    rules.obstacle = Some(UammError::TransferHookActive);
                }
                Ok(ExtensionType::Pausable) if is_switched_on(value) => {
                    rules.obstacle = Some(UammError::MintPaused);
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(rules)
    }
}
