//! Makes the records of files again once their folder has a new name, place or audience. It sends no
//! request.

use omnisearch_core::ProjectKey;
use omnisearch_store::{TreeFile, Tx};

use crate::context::Context;
use crate::context::rest::Rest;
use crate::fault::Result;
use crate::ingest::files::{Content, FileIngest};

/// Every other writer waits for a transaction, and a file may hold a whole project manual.
const FILES_AT_ONCE: u32 = 25;
const TEXT_BYTES_AT_ONCE: u64 = 512 << 10;

pub(crate) async fn run(context: &Context) -> Result<()> {
    let mut rest = Rest::default();
    loop {
        rest.take().await;
        let mut tx = context.store.write().await?;
        let _work = rest.begin_work();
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
    let is_last_batch = files.len() < FILES_AT_ONCE as usize;
    let mut bytes = 0;
    let has_room = |file: &&TreeFile| {
        let before = bytes;
        bytes += file.text_bytes;
        before < TEXT_BYTES_AT_ONCE
    };
    let fitting = files.iter().take_while(has_room).count();
    let left = Vec::from_iter(files.drain(fitting..).map(|file| file.key));
    tx.return_stale_files(&left).await?;
    for files in files.chunk_by_mut(|a, b| a.project == b.project) {
        let project = context.store.project(files[0].project).await?;
        let mut ingest = FileIngest::new(context, &project);
        for file in files {
            ingest.put(tx, file, Content::Kept).await?;
        }
    }
    Ok(is_last_batch && left.is_empty())
}
