//! The making of a pool, its manager's actions, and its upkeep.

use uamm_sdk::known::format_feed_id;
use uamm_sdk::program::constants::MAX_ASSETS;
use uamm_sdk::program::instruction as data;
use uamm_sdk::{Change, NewAsset, NewRate, Snapshot};

use super::call::Account;
use super::reader::Reader;
use super::step::Step;
use crate::setting;
use crate::view::settings::{Difference, SettingsView};
use crate::view::{caution, optional};

pub fn read(reader: &mut Reader) -> Option<Step> {
    if reader.arguments::<data::ApplyMatured>().is_some() {
        let [pool] = reader.call().first()?;
        let summary = format!("Puts the pending settings of pool {pool} into force");
        return Some(pending(reader, pool, Step::new("apply_matured", summary)));
    }
    let [signer, pool] = reader.call().first()?;
    let step = |name, action: &str| {
        let action = action.replace("POOL", &format!("pool {pool}"));
        Step::new(name, format!("{signer} {action}"))
    };
    if let Some(it) = reader.arguments::<data::CreatePool>() {
        let rows = SettingsView::new(it.settings, it.timelock).rows();
        let action = format!("makes POOL, its number {}, and pays the rent", it.index);
        return Some(step("create_pool", &action).noting(rows.map(|row| row.join(": "))));
    }
    if let Some(it) = reader.arguments::<data::AddAsset>() {
        let notes = new_asset(reader, &it.asset, None)?;
        return Some(step("add_asset", "adds a token to POOL").noting(notes));
    }
    if let Some(it) = reader.arguments::<data::AddRatedAsset>() {
        let notes = new_asset(reader, &it.asset, Some(&it.rate))?;
        return Some(step("add_rated_asset", "adds a token to POOL").noting(notes));
    }
    let proposes = "proposes these settings for POOL, in place of any that are pending";
    if let Some(it) = reader.arguments::<data::ProposeSettings>() {
        let notes = proposal(reader, pool, &it.proposal.changes());
        return Some(step("propose_settings", proposes).noting(notes));
    }
    if let Some(it) = reader.arguments::<data::ProposeChanges>() {
        let notes = proposal(reader, pool, &it.changes);
        return Some(step("propose_changes", proposes).noting(notes));
    }
    if reader.arguments::<data::ApplySettings>().is_some() {
        let step = step(
            "apply_settings",
            "puts the pending settings of POOL into force",
        );
        return Some(pending(reader, pool, step));
    }
    if reader.arguments::<data::CancelSettings>().is_some() {
        let step = step("cancel_settings", "cancels the pending settings of POOL");
        return Some(pending(reader, pool, step));
    }
    let step = if let Some(it) = reader.arguments::<data::SetPaused>() {
        let [swaps, deposits] =
            [it.swaps, it.deposits].map(|it| if it { "paused" } else { "allowed" });
        step(
            "set_paused",
            &format!("leaves swaps {swaps} and deposits {deposits} in POOL"),
        )
    } else if let Some(it) = reader.arguments::<data::SetKeeper>() {
        let keeper = optional(it.keeper);
        reader.warn(keeper.iter().map(|keeper| {
            format!(
                "{keeper} can then stop or worsen the trades of pool {pool}, while its guard is on"
            )
        }));
        let keeper = keeper.unwrap_or("nobody".into());
        step(
            "set_keeper",
            "ends any live post of POOL, and names who may post its guard",
        )
        .noting([format!("Keeper: {keeper}")])
    } else if let Some(it) = reader.arguments::<data::ProposeManager>() {
        match optional(it.new_manager) {
            Some(heir) => {
                reader.danger(format!(
                    "lets {heir} take pool {pool} over, with its fees, for good"
                ));
                step("propose_manager", "offers POOL to a new manager")
                    .noting([format!("New manager: {heir}")])
            }
            None => step("propose_manager", "cancels the offer of POOL"),
        }
    } else if reader.arguments::<data::AcceptManager>().is_some() {
        let snapshot = pool.address().and_then(|at| reader.facts.pools.get(&at));
        reader.warn(snapshot.into_iter().flat_map(caution::of_inheritance));
        step("accept_manager", "becomes the manager of POOL")
    } else if let Some(it) = reader.arguments::<data::SetLookupTable>() {
        step("set_lookup_table", "records a lookup table in POOL")
            .noting([format!("Table: {}", it.lookup_table)])
    } else if reader.arguments::<data::RecordHistory>().is_some() {
        step(
            "record_history",
            "adds to the history of POOL, and pays its rent if it is new",
        )
    } else {
        reader.arguments::<data::AddShareMetadata>()?;
        step(
            "add_share_metadata",
            "names the shares of POOL, and pays rent and Metaplex's fee",
        )
    };
    reader.pool(pool);
    Some(step)
}

