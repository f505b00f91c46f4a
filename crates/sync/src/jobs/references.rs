//! Reads the references that people have added in ACC, once for a project, with any member's token.

use omnisearch_aps::relationships::{self, Changes, Entity};
use omnisearch_aps::{Error, folders};
use omnisearch_core::{PersonId, ProjectKey, RecordId};
use omnisearch_store::{Project, Tx};

use super::TOKENS_TO_TRY;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::files;

/// Stops a list that never ends. The next attempt goes on from the last token.
const MOST_PAGES: usize = 1000;

pub(crate) async fn run(caller: &mut Caller, project: ProjectKey) -> Result<()> {
    let context = caller.context.clone();
    let project = context.store.project(project).await?;
    let mut tx = context.store.write().await?;
    let cursor = tx.begin_links(project.key).await?;
    tx.commit().await?;
    let mut members = context.store.connected_members(project.key).await?;
    // A sync token may be good only for the person who got it, so they go first.
    members.sort_by_key(|person| cursor.as_ref().is_none_or(|(owner, _)| owner != person));
    caller.priority = Priority::Change;

    let mut retry_at = Some(context.clock.now() + context.settings.check_period());
    for person in members.into_iter().take(TOKENS_TO_TRY) {
        let token = cursor.clone().filter(|(owner, _)| *owner == person).map(|(_, token)| token);
        let mut outcome = read(caller, &project, person, token.clone()).await;
        if token.is_some() && matches!(outcome, Err(Fault::Autodesk(Error::Rejected(400)))) {
            outcome = read(caller, &project, person, None).await;
        }
        match outcome {
            Ok(()) => retry_at = None,
            Err(Fault::Autodesk(error)) if error.is_transient() => {
                tracing::warn!(%error, "a project's references were not fetched");
                retry_at = Some(context.retry_at(3));
            }
            Err(fault @ (Fault::Autodesk(_) | Fault::SignedOut)) => {
                tracing::debug!(%fault, "a member was refused a project's references");
                continue;
            }
            Err(fault) => return Err(fault),
        }
        break;
    }
    let mut tx = context.store.write().await?;
    match retry_at {
        Some(until) => tx.postpone_links(project.key, until).await?,
        None => tx.finish_links(project.key, context.clock.now()).await?,
    }
    Ok(tx.commit().await?)
}

/// Each page commits with its token.
async fn read(
    caller: &mut Caller,
    project: &Project,
    person: PersonId,
    mut token: Option<String>,
) -> Result<()> {
    for _ in 0..MOST_PAGES {
        let request = relationships::sync(&project.id, token.as_deref());
        let request = request.in_region(project.org.region.as_deref());
        let changes = caller.send(person, &request, Changes::from_reply).await?;
        if changes.has_more && (changes.next_token.is_none() || changes.next_token == token) {
            break;
        }
        let mut tx = caller.context.store.write().await?;
        if changes.overwrites || token.is_none() {
            tx.clear_links(project.key).await?;
        }
        store(&mut tx, project, &changes).await?;
        token = changes.next_token.or(token);
        tx.save_link_token(project.key, person, token.as_deref()).await?;
        tx.commit().await?;
        if !changes.has_more {
            return Ok(());
        }
    }
    Err(Error::Unreadable("its list does not end").into())
}

async fn store(tx: &mut Tx, project: &Project, changes: &Changes) -> Result<()> {
    for row in &changes.current {
        if let (Some(id), [first, second]) = (row.id.get(), &row.entities[..])
            && let (Some(first), Some(second)) = (record(project, first), record(project, second))
        {
            tx.put_link(project.key, id, &[first, second]).await?;
        }
    }
    for id in &changes.deleted {
        tx.delete_link(project.key, id).await?;
    }
    Ok(())
}

/// The id that the item's record has, or will have. None for what we do not sync, such as a photo.
fn record(project: &Project, entity: &Entity) -> Option<RecordId> {
    // Autodesk's own samples have a space after some domains.
    let module = match (entity.domain.get()?.trim(), entity.kind.get()?.trim()) {
        ("autodesk-bim360-issue", _) => "issues",
        ("autodesk-bim360-rfi", "rfi") => "rfis",
        ("autodesk-construction-submittals", "submittalitem") => "submittals",
        ("autodesk-construction-sheet", "sheetlineage") => "sheets",
        ("autodesk-construction-form", "form") => "forms",
        ("autodesk-bim360-cost", kind @ ("pco" | "rfq" | "rco" | "oco" | "sco")) => kind,
        ("autodesk-bim360-documentmanagement", _) => {
            return Some(files::record_id(project, &folders::file_of(entity.id.get()?)?));
        }
        _ => return None,
    };
    Some(RecordId::derive(&project.org.id, &[project.id.as_str(), module, entity.id.get()?]))
}
