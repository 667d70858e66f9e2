//! Every setting that a proposal can change, described once.
//!
//! A pool lists its settings as [`Change`]s. An entry of [`TABLE`] names one field of one variant,
//! and its flag, its JSON key and its line in a proposal all follow from that entry.

mod flags;
mod table;

pub use flags::{AllFlags, Flags, ProposalFlags};
use serde_json::{json, Value};
pub use table::TABLE;
use uamm_sdk::{Change, Pubkey};

pub struct Setting {
    /// Its key in JSON. With hyphens, it is the flag.
    pub name: &'static str,
    /// Another name for the flag, in the glossary's words.
    alias: Option<&'static str>,
    help: &'static str,
    form: Form,
    place: Place,
    /// Whether `propose_settings` can say it too.
    is_in_proposal: bool,
    /// The label and the text of a line of its own, for a value that deserves one.
    words: fn(Change) -> Option<(&'static str, String)>,
}

/// How a value is typed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Ppm,
    Number { name: &'static str, most: u32 },
    Switch,
    Address,
}

/// Finds a setting's field in a change of its variant.
#[derive(Clone, Copy)]
enum Place {
    Pool(fn(&mut Change) -> Option<&mut dyn Field>),
    Token(fn(&mut Change) -> Option<(u8, &mut dyn Field)>),
}

/// A field of a [`Change`], by its JSON.
trait Field {
    fn get(&self) -> Value;
    /// `None` for a value that does not fit.
    fn set(&mut self, value: &Value) -> Option<()>;
}

macro_rules! plain_fields {
    ($($kind:ty),*) => {$(
        impl Field for $kind {
            fn get(&self) -> Value {
                json!(self)
            }

            fn set(&mut self, value: &Value) -> Option<()> {
                *self = serde_json::from_value(value.clone()).ok()?;
                Some(())
            }
        }
    )*};
}

plain_fields!(bool, u8, u16, u32);

impl Field for Pubkey {
    fn get(&self) -> Value {
        json!(self.to_string())
    }

    fn set(&mut self, value: &Value) -> Option<()> {
        *self = value.as_str()?.parse().ok()?;
        Some(())
    }
}

impl Setting {
    fn is_of_token(&self) -> bool {
        matches!(self.place, Place::Token(_))
    }

    /// This setting's field in `change`, with the index of its token where it has one.
    fn field<'a>(&self, change: &'a mut Change) -> Option<(Option<usize>, &'a mut dyn Field)> {
        match self.place {
            Place::Pool(find) => find(change).map(|field| (None, field)),
            Place::Token(find) => find(change).map(|(asset, field)| (Some(asset.into()), field)),
        }
    }

    /// Its value for the pool or for one asset, or null where that has no such setting.
    fn value(&self, settings: &[Change], asset: Option<usize>) -> Value {
        let found = settings.iter().copied().find_map(|mut change| {
            let (owner, field) = self.field(&mut change)?;
            (owner == asset).then(|| field.get())
        });
        found.unwrap_or_default()
    }
}

/// The settings of the pool as a whole, or those of one asset, by name.
pub fn named(settings: &[Change], asset: Option<usize>) -> Vec<(&'static str, Value)> {
    let wanted = TABLE
        .iter()
        .filter(|it| it.is_of_token() == asset.is_some());
    wanted
        .map(|setting| (setting.name, setting.value(settings, asset)))
        .collect()
}

/// A line for each of `changes` that has words of its own. `symbols` has one for each asset.
pub fn rows(changes: &[Change], symbols: &[String]) -> Vec<[String; 2]> {
    let line = |setting: &Setting, mut change: Change| {
        let (label, text) = (setting.words)(change)?;
        Some(match setting.field(&mut change)?.0 {
            Some(asset) => [label.into(), format!("{} {text}", symbols.get(asset)?)],
            None => [label.into(), text],
        })
    };
    let lines = |setting| changes.iter().filter_map(move |&it| line(setting, it));
    TABLE.iter().flat_map(lines).collect()
}

#[cfg(test)]
mod tests {
    use uamm_sdk::{NewRate, Pool};

    use super::*;

    /// A setting with no entry would be left out of what providers are told of a proposal.
    #[test]
    fn the_table_has_every_setting_of_the_program() {
        let mut pool: Pool = bytemuck::Zeroable::zeroed();
        pool.asset_count = 1;
        let rate = NewRate {
            feed_id: [1; 32],
            price_account: Pubkey::default(),
            max_age: 1,
        };
        pool.push_rate(&rate).unwrap();
        for change in pool.all_settings() {
            let has_field = |setting: &&Setting| setting.field(&mut { change }).is_some();
            let entries = Vec::from_iter(TABLE.iter().filter(has_field));
            assert!(!entries.is_empty(), "{change:?}");
            for entry in entries {
                assert_eq!(entry.is_in_proposal, change.is_in_proposal(), "{change:?}");
            }
        }
    }
}
