//! The program's error codes. They are numbered from 6000 in this order, so new ones go last.

use anchor_lang::prelude::*;

/// Why an instruction was refused.
#[error_code]
#[derive(PartialEq, Eq)]
pub enum UammError {
    #[msg("The pool has a layout that this program does not know")]
    UnsupportedVersion,
    #[msg("The pool is not open yet")]
    NotOpen,
    #[msg("The pool is already open")]
    AlreadyOpen,
    #[msg("Only the pool's creator may do this")]
    NotCreator,
    #[msg("Only the pool's manager may do this")]
    NotManager,
    #[msg("The pool was not offered to this signer")]
    NotPendingManager,
    #[msg("Swaps are paused; proportional withdrawals still work")]
    SwapsPaused,
    #[msg("Deposits are paused")]
    DepositsPaused,
    #[msg("A pool needs at least 2 assets")]
    TooFewAssets,
    #[msg("A pool holds at most 8 assets")]
    TooManyAssets,
    #[msg("The pool already has this mint")]
    DuplicateMint,
    #[msg("A symbol is 1 to 12 printable ASCII characters, with no space")]
    InvalidSymbol,
    #[msg("The pool already has an asset with this symbol")]
    DuplicateSymbol,
    #[msg("A token may have at most 18 decimals")]
    TooManyDecimals,
    #[msg("A setting is out of bounds")]
    InvalidSetting,
    #[msg("No settings are pending")]
    NoProposal,
    #[msg("The pending settings cannot be applied yet")]
    TimelockNotOver,
    #[msg("The manager has no fees in this token")]
    NothingToCollect,
    #[msg("A list must have one entry for each of the pool's assets")]
    WrongAssetCount,
    #[msg("The accounts must have one group for each of the pool's assets")]
    WrongAccountCount,
    #[msg("The pool has no asset at this index")]
    UnknownAsset,
    #[msg("A swap needs two different assets")]
    SameAsset,
    #[msg("This is not the pool's vault")]
    WrongVault,
    #[msg("This is not the asset's mint")]
    WrongMint,
    #[msg("This is not the pool's share mint")]
    WrongShareMint,
    #[msg("This is not the asset's token program")]
    WrongTokenProgram,
    #[msg("A swap of a Token-2022 token needs its mint account")]
    MissingMint,
    #[msg("This is not a token account of the right mint")]
    WrongTokenAccount,
    #[msg("The pool's own token accounts cannot be used as the user's")]
    TokenAccountIsPools,
    #[msg("The token account holds too little")]
    InsufficientBalance,
    #[msg("The price account is not owned by a Pyth receiver")]
    PriceWrongOwner,
    #[msg("The price account is not a Pyth price update")]
    PriceMalformed,
    #[msg("The price update is only partly verified")]
    PriceNotVerified,
    #[msg("The price update is of another feed")]
    PriceWrongFeed,
    #[msg("The price is too old; post a fresh update or wait for one")]
    PriceStale,
    #[msg("The price is dated too far ahead")]
    PriceInFuture,
    #[msg("The price is not positive")]
    PriceNotPositive,
    #[msg("The price's exponent is out of range")]
    PriceExponentOutOfRange,
    #[msg("The price's confidence interval is too wide")]
    PriceUncertain,
    #[msg("The spread is more than half of the price")]
    SpreadTooWide,
    #[msg("The amount must be above zero")]
    ZeroAmount,
    #[msg("The amount is too small to give anything")]
    ZeroOutput,
    #[msg("The output is below the minimum; quote again or raise the slippage limit")]
    OutputBelowMinimum,
    #[msg("The input is above the maximum; quote again or raise the slippage limit")]
    InputAboveMaximum,
    #[msg("The shares are below the minimum; quote again or raise the slippage limit")]
    SharesBelowMinimum,
    #[msg("That is more shares than are in circulation")]
    TooManyShares,
    #[msg("The first deposit must be worth at least 1")]
    OpeningTooSmall,
    #[msg("A reserve is empty; proportional withdrawals still work")]
    EmptyReserve,
    #[msg("The trade would empty a reserve; try a smaller amount")]
    InsufficientLiquidity,
    #[msg("With surplus impact no input buys this much; try a smaller amount")]
    InputSaturated,
    #[msg("An amount is too large; try a smaller one")]
    Overflow,
    #[msg("The token's issuer has frozen the vault")]
    VaultFrozen,
    #[msg("The token's issuer has paused transfers")]
    MintPaused,
    #[msg("The token has a live transfer hook")]
    TransferHookActive,
    #[msg("The token is non-transferable")]
    NonTransferableMint,
    #[msg("The token has a scaled amount, so its feed would price another unit")]
    ScaledAmountMint,
    #[msg("The token is interest-bearing, so its feed would price another unit")]
    InterestBearingMint,
    #[msg("The token has an extension that the pool does not support")]
    UnsupportedExtension,
    #[msg("The token's issuer has powers that the creator must allow explicitly")]
    IssuerPowersNotAllowed,
    #[msg("The account is not a valid mint or token account")]
    MalformedToken,
    #[msg("The vault did not receive the amount that the transfer fee implies")]
    TransferMismatch,
    #[msg("The pool's state is inconsistent")]
    InvariantBroken,
    #[msg("The reserve would pass its ceiling; try a smaller amount")]
    CeilingExceeded,
    #[msg("The pending settings have lapsed; propose them again")]
    ProposalLapsed,
    #[msg("The token's transfer fee is over 10%; proportional withdrawals still work")]
    TransferFeeTooHigh,
    #[msg("Only the pool's keeper may do this")]
    NotKeeper,
    #[msg("A bid must be above zero and at most its ask")]
    InvalidQuote,
    #[msg("The history takes one entry an hour; try again later")]
    HistoryTooSoon,
    #[msg(
        "The trade would take a reserve below its floor; trade less, or in the pool's proportions"
    )]
    FloorReached,
    #[msg("The token's rate is too old; post a newer one, or withdraw in the pool's proportions")]
    RateStale,
    #[msg("The account of the token's rate is missing, or is not a verified update of its feed")]
    WrongRateAccount,
    #[msg("The token's rate is not a usable number, or is dated too far ahead")]
    InvalidRate,
    #[msg("The token has no rate, and one can only be given when a token is added")]
    NoRate,
    #[msg("A pool holds at most 8 tokens and rates together")]
    TooManyRates,
    #[msg("A rate's feed must not be the price feed of any of the pool's tokens")]
    RateFeedIsPrice,
}

impl From<uamm_math::Error> for UammError {
    fn from(error: uamm_math::Error) -> Self {
        use uamm_math::Error;
        match error {
            Error::EmptyReserve => Self::EmptyReserve,
            Error::InsufficientLiquidity => Self::InsufficientLiquidity,
            Error::InputSaturated => Self::InputSaturated,
            Error::TooManyShares => Self::TooManyShares,
            Error::WrongAssetCount => Self::WrongAssetCount,
            Error::InvalidSetting => Self::InvalidSetting,
            Error::PriceNotPositive => Self::PriceNotPositive,
            Error::PriceExponentOutOfRange => Self::PriceExponentOutOfRange,
            Error::PriceStale => Self::PriceStale,
            Error::PriceInFuture => Self::PriceInFuture,
            Error::PriceUncertain => Self::PriceUncertain,
            Error::SpreadTooWide => Self::SpreadTooWide,
            _ => Self::Overflow,
        }
    }
}
