//! The text of a new pool file, with a comment on each key.

use std::fmt::Display;

use anyhow::Result;
use uamm_sdk::known::{format_feed_id, KnownFeed};

use super::example::Example;
use super::Choice;
use crate::amount::percent;
use crate::pool_file::{FileAsset, FileGuard, PoolFile};

pub fn pool_file(example: &Example, choices: &[Choice]) -> Result<String> {
    let symbols = Vec::from_iter(choices.iter().map(|choice| choice.token.symbol));
    let mut text = format!(
        "# A pool of {}, with mainnet's mints and Pyth's feeds.\n# {}\n\
         # docs/pools.md explains each key. ppm is parts per million: 10_000, \"1%\" and \"100bp\" are the same.\n\n",
        symbols.join(", "),
        example.purpose.replace('\n', "\n# "),
    );
    text += &settings(&example.file);
    if let Some(keys) = &example.file.guard {
        text += &guard(keys)?;
    }
    for choice in choices {
        text += &asset(choice, example.like(choice.token));
    }
    Ok(text)
}

fn key(name: &str, value: impl Display, comment: impl Display) -> String {
    format!("{name} = {value} # {comment}\n")
}

fn quoted(text: impl Display) -> String {
    format!("\"{text}\"")
}

/// With an underscore before each three digits.
fn number(value: u32) -> String {
    match value {
        0..1_000 => value.to_string(),
        _ => format!("{}_{:03}", number(value / 1_000), value % 1_000),
    }
}

#[rustfmt::skip]
fn settings(file: &PoolFile) -> String {
    let settings = file.settings;
    [
        key("index", file.index, "the pool's number among yours"),
        key("timelock", number(file.timelock), "seconds of notice before any change; it is fixed for good"),
        key("fee_ppm", number(settings.fee_ppm), percent(settings.fee_ppm)),
        key("manager_share_ppm", number(settings.manager_share_ppm), "the manager's part of the fee"),
        key("depth", settings.depth, "more lowers the price impact, and multiplies what a wrong price costs"),
        key("input_slippage", settings.input_slippage, "surplus impact: if true, a token in surplus fetches less and less"),
        key("fixed_targets", file.fixed_targets, "if true, the targets do not rise with earnings"),
    ]
    .concat()
}

fn guard(guard: &FileGuard) -> Result<String> {
    let mut text = [
        "\n[guard]\n# keeper = \"ADDRESS\" # or name it later, with `uamm pool set-keeper`\n"
            .into(),
        key("depth", guard.depth, "while a post is live"),
        key("life", guard.life, "the most seconds that a post is live"),
    ]
    .concat();
    if let Some(policy) = &guard.policy {
        text += &format!("\n[guard.policy]\n{}", toml::to_string(policy)?);
    }
    Ok(text)
}

#[rustfmt::skip]
fn asset(Choice { token, amount }: &Choice, like: &FileAsset) -> String {
    let (prices, symbol) = (like.new.price_settings, token.symbol);
    let amount = amount.as_ref().map_or("0".into(), ToString::to_string);
    let drift = match like.new.feed_id == token.feed_id || token.feed.is_stable {
        true => "the spread for each √second of the price's age".into(),
        false => format!("this suits {}; find {symbol}'s with `uamm tune`", like.new.symbol),
    };
    let mut text = [
        "\n[[assets]]\n".into(),
        key("symbol", quoted(symbol), token.name),
        format!("mint = {}\n", quoted(token.mint)),
        key("amount", quoted(amount), "the first deposit, in whole tokens; give each token a like worth"),
        feed("", token.feed),
        token.rate.map(|rate| feed("rate_", rate)).unwrap_or_default(),
        key("max_confidence_ppm", number(prices.max_confidence_ppm), "a less certain price is refused"),
        key("confidence_multiple_ppm", number(prices.confidence_multiple_ppm), "the part of Pyth's confidence interval in the spread"),
        key("drift_ppm", number(prices.drift_ppm), drift),
        key("floor_ppm", number(like.floor_ppm), "no trade takes the reserve below this part of its target; 0 is none"),
        key("ceiling_ppm", number(like.ceiling_ppm), "nor above this part; 0 is none"),
    ]
    .concat();
    if token.has_issuer_powers {
        text += &key("allow_issuer_powers", true, "its issuer can take it from the pool");
    }
    text
}

fn feed(prefix: &str, feed: &KnownFeed) -> String {
    let (name, usual, gap) = (feed.name, feed.usual_gap, feed.expected_gap);
    let upkeep = match feed.is_sponsored {
        true => "Pyth keeps it fresh",
        false => "Pyth does NOT keep it fresh; run a price pusher",
    };
    let age = format!("seconds; it updates about every {usual}, so allow for a gap of {gap}");
    [
        ("feed_id", quoted(format_feed_id(&feed.id)), name),
        ("price_account", quoted(feed.account), upkeep),
        ("max_age", number(feed.max_age), &age),
    ]
    .map(|(name, value, comment)| key(&format!("{prefix}{name}"), value, comment))
    .concat()
}
