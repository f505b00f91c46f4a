//! Stores what ACC said about files in folders, and makes their records.
//!
//! A file's text is kept only in its records, so it is carried from the old ones to the new for as long
//! as the file's bytes stay the same.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_aps::folders::File;
use omnisearch_core::{Kind, Part, Place, Record, RecordId, RecordKey, Source};
use omnisearch_pdf::Split;
use omnisearch_store::{FILES_MODULE, Project, TextState, TreeFile, Tx};

use crate::context::Context;
use crate::fault::Result;
use crate::links;
use crate::mapping::lineage::Lineage;

/// A key to grant, the path that its holders are shown, and whether they get the text.
type Edition = (RecordKey, String, bool);

/// What becomes of a file's text.
pub(crate) enum Content {
    Kept,
    Dropped,
    Read { split: Split, has_pictures: bool },
}

/// Good for one transaction.
pub(crate) struct FileIngest<'a> {
    context: &'a Context,
    project: &'a Project,
    /// By folder and guard.
    editions: HashMap<(String, String), Vec<Edition>>,
}

pub(crate) fn copy_of(stored: &TreeFile) -> File {
    serde_json::from_str(&stored.copy).unwrap_or_default()
}

pub(crate) fn record_id(project: &Project, file: &str) -> RecordId {
    RecordId::derive(&project.org.id, &[project.id.as_str(), FILES_MODULE, file])
}

impl<'a> FileIngest<'a> {
    pub(crate) fn new(context: &'a Context, project: &'a Project) -> Self {
        Self { context, project, editions: HashMap::new() }
    }

    /// Files that ACC has said are in `folder`, in reply to a request that went out at `sent_at`.
    pub(crate) async fn rows(
        &mut self,
        tx: &mut Tx,
        folder: &str,
        rows: &[File],
        sent_at: Timestamp,
    ) -> Result<()> {
        let project = self.project.key;
        let has_own_rights = Lineage(tx.lineage(project, folder).await?).is_in_plans();
        let ids = Vec::from_iter(rows.iter().map(|row| row.id.as_str()));
        let known = tx.files_by_id(project, &ids).await?.into_iter();
        let mut known: HashMap<_, _> = known.map(|file| (file.id.clone(), file)).collect();
        for row in rows {
            let file =
                known.entry(row.id.clone()).or_insert_with(|| TreeFile::new(project, &row.id));
            let (old, mut row) = (copy_of(file), row.clone());
            row.url.get_or_insert_with(|| links::to_file(self.project, folder, &row.id));
            // Renaming a file makes a new version of the same bytes.
            let has_same_bytes = old.storage.is_some() && old.storage == row.storage
                || old.version_id.is_some() && old.version_id == row.version_id;
            if has_same_bytes {
                row.storage = row.storage.or(old.storage.clone());
                row.size = row.size.or(old.size);
            }
            let guard = if has_own_rights { &row.id } else { folder };
            let has_moved = (file.folder.as_str(), file.guard.as_str()) != (folder, guard);
            if sent_at < file.seen_at || row == old && !has_moved {
                continue;
            }
            if has_moved {
                file.folder = folder.to_owned();
                file.guard = guard.to_owned();
                file.placed = if has_own_rights { tx.next_tree_edition(project).await? } else { 0 };
            }
            let is_settled = matches!(file.text_state, TextState::Read | TextState::Unreadable);
            let content =
                if has_same_bytes && is_settled { Content::Kept } else { Content::Dropped };
            if matches!(content, Content::Dropped) {
                file.size = row.size.unwrap_or(if has_same_bytes { file.size } else { 0 });
                file.text_state = self.context.files().verdict(&row, file.size);
            }
            file.seen_at = sent_at;
            file.updated_at = row.updated_at.unwrap_or(sent_at);
            file.failures = 0;
            file.copy = serde_json::json!(row).to_string();
            self.put(tx, file, content).await?;
        }
        Ok(())
    }

    /// For a file that has left `folder`. No one finds it, and its text is kept until it is purged, in
    /// case it turns up elsewhere.
    pub(crate) async fn gone(
        &mut self,
        tx: &mut Tx,
        (id, folder): (&str, &str),
        sent_at: Timestamp,
    ) -> Result<()> {
        for mut file in tx.files_by_id(self.project.key, &[id]).await? {
            if file.folder == folder && file.seen_at <= sent_at {
                file.folder.clear();
                file.guard.clear();
                file.placed = 0;
                file.seen_at = sent_at;
                self.put(tx, &mut file, Content::Kept).await?;
            }
        }
        Ok(())
    }

