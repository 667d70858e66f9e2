//! One thing to tell.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use uamm_sdk::rpc::Signature;

use crate::{output, view};

/// Scripts match on these names. Later versions may add some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    ProposalMade,
    ProposalMatured,
    ProposalApplied,
    ProposalCancelled,
    ProposalLapsed,
    ManagerProposed,
    ManagerChanged,
    KeeperChanged,
    PauseChanged,
    UpgradeAuthorityChanged,
    ProgramUpgraded,
    FloorReached,
    FloorCleared,
    FeedStale,
    FeedFresh,
    GuardLapsed,
    GuardRestored,
    GuardFar,
    GuardNear,
    HistoryMissing,
    WatchFailing,
    WatchRecovered,
}

/// When something happened, and in which transaction where that is known.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub time: i64,
    pub signature: Option<Signature>,
}

impl From<i64> for Origin {
    fn from(time: i64) -> Self {
        let signature = None;
        Self { time, signature }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alert {
    /// The same in every attempt to deliver it, and in no other alert.
    pub id: String,
    pub pool: String,
    pub event: Kind,
    pub time: i64,
    pub signature: Option<String>,
    pub message: String,
}

impl Alert {
    /// A reader that has gone is an error here, since the alert would count as told.
    pub fn print(&self, json: bool) -> io::Result<()> {
        let line = match json {
            true => serde_json::to_string(self)?,
            false => self.line(),
        };
        let mut out = io::stdout().lock();
        writeln!(out, "{line}")?;
        out.flush()
    }

    pub fn line(&self) -> String {
        let signature = self
            .signature
            .iter()
            .map(|it| format!(" (transaction {it})"));
        let (time, signature) = (view::time(self.time), signature.collect::<String>());
        output::printable(format_args!("{time}  {}{signature}", self.message)).replace('\n', " ")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn spans(text: &str) -> BTreeSet<&str> {
        text.split('`').skip(1).step_by(2).collect()
    }

    #[test]
    fn the_manual_has_exactly_the_events_and_the_keys() {
        let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/watch.md");
        let page = std::fs::read_to_string(page).unwrap();
        let after = |start| page.split_once(start).unwrap().1;
        let rows = after("| `event` | When |\n").lines();
        let cells = rows.map_while(|row| row.split('|').nth(1));
        // The refusal of an unknown name lists the known ones.
        let refusal = serde_json::from_str::<Kind>("\"\"")
            .unwrap_err()
            .to_string();
        let events = spans(refusal.split_once("expected").unwrap().1);
        assert_eq!(BTreeSet::from_iter(cells.flat_map(spans)), events);
        let alert = r#"{"id":"","pool":"","event":"feed_stale","time":0,"message":""}"#;
        let alert = serde_json::json!(serde_json::from_str::<Alert>(alert).unwrap());
        let keys = alert.as_object().unwrap().keys().map(String::as_str);
        let sentence = after("each alert is one line with")
            .split('.')
            .next()
            .unwrap();
        assert_eq!(spans(sentence), keys.collect());
    }
}
