//! Remakes the records that use a name which has changed, and no others.
//!
//! They are found without the write lock, and remade a few at a time. Whatever is stored meanwhile is
//! made with the new names, since those are stored first.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use omnisearch_core::{Record, RecordId, Source};
use omnisearch_store::{Item, Project, Scope};

use super::Ingest;
use crate::context::Context;
use crate::context::rest::Rest;
use crate::fault::{Fault, Result};
use crate::mapping::draft::{Draft, Missed};
use crate::mapping::names::{Lookup, Table};
use crate::modules::{Details, Module};

const ITEMS_PER_READ: u32 = 512;
/// Every other writer waits for a transaction. This many take a few milliseconds. Fewer would be worse
/// for searches, which wait for an index that is up to 100 changes behind.
const ITEMS_PER_WRITE: usize = 128;

/// Tells which items use some ids of one table: mapped without those, they miss one.
struct Sieve {
    table: &'static str,
    ids: BTreeSet<String>,
    tables_without_ids: HashMap<String, Table>,
}

/// For the table's [`Table::unapplied`] ids. Gives the ids that those records now ask it for in vain.
pub(crate) async fn apply(
    context: &Context,
    project: &Project,
    lookup: &'static Lookup,
) -> Result<BTreeSet<String>> {
    let store = &context.store;
    let sieve = Arc::new(Sieve::new(lookup, Table::all_stored(&store.lookups(project.key).await?)));
    let (mut unnamed, mut rest) = (BTreeSet::new(), Rest::default());
    for module in Module::all_of(project).iter().filter(|module| module.uses(lookup)) {
        for ids in users(context, project, module, &sieve).await?.chunks(ITEMS_PER_WRITE) {
            rest.take().await;
            let mut tx = store.write().await?;
            let work = rest.begin_work();
            let mut ingest = Ingest::new(context, project, module);
            let ids = Vec::from_iter(ids.iter().map(String::as_str));
            let items = tx.items_by_id(&ingest.scope, &ids).await?;
            ingest.remake_items(&mut tx, &items).await?;
            tx.commit().await?;
            drop(work);
            let missed = ingest.missed.into_iter().filter(|(table, _)| *table == lookup.name);
            unnamed.extend(missed.map(|(_, id)| id));
        }
    }
    Ok(unnamed)
}

/// ACC's ids of the items that the sieve keeps, in the order in which they are stored. Neighbours share
/// pages of the database, so far fewer are written.
async fn users(
    context: &Context,
    project: &Project,
    module: &'static Module,
    sieve: &Arc<Sieve>,
) -> Result<Vec<String>> {
    let scope = Scope { project: project.key, module: module.name.to_owned() };
    let (mut after, mut found, mut rest) = (String::new(), Vec::new(), Rest::default());
    loop {
        let items = context.store.items_after(&scope, &after, ITEMS_PER_READ).await?;
        let Some(last) = items.last() else { break };
        after.clone_from(&last.acc_id);
        rest.take().await;
        let (sieve, _work) = (sieve.clone(), rest.begin_work());
        let sift = move || {
            let kept = items.into_iter().filter(|item| sieve.keeps(module, item));
            Vec::from_iter(kept.map(|item| (item.key, item.acc_id)))
        };
        found.extend(tokio::task::spawn_blocking(sift).await.map_err(|_| Fault::CalledOff)?);
    }
    found.sort_unstable();
    Ok(found.into_iter().map(|(_, id)| id).collect())
}

impl Sieve {
    fn new(lookup: &'static Lookup, mut tables: HashMap<String, Table>) -> Self {
        let table = tables.entry(lookup.name.to_owned()).or_default();
        let ids = std::mem::take(&mut table.unapplied);
        table.names.retain(|id, _| !ids.contains(id));
        table.unnamed.retain(|id| !ids.contains(id));
        Self { table: lookup.name, ids, tables_without_ids: tables }
    }

    fn keeps(&self, module: &Module, item: &Item) -> bool {
        let record = Record::new(RecordId::new(""), module.kind, Source::Acc, &item.acc_id, "");
        let (details, mut missed) = (Details::from_json(item.details.as_deref()), Missed::new());
        let mut draft = Draft::new(record, &self.tables_without_ids, &mut missed);
        (module.map)(&item.item, &details, &mut draft);
        missed.iter().any(|(table, id)| *table == self.table && self.ids.contains(id))
    }
}
