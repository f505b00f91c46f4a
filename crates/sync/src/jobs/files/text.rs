//! A version of a file as a document to read. The newest go first, with the token of someone who may
//! download them.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::folders::{self, Entries, File};
use omnisearch_core::PersonId;
use omnisearch_store::{DocumentId, FinishedReading, Project, TextState, TreeFile, Tx};
use serde_json::Value;

use super::tokens;
use crate::context::Context;
use crate::context::reservations::Reservation;
use crate::fault::Result;
use crate::gate::caller::Caller;
use crate::ingest::files::{Content, FileIngest, copy_of};
use crate::ingest::pace::Pace;
use crate::jobs::TOKENS_TO_TRY;
use crate::jobs::reading::wanted::{FRONT, Located, Source, Wanted};
use crate::reading::document::Outcome;
pub(crate) use crate::reading::readers_beside_search as workers;
use crate::settings::ago;

/// For this long, the first downloads of a project wait for the details of its items, whose whole
/// backlog can take many hours.
pub(crate) const WAIT_FOR_DETAILS: Duration = Duration::from_secs(600);

/// Each has jobs of its own, so that no new file waits behind a long scan.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Queue {
    Text,
    Scans,
}

pub(crate) struct WantedFile {
    file: TreeFile,
    /// The version that is read, which the file may have left behind.
    copy: File,
    project: Project,
    people: Vec<PersonId>,
    is_scan: bool,
}

fn id_of(file: &TreeFile) -> DocumentId {
    (file.key, String::new())
}

impl WantedFile {
    /// Whoever listed the folder may not have been told where its files are stored.
    async fn ask_for_storage(&self, caller: &mut Caller) -> Result<String> {
        let request = folders::file(&self.project.id, &self.copy.id);
        let reply = caller.send_as_any(&self.people, &request, Entries::from_reply).await?;
        let same_version =
            reply.files.into_iter().find(|file| file.version_id == self.copy.version_id);
        // Otherwise it has been replaced, is still being uploaded, or has just been closed to this person.
        // Each of these passes.
        same_version.and_then(|file| file.storage).ok_or(omnisearch_aps::Error::Denied(404).into())
    }
}

impl Wanted for WantedFile {
    type Queue = Queue;

    fn has_scans(queue: Queue) -> bool {
        queue == Queue::Scans
    }

    async fn next(
        context: &Context,
        queue: Queue,
    ) -> Result<Option<(Self, Reservation<DocumentId>)>> {
        while context.has_room() {
            let now = context.clock.now();
            let mut tx = context.store.write().await?;
            let front = match queue {
                Queue::Text => tx.files_to_read(now, ago(now, WAIT_FOR_DETAILS), FRONT).await?,
                Queue::Scans => tx.scanned_files(now, FRONT).await?,
            };
            let reserve = |file: TreeFile| Some((context.being_read.take(id_of(&file))?, file));
            let Some((reservation, file)) = front.into_iter().find_map(reserve) else { break };
            let place = (file.folder.as_str(), file.guard.as_str());
            let holders = tokens::holding_file((context, &mut tx), file.project, place).await?;
            let able = holders.into_iter().filter(|(_, may_download)| *may_download);
            let people = Vec::from_iter(able.map(|(person, _)| person).take(TOKENS_TO_TRY));
            if people.is_empty() {
                tx.withhold_text(file.project, &file.guard).await?;
                tx.commit().await?;
                continue;
            }
            drop(tx);
            let project = context.store.project(file.project).await?;
            let (copy, is_scan) = (copy_of(&file), Self::has_scans(queue));
            return Ok(Some((Self { file, copy, project, people, is_scan }, reservation)));
        }
        Ok(None)
    }

    async fn offered(
        context: &Context,
        (key, _): &DocumentId,
        finished: &FinishedReading,
    ) -> Result<Option<Self>> {
        let Some(file) = context.store.tree_file(*key).await? else { return Ok(None) };
        let project = context.store.project(file.project).await?;
        let copy = serde_json::from_str(&finished.copy).unwrap_or_default();
        Ok(Some(Self { file, copy, project, people: Vec::new(), is_scan: finished.is_scan }))
    }

    fn id(&self) -> DocumentId {
        id_of(&self.file)
    }

    fn is_scan(&self) -> bool {
        self.is_scan
    }

    fn failures(&self) -> u32 {
        self.file.failures
    }

    fn copy(&self) -> String {
        serde_json::json!(self.copy).to_string()
    }

    async fn locate(&mut self, caller: &mut Caller) -> Result<Located> {
        let context = caller.context.clone();
        let settings = context.files();
        let (Some(format), Some(reader)) = (settings.format_of(&self.copy), &settings.reader)
        else {
            return Ok(Located::Settled(Outcome::PassedOver));
        };
        if self.file.size > settings.largest {
            return Ok(Located::Settled(Outcome::TooLarge));
        }
        let storage = match self.copy.storage.clone() {
            Some(storage) => storage,
            None => self.ask_for_storage(caller).await?,
        };
        let source = Source::new(&storage, &format, settings.largest, self.failures());
        self.copy.storage = Some(storage);
        Ok(Located::At(source, reader.clone()))
    }

    async fn link(&self, caller: &mut Caller, source: &Source) -> Result<Option<Value>> {
        source.sign(caller, &self.people).await
    }

    async fn store(
        &self,
        context: &Context,
        tx: &mut Tx,
        outcome: Outcome,
        took: Duration,
    ) -> Result<()> {
        if !self.is_scan && matches!(outcome, Outcome::Read(_)) {
            Pace::note(tx, self.file.size, took).await?;
        }
        let read = &self.copy;
        let Some(mut file) = tx.files_by_id(self.project.key, &[&read.id]).await?.pop() else {
            return Ok(());
        };
        let mut copy = copy_of(&file);
        if copy.version_id != read.version_id
            && (copy.storage.is_none() || copy.storage != read.storage)
        {
            return Ok(());
        }
        copy.storage.clone_from(&read.storage);
        file.copy = serde_json::json!(copy).to_string();
        file.failures = 0;
        file.scans = 0;
        let (state, content) = match outcome {
            Outcome::Read(reading) => {
                file.scans = reading.scans();
                let (split, has_pictures) = (reading.split(&copy.name), reading.has_pictures());
                (TextState::Read, Content::Read { split, has_pictures })
            }
            // What OCR cannot improve on keeps the text that it has.
            _ if file.text_state == TextState::Read => (TextState::Read, Content::Kept),
            Outcome::TooLarge => {
                file.size = file.size.max(context.files().largest + 1);
                (TextState::TooLarge, Content::Dropped)
            }
            Outcome::PassedOver => (TextState::PassedOver, Content::Dropped),
            Outcome::Unreadable => (TextState::Unreadable, Content::Dropped),
        };
        file.text_state = state;
        FileIngest::new(context, &self.project).put(tx, &mut file, content).await
    }

    async fn postpone(
        &self,
        tx: &mut Tx,
        whole_queue: bool,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()> {
        Ok(tx.postpone_files((!whole_queue).then_some(self.file.key), now, until).await?)
    }
}