fn new_asset(reader: &mut Reader, asset: &NewAsset, rate: Option<&NewRate>) -> Option<Vec<String>> {
    let [_, _, mint] = reader.call().first()?;
    // The program refuses all but 12 plain characters, and more must not pass for a line of ours.
    let symbol = format!("{:?}", String::from_iter(asset.symbol.chars().take(24)));
    if let Some(mint) = mint.address() {
        let (name, rate) = (symbol.trim_matches('"'), rate.map(|rate| &rate.feed_id));
        reader.doubt(
            name,
            &mint,
            caution::doubt(name, &mint, &asset.feed_id, rate),
        );
    }
    let (feed, prices) = (format_feed_id(&asset.feed_id), asset.price_settings);
    let mut notes = vec![
        format!("Mint {mint}, under the symbol {symbol}"),
        format!("Feed {feed}, in account {}", asset.price_account),
        format!(
            "max_age {}, max_confidence_ppm {}, confidence_multiple_ppm {}, drift_ppm {}, \
             allow_issuer_powers {}",
            prices.max_age,
            prices.max_confidence_ppm,
            prices.confidence_multiple_ppm,
            prices.drift_ppm,
            asset.allow_issuer_powers
        ),
    ];
    notes.extend(rate.map(|rate| {
        let (feed, account) = (format_feed_id(&rate.feed_id), rate.price_account);
        format!(
            "Rate {feed}, in account {account}, rate_max_age {}",
            rate.max_age
        )
    }));
    Some(notes)
}

/// Every change in order, since a later one prevails, and then what they alter today.
fn proposal(reader: &mut Reader, pool: Account, changes: &[Change]) -> Vec<String> {
    let snapshot = reader.pool(pool);
    let each = Vec::from_iter(changes.iter().map(in_words));
    let lines = each.chunk_by(|one, next| one.0 == next.0).map(|run| {
        let whose = run[0].0.map_or("The pool".into(), |index| {
            let asset = snapshot.and_then(|it| it.pool().assets().get(index));
            asset.map_or(format!("Token {index}"), |it| {
                format!("Token {index}, {}", it.symbol)
            })
        });
        let settings = Vec::from_iter(run.iter().map(|it| it.1.as_str()));
        format!("{whose}: {}", settings.join(", "))
    });
    let mut notes = Vec::from_iter(lines);
    if let Some(snapshot) = snapshot {
        match Difference::made_by(snapshot.pool(), changes) {
            Ok(altered) => notes.push(format!("Today that changes: {}", list(&altered))),
            Err(refusal) => reader.warn([format!("the pool would refuse this now: {refusal}")]),
        }
        reader.warn(caution::of_proposal(snapshot, changes).unwrap_or_default());
    }
    notes
}

/// The index of the token that a change concerns, if any, and its settings.
fn in_words(change: &Change) -> (Option<usize>, String) {
    if let Change::Basket { shares, amounts } = change {
        let words = format!("targets of {amounts:?} atoms for {shares} atoms of shares");
        return (None, words);
    }
    let mut owners = [None].into_iter().chain((0..MAX_ASSETS).map(Some));
    let found = owners.find_map(|owner| {
        let named = setting::named(&[*change], owner).into_iter();
        let given = named.filter(|(_, value)| !value.is_null());
        let given = Vec::from_iter(given.map(|(name, value)| format!("{name} {value}")));
        (!given.is_empty()).then(|| (owner, given.join(", ").replace('"', "")))
    });
    found.unwrap_or_else(|| (None, format!("{change:?}")))
}

fn list(differences: &[Difference]) -> String {
    match differences {
        [] => "nothing".into(),
        some => Difference::list(some),
    }
}

/// These instructions name no proposal, so they act on whichever is pending when they run.
fn pending(reader: &mut Reader, pool: Account, step: Step) -> Step {
    let now = reader.pool(pool).map(Snapshot::pool).map(|pool| {
        let pending = Difference::pending(pool).unwrap_or_default();
        format!("Pending now: {}", list(&pending))
    });
    step.noting(now)
        .noting(["It acts on whatever is pending when it runs"])
}
