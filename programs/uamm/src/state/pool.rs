use anchor_lang::prelude::*;

use super::settings::within;
use crate::bytes::same_key;
use crate::constants::{
    LOCKED_SHARES, MAX_ASSETS, MAX_TIMELOCK, MIN_ASSETS, POOL_SEED, POOL_VERSION,
    RATED_POOL_VERSION,
};
use crate::state::{
    Asset, PendingSettings, PoolOptions, Settings, StoredScale, StoredSettings, Symbol,
};
use crate::{Checked, Detail, UammError};

/// A pool of 2 to 8 tokens. It is also the authority of its vaults and its share mint.
#[account(zero_copy)]
#[derive(Debug, PartialEq, Eq)]
pub struct Pool {
    /// The layout of this account.
    pub version: u8,
    /// The bump of the pool's address.
    pub bump: u8,
    /// The pool's number among its creator's.
    pub index: u16,
    /// How many of `assets` are in use.
    pub asset_count: u8,
    /// 1 where swaps are paused.
    pub swaps_paused: u8,
    /// 1 where deposits are paused.
    pub deposits_paused: u8,
    /// 1 where a proposal is pending.
    pub has_proposal: u8,
    /// Who made the pool.
    pub creator: Pubkey,
    /// Who may pause it, change its settings and collect its manager's fees.
    pub manager: Pubkey,
    /// Who may take over as manager, or all zeros.
    pub pending_manager: Pubkey,
    /// The mint of its shares.
    pub share_mint: Pubkey,
    /// An address lookup table that the manager suggests, or all zeros.
    pub lookup_table: Pubkey,
    /// The shares (`TS`), with the locked ones and any that were burnt outside the program.
    /// It is zero until the pool opens.
    pub supply: u64,
    /// The supply that each asset's `basket` stands for.
    pub basket_shares: u64,
    /// The notice for a change of settings, in seconds. It never changes.
    pub timelock: u32,
    /// Zero, kept for later versions.
    pub padding: u32,
    /// The settings in force.
    pub settings: StoredSettings,
    /// The pool's part of the pending proposal.
    pub pending: PendingSettings,
    /// Who may post the guard, or all zeros.
    pub keeper: Pubkey,
    /// The sequence of the keeper's latest post, or zero where there is none.
    pub guard_sequence: u64,
    /// The last second in which that post can be live, in Unix time.
    pub guard_expires: i64,
    /// Once the targets have risen, each is its `basket` times `supply` times this.
    pub target_scale: StoredScale,
    /// The options in force.
    pub options: PoolOptions,
    /// The options that the pending proposal would put into force.
    pub pending_options: PoolOptions,
    /// For each asset, the entry of `assets` that holds its rate, or zero where it has none.
    pub rate_slots: [u8; 8],
    /// Whether any feed is used twice: 1 for no, 2 for prices alone, 3 for rates too, and 0 where the
    /// program has not looked yet.
    pub feed_sharing: u8,
    /// 1 where anyone may apply the pending proposal once it has matured. It is 0 for one that an
    /// earlier manager made, or that was made when only the manager could apply one.
    pub anyone_applies: u8,
    /// Zeros, kept for later versions.
    pub reserved: [u8; 30],
    /// The tokens, as many as `asset_count`. Each later entry is a rate, or zeros.
    pub assets: [Asset; 8],
}

impl Pool {
    /// The size of the account, with its discriminator.
    pub const LEN: usize = 8 + size_of::<Self>();

    /// The assets in use.
    #[inline(always)]
    pub fn assets(&self) -> &[Asset] {
        &self.assets[..usize::from(self.asset_count).min(MAX_ASSETS)]
    }

    /// The asset at `index`.
    #[inline(always)]
    pub fn asset(&self, index: usize) -> Checked<&Asset> {
        let unknown = || UammError::UnknownAsset.with(Detail::Found(index as i64));
        self.assets().get(index).ok_or_else(unknown)
    }

    /// The index of the asset that is kept in `vault`.
    #[inline(always)]
    pub fn index_of_vault(&self, vault: &Pubkey) -> Checked<usize> {
        match self.slot_of_vault(vault) {
            index if index < self.assets().len() => Ok(index),
            _ => Err(UammError::WrongVault.with(Detail::Key(*vault))),
        }
    }

    /// The first entry of `assets` with this vault, or else their number. It is written out, since
    /// a loop costs three times as much.
    #[inline(never)]
    fn slot_of_vault(&self, vault: &Pubkey) -> usize {
        macro_rules! first_of {
            ($($slot:literal)*) => {
                $(if same_key(&self.assets[$slot].vault, vault) { $slot } else)* { MAX_ASSETS }
            };
        }
        first_of!(0 1 2 3 4 5 6 7)
    }

