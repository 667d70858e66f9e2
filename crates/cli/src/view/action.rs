//! A manager's action, as it is shown before signing.

use uamm_sdk::KeyedPool;

use super::row;
use super::settings::Difference;
use crate::output::columns;

pub fn preview(pool: &KeyedPool, summary: &str, changes: &[Difference]) -> String {
    let rows = [row("Pool", pool.address), row("Action", summary)];
    columns(
        rows.into_iter()
            .chain(changes.iter().map(|change| row("", change))),
    )
}
