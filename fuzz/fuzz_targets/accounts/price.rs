//! `Reading::read` against Pyth's SDK.

use anchor_lang::prelude::Pubkey;
use anchor_lang::{AccountDeserialize, Discriminator};
use arbitrary::Arbitrary;
use bytemuck::Zeroable;
use pyth_solana_receiver_sdk::price_update::{PriceUpdateV2, VerificationLevel};
use uamm::external::{Reading, PYTH_RECEIVERS};
use uamm::state::Asset;
use uamm::UammError::{PriceMalformed, PriceNotVerified, PriceWrongFeed, PriceWrongOwner};

use crate::{code, Damage};

#[derive(Arbitrary, Debug)]
pub struct Case {
    second_receiver: bool,
    owner_damage: Option<(u8, u8)>,
    feed_id: [u8; 32],
    /// The price, the moving average, their times and the slot.
    fields: [u8; 61],
    damage: Damage,
}

impl Case {
    pub fn check(&self) {
        let mut owner = PYTH_RECEIVERS[usize::from(self.second_receiver)].to_bytes();
        if let Some((offset, byte)) = self.owner_damage {
            owner[usize::from(offset % 32)] = byte;
        }
        let (authority, fully_verified) = (&[7; 32], &[1]);
        let parts = [
            PriceUpdateV2::DISCRIMINATOR,
            authority,
            fully_verified,
            &self.feed_id,
            &self.fields,
        ];
        let (owner, data) = (Pubkey::from(owner), self.damage.apply(parts.concat()));
        let asset = Asset {
            feed_id: self.feed_id,
            ..Asset::zeroed()
        };
        let found = code(Reading::read(&asset, &owner, &data));

        if !PYTH_RECEIVERS.contains(&owner) {
            return assert_eq!(found, Err(PriceWrongOwner));
        }
        let Ok(update) = PriceUpdateV2::try_deserialize(&mut data.as_slice()) else {
            // A partly verified update that is a byte short can be refused for either reason.
            return assert!(matches!(found, Err(PriceMalformed | PriceNotVerified)));
        };
        if update.verification_level != VerificationLevel::Full {
            return assert_eq!(found, Err(PriceNotVerified));
        }
        let expected = update
            .get_price_unchecked(&self.feed_id)
            .map(|price| Reading {
                price: price.price,
                confidence: price.conf,
                publish_time: price.publish_time,
                exponent: price.exponent,
                padding: 0,
            });
        assert_eq!(found, expected.map_err(|_| PriceWrongFeed));
    }
}
