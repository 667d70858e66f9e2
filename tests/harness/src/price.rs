//! Price accounts, written by Pyth's own SDK.

use anchor_lang::prelude::Pubkey;
use anchor_lang::AccountSerialize;
use pyth_solana_receiver_sdk::price_update::{PriceFeedMessage, PriceUpdateV2, VerificationLevel};

use crate::World;

/// A price account's contents.
#[derive(Clone, Copy, Debug)]
pub struct PriceUpdate {
    /// The account's owner.
    pub receiver: Pubkey,
    /// How far it was verified.
    pub verification: VerificationLevel,
    /// Its feed.
    pub feed_id: [u8; 32],
    /// The price, before its exponent.
    pub price: i64,
    /// Half the width of the confidence interval.
    pub confidence: u64,
    /// The power of ten that scales both.
    pub exponent: i32,
    /// When it was published, in Unix time.
    pub publish_time: i64,
}

impl PriceUpdate {
    /// The account's data.
    pub fn data(&self) -> Vec<u8> {
        let update = PriceUpdateV2 {
            write_authority: Pubkey::new_from_array([7; 32]),
            verification_level: self.verification,
            price_message: PriceFeedMessage {
                feed_id: self.feed_id,
                price: self.price,
                conf: self.confidence,
                exponent: self.exponent,
                publish_time: self.publish_time,
                // Unlike the fields above, so that reading a wrong one shows.
                prev_publish_time: 1,
                ema_price: 2,
                ema_conf: 3,
            },
            posted_slot: 4,
        };
        let mut data = Vec::new();
        update
            .try_serialize(&mut data)
            .expect("a vector takes any length");
        data.resize(PriceUpdateV2::LEN, 0);
        data
    }
}

impl World {
    /// Writes a price account.
    pub fn post_price(&mut self, account: Pubkey, update: &PriceUpdate) {
        self.put(account, update.receiver, update.data());
    }
}
