//! The settings. A new one needs an entry here, and nothing else in the command but its key in a
//! pool file.

use uamm_sdk::Change::{self, *};

use super::{Form, Place, Setting};
use crate::amount::percent;

/// The field of a variant that concerns the whole pool.
macro_rules! of_pool {
    ($variant:pat => $field:ident) => {
        Place::Pool(|change| match change {
            $variant => Some($field),
            _ => None,
        })
    };
}

/// The field of a variant that concerns the token at its `asset`.
macro_rules! of_token {
    ($variant:ident . $field:ident) => {
        Place::Token(|change| match change {
            $variant { asset, $field } => Some((*asset, $field)),
            _ => None,
        })
    };
}

const DEPTH: Form = Form::Number {
    name: "DEPTH",
    most: u8::MAX as u32,
};

const fn seconds(most: u32) -> Form {
    let name = "SECONDS";
    Form::Number { name, most }
}

const fn setting(name: &'static str, form: Form, place: Place, help: &'static str) -> Setting {
    Setting {
        name,
        alias: None,
        help,
        form,
        place,
        is_in_proposal: false,
        words: |_| None,
    }
}

impl Setting {
    const fn in_proposal(mut self) -> Self {
        self.is_in_proposal = true;
        self
    }

    const fn or_flag(mut self, alias: &'static str) -> Self {
        self.alias = Some(alias);
        self
    }

    const fn shown(mut self, words: fn(Change) -> Option<(&'static str, String)>) -> Self {
        self.words = words;
        self
    }
}

pub const TABLE: &[Setting] = &[
    setting(
        "fee_ppm",
        Form::Ppm,
        of_pool!(Fee { ppm } => ppm),
        "The fee, in millionths, or as in 5bp or 0.05%",
    )
    .in_proposal(),
    setting(
        "manager_share_ppm",
        Form::Ppm,
        of_pool!(ManagerShare { ppm } => ppm),
        "The manager's part of the fee, in millionths",
    )
    .in_proposal(),
    setting(
        "depth",
        DEPTH,
        of_pool!(Depth(depth) => depth),
        "How much flatter than constant product the curve is",
    )
    .in_proposal(),
    setting(
        "input_slippage",
        Form::Switch,
        of_pool!(InputSlippage(on) => on),
        "Whether selling the pool a token that is above its target has a price impact",
    )
    .or_flag("surplus-impact")
    .in_proposal(),
    setting(
        "price_account",
        Form::Address,
        of_token!(PriceAccount.account),
        "A token's usual price account",
    )
    .in_proposal(),
    setting(
        "max_age",
        seconds(u32::MAX),
        of_token!(MaxAge.seconds),
        "The oldest price, for one token or for all",
    )
    .in_proposal(),
    setting(
        "max_confidence_ppm",
        Form::Ppm,
        of_token!(MaxConfidence.ppm),
        "The widest confidence interval, in millionths of the price",
    )
    .in_proposal(),
    setting(
        "confidence_multiple_ppm",
        Form::Ppm,
        of_token!(ConfidenceMultiple.ppm),
        "How many confidence intervals the spread counts, in millionths",
    )
    .in_proposal(),
    setting(
        "drift_ppm",
        Form::Ppm,
        of_token!(Drift.ppm),
        "The spread for each √second of a price's age, in millionths",
    )
    .in_proposal(),
    setting(
        "guard_depth",
        DEPTH,
        of_pool!(Guard { depth, .. } => depth),
        "The curve's depth while a keeper's post is live",
    ),
    setting(
        "guard_life",
        seconds(u16::MAX as u32),
        of_pool!(Guard { life, .. } => life),
        "The longest that a post is live. 0 turns the guard off",
    )
    .shown(|change| match change {
        Guard { depth, life } if life > 0 => Some((
            "Guard",
            format!("depth {depth} while a keeper's post is live, for up to {life} s each"),
        )),
        _ => None,
    }),
    setting(
        "fixed_targets",
        Form::Switch,
        of_pool!(FixedTargets(fixed) => fixed),
        "Whether the targets stay where they are as the pool earns",
    )
    .shown(|change| match change {
        FixedTargets(true) => Some(("Targets", "fixed: they do not rise with earnings".into())),
        _ => None,
    }),
    setting(
        "ceiling_ppm",
        Form::Ppm,
        of_token!(Ceiling.ppm),
        "The highest reserve, in millionths of its target, for one token or for all. 0 is no ceiling",
    )
    .shown(|change| match change {
        Ceiling { ppm, .. } => part_of_target("Ceiling", ppm),
        _ => None,
    }),
    setting(
        "floor_ppm",
        Form::Ppm,
        of_token!(Floor.ppm),
        "The lowest reserve, in millionths of its target, for one token or for all. 0 is no floor",
    )
    .shown(|change| match change {
        Floor { ppm, .. } => part_of_target("Floor", ppm),
        _ => None,
    }),
    setting(
        "rate_price_account",
        Form::Address,
        of_token!(RatePriceAccount.account),
        "The usual account of a token's rate",
    ),
    setting(
        "rate_max_age",
        seconds(u32::MAX),
        of_token!(RateMaxAge.seconds),
        "The oldest rate, for one token or for all that have one",
    ),
];

fn part_of_target(label: &'static str, ppm: u32) -> Option<(&'static str, String)> {
    (ppm > 0).then(|| (label, format!("at {} of its target", percent(ppm))))
}
