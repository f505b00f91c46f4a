//! Stores what ACC said about items, and makes records of it.
//!
//! [`Ingest`] takes listed rows or fetched details, inside the caller's transaction. `copy` decides
//! what is kept of a row and whether it has changed, and the item's module maps that copy to
//! `records`. `attachments` keeps the records of its PDFs in step, and `answers` a form's readers. `watch`
//! notes when two people were sent different copies of one item. `renaming` remakes the records that use
//! a name which has changed.
//!
//! `folders` and `files` do the same for the tree of Files, and `pace` notes how fast those are read.

mod answers;
mod attachments;
mod copy;
pub(crate) mod files;
pub(crate) mod folders;
pub(crate) mod pace;
mod records;
pub(crate) mod renaming;
pub(crate) mod watch;

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::{PersonId, RecordKey};
use omnisearch_store::{DetailsDue, FetchedDetails, Item, Project, Scope, Tx};

use crate::context::Context;
use crate::fault::Result;
use crate::mapping::draft::Missed;
use crate::mapping::names::Table;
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
            let mut details = old.and_then(|old| old.details.clone());
            let is_overtaken = old.is_some_and(|old| sent_at < old.fetched_at);
            if let Some(sent) = row.answers.as_ref().filter(|_| !is_overtaken) {
                let is_same_version = old.is_some_and(|old| old.updated_at == updated_at);
                details = self.with_answers(details, sent, reader, is_same_version).await?;
            }
            let new_answers = details
                .as_deref()
                .filter(|_| old.and_then(|old| old.details.as_ref()) != details.as_ref());
            if let Some(old) = old.filter(is_current) {
                if let Some(new_answers) = new_answers {
                    self.put_record(tx, Some(old.key), id, &old.item, Some(new_answers)).await?;
                    tx.replace_details(old.key, new_answers).await?;
                }
                stored.push(Stored { key: old.key, updated_at: row.updated_at, changed: false });
                continue;
            }
            if !row.surprises.is_empty() {
                tracing::warn!(module = self.module.name, fields = ?row.surprises, "an item has fields of an unexpected shape");
            }
            let (key, references) =
                self.put_record(tx, old.map(|old| old.key), id, &json, details.as_deref()).await?;
            let changed = old.is_none_or(|old| !changed_fields(&old.item, &json).is_empty());
            let has_details = !(self.module.details)(&self.project.id, &json).is_empty();
            let due = if old.is_some() { DetailsDue::Changed } else { if_new };
            let may_have_had_references = old.is_some();
            let item = Item {
                key,
                acc_id: id.clone(),
                updated_at,
                fetched_at: sent_at,
                item: json,
                details: details.clone(),
                details_failures: 0,
                doubtful: false,
            };
            match changed {
                true => tx.put_item(&self.scope, &item, has_details.then_some(due)).await?,
                false => tx.replace_copy(key, &item.item).await?,
            }
            if let Some(new_answers) = new_answers {
                tx.replace_details(key, new_answers).await?;
            }
            if may_have_had_references || !references.is_empty() {
                tx.set_file_references(key, &references).await?;
            }
            known.insert(id.clone(), item);
            stored.push(Stored { key, updated_at: row.updated_at, changed });
        }
        watch.close(tx).await?;
        self.want_missed_names(tx).await?;
        Ok(stored)
    }

    async fn with_answers(
        &self,
        json: Option<String>,
        sent: &[(String, String)],
        reader: PersonId,
        is_same_version: bool,
    ) -> Result<Option<String>> {
        let reader = self.context.store.person(reader).await?.and_then(|person| person.autodesk_id);
        let mut details = Details::from_json(json.as_deref());
        let has_changed =
            reader.is_some_and(|id| answers::merge(&mut details, sent, &id, is_same_version));
        Ok(if has_changed { Some(serde_json::json!(details).to_string()) } else { json })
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
            let (key, references) = self
                .put_record(tx, Some(item.key), &item.acc_id, &item.item, Some(&details.json))
                .await?;
            tx.set_file_references(key, &references).await?;
        }
        self.want_missed_names(tx).await
    }

    /// Each table keeps the ids that it was asked for, so that no item need be read to find them again.
    async fn want_missed_names(self, tx: &mut Tx) -> Result<()> {
        let (mut tables, missed) = (self.tables.unwrap_or_default(), Vec::from_iter(self.missed));
        for missed in missed.chunk_by(|(first, _), (second, _)| first == second) {
            let name = missed[0].0;
            tx.want_lookup(self.project.key, name).await?;
            let mut table = tables.remove(name).unwrap_or_default();
            let known = table.sought.len();
            table.sought.extend(missed.iter().map(|(_, id)| id.clone()));
            if table.sought.len() > known {
                tx.put_lookup(self.project.key, &table.to_row(name), None).await?;
            }
        }
        Ok(())
    }
}
