//! Lists the folders that are due. A folder falls due when it is new, or when the reply that lists it
//! shows a change beneath it, so an unchanged branch costs nothing.

use std::collections::HashSet;
use std::time::Duration;

use omnisearch_aps::Error;
use omnisearch_aps::folders::{self, Entries};
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{DueFolder, FolderDue, Project};

use super::{absence, tokens};
use crate::context::Context;
use crate::context::reservations::Reservation;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::files::FileIngest;
use crate::jobs::{MOST_FAILURES, TOKENS_TO_TRY};
use crate::mapping::lineage::Lineage;

/// Enough to spend the whole budget while each reply takes most of a second.
pub(crate) const WORKERS_PER_TREE: usize = 4;
/// Stops a list that never ends.
const MOST_PAGES: u32 = 5000;
const FIRST_REFUSED_WAIT: Duration = Duration::from_secs(60);
const LONGEST_WAIT: Duration = Duration::from_secs(3600);

struct Turn {
    folder: DueFolder,
    parent: Option<String>,
    people: Vec<PersonId>,
    /// A file in it may be hidden from one person and not from the next.
    is_in_plans: bool,
    _reservation: Reservation<(ProjectKey, String)>,
}

pub(crate) async fn run(caller: &mut Caller, project: ProjectKey) -> Result<()> {
    let context = caller.context.clone();
    let project = context.store.project(project).await?;
    let mut failures = 0;
    while let Some(turn) = next(&context, project.key).await? {
        caller.priority = match turn.folder.due {
            FolderDue::Changed => Priority::ActiveCheck,
            FolderDue::New => Priority::IdleCheck,
            FolderDue::Requested => Priority::ActiveBacklog,
            _ => Priority::Refresh,
        };
        let began = context.clock.now();
        let outcome = list(caller, &project, &turn).await;
        let (id, now) = (turn.folder.id.as_str(), context.clock.now());
        let mut tx = context.store.write().await?;
        match outcome {
            Ok(()) => {
                failures = 0;
                tx.want_attributes(project.key, id).await?;
                tx.finish_folder(project.key, &turn.folder, began).await?;
            }
            // It may have been moved or deleted, which its parent would show.
            Err(fault) if fault.is_denial() => {
                let wait = context.backoff(FIRST_REFUSED_WAIT, turn.folder.failures, LONGEST_WAIT);
                tx.postpone_folders(project.key, Some(id), now, now + wait).await?;
                if let Some(parent) = turn.parent.as_deref().filter(|_| turn.folder.failures == 0) {
                    tx.queue_folders(project.key, &[parent], FolderDue::Changed).await?;
                }
            }
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(%error, "a folder was not listed");
                failures += 1;
                let only = (failures < MOST_FAILURES).then_some(id);
                tx.postpone_folders(project.key, only, now, context.retry_at(turn.folder.failures))
                    .await?;
            }
            Err(fault) => return Err(fault),
        }
        tx.commit().await?;
    }
    Ok(())
}

/// The most pressing folder that someone may list, and no other worker has.
async fn next(context: &Context, project: ProjectKey) -> Result<Option<Turn>> {
    loop {
        let mut tx = context.store.write().await?;
        let front = tx.due_folders(project, context.clock.now(), WORKERS_PER_TREE as u32).await?;
        let reserve = |folder: DueFolder| {
            Some((context.being_listed.take((project, folder.id.clone()))?, folder))
        };
        let Some((_reservation, folder)) = front.into_iter().find_map(reserve) else {
            return Ok(None);
        };
        // No one has been granted a new folder yet, but it has at least the rights of those above it.
        let lineage = Lineage(tx.lineage(project, &folder.id).await?);
        let guards = Vec::from_iter(lineage.folders().map(|folder| folder.id.as_str()));
        let people = tokens::holding((context, &mut tx), project, &lineage, &guards).await?;
        if people.is_empty() {
            tx.set_folder_aside(project, &folder.id).await?;
            tx.commit().await?;
            continue;
        }
        return Ok(Some(Turn {
            folder,
            parent: lineage.0.last().and_then(|own| own.parent.clone()),
            people: people.into_iter().map(|(person, _)| person).take(TOKENS_TO_TRY).collect(),
            is_in_plans: lineage.is_in_plans(),
            _reservation,
        }));
    }
}

async fn list(caller: &mut Caller, project: &Project, turn: &Turn) -> Result<()> {
    let folder = turn.folder.id.as_str();
    let mut seen = HashSet::new();
    let mut outcome = Err(Error::Denied(403).into());
    for person in &turn.people {
        let listed = match list_pages(caller, project, (*person, folder), &mut seen).await {
            Ok(()) => absence::confirm(caller, project, (*person, folder), &seen).await,
            failed => failed,
        };
        match listed {
            Err(fault) if fault.is_denial() || fault.is_of_the_token() => {}
            Ok(()) if turn.is_in_plans => outcome = Ok(()),
            settled => return settled,
        }
    }
    outcome
}

/// Commits each page, and adds the ids on it to `seen`.
async fn list_pages(
    caller: &mut Caller,
    project: &Project,
    (person, folder): (PersonId, &str),
    seen: &mut HashSet<String>,
) -> Result<()> {
    let context = caller.context.clone();
    let mut previous = Entries::default();
    for number in 0..MOST_PAGES {
        let request = folders::contents(&project.id, folder, number);
        let mut page = caller.send(person, &request, Entries::from_reply).await?;
        if page == previous && page.folders.len() + page.files.len() > 0 {
            return Err(Error::Unreadable("it repeats one page at every number").into());
        }
        previous = page.clone();
        page.files.retain(|file| !file.is_hidden);
        let mut tx = context.store.write().await?;
        for subfolder in page.folders.iter_mut().filter(|subfolder| subfolder.id != folder) {
            subfolder.parent = Some(folder.to_owned());
            crate::ingest::folders::put(&mut tx, project.key, subfolder, caller.last_sent_at)
                .await?;
        }
        let mut ingest = FileIngest::new(&context, project);
        ingest.rows(&mut tx, folder, &page.files, caller.last_sent_at).await?;
        tx.commit().await?;

        seen.extend(page.folders.into_iter().map(|subfolder| subfolder.id));
        seen.extend(page.files.into_iter().map(|file| file.id).chain(page.unreadable));
        if !page.has_more {
            return Ok(());
        }
    }
    Err(Error::Unreadable("its list does not end").into())
}