    /// Stores the file, and makes its record and those of its sections or sheets.
    pub(crate) async fn put(
        &mut self,
        tx: &mut Tx,
        file: &mut TreeFile,
        content: Content,
    ) -> Result<()> {
        let (copy, id) = (copy_of(file), record_id(self.project, &file.id));
        let bare = Record::new(id.clone(), Kind::File, Source::Acc, &file.id, &copy.name);
        let had_text = file.text_bytes > 0 || file.scans > 0 || file.text_state == TextState::Read;
        let mut records = match content {
            Content::Kept if had_text => {
                let own = tx.record(&id).await?.map_or(bare, |(.., record)| record);
                let pieces = tx.records_made_from(&id).await?.into_iter().map(|(_, piece)| piece);
                [own].into_iter().chain(pieces).collect()
            }
            Content::Kept | Content::Dropped => {
                file.scans = 0;
                vec![bare]
            }
            Content::Read { split, has_pictures } => {
                self.with_text(bare, split, copy.storage.as_deref().filter(|_| has_pictures))
            }
        };
        describe(&mut records, &copy, &file.attributes);
        let editions = self.editions(tx, file).await?;
        for (at, record) in records.iter_mut().enumerate() {
            let shown = editions.iter().filter(|(.., has_text)| at == 0 || *has_text);
            record
                .set_editions(shown.map(|(key, path, has_text)| (*key, path.as_str(), *has_text)));
        }
        let placed = Vec::from_iter(records.iter().map(|record| (self.project.key, record)));
        let keys = Vec::from_iter(tx.put_records(&placed).await?.into_iter().map(|(key, _)| key));
        if file.key == keys[0] {
            tx.delete_others_made_from(&id, &keys).await?;
        }
        let text = records[0].parts.iter().filter(|part| part.narrow);
        file.text_bytes = text.map(|part| part.text.len() as u64).sum();
        file.key = keys[0];
        Ok(tx.put_tree_file(file).await?)
    }

    fn with_text(&self, file: Record, split: Split, pictures: Option<&str>) -> Vec<Record> {
        let (id, source_id) = (file.id.clone(), file.source_id.clone());
        let mut records = split.into_records(file, |kind, key, title| {
            let source_id = format!("{source_id}{key}");
            let own_id = record_id(self.project, &source_id);
            let piece = Record::new(own_id, kind, Source::Acc, &source_id, title);
            Record { made_from: Some(id.clone()), ..piece }
        });
        records[0].parts.iter_mut().for_each(|part| part.narrow = true);
        if let Some(storage) = pictures {
            records.iter_mut().for_each(|record| record.set_pictures_in_acc(storage));
        }
        records
    }

    async fn editions(&mut self, tx: &mut Tx, file: &TreeFile) -> Result<Vec<Edition>> {
        let place = (file.folder.clone(), file.guard.clone());
        if let Some(known) = self.editions.get(&place) {
            return Ok(known.clone());
        }
        let lineage = Lineage(tx.lineage(self.project.key, &file.folder).await?);
        let mut editions = Vec::new();
        if lineage.is_synced(self.context.files()) {
            for audience in tx.audiences_of(self.project.key, &[&file.guard]).await? {
                let path = lineage.path_for(&audience);
                editions.extend(path.map(|path| (audience.key, path, audience.has_text)));
            }
        }
        Ok(self.editions.entry(place).or_insert(editions).clone())
    }
}

/// Gives a file's records, its own first, all that ACC says about it.
fn describe(records: &mut [Record], copy: &File, attributes: &str) {
    let id = records[0].id.to_string();
    for (at, record) in records.iter_mut().enumerate() {
        record.url.clone_from(&copy.url);
        record.updated_at = copy.updated_at;
        let is_piece = at > 0;
        for (key, value) in [
            ("version", copy.version.map(|number| number.to_string())),
            ("createdAt", copy.created_at.map(|time| time.to_string())),
            ("updatedBy", copy.updated_by.clone()),
            ("parentId", is_piece.then(|| id.clone())),
            ("parentTitle", is_piece.then(|| copy.name.clone())),
        ] {
            match value {
                Some(value) => record.meta.insert(key.to_owned(), value),
                None => record.meta.remove(key),
            };
        }
    }
    let attributes: Vec<(String, String)> = serde_json::from_str(attributes).unwrap_or_default();
    let description = copy.description.clone().map(|text| ("Description".to_owned(), text));
    let field = |(label, text)| Part { label: Some(label), ..Part::new(Place::Field, text) };
    let own = &mut records[0];
    own.title.clone_from(&copy.name);
    own.parts.retain(|part| part.narrow);
    own.parts.splice(..0, description.into_iter().chain(attributes).map(field));
}