    /// Whether the first deposit has been made.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.supply != 0
    }

    /// The name that wallets show for a share, such as "UAMM SOL-USDC". Where the symbols do not
    /// fit Metaplex's 32 bytes, it ends with how many are left out.
    pub fn share_name(&self) -> String {
        const LONGEST: usize = 32;
        const ROOM_FOR_COUNT: usize = " +6".len();
        let (mut name, mut separator) = (String::from("UAMM"), ' ');
        for (index, asset) in self.assets().iter().enumerate() {
            let (symbol, left) = (asset.symbol.to_string(), self.assets().len() - index);
            let room = if left == 1 { 0 } else { ROOM_FOR_COUNT };
            if name.len() + 1 + symbol.len() + room > LONGEST {
                return format!("{name} +{left}");
            }
            name.push(std::mem::replace(&mut separator, '-'));
            name.push_str(&symbol);
        }
        name
    }

    /// Refuses a layout that this code does not know.
    #[inline(always)]
    pub fn require_known_version(&self) -> Checked<()> {
        match self.version {
            POOL_VERSION | RATED_POOL_VERSION => Ok(()),
            other => Err(UammError::UnsupportedVersion.with(Detail::Found(other.into()))),
        }
    }

    #[inline(always)]
    pub(crate) fn require_open(&self) -> Checked<()> {
        self.require_known_version()?;
        refuse_if(!self.is_open(), UammError::NotOpen)
    }

    pub(crate) fn require_unopened(&self) -> Checked<()> {
        self.require_known_version()?;
        refuse_if(self.is_open(), UammError::AlreadyOpen)
    }

    #[inline(always)]
    pub(crate) fn require_swaps(&self) -> Checked<()> {
        self.require_open()?;
        refuse_if(self.swaps_paused != 0, UammError::SwapsPaused)
    }

    pub(crate) fn require_deposits(&self) -> Checked<()> {
        self.require_open()?;
        refuse_if(self.deposits_paused != 0, UammError::DepositsPaused)
    }

    /// Refuses a list whose length is not the number of assets.
    #[inline(always)]
    pub(crate) fn require_one_each(&self, length: usize) -> Checked<()> {
        let count = self.assets().len();
        if length != count {
            return Err(UammError::WrongAssetCount.limit(
                Symbol::NONE,
                length as u64,
                count as u64,
            ));
        }
        Ok(())
    }

    /// Appends an asset, unless the pool is full or has its mint or its symbol.
    pub fn push_asset(&mut self, new: &Asset) -> Checked<()> {
        if new.mint == self.share_mint || self.assets().iter().any(|asset| asset.mint == new.mint) {
            return Err(UammError::DuplicateMint.of(new.symbol, Detail::Key(new.mint)));
        }
        if self
            .assets()
            .iter()
            .any(|asset| asset.symbol.is_like(&new.symbol))
        {
            return Err(new.refusal(UammError::DuplicateSymbol));
        }
        self.last_free_slot()?;
        self.assets[usize::from(self.asset_count)] = *new;
        self.asset_count += 1;
        Ok(())
    }

    /// Everything that holds of a pool account between instructions. The instructions that set
    /// things up or change settings check it; trades keep it by construction.
    pub fn invariant(&self) -> Checked<()> {
        self.require_known_version()?;
        Settings::from(self.settings).validate()?;
        within(
            &Symbol::NONE,
            "timelock",
            self.timelock.into(),
            0..=MAX_TIMELOCK.into(),
        )?;
        self.validate_rates()?;
        let count = usize::from(self.asset_count);
        let mut holds = count + self.rate_count() <= MAX_ASSETS;
        holds &= self.has_rates() == (self.rate_slots != [0; MAX_ASSETS]);
        holds &= !self.is_open() || (count >= MIN_ASSETS && self.supply >= LOCKED_SHARES);
        for asset in self.assets() {
            asset.price_settings.validate(&asset.symbol)?;
            holds &= asset.reserve.checked_add(asset.manager_fees).is_some();
        }
        if self.is_open() {
            let targets = self.targets_at(self.supply, self.target_scale)?;
            for (asset, target) in self.assets().iter().zip(targets) {
                holds &= target > 0 && asset.target == target;
            }
        }
        refuse_if(!holds, UammError::InvariantBroken)
    }

    #[inline(always)]
    pub(crate) fn signer(&self) -> PoolSigner {
        PoolSigner {
            creator: self.creator,
            index: self.index.to_le_bytes(),
            bump: [self.bump],
        }
    }
}

#[inline(always)]
fn refuse_if(refused: bool, error: UammError) -> Checked<()> {
    if refused {
        return Err(error.into());
    }
    Ok(())
}

/// What a pool needs to sign a call, copied so that its account is not borrowed meanwhile.
pub struct PoolSigner {
    creator: Pubkey,
    index: [u8; 2],
    bump: [u8; 1],
}

impl PoolSigner {
    #[inline(always)]
    pub fn seeds(&self) -> [&[u8]; 4] {
        [POOL_SEED, self.creator.as_array(), &self.index, &self.bump]
    }
}
