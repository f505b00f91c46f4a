//! Fetches one of a project's tables of names, and remakes the records that it changes.
//!
//! New names are stored with a note of which have changed. The table stays wanted until that note is
//! gone, so after a crash the job runs again, and begins with the remaking.

use std::collections::{BTreeMap, BTreeSet};

use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{Project, Tx};

use super::TOKENS_TO_TRY;
use crate::auth::keyring::Sender;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::renaming;
use crate::mapping::names::{Asker, Lookup, Table};
use crate::modules::lookup_named;

/// What a table is to hold after a fetch.
struct Fetched {
    names: BTreeMap<String, String>,
    refused: BTreeSet<PersonId>,
}

pub(crate) async fn run(caller: &mut Caller, project: ProjectKey, name: &str) -> Result<()> {
    let context = caller.context.clone();
    let Some(lookup) = lookup_named(name) else { return Ok(()) };
    let project = context.store.project(project).await?;
    let mut old = Table::stored(&context.store.lookups(project.key).await?, name);
    if !old.unapplied.is_empty() {
        old = apply(&context, &project, lookup).await?;
    }
    let mut tx = context.store.write().await?;
    tx.begin_lookup(project.key, name).await?;
    tx.commit().await?;

    let fetched = fetch(caller, &project, lookup, old).await?;
    let mut tx = context.store.write().await?;
    let Some(Fetched { names, refused }) = fetched else {
        tx.postpone_lookup(project.key, name, context.retry_at(3)).await?;
        return Ok(tx.commit().await?);
    };
    // Items have gone on asking for ids during the fetch.
    let mut table = Table { refused, ..Table::stored(&tx.lookups(project.key).await?, name) };
    table.replace_names(names);
    tx.note_lookup_fetched(project.key, name, context.clock.now()).await?;
    save(&mut tx, project.key, lookup, &mut table).await?;
    tx.commit().await?;
    if !table.unapplied.is_empty() {
        apply(&context, &project, lookup).await?;
    }
    Ok(())
}

/// None if ACC should be asked again later.
async fn fetch(
    caller: &mut Caller,
    project: &Project,
    lookup: &Lookup,
    Table { mut names, mut refused, .. }: Table,
) -> Result<Option<Fetched>> {
    let (context, name) = (caller.context.clone(), lookup.name);
    let mut members = context.store.connected_members(project.key).await?;
    members.sort_by_key(|person| refused.contains(person));
    caller.priority = Priority::Change;

    members.truncate(if lookup.asker == Asker::App { 0 } else { TOKENS_TO_TRY });
    let asks_app =
        matches!(lookup.asker, Asker::App | Asker::AppOrMember) && context.keyring.has_app_token();
    let senders = asks_app
        .then_some(Sender::App)
        .into_iter()
        .chain(members.iter().copied().map(Sender::Person));

    let container = match lookup.container_in(project) {
        Some(module) => Some(context.store.container(project, module).await?),
        None => None,
    };
    let request = lookup.request_in(project, container.as_ref());
    for sender in senders {
        match caller.all_rows(sender, &request).await {
            Ok(rows) if lookup.asker == Asker::SeveralMembers => {
                names.extend((lookup.names)(&rows))
            }
            Ok(rows) => {
                names = (lookup.names)(&rows).into_iter().collect();
                refused.clear();
                break;
            }
            // Old names are better than none.
            Err(Fault::Autodesk(error)) if !error.is_transient() => match sender {
                Sender::Person(person) => _ = refused.insert(person),
                Sender::App => {
                    tracing::warn!(lookup = name, %error, "the app's own token was refused a table of names")
                }
            },
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(lookup = name, %error, "a table of names was not fetched");
                return Ok(None);
            }
            Err(fault) => return Err(fault),
        }
    }
    if lookup.asker == Asker::SeveralMembers {
        // The next person to sync may be shown the rows that are still missing.
        refused.extend(members);
    }
    Ok(Some(Fetched { names, refused }))
}

/// Remakes the records that use a changed name, and gives the table as it is then.
async fn apply(context: &Context, project: &Project, lookup: &'static Lookup) -> Result<Table> {
    let unnamed = renaming::apply(context, project, lookup).await?;
    let mut tx = context.store.write().await?;
    let mut table = Table::stored(&tx.lookups(project.key).await?, lookup.name);
    table.unnamed.extend(unnamed);
    table.unapplied.clear();
    save(&mut tx, project.key, lookup, &mut table).await?;
    tx.commit().await?;
    Ok(table)
}

/// Stores the table, and ends its job unless records are still to be remade.
async fn save(tx: &mut Tx, project: ProjectKey, lookup: &Lookup, table: &mut Table) -> Result<()> {
    if lookup.asker == Asker::SeveralMembers && table.unnamed.is_empty() {
        table.refused.clear();
    }
    tx.put_lookup(project, &table.to_row(lookup.name), None).await?;
    if table.unapplied.is_empty() {
        tx.finish_lookup(project, lookup.name).await?;
    }
    Ok(())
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
