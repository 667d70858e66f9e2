//! What a watch remembers between rounds and between runs.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure, Context, Result};
use base64::prelude::{Engine, BASE64_STANDARD};
use serde::{Deserialize, Serialize};
use uamm_sdk::{KeyedPool, Pubkey};

use super::alert::{Alert, Kind, Origin};
use super::sight::{Fact, Sight};
use crate::text_file;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct State {
    version: u32,
    pool: String,
    /// The cluster's genesis hash.
    cluster: String,
    /// The slot, the cluster's time and the pool's account at the last look.
    pub slot: u64,
    pub time: i64,
    account: String,
    pub facts: BTreeMap<Fact, Option<String>>,
    pub pending: Option<Pending>,
    /// When each proposal that was told of lately takes effect.
    pub proposals: Vec<i64>,
    /// Transactions up to this slot are dealt with, and so are the later ones in `seen`.
    pub settled_slot: u64,
    pub seen: BTreeMap<String, u64>,
    troubles: BTreeMap<String, Trouble>,
    /// When this file was started, in milliseconds, and how many alerts it has had.
    started: i64,
    count: u64,
    pub unprinted: Vec<Alert>,
    pub unposted: Vec<Alert>,
}

/// The proposal that was last told of, while it is pending.
#[derive(Serialize, Deserialize)]
pub struct Pending {
    pub effective_at: i64,
    pub words: String,
    pub has_matured: bool,
    pub has_lapsed: bool,
}

/// Something that lasts a while, such as a stale feed.
#[derive(Default, Serialize, Deserialize)]
struct Trouble {
    is_told: bool,
    /// Since when the chain has said otherwise.
    turning_since: Option<i64>,
}

impl State {
    /// A first look reports no key as new, but it does report a proposal that is pending.
    pub fn new(sight: &Sight, cluster: String) -> Self {
        Self {
            version: VERSION,
            pool: sight.pool.address.to_string(),
            cluster,
            slot: sight.slot,
            time: sight.now,
            account: BASE64_STANDARD.encode(&sight.account),
            facts: sight.facts(),
            pending: None,
            proposals: Vec::new(),
            settled_slot: sight.slot,
            seen: BTreeMap::new(),
            troubles: BTreeMap::new(),
            started: chrono::Utc::now().timestamp_millis(),
            count: 0,
            unprinted: Vec::new(),
            unposted: Vec::new(),
        }
    }

    /// Moves on to a new look, and returns the pool as it was at the last.
    pub fn advance(&mut self, sight: &Sight) -> Result<KeyedPool> {
        let account = BASE64_STANDARD.decode(&self.account)?;
        let before = KeyedPool::decode(sight.pool.address, &sight.pool.program_id, &account)?;
        (self.slot, self.time) = (sight.slot, sight.now);
        self.account = BASE64_STANDARD.encode(&sight.account);
        Ok(before)
    }

    pub fn tell(&mut self, event: Kind, origin: Origin, message: String) {
        self.count += 1;
        self.unprinted.push(Alert {
            id: format!("{}-{}-{}", self.pool, self.started, self.count),
            pool: self.pool.clone(),
            event,
            time: origin.time,
            signature: origin.signature.map(|it| it.to_string()),
            message,
        });
    }

    /// Whether the last that was told of a trouble is that it began.
    pub fn is_told(&self, name: &str) -> bool {
        self.troubles.get(name).is_some_and(|it| it.is_told)
    }

    /// Whether to tell that a trouble has begun or ended: it has been so for `wait` seconds, and
    /// the opposite was told last. `since` is the earliest that it is known to have been so.
    pub fn turns(&mut self, name: &str, is_there: bool, since: i64, now: i64, wait: i64) -> bool {
        let mut trouble = self.troubles.remove(name).unwrap_or_default();
        let since = trouble.turning_since.take().unwrap_or(since);
        let turns = trouble.is_told != is_there && now.saturating_sub(since).max(0) >= wait;
        trouble.is_told ^= turns;
        if trouble.is_told != is_there {
            trouble.turning_since = Some(since);
        }
        if trouble.is_told || is_there {
            self.troubles.insert(name.into(), trouble);
        }
        turns
    }
}

/// The state's file, which one watch has at a time.
pub struct Store {
    path: PathBuf,
    _lock: File,
}

impl Store {
    pub fn open(path: Option<&Path>, pool: &Pubkey, cluster: &str) -> Result<Self> {
        let path = match path {
            Some(path) => path.into(),
            None => usual_folder()?.join(format!("watch-{pool}-{cluster:.8}.json")),
        };
        let name = path.display();
        // The file itself is replaced at each save, which would leave its lock behind.
        let lock = File::create(path.with_added_extension("lock"));
        let lock =
            lock.with_context(|| format!("cannot write beside {name}; pass --state FILE"))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another watch is using {name}; give this one its own with --state");
        }
        Ok(Self { path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn load(&self, pool: &Pubkey, cluster: &str) -> Result<Option<State>> {
        let name = self.path.display();
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.with_context(|| format!("cannot read {name}"))?,
        };
        let state = serde_json::from_slice::<State>(&bytes).ok();
        let state = state.filter(|state| state.version == VERSION);
        let state = state.with_context(|| {
            format!("{name} is damaged, or is not a watch's state; delete it to watch from now, or pass another --state")
        })?;
        ensure!(
            state.pool == pool.to_string() && state.cluster == cluster,
            "{name} is for another pool or another cluster; check --url, or pass another --state"
        );
        Ok(Some(state))
    }

    pub fn save(&self, state: &State) -> Result<()> {
        let bytes = serde_json::to_vec(state)?;
        text_file::replace(&self.path, |file| file.write_all(&bytes))
            .with_context(|| format!("cannot write {}", self.path.display()))
    }
}

fn usual_folder() -> Result<PathBuf> {
    let named = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let folder = (named.filter(|folder| folder.is_absolute()))
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))
        .context("there is no home folder; pass --state FILE")?
        .join("uamm");
    let made = fs::create_dir_all(&folder);
    made.with_context(|| format!("cannot make {}; pass --state FILE", folder.display()))?;
    Ok(folder)
}
