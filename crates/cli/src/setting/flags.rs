//! A flag for each setting, and what the flags that were typed make of a pool's settings.

use anyhow::{ensure, Context, Result};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use serde_json::{json, Value};
use uamm_sdk::{Change, KeyedPool};

use super::{Form, Setting, TABLE};
use crate::args::{address, ForToken};
use crate::ratio;

/// The settings that were given. They join the group `change` of their command.
pub struct Flags<const ALL: bool>(Vec<(&'static Setting, ForToken<Value>)>);

pub type AllFlags = Flags<true>;
/// Only those that `propose_settings` can say.
pub type ProposalFlags = Flags<false>;

impl Form {
    fn name(self) -> &'static str {
        match self {
            Self::Ppm => "PPM",
            Self::Number { name, .. } => name,
            Self::Switch => "BOOL",
            Self::Address => "ADDRESS",
        }
    }

    fn read(self, text: &str) -> Result<Value> {
        Ok(match self {
            Self::Ppm => json!(ratio::ppm(text)?),
            Self::Number { most, .. } => {
                let number: u32 = text.parse()?;
                ensure!(number <= most, "{number} is too large");
                json!(number)
            }
            Self::Switch => json!(text.parse::<bool>()?),
            Self::Address => json!(address(text).map_err(anyhow::Error::msg)?.to_string()),
        })
    }
}

impl Setting {
    fn arg(&self) -> Arg {
        let (form, is_of_token) = (self.form, self.is_of_token());
        // No one address serves every token.
        let needs_token = is_of_token && form == Form::Address;
        let read = move |text: &str| -> Result<ForToken<Value>> {
            let (token, value) = match is_of_token {
                true => ForToken::<Value>::split(text),
                false => (None, text),
            };
            let is_whole = token.is_some() || !needs_token;
            ensure!(is_whole, "name the token too, as in SOL={text}");
            let value = form.read(value)?;
            Ok(ForToken { token, value })
        };
        let prefix = match (needs_token, is_of_token) {
            (true, _) => "TOKEN=",
            (_, true) => "[TOKEN=]",
            _ => "",
        };
        // clap keeps names for as long as the process runs.
        let kept = |name: String| &*name.leak();
        let arg = Arg::new(self.name)
            .long(kept(self.name.replace('_', "-")))
            .visible_aliases(self.alias)
            .value_name(kept(format!("{prefix}{}", form.name())))
            .help(self.help)
            .group("change")
            .value_parser(read);
        match form {
            Form::Switch => {
                (arg.num_args(0..=1).require_equals(true)).default_missing_value("true")
            }
            _ if is_of_token => arg.action(ArgAction::Append),
            _ => arg,
        }
    }

    /// Gives it a value wherever `settings` has it, or only for the token that is named.
    fn set(
        &self,
        pool: &KeyedPool,
        settings: &mut [Change],
        given: &ForToken<Value>,
    ) -> Result<()> {
        let named = given.token.as_deref().map(|token| pool.find_asset(token));
        let (named, name, mut is_set) = (named.transpose()?, self.name, false);
        for (asset, field) in settings.iter_mut().filter_map(|it| self.field(it)) {
            if named.is_none() || named == asset {
                let unfit = || format!("{name} cannot be {}", given.value);
                field.set(&given.value).with_context(unfit)?;
                is_set = true;
            }
        }
        let owner = given.token.as_deref().unwrap_or("this pool");
        ensure!(is_set, "{owner} has no {name}");
        Ok(())
    }
}

impl<const ALL: bool> Flags<ALL> {
    fn offered() -> impl Iterator<Item = &'static Setting> {
        TABLE.iter().filter(|setting| ALL || setting.is_in_proposal)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(setting, _)| setting.name == name)
    }

    /// Writes the values into a list of all the pool's settings. A value for one token wins over
    /// one for all, in whichever order they were typed.
    pub fn apply(&self, pool: &KeyedPool, settings: &mut [Change]) -> Result<()> {
        let mut given = Vec::from_iter(&self.0);
        given.sort_by_key(|(_, given)| given.token.is_some());
        (given.into_iter()).try_for_each(|(setting, given)| setting.set(pool, settings, given))
    }
}

impl<const ALL: bool> Args for Flags<ALL> {
    fn augment_args(command: Command) -> Command {
        let mut settings = Vec::from_iter(Self::offered());
        // The help lists the addresses, which are seldom changed, last.
        settings.sort_by_key(|setting| setting.form == Form::Address);
        command.args(settings.into_iter().map(Setting::arg))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const ALL: bool> FromArgMatches for Flags<ALL> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let values = |setting: &'static Setting| {
            let given = matches.get_many::<ForToken<Value>>(setting.name);
            (given.into_iter().flatten()).map(move |given| (setting, given.clone()))
        };
        Ok(Self(Self::offered().flat_map(values).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
