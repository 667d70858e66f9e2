//! Tuned settings as a pool file, or as keys to put in one.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use toml::{Table, Value};
use uamm_sim::{Guard, Keeper, Settings};

use super::from_file::dollar_index;
use crate::pool_file::PoolFile;

/// The guard, where tuning chose its settings in place of the pool's drift and depth.
fn tuned_guard(settings: &Settings) -> Option<Guard> {
    settings.guard.filter(|guard| guard.keeper != Keeper::None)
}

/// The floor that every asset has. Floors that differ came from the pool file, which keeps them.
fn shared_floor(settings: &Settings) -> Option<u32> {
    let (&first, others) = settings.floor_ppm.split_first()?;
    others.iter().all(|&ppm| ppm == first).then_some(first)
}

fn top_keys(settings: &Settings) -> Vec<(&'static str, Value)> {
    let mut keys = vec![
        ("fee_ppm", settings.fee_ppm.into()),
        ("depth", settings.depth.into()),
        ("input_slippage", settings.input_slippage.into()),
    ];
    keys.extend((settings.fixed_targets).then(|| ("fixed_targets", true.into())));
    keys
}

/// The chosen keys, with comments that say where each goes.
pub fn keys(settings: &Settings) -> Result<String> {
    let mut text = String::from("# At the top of the pool file:\n");
    for (key, value) in top_keys(settings) {
        text += &format!("{key} = {value}\n");
    }
    if let Some(ppm) = shared_floor(settings) {
        text += &format!("# In each of its [[assets]]:\nfloor_ppm = {ppm}\n");
    }
    text += &match tuned_guard(settings) {
        None => format!(
            "# In each of its [[assets]] but the dollar:\ndrift_ppm = {}",
            settings.drift_ppm[0]
        ),
        Some(guard) => format!(
            "\n[guard]\ndepth = {}\nlife = {}\n\n\
             # Give the keeper these too, as [pools.policy] in its own file.\n[guard.policy]\n{}",
            guard.depth,
            guard.life,
            toml::to_string(&guard.policy)?
        ),
    };
    Ok(text)
}

/// Writes a new file at `path`, which is the pool file `source` with the chosen settings.
pub fn write(path: &Path, source: &Path, settings: &Settings) -> Result<()> {
    let (file, mut pool) = PoolFile::read_with_keys(source)?;
    let dollar = dollar_index(&file);
    pool.remove("fixed_targets");
    let top = top_keys(settings).into_iter();
    pool.extend(top.map(|(key, value)| (key.to_owned(), value)));
    let guard = tuned_guard(settings);
    if let Some(guard) = guard {
        let keys = pool.entry("guard").or_insert(Table::new().into());
        let keys = keys.as_table_mut().context("guard is not a table")?;
        keys.insert("depth".into(), guard.depth.into());
        keys.insert("life".into(), u32::from(guard.life).into());
        keys.insert("policy".into(), Value::try_from(guard.policy)?);
    }
    let assets = pool.get_mut("assets").and_then(Value::as_array_mut);
    let assets = assets.into_iter().flatten().filter_map(Value::as_table_mut);
    for (index, asset) in assets.enumerate() {
        if let Some(ppm) = shared_floor(settings) {
            asset.insert("floor_ppm".into(), ppm.into());
        }
        if guard.is_none() && index != dollar {
            asset.insert("drift_ppm".into(), settings.drift_ppm[0].into());
        }
    }
    let text = format!("# Tuned by `uamm tune`. docs/pools.md explains each key.\n\n{pool}");
    File::create_new(path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))
}
