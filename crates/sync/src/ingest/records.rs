//! Makes an item's records from its stored copy and details.

use omnisearch_aps::folders;
use omnisearch_core::{Record, RecordId, RecordKey, Source};
use omnisearch_store::{Item, Tx};

use super::{Ingest, attachments, files};
use crate::fault::Result;
use crate::mapping::draft::{Draft, Missed};
use crate::mapping::names::Table;
use crate::mapping::readable::Readable;
use crate::modules::Details;

struct Mapped {
    record: Record,
    attachments: Vec<Readable>,
    /// The files in folders that it refers to.
    references: Vec<RecordId>,
}

impl Ingest<'_> {
    /// Makes one item's records again from its stored copy.
    pub(crate) async fn remake(mut self, tx: &mut Tx, id: &str) -> Result<()> {
        for item in tx.items_by_id(&self.scope, &[id]).await? {
            self.put_record(tx, Some(item.key), id, &item.item, item.details.as_deref()).await?;
        }
        Ok(())
    }

    /// Makes every record of the scope again from its stored copy.
    pub(crate) async fn remake_all(mut self, tx: &mut Tx) -> Result<Missed> {
        let mut after = String::new();
        loop {
            let mut items = tx.items_after(&self.scope, &after, 500).await?;
            self.remake_items(tx, &items).await?;
            let Some(last) = items.pop() else { return Ok(self.missed) };
            after = last.acc_id;
        }
    }

    pub(super) async fn remake_items(&mut self, tx: &mut Tx, items: &[Item]) -> Result<()> {
        let mut records = Vec::new();
        for item in items {
            let Mapped { mut record, attachments, .. } =
                self.map(tx, &item.acc_id, &item.item, item.details.as_deref()).await?;
            self.add_export(tx, item.key, &mut record).await?;
            if !attachments.is_empty() {
                self.follow_attachments(tx, item.key, &record, &attachments).await?;
            }
            records.push((self.project.key, record));
        }
        Ok(tx.put_records(&records).await.map(drop)?)
    }

    /// `known` is the item's key, unless it is new. Gives its key, and the files that it refers to.
    pub(super) async fn put_record(
        &mut self,
        tx: &mut Tx,
        known: Option<RecordKey>,
        id: &str,
        item: &str,
        details: Option<&str>,
    ) -> Result<(RecordKey, Vec<RecordId>)> {
        let Mapped { mut record, attachments, references } =
            self.map(tx, id, item, details).await?;
        if let Some(key) = known {
            self.add_export(tx, key, &mut record).await?;
        }
        let key = tx.put_record(self.project.key, &record).await?;
        if known.is_none() {
            self.add_export(tx, key, &mut record).await?;
        }
        if details.is_some() {
            self.follow_attachments(tx, key, &record, &attachments).await?;
        }
        Ok((key, references))
    }

    /// Gives a sheet the text of its PDF, or queues that.
    async fn add_export(&self, tx: &mut Tx, key: RecordKey, sheet: &mut Record) -> Result<()> {
        if !self.module.is_exported {
            return Ok(());
        }
        let is_wanted = self.context.reader_for(self.module).is_some();
        attachments::follow_export(tx, (key, sheet), is_wanted).await
    }

    async fn follow_attachments(
        &self,
        tx: &mut Tx,
        key: RecordKey,
        record: &Record,
        files: &[Readable],
    ) -> Result<()> {
        let wanted = if self.context.settings.pdfs.is_some() { files } else { &[] };
        attachments::follow(tx, self.project, (key, record), wanted).await
    }

    async fn map(
        &mut self,
        tx: &mut Tx,
        id: &str,
        item: &str,
        details: Option<&str>,
    ) -> Result<Mapped> {
        let (project, module) = (self.project, self.module);
        let tables = match &mut self.tables {
            Some(tables) => tables,
            unread => unread.insert(Table::all_stored(&tx.lookups(project.key).await?)),
        };
        let record_id = RecordId::derive(&project.org.id, &[project.id.as_str(), module.name, id]);
        let record = Record::new(record_id, module.kind, Source::Acc, id, "");
        let mut draft = Draft::new(record, tables, &mut self.missed);
        (module.map)(item, &Details::from_json(details), &mut draft);
        let Draft { mut record, files: attachments, references, template, .. } = draft;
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
        let referred = references.iter().filter_map(|urn| folders::file_of(urn));
        let references = referred.map(|file| files::record_id(project, &file)).collect();
        Ok(Mapped { record, attachments, references })
    }
}
