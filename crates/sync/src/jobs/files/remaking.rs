//! Makes the records of files again once their folder has a new name, place or audience. It sends no
//! request.

use omnisearch_core::ProjectKey;
use omnisearch_store::Tx;

use crate::context::Context;
use crate::fault::Result;
use crate::ingest::files::{Content, FileIngest};

/// Every other writer waits for a transaction, and a file may hold a whole project manual.
const FILES_AT_ONCE: u32 = 25;

pub(crate) async fn run(context: &Context) -> Result<()> {
    loop {
        let mut tx = context.store.write().await?;
        let is_done = some(context, &mut tx, None).await?;
        tx.commit().await?;
        if is_done {
            return Ok(());
        }
    }
}

/// Remakes a few stale files: any, or those of some guards. Gives whether none is left.
pub(crate) async fn some(
    context: &Context,
    tx: &mut Tx,
    of: Option<(ProjectKey, &[&str])>,
) -> Result<bool> {
    let mut files = tx.take_stale_files(of, FILES_AT_ONCE).await?;
    for files in files.chunk_by_mut(|a, b| a.project == b.project) {
        let project = context.store.project(files[0].project).await?;
        let mut ingest = FileIngest::new(context, &project);
        for file in files {
            ingest.put(tx, file, Content::Kept).await?;
        }
    }
    Ok(files.len() < FILES_AT_ONCE as usize)
}
