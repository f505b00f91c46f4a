//! Stores what ACC said about a folder, and queues what follows from any change.

use jiff::Timestamp;
use omnisearch_aps::folders;
use omnisearch_core::ProjectKey;
use omnisearch_store::{Folder, FolderDue, Tx};

use crate::fault::Result;
use crate::mapping::lineage::FolderNotes;

/// `sent_at` is when the request for `row` went out.
pub(crate) async fn put(
    tx: &mut Tx,
    project: ProjectKey,
    row: &folders::Folder,
    sent_at: Timestamp,
) -> Result<()> {
    let old = tx.folder(project, &row.id).await?;
    if old.as_ref().map_or(row.is_hidden, |old| sent_at < old.seen_at) {
        return Ok(());
    }
    let mut folder = old.clone().unwrap_or_default();
    let old_notes = FolderNotes::of(&folder);
    let has_moved = row.parent.is_some() && row.parent != folder.parent;
    // Only the list of top folders gives the last two.
    let notes = FolderNotes {
        changed_at: row.changed_at.or(old_notes.changed_at),
        object_count: row.object_count.or(old_notes.object_count),
        is_in_plans: row.is_in_plans() || old_notes.is_in_plans,
        above: if row.above.is_empty() && !has_moved { &old_notes.above } else { &row.above }
            .clone(),
    };
    // They count only while its parent is unknown.
    let parent = row.parent.as_deref().unwrap_or_default();
    let has_other_names_above =
        notes.above != old_notes.above && tx.folder(project, parent).await?.is_none();
    let is_placed_anew = old.is_none()
        || has_moved
        || (&folder.name, folder.is_hidden) != (&row.name, row.is_hidden)
        || has_other_names_above;
    if !is_placed_anew && notes == old_notes {
        return Ok(());
    }
    folder.id.clone_from(&row.id);
    folder.name.clone_from(&row.name);
    folder.parent = row.parent.clone().or(folder.parent);
    folder.is_hidden = row.is_hidden;
    folder.notes = serde_json::json!(notes).to_string();
    folder.seen_at = sent_at;
    tx.put_folder(project, &folder).await?;
    if is_placed_anew {
        tx.place_branch(project, &row.id).await?;
    }
    let has_changed =
        (notes.changed_at, notes.object_count) != (old_notes.changed_at, old_notes.object_count);
    match old {
        None => tx.queue_folders(project, &[&row.id], FolderDue::New).await?,
        Some(old) if has_changed || old.is_hidden => {
            tx.queue_folders(project, &[&row.id], FolderDue::Changed).await?;
        }
        Some(_) => {}
    }
    Ok(())
}

/// For a folder that has left `parent` for somewhere unknown. Whoever has a top folder within it
/// keeps that.
pub(crate) async fn detach(
    tx: &mut Tx,
    project: ProjectKey,
    (id, parent): (&str, &str),
    sent_at: Timestamp,
) -> Result<()> {
    let is_there = |folder: &Folder| folder.parent.as_deref() == Some(parent);
    let Some(mut folder) = tx.folder(project, id).await?.filter(is_there) else { return Ok(()) };
    folder.parent = None;
    folder.seen_at = sent_at;
    tx.put_folder(project, &folder).await?;
    Ok(tx.place_branch(project, id).await?)
}
