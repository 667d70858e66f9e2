//! Lists transactions, and reads each at most once.

use std::ops::Range;

use anyhow::{Context, Result};
use futures_util::{stream, StreamExt};
use uamm_sdk::rpc::{Archive, Listed, Signature};
use uamm_sdk::Pubkey;

use super::acts::{self, Act};
use super::journal::{Digest, Journal};
use super::source::Source;
use crate::simulate::progress::Progress;
use crate::{output, view};

/// The most requests that wait for their answers at once.
const IN_FLIGHT: u32 = 16;
/// A long listing says how far it is after each of these many transactions.
const TOLD_EVERY: usize = 20_000;

pub struct Reader<'a> {
    archive: &'a Archive<'a>,
    pub source: &'a Source,
    pub journal: Journal,
    rate: u32,
}

/// An address's transactions, newest first, as far back as they have been asked for.
pub struct Listing {
    address: Pubkey,
    pub entries: Vec<Listed>,
}

impl Listing {
    pub fn new(address: Pubkey) -> Self {
        let entries = Vec::new();
        Self { address, entries }
    }
}

impl<'a> Reader<'a> {
    pub fn new(archive: &'a Archive, source: &'a Source, journal: Journal, rate: u32) -> Self {
        Self {
            archive,
            source,
            journal,
            rate,
        }
    }

    /// Adds a page to a listing, unless the node has no more.
    pub async fn extend(&self, listing: &mut Listing) -> Result<bool> {
        let Listing { address, entries } = listing;
        let (before, count) = (entries.last().map(|last| last.signature), entries.len());
        entries.extend(self.archive.page(address, before.as_ref()).await?);
        if entries.len() / TOLD_EVERY > count / TOLD_EVERY {
            let count = entries.len();
            output::note(format_args!("Listed {count} transactions of {address}"));
        }
        Ok(entries.len() > count)
    }

    /// The successful transactions of an address from `since`, oldest first, and whether the node
    /// has them all.
    pub async fn list(&mut self, address: Pubkey, since: i64) -> Result<(Vec<Listed>, bool)> {
        let (mut listing, mut is_complete) = (Listing::new(address), false);
        while !is_complete && self.extend(&mut listing).await? {
            let oldest = listing.entries[listing.entries.len() - 1];
            is_complete = self.read(&oldest.signature).await?.time < since;
        }
        let mut entries = listing.entries;
        entries.retain(|listed| !listed.failed);
        entries.reverse();
        // Anyone can name an address before its account is made, so the making need not be first.
        for listed in entries.iter().take(3) {
            if !is_complete {
                let acts = &self.read(&listed.signature).await?.acts;
                is_complete = acts.iter().any(|act| matches!(act, Act::Created));
            }
        }
        entries.drain(..self.count_before(&entries, since).await?);
        Ok((entries, is_complete))
    }

    /// An address's transactions, back to `slot` at least.
    pub async fn since_slot(&self, address: Pubkey, slot: u64) -> Result<Vec<Signature>> {
        let mut listing = Listing::new(address);
        let is_short = |it: &Listing| it.entries.last().is_none_or(|last| last.slot >= slot);
        while is_short(&listing) && self.extend(&mut listing).await? {}
        Ok(listing.entries.iter().map(|it| it.signature).collect())
    }

    /// The places of the entries whose time is in the window.
    pub async fn within(&mut self, all: &[Listed], window: &Range<i64>) -> Result<Range<usize>> {
        let start = self.count_before(all, window.start).await?;
        Ok(start..start + self.count_before(&all[start..], window.end).await?)
    }

    /// The time is taken from the transactions, since a list can lack it. A block's time is never
    /// less than its parent's.
    async fn count_before(&mut self, entries: &[Listed], time: i64) -> Result<usize> {
        let (mut least, mut most) = (0, entries.len());
        if time == i64::MAX {
            return Ok(most);
        }
        while least < most {
            let middle = least.midpoint(most);
            match self.read(&entries[middle].signature).await?.time < time {
                true => least = middle + 1,
                false => most = middle,
            }
        }
        Ok(least)
    }

    pub async fn read(&mut self, signature: &Signature) -> Result<&Digest> {
        if self.journal.get(signature).is_none() {
            let digest = digest(self.archive, self.source, signature).await?;
            self.journal.add(*signature, digest)?;
        }
        self.journal.get(signature).context("a lost transaction")
    }

    /// Reads those that are not yet in the journal, several at a time.
    pub async fn read_all(&mut self, label: &'static str, all: Vec<Signature>) -> Result<()> {
        let unread = all.iter().filter(|it| self.journal.get(it).is_none());
        let unread: Vec<_> = unread.collect();
        let (total, mut done) = (unread.len() as u64, 0);
        if total > u64::from(self.rate) {
            let (rate, least) = (self.rate, view::duration(total / u64::from(self.rate)));
            output::note(format_args!(
                "{label}: {total} transactions to go, which takes at least {least} at --requests-per-second {rate}"
            ));
        }
        let (archive, source, progress) = (self.archive, self.source, Progress::new(label)?);
        let read = |signature| async move { (signature, digest(archive, source, signature).await) };
        let in_flight = self.rate.min(IN_FLIGHT) as usize;
        let mut digests = stream::iter(unread).map(read).buffer_unordered(in_flight);
        while let Some((signature, digest)) = digests.next().await {
            self.journal.add(*signature, digest?)?;
            done += 1;
            progress.show(done, total);
        }
        Ok(())
    }
}

async fn digest(archive: &Archive<'_>, source: &Source, signature: &Signature) -> Result<Digest> {
    let transaction = archive.transaction(signature).await?;
    let timeless = || format!("the node has no time for transaction {signature}; use another");
    Ok(Digest {
        time: transaction.time.with_context(timeless)?,
        acts: acts::of(&transaction, source),
    })
}
