//! Fetches the custom attributes of files, fifty at a time. A change to one may leave no trace, so they
//! are asked for whenever their folder has been listed.

use std::collections::HashMap;

use omnisearch_aps::folders::{self, BATCH_SIZE};
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::TreeFile;

use super::tokens;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::files::{Content, FileIngest};
use crate::jobs::TOKENS_TO_TRY;

/// Files that each of `people` holds.
struct Batch {
    files: Vec<TreeFile>,
    people: Vec<PersonId>,
}

pub(crate) async fn run(caller: &mut Caller, project: ProjectKey) -> Result<()> {
    let context = caller.context.clone();
    let project = context.store.project(project).await?;
    caller.priority = Priority::IdleBacklog;
    while let Some(batch) = next(&context, project.key).await? {
        let ids = Vec::from_iter(batch.files.iter().map(|file| file.id.as_str()));
        let request = folders::attributes(&project.id, &ids);
        let people = &batch.people[..batch.people.len().min(TOKENS_TO_TRY)];
        let outcome = caller.send_as_any(people, &request, folders::attribute_values).await;
        let mut tx = context.store.write().await?;
        let values = match outcome {
            Ok(values) => values,
            // The API is in beta. Where it is refused, files keep the attributes that they have.
            Err(Fault::Autodesk(error)) if !error.is_transient() => HashMap::new(),
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(%error, "the attributes of files were not fetched");
                tx.postpone_attributes(project.key, context.retry_at(3)).await?;
                return Ok(tx.commit().await?);
            }
            Err(fault) => return Err(fault),
        };
        let mut ingest = FileIngest::new(&context, &project);
        let mut finished = Vec::new();
        for mut file in tx.files_by_id(project.key, &ids).await? {
            let json = |values: &Vec<_>| serde_json::json!(values).to_string();
            let stated =
                values.get(&file.id).map(|it| if it.is_empty() { String::new() } else { json(it) });
            if let Some(stated) = stated.filter(|stated| *stated != file.attributes) {
                file.attributes = stated;
                ingest.put(&mut tx, &mut file, Content::Kept).await?;
            }
            // One that has changed meanwhile stays in the queue.
            let is_as_asked =
                batch.files.iter().any(|it| it.key == file.key && it.copy == file.copy);
            finished.extend(is_as_asked.then_some(file.key));
        }
        tx.finish_attributes(&finished, true).await?;
        tx.postpone_attributes(project.key, jiff::Timestamp::UNIX_EPOCH).await?;
        tx.commit().await?;
    }
    Ok(())
}

async fn next(context: &Context, project: ProjectKey) -> Result<Option<Batch>> {
    loop {
        let mut tx = context.store.write().await?;
        let front = tx.files_to_describe(project, BATCH_SIZE as u32).await?;
        if front.is_empty() {
            return Ok(None);
        }
        let mut batch = Batch { files: Vec::new(), people: Vec::new() };
        for files in front.chunk_by(|a, b| a.guard == b.guard) {
            let place = (files[0].folder.as_str(), files[0].guard.as_str());
            let holders = tokens::holding_file((context, &mut tx), project, place).await?;
            let mut people = Vec::from_iter(holders.into_iter().map(|(person, _)| person));
            if people.is_empty() {
                tx.finish_attributes(&Vec::from_iter(files.iter().map(|it| it.key)), false).await?;
            }
            people.retain(|person| batch.files.is_empty() || batch.people.contains(person));
            if !people.is_empty() {
                batch.people = people;
                batch.files.extend_from_slice(files);
            }
        }
        tx.commit().await?;
        if !batch.files.is_empty() {
            return Ok(Some(batch));
        }
    }
}
