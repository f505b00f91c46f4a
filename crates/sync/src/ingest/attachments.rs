//! An item's readable attachments as records of their own, which follow it wherever it goes.

use omnisearch_core::{Kind, Parent, Record, RecordId, RecordKey, Source};
use omnisearch_store::{Project, Tx};

use crate::fault::Result;
use crate::mapping::readable::{Readable, Text};

/// Queues the files that are new, forgets those that are gone, and remakes the records of the rest.
pub(super) async fn follow(
    tx: &mut Tx,
    project: &Project,
    (key, parent): (RecordKey, &Record),
    files: &[Readable],
) -> Result<()> {
    let wanted: Vec<_> = files.iter().map(|file| (file.version.as_str(), file.narrow)).collect();
    let texts = tx.want_attachments(key, &wanted).await?;
    let record = |file: &Readable| {
        let text: Text = serde_json::from_str(texts.get(&file.version)?).ok()?;
        let id = RecordId::derive(&project.org.id, &[parent.id.as_str(), &file.id]);
        let title = [
            parent.format.map(|format| format.label()),
            parent.number.as_deref(),
            Some(&parent.title),
        ];
        let meta = [
            ("fileClass", "other".to_owned()),
            ("parentId", parent.id.to_string()),
            ("parentTitle", Vec::from_iter(title.into_iter().flatten()).join(" ")),
        ];
        Some(Record {
            url: parent.url.clone(),
            updated_at: parent.updated_at,
            meta: meta.map(|(key, value)| (key.to_owned(), value)).into(),
            parts: text.into_parts(),
            insiders: if file.narrow { parent.insiders.clone() } else { Vec::new() },
            parent: Some(Parent { key: key.0, narrow: file.narrow }),
            made_from: Some(parent.id.clone()),
            ..Record::new(id, Kind::File, Source::Acc, &file.id, &file.name)
        })
    };
    let records: Vec<_> =
        files.iter().filter_map(record).map(|record| (project.key, record)).collect();
    let kept: Vec<_> = tx.put_records(&records).await?.into_iter().map(|(key, _)| key).collect();
    tx.delete_others_made_from(&parent.id, &kept).await?;
    Ok(())
}
