//! An item's attachment, or the PDF of a sheet, as a document to read.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_store::{DocumentId, FinishedReading, Project, Tx, WantedAttachment};
use serde_json::Value;

use super::export;
use super::reading::wanted::{FRONT, Located, Source, Wanted};
use crate::context::Context;
use crate::context::reservations::Reservation;
use crate::fault::Result;
use crate::gate::caller::Caller;
use crate::ingest::Ingest;
use crate::mapping::readable::{Text, format_of, urn_of};
use crate::modules::Module;
use crate::reading::document::{Outcome, Reading};

/// Each has jobs of its own, so that no new attachment waits behind a long scan or a slow export.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Queue {
    Attachments,
    Sheets,
    /// Those of both that have scanned pages.
    Scans,
}

pub(crate) struct Attachment {
    stored: WantedAttachment,
    project: Project,
    module: &'static Module,
    is_scan: bool,
}

impl Attachment {
    async fn new(
        context: &Context,
        stored: WantedAttachment,
        is_scan: bool,
    ) -> Result<Option<Self>> {
        let project = context.store.project(stored.scope.project).await?;
        let module = Module::of_project(&project, &stored.scope.module);
        Ok(module.map(|module| Self { stored, project, module, is_scan }))
    }
}

fn id_of(stored: &WantedAttachment) -> DocumentId {
    (stored.parent, stored.version.clone())
}

impl Wanted for Attachment {
    type Queue = Queue;

    fn has_scans(queue: Queue) -> bool {
        queue == Queue::Scans
    }

    async fn next(
        context: &Context,
        queue: Queue,
    ) -> Result<Option<(Self, Reservation<DocumentId>)>> {
        let front = || async {
            let (store, now) = (&context.store, context.clock.now());
            match queue {
                Queue::Attachments => store.attachments_to_read(now, FRONT).await,
                Queue::Sheets => store.sheet_exports(now, FRONT).await,
                Queue::Scans => store.scanned_attachments(now, FRONT).await,
            }
        };
        let Some((stored, reservation)) = context.being_read.take_first(front, id_of).await? else {
            return Ok(None);
        };
        let attachment = Self::new(context, stored, Self::has_scans(queue)).await?;
        Ok(attachment.map(|attachment| (attachment, reservation)))
    }

    async fn offered(
        context: &Context,
        id: &DocumentId,
        finished: &FinishedReading,
    ) -> Result<Option<Self>> {
        let Some(stored) = context.store.attachment(id).await? else { return Ok(None) };
        Self::new(context, stored, finished.is_scan).await
    }

    fn id(&self) -> DocumentId {
        id_of(&self.stored)
    }

    fn is_scan(&self) -> bool {
        self.is_scan
    }

    fn failures(&self) -> u32 {
        self.stored.failures
    }

    /// Its id already names its version.
    fn copy(&self) -> String {
        String::new()
    }

    async fn locate(&mut self, caller: &mut Caller) -> Result<Located> {
        let (context, version) = (&caller.context, &self.stored.version);
        let Some(reader) = context.reader_for(self.module) else {
            return Ok(Located::Settled(Outcome::PassedOver));
        };
        let largest = match self.module.is_exported {
            true => context.files().largest,
            false => context.settings.largest_attachment,
        };
        let source = Source::new(urn_of(version), format_of(version), largest, self.failures());
        Ok(Located::At(source, reader.clone()))
    }

    async fn link(&self, caller: &mut Caller, source: &Source) -> Result<Option<Value>> {
        let (context, stored) = (caller.context.clone(), &self.stored);
        let mut holders = context.store.holders(&stored.scope, context.live_since()).await?;
        holders.retain(|holder| holder.keys.contains(stored.parent.0));
        let insiders = (self.module.insiders)(&stored.item);
        holders.sort_by_key(|holder| stored.narrow && !holder.is_insider(&insiders));
        let people = Vec::from_iter(holders.iter().map(|holder| holder.person));
        match self.module.is_exported {
            true => export::run(caller, &self.project, stored, &people).await,
            false => source.sign(caller, &people).await,
        }
    }

    async fn store(
        &self,
        context: &Context,
        tx: &mut Tx,
        outcome: Outcome,
        _took: Duration,
    ) -> Result<()> {
        let read = if let Outcome::Read(read) = outcome { Some(read) } else { None };
        tx.set_attachment_scans(&self.stored, read.as_ref().map_or(0, Reading::scans)).await?;
        // What OCR cannot improve on keeps the text that it has.
        if read.is_some() || !self.is_scan {
            let text = read.map(|read| serde_json::json!(text_of(read)).to_string());
            tx.put_attachment_text(&self.stored, text.as_deref()).await?;
        }
        Ingest::new(context, &self.project, self.module).remake(tx, &self.stored.acc_id).await
    }

    async fn postpone(
        &self,
        tx: &mut Tx,
        whole_queue: bool,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()> {
        Ok(tx.postpone_attachments((!whole_queue).then_some(&self.stored), now, until).await?)
    }
}

fn text_of(read: Reading) -> Text {
    match read {
        Reading::Pages { pages, .. } => Text::Pages(pages.pages().map(str::to_owned).collect()),
        Reading::Prose(prose) => Text::of_prose(prose),
    }
}
