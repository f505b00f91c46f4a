//! Stores what ACC said about items, and makes records of it.
//!
//! [`Ingest`] takes listed rows or fetched details, inside the caller's transaction. `copy` decides
//! what is kept of a row and whether it has changed, and the item's module maps that copy to a
//! record. `attachments` keeps the records of its PDFs in step. `watch` notes when two people were
//! sent different copies of one item.

mod attachments;
mod copy;
pub(crate) mod watch;

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::{PersonId, Record, RecordId, RecordKey, Source};
use omnisearch_store::{DetailsDue, FetchedDetails, Item, Project, Scope, Tx};

use crate::context::Context;
use crate::fault::Result;
use crate::mapping::draft::{Draft, Missed};
use crate::mapping::names::Table;
use crate::mapping::readable::Readable;
use crate::modules::{Details, Listed, Module};
use copy::{changed_fields, merged};
use watch::{Sent, Watch};

/// A listed row, now in the store.
pub(crate) struct Stored {
    pub key: RecordKey,
    pub updated_at: Option<Timestamp>,
    pub changed: bool,
}

/// Good for one transaction.
pub(crate) struct Ingest<'a> {
    context: &'a Context,
    project: &'a Project,
    module: &'a Module,
    scope: Scope,
    tables: Option<HashMap<String, Table>>,
    missed: Missed,
}

impl<'a> Ingest<'a> {
    pub(crate) fn new(context: &'a Context, project: &'a Project, module: &'a Module) -> Self {
        let scope = Scope { project: project.key, module: module.name.to_owned() };
        Self { context, project, module, scope, tables: None, missed: Missed::new() }
    }

    /// `sent_at` is when the reader's request for `rows` went out. `if_new` queues a new item's details.
    pub(crate) async fn rows(
        mut self,
        tx: &mut Tx,
        rows: Vec<Listed>,
        (reader, sent_at): (PersonId, Timestamp),
        if_new: DetailsDue,
    ) -> Result<Vec<Stored>> {
        let ids: Vec<&str> = rows.iter().filter_map(|row| row.id.as_deref()).collect();
        let known = tx.items_by_id(&self.scope, &ids).await?;
        let mut known: HashMap<_, _> =
            known.into_iter().map(|item| (item.acc_id.clone(), item)).collect();
        let scope = self.scope.clone();
        let mut watch = Watch::open(tx, &scope, self.context.live_since()).await?;
        let mut stored = Vec::new();
        for row in rows.iter().filter(|row| !row.deleted) {
            let Some(id) = &row.id else {
                tracing::warn!(module = self.module.name, "skipped a row that has no id");
                continue;
            };
            let old = known.get(id);
            let json = merged(row, old, self.module.title);
            let updated_at = row.updated_at.or(old.map(|old| old.updated_at)).unwrap_or_default();
            if let Some(old) = old.filter(|_| row.updated_at.is_some()) {
                watch
                    .compare(tx, old, Sent { to: reader, at: sent_at, updated_at, copy: &json })
                    .await?;
            }
            // Two people's pages can commit in the opposite order to the one they were read in.
            let is_current = |old: &&Item| {
                old.item == json || updated_at <= old.updated_at && sent_at < old.fetched_at
            };
            if let Some(old) = old.filter(is_current) {
                stored.push(Stored { key: old.key, updated_at: row.updated_at, changed: false });
                continue;
            }
            if !row.surprises.is_empty() {
                tracing::warn!(module = self.module.name, fields = ?row.surprises, "an item has fields of an unexpected shape");
            }
            let details = old.and_then(|old| old.details.clone());
            let key = self.put_record(tx, id, &json, details.as_deref()).await?;
            if old.is_some_and(|old| changed_fields(&old.item, &json).is_empty()) {
                tx.replace_copy(key, &json).await?;
                stored.push(Stored { key, updated_at: row.updated_at, changed: false });
                continue;
            }
            let has_details = !(self.module.details)(&self.project.id, &json).is_empty();
            let due = if old.is_some() { DetailsDue::Changed } else { if_new };
            let item = Item {
                key,
                acc_id: id.clone(),
                updated_at,
                fetched_at: sent_at,
                item: json,
                details,
                details_failures: 0,
                doubtful: false,
            };
            tx.put_item(&self.scope, &item, has_details.then_some(due)).await?;
            known.insert(id.clone(), item);
            stored.push(Stored { key, updated_at: row.updated_at, changed: true });
        }
        watch.close(tx).await?;
        self.want_missed_names(tx).await?;
        Ok(stored)
    }

