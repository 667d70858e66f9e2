/// An issuer's power over the pool's tokens. The value is its bit. The creator must allow each of
/// the first four, and an asset's `issuer_powers` records those. The others are only shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
#[non_exhaustive]
pub enum IssuerPower {
    /// Can take or burn the tokens in the vault.
    PermanentDelegate = 1,
    /// Can close the mint once its supply is zero, and make another at its address.
    CloseAuthority = 2,
    /// Can stop every transfer.
    Pausable = 4,
    /// Can make new token accounts start frozen.
    DefaultAccountState = 8,
    /// Can set a transfer hook, which stops every transfer of the pool's.
    HookAuthority = 16,
    /// Can raise the transfer fee, up to the whole amount.
    FeeAuthority = 32,
}

impl IssuerPower {
    /// The bits of the powers that the creator must allow.
    pub const NEEDING_CONSENT: u8 = 0b1111;

    /// The powers whose bits are set.
    pub fn all_in(bits: u8) -> impl Iterator<Item = Self> {
        [
            Self::PermanentDelegate,
            Self::CloseAuthority,
            Self::Pausable,
            Self::DefaultAccountState,
            Self::HookAuthority,
            Self::FeeAuthority,
        ]
        .into_iter()
        .filter(move |&power| bits & power as u8 != 0)
    }

    /// The power in words.
    pub fn name(self) -> &'static str {
        match self {
            Self::PermanentDelegate => "permanent delegate",
            Self::CloseAuthority => "close authority",
            Self::Pausable => "pausable",
            Self::DefaultAccountState => "default account state",
            Self::HookAuthority => "hook authority",
            Self::FeeAuthority => "fee authority",
        }
    }
}
