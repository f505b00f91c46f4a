//! A deletion or a move may leave no trace above it, so every folder is listed again now and then. Each
//! period takes its share, longest ago first, and no hour pays for a whole walk.

use std::collections::HashSet;

use omnisearch_core::ProjectKey;
use omnisearch_store::FolderDue;

use super::tokens;
use crate::context::Context;
use crate::fault::Result;
use crate::settings::ago;

/// While someone is active, at least this many folders are listed in an hour. A small tree is then
/// read whole every few minutes, which costs little.
const FEWEST_PER_HOUR: f64 = 80.0;

pub(crate) async fn run(context: &Context, project: ProjectKey) -> Result<()> {
    let (now, settings) = (context.clock.now(), context.files());
    let holders = context.store.holders(&tokens::scope(project), context.live_since()).await?;
    let mut audiences = context.store.audiences(project).await?;
    audiences.retain(|audience| holders.iter().any(|holder| holder.keys.contains(audience.key.0)));
    let held: HashSet<_> = audiences.into_iter().map(|audience| audience.guard).collect();
    let mut tx = context.store.write().await?;
    let elapsed = now.duration_since(tx.note_relisting(project, now).await?).as_secs_f64();
    let mut resting = tx.resting_folders(project).await?;
    resting.retain(|(id, _)| held.contains(id));

    let active_since = context.settings.active_since(now);
    let is_in_use = holders.iter().any(|holder| holder.active_at >= active_since);
    let fewest = if is_in_use { FEWEST_PER_HOUR * elapsed / 3600.0 } else { 0.0 };
    let share = resting.len() as f64 * elapsed / settings.relist_after.as_secs_f64();
    let recent = ago(now, settings.relisting_period() / 2);
    let oldest = resting.iter().take_while(|(_, listed_at)| *listed_at <= recent);
    let due =
        Vec::from_iter(oldest.take(share.max(fewest).ceil() as usize).map(|(id, _)| id.as_str()));
    tx.queue_folders(project, &due, FolderDue::Routine).await?;
    Ok(tx.commit().await?)
}
