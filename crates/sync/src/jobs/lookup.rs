//! Fetches one of a project's tables of names, and remakes the records that it changes.

use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{LookupRow, Tx};

use super::TOKENS_TO_TRY;
use crate::auth::keyring::Sender;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::Ingest;
use crate::mapping::names::{Asker, Table};
use crate::modules::{Module, lookup_named};

pub(crate) async fn run(caller: &mut Caller, project: ProjectKey, name: &str) -> Result<()> {
    let context = caller.context.clone();
    let Some(lookup) = lookup_named(name) else { return Ok(()) };
    let project = context.store.project(project).await?;
    let old = Table::stored(&context.store.lookups(project.key).await?, name);
    let mut members = context.store.connected_members(project.key).await?;
    members.sort_by_key(|person| old.refused.contains(person));
    caller.priority = Priority::Change;

    members.truncate(if lookup.asker == Asker::App { 0 } else { TOKENS_TO_TRY });
    let asks_app =
        matches!(lookup.asker, Asker::App | Asker::AppOrMember) && context.keyring.has_app_token();
    let senders = asks_app
        .then_some(Sender::App)
        .into_iter()
        .chain(members.iter().copied().map(Sender::Person));

    let container = match lookup.container_in(&project) {
        Some(module) => Some(context.store.container(&project, module).await?),
        None => None,
    };
    let request = lookup.request_in(&project, container.as_ref());
    let mut table = old.clone();
    for sender in senders {
        match caller.all_rows(sender, &request).await {
            Ok(rows) if lookup.asker == Asker::SeveralMembers => {
                table.names.extend((lookup.names)(&rows))
            }
            Ok(rows) => {
                table = Table {
                    names: (lookup.names)(&rows).into_iter().collect(),
                    ..Table::default()
                };
                break;
            }
            // Old names are better than none.
            Err(Fault::Autodesk(error)) if !error.is_transient() => match sender {
                Sender::Person(person) => _ = table.refused.insert(person),
                Sender::App => {
                    tracing::warn!(lookup = name, %error, "the app's own token was refused a table of names")
                }
            },
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(lookup = name, %error, "a table of names was not fetched");
                let mut tx = context.store.write().await?;
                tx.postpone_lookup(project.key, name, context.retry_at(3)).await?;
                return Ok(tx.commit().await?);
            }
            Err(fault) => return Err(fault),
        }
    }

    // One transaction, so that a crash cannot leave new names beside old records.
    let mut tx = context.store.write().await?;
    let row = |table: &Table| LookupRow {
        name: name.to_owned(),
        body: serde_json::json!(table).to_string(),
    };
    table.unnamed =
        old.unnamed.iter().filter(|id| !table.names.contains_key(*id)).cloned().collect();
    tx.put_lookup(project.key, &row(&table), None).await?;
    for module in Module::all_of(&project).iter().filter(|module| module.uses(lookup)) {
        let missed = Ingest::new(&context, &project, module).remake_all(&mut tx).await?;
        table
            .unnamed
            .extend(missed.into_iter().filter(|(table, _)| *table == name).map(|(_, id)| id));
    }
    if lookup.asker == Asker::SeveralMembers {
        // The next person to sync may be shown the rows that are still missing.
        table.refused.extend(members);
        table.refused.retain(|_| !table.unnamed.is_empty());
    }
    tx.put_lookup(project.key, &row(&table), Some(context.clock.now())).await?;
    Ok(tx.commit().await?)
}

/// Tables that were refused to everyone so far may be open to `person`.
pub(crate) async fn offer_token(tx: &mut Tx, project: ProjectKey, person: PersonId) -> Result<()> {
    let rows = tx.lookups(project).await?;
    for row in &rows {
        let refused = Table::stored(&rows, &row.name).refused;
        if !refused.is_empty() && !refused.contains(&person) {
            tx.want_lookup(project, &row.name).await?;
        }
    }
    Ok(())
}
