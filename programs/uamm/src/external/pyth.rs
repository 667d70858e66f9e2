use anchor_lang::prelude::*;
use pyth_solana_receiver_sdk::price_update::PriceUpdateV2;

use crate::bytes::{field, same_bytes, same_key};
use crate::reading::Reading;
use crate::state::Asset;
use crate::{Checked, Detail, UammError};

/// Pyth's two receiver programs. Its SDK compiles in only one of them at a time.
pub const PYTH_RECEIVERS: [Pubkey; 2] = [
    pubkey!("rec5EKMGg6MxZYaMdyBfgwp4d5rB9T1VQH5pJv5LtFJ"),
    pubkey!("rec2HHDDnjLfj4kE7VyEtFA1HPGQLK33259532cRyHp"),
];

// Where Borsh puts the fields of a fully verified `PriceUpdateV2`. A partly verified one has a
// further byte after its level.
const LEVEL: usize = 40;
const FEED_ID: usize = 41;
const PRICE: usize = 73;
const CONFIDENCE: usize = 81;
const EXPONENT: usize = 89;
const PUBLISH_TIME: usize = 93;
const LEN: usize = 133;

const PARTLY_VERIFIED: u8 = 0;
const FULLY_VERIFIED: u8 = 1;

impl Reading {
    /// Reads a price account, if it is a fully verified update of the asset's feed.
    #[inline(always)]
    pub fn read(asset: &Asset, owner: &Pubkey, data: &[u8]) -> Checked<Self> {
        let [first, second] = &PYTH_RECEIVERS;
        if !same_key(owner, first) && !same_key(owner, second) {
            return Err(UammError::PriceWrongOwner.of(asset.symbol, Detail::Key(*owner)));
        }
        let malformed =
            || UammError::PriceMalformed.limit(asset.symbol, data.len() as u64, LEN as u64);
        let data: &[u8; LEN] = data.first_chunk().ok_or_else(malformed)?;
        let discriminator = PriceUpdateV2::DISCRIMINATOR
            .first_chunk()
            .map(|d| u64::from_le_bytes(*d));
        if Some(u64::from_le_bytes(*field(data, 0))) != discriminator {
            return Err(asset.refusal(UammError::PriceMalformed));
        }
        match data[LEVEL] {
            FULLY_VERIFIED => {}
            PARTLY_VERIFIED => {
                let signatures = Detail::Found(data[LEVEL + 1].into());
                return Err(UammError::PriceNotVerified.of(asset.symbol, signatures));
            }
            _ => return Err(asset.refusal(UammError::PriceMalformed)),
        }
        let feed_id = field(data, FEED_ID);
        if !same_bytes(feed_id, &asset.feed_id) {
            let feeds = Detail::Keys {
                found: (*feed_id).into(),
                expected: asset.feed_id.into(),
            };
            return Err(UammError::PriceWrongFeed.of(asset.symbol, feeds));
        }
        Ok(Self {
            price: i64::from_le_bytes(*field(data, PRICE)),
            confidence: u64::from_le_bytes(*field(data, CONFIDENCE)),
            publish_time: i64::from_le_bytes(*field(data, PUBLISH_TIME)),
            exponent: i32::from_le_bytes(*field(data, EXPONENT)),
            padding: 0,
        })
    }
}
