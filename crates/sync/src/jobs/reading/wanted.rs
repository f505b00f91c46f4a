//! What a kind of document supplies: its queue, its link, and the making of its records.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::storage;
use omnisearch_core::PersonId;
use omnisearch_pdf::Reader;
use omnisearch_store::{DocumentId, FinishedReading, Tx};
use serde_json::Value;

use crate::context::Context;
use crate::context::reservations::Reservation;
use crate::fault::Result;
use crate::gate::caller::Caller;
use crate::jobs::{MOST_FAILURES, TOKENS_TO_TRY};
use crate::reading::document::{Outcome, Terms};

/// More of a queue than all of its jobs can hold at once.
pub(crate) const FRONT: u32 = 10;

/// A document's bytes in ACC.
pub(crate) struct Source {
    /// Such as their place in ACC's storage.
    pub name: String,
    pub terms: Terms,
}

pub(crate) enum Located {
    /// With the reader that the settings give it on this server.
    At(Source, Reader),
    /// It is not to be downloaded.
    Settled(Outcome),
}

/// A document that waits for its text, or for OCR.
pub(crate) trait Wanted: Sized + Send + Sync {
    type Queue: Copy + Send;

    fn has_scans(queue: Self::Queue) -> bool;

    async fn next(
        context: &Context,
        queue: Self::Queue,
    ) -> Result<Option<(Self, Reservation<DocumentId>)>>;

    /// One that another server has read. None if it has gone since.
    async fn offered(
        context: &Context,
        id: &DocumentId,
        finished: &FinishedReading,
    ) -> Result<Option<Self>>;

    fn id(&self) -> DocumentId;

    fn is_scan(&self) -> bool;

    /// Of earlier attempts.
    fn failures(&self) -> u32;

    /// What [`Wanted::offered`] needs to know, and the store may no longer say by then.
    fn copy(&self) -> String;

    async fn locate(&mut self, caller: &mut Caller) -> Result<Located>;

    /// None if ACC will never give one.
    async fn link(&self, caller: &mut Caller, source: &Source) -> Result<Option<Value>>;

    async fn store(
        &self,
        context: &Context,
        tx: &mut Tx,
        outcome: Outcome,
        took: Duration,
    ) -> Result<()>;

    /// With `whole_queue`, also every other that is due now.
    async fn postpone(
        &self,
        tx: &mut Tx,
        whole_queue: bool,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()>;
}

impl Source {
    pub(crate) fn new(name: &str, format: &str, largest: u64, failures: u32) -> Self {
        let is_last_try = failures >= MOST_FAILURES;
        Self {
            name: name.to_owned(),
            terms: Terms { format: format.to_owned(), largest, is_last_try },
        }
    }

    /// A link to a stored object, with the token of the first of `people` whom ACC allows.
    pub(crate) async fn sign(
        &self,
        caller: &mut Caller,
        people: &[PersonId],
    ) -> Result<Option<Value>> {
        let Some(request) = storage::sign(&self.name) else { return Ok(None) };
        let first_few = &people[..people.len().min(TOKENS_TO_TRY)];
        caller.send_as_any(first_few, &request, Ok).await.map(Some)
    }
}
