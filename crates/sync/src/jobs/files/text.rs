//! Downloads each version of a file once, newest first, with the token of someone who may. Its text is
//! kept, and the file is not.

use std::sync::Arc;
use std::time::{Duration, Instant};

use omnisearch_aps::folders::{self, Entries, File};
use omnisearch_core::{PersonId, RecordKey};
use omnisearch_pdf::Ocr;
use omnisearch_store::{Project, TextState, TreeFile, Tx};

use super::tokens;
use crate::context::Context;
use crate::context::reservations::Reservation;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::files::{Content, FileIngest, copy_of};
use crate::ingest::pace::Pace;
use crate::jobs::reading::{self, Reading};
use crate::jobs::{MOST_FAILURES, TOKENS_TO_TRY};
use crate::settings::ago;

/// For this long, the first downloads of a project wait for the details of its items, whose whole
/// backlog can take many hours.
pub(crate) const WAIT_FOR_DETAILS: Duration = Duration::from_secs(600);
const MOST_WORKERS: usize = 4;

struct Turn {
    file: TreeFile,
    people: Vec<PersonId>,
    _reservation: Reservation<RecordKey>,
}

enum Outcome {
    Read(Reading),
    Unread(TextState),
}

/// Half the cores, so that search always has the rest.
pub(crate) fn workers() -> usize {
    (std::thread::available_parallelism().map_or(1, usize::from) / 2).clamp(1, MOST_WORKERS)
}

/// With `ocr` it takes the files that have scanned pages. That is a job of its own, so that no new file
/// waits behind a long scan.
pub(crate) async fn run(caller: &mut Caller, ocr: Option<Ocr>) -> Result<()> {
    let context = caller.context.clone();
    caller.priority = Priority::Refresh;
    let mut failures = 0;
    while let Some(turn) = next(&context, ocr.is_some()).await? {
        let project = context.store.project(turn.file.project).await?;
        let (mut copy, began) = (copy_of(&turn.file), Instant::now());
        let outcome = read(caller, &project, &turn, &mut copy, ocr.as_ref()).await;
        let now = context.clock.now();
        let mut tx = context.store.write().await?;
        match outcome {
            Ok(outcome) => {
                failures = 0;
                if ocr.is_none() && matches!(outcome, Outcome::Read(_)) {
                    Pace::note(&mut tx, turn.file.size, began.elapsed()).await?;
                }
                store((&context, &mut tx), &project, &copy, outcome).await?;
            }
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(%error, "a file was not read");
                failures += u32::from(error.is_transient());
                let only = (failures < MOST_FAILURES || ocr.is_some()).then_some(turn.file.key);
                let wait = reading::wait_after(&context, &error, turn.file.failures);
                tx.postpone_files(only, now, now + wait).await?;
            }
            Err(fault) => return Err(fault),
        }
        tx.commit().await?;
    }
    Ok(())
}

async fn next(context: &Context, takes_scans: bool) -> Result<Option<Turn>> {
    while context.has_room() {
        let now = context.clock.now();
        let mut tx = context.store.write().await?;
        let front = match takes_scans {
            true => Vec::from_iter(tx.next_scanned_file(now).await?),
            false => tx.files_to_read(now, ago(now, WAIT_FOR_DETAILS), MOST_WORKERS as u32).await?,
        };
        let reserve = |file: TreeFile| Some((context.being_fetched.take(file.key)?, file));
        let Some((_reservation, file)) = front.into_iter().find_map(reserve) else { break };
        let place = (file.folder.as_str(), file.guard.as_str());
        let holders = tokens::holding_file((context, &mut tx), file.project, place).await?;
        let able = holders.into_iter().filter(|(_, may_download)| *may_download);
        let people = Vec::from_iter(able.map(|(person, _)| person).take(TOKENS_TO_TRY));
        if !people.is_empty() {
            return Ok(Some(Turn { file, people, _reservation }));
        }
        tx.withhold_text(file.project, &file.guard).await?;
        tx.commit().await?;
    }
    Ok(None)
}

/// Adds its storage to `copy` if that was missing.
async fn read(
    caller: &mut Caller,
    project: &Project,
    Turn { file, people, .. }: &Turn,
    copy: &mut File,
    ocr: Option<&Ocr>,
) -> Result<Outcome> {
    let context = caller.context.clone();
    let settings = context.files();
    let verdict = settings.verdict(copy, file.size);
    let (TextState::Wanted, Some(format), Some(reader)) =
        (verdict, settings.format_of(copy), &settings.reader)
    else {
        return Ok(Outcome::Unread(verdict));
    };
    let storage = match copy.storage.clone() {
        Some(storage) => storage,
        None => storage_of(caller, project, copy, people).await?,
    };
    let storage = copy.storage.insert(storage).as_str();
    let spooled = match context.awaiting_ocr.take(storage) {
        Some(kept) => kept,
        None => match reading::download(caller, people, storage, settings.largest).await? {
            Some(downloaded) => Arc::new(downloaded),
            None => return Ok(Outcome::Unread(TextState::TooLarge)),
        },
    };
    let read =
        reading::read(&context, reader, (storage, spooled), &format, ocr, file.failures).await?;
    Ok(read.map_or(Outcome::Unread(TextState::Unreadable), Outcome::Read))
}

/// Whoever listed the folder may not have been told where its files are stored.
async fn storage_of(
    caller: &mut Caller,
    project: &Project,
    copy: &File,
    people: &[PersonId],
) -> Result<String> {
    let request = folders::file(&project.id, &copy.id);
    let reply = caller.send_as_any(people, &request, Entries::from_reply).await?;
    let same_version = reply.files.into_iter().find(|file| file.version_id == copy.version_id);
    // Otherwise it has been replaced, is still being uploaded, or has just been closed to this person.
    // Each of these passes.
    same_version.and_then(|file| file.storage).ok_or(omnisearch_aps::Error::Denied(404).into())
}

/// `read` is the version that the outcome is of.
async fn store(
    (context, tx): (&Context, &mut Tx),
    project: &Project,
    read: &File,
    outcome: Outcome,
) -> Result<()> {
    let Some(mut file) = tx.files_by_id(project.key, &[&read.id]).await?.pop() else {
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
    let content = match outcome {
        Outcome::Read(reading) => {
            file.text_state = TextState::Read;
            file.scans = reading.scans();
            Content::Read { split: reading.split(&copy.name), has_pictures: reading.has_pictures() }
        }
        // What OCR cannot improve on keeps the text that it has.
        Outcome::Unread(_) if file.text_state == TextState::Read => Content::Kept,
        Outcome::Unread(state) => {
            if state == TextState::TooLarge {
                file.size = file.size.max(context.files().largest + 1);
            }
            file.text_state = state;
            Content::Dropped
        }
    };
    FileIngest::new(context, project).put(tx, &mut file, content).await
}