    /// `asked` is the copy for which the details were fetched. It may have changed since.
    pub(crate) async fn details(
        mut self,
        tx: &mut Tx,
        asked: &Item,
        details: &FetchedDetails,
    ) -> Result<()> {
        let Some(item) = tx.items_by_id(&self.scope, &[&asked.acc_id]).await?.pop() else {
            return Ok(());
        };
        tx.put_details(item.key, details, item.item == asked.item).await?;
        if Details::from_json(item.details.as_deref()) != Details::from_json(Some(&details.json)) {
            self.put_record(tx, &item.acc_id, &item.item, Some(&details.json)).await?;
        }
        self.want_missed_names(tx).await
    }

    /// Makes one item's records again from its stored copy.
    pub(crate) async fn remake(mut self, tx: &mut Tx, id: &str) -> Result<()> {
        for item in tx.items_by_id(&self.scope, &[id]).await? {
            self.put_record(tx, id, &item.item, item.details.as_deref()).await?;
        }
        Ok(())
    }

    /// Makes every record of the scope again from its stored copy.
    pub(crate) async fn remake_all(mut self, tx: &mut Tx) -> Result<Missed> {
        let mut after = String::new();
        loop {
            let mut items = tx.items_after(&self.scope, &after, 500).await?;
            let mut records = Vec::new();
            for item in &items {
                let (record, files) =
                    self.record(tx, &item.acc_id, &item.item, item.details.as_deref()).await?;
                if !files.is_empty() {
                    self.follow_files(tx, item.key, &record, &files).await?;
                }
                records.push((self.project.key, record));
            }
            tx.put_records(&records).await?;
            let Some(last) = items.pop() else { return Ok(self.missed) };
            after = last.acc_id;
        }
    }

    async fn put_record(
        &mut self,
        tx: &mut Tx,
        id: &str,
        item: &str,
        details: Option<&str>,
    ) -> Result<RecordKey> {
        let (record, files) = self.record(tx, id, item, details).await?;
        let key = tx.put_record(self.project.key, &record).await?;
        if details.is_some() {
            self.follow_files(tx, key, &record, &files).await?;
        }
        Ok(key)
    }

    async fn follow_files(
        &self,
        tx: &mut Tx,
        key: RecordKey,
        record: &Record,
        files: &[Readable],
    ) -> Result<()> {
        let wanted = if self.context.settings.pdfs.is_some() { files } else { &[] };
        attachments::follow(tx, self.project, (key, record), wanted).await
    }

    async fn record(
        &mut self,
        tx: &mut Tx,
        id: &str,
        item: &str,
        details: Option<&str>,
    ) -> Result<(Record, Vec<Readable>)> {
        let (project, module) = (self.project, self.module);
        let tables = match &mut self.tables {
            Some(tables) => tables,
            unread => {
                let rows = tx.lookups(project.key).await?;
                unread.insert(
                    rows.iter()
                        .map(|row| (row.name.clone(), Table::stored(&rows, &row.name)))
                        .collect(),
                )
            }
        };
        let record_id = RecordId::derive(&project.org.id, &[project.id.as_str(), module.name, id]);
        let record = Record::new(record_id, module.kind, Source::Acc, id, "");
        let mut draft =
            Draft { record, tables, missed: &mut self.missed, files: Vec::new(), template: None };
        (module.map)(item, &Details::from_json(details), &mut draft);
        let Draft { mut record, files, template, .. } = draft;
        let region = project.org.region.as_deref();
        record.url =
            self.context.settings.links.to(module, region, &project.id, id, template.as_deref());
        if record.has_narrow_parts() {
            record.insiders.extend((module.insiders)(item));
            record.insiders.sort();
            record.insiders.dedup();
        } else {
            record.insiders.clear();
        }
        Ok((record, files))
    }

    async fn want_missed_names(self, tx: &mut Tx) -> Result<()> {
        let mut tables: Vec<_> = self.missed.iter().map(|(table, _)| *table).collect();
        tables.dedup();
        for table in tables {
            tx.want_lookup(self.project.key, table).await?;
        }
        Ok(())
    }
}
