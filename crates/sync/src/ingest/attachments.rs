//! An item's readable attachments as records of their own, which follow it wherever it goes.

use omnisearch_core::{Kind, Parent, Record, RecordId, RecordKey, Source};
use omnisearch_store::{Project, Tx};

use crate::fault::Result;
use crate::mapping::readable::{Readable, Text, urn_of};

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
        let has_pictures = matches!(text, Text::Pages(_));
        let mut record = Record {
            url: parent.url.clone(),
            updated_at: parent.updated_at,
            meta: meta.map(|(key, value)| (key.to_owned(), value)).into(),
            parts: text.into_parts(),
            insiders: if file.narrow { parent.insiders.clone() } else { Vec::new() },
            parent: Some(Parent { key: key.0, narrow: file.narrow }),
            made_from: Some(parent.id.clone()),
            ..Record::new(id, Kind::File, Source::Acc, &file.id, &file.name)
        };
        if has_pictures {
            record.set_pictures_in_acc(urn_of(&file.version));
        }
        Some(record)
    };
    let records: Vec<_> =
        files.iter().filter_map(record).map(|record| (project.key, record)).collect();
    let kept: Vec<_> = tx.put_records(&records).await?.into_iter().map(|(key, _)| key).collect();
    tx.delete_others_made_from(&parent.id, &kept).await?;
    Ok(())
}

/// A sheet's PDF is queued as its one attachment, and its text becomes the sheet's own. A new version
/// of a sheet has a new id, so each is exported once.
pub(super) async fn follow_export(
    tx: &mut Tx,
    (key, sheet): (RecordKey, &mut Record),
    is_wanted: bool,
) -> Result<()> {
    let version = format!("export {}", sheet.source_id);
    let texts =
        tx.want_attachments(key, is_wanted.then_some((&*version, false)).as_slice()).await?;
    let text =
        texts.get(&version).filter(|_| is_wanted).and_then(|json| serde_json::from_str(json).ok());
    sheet.parts.extend(text.into_iter().flat_map(Text::into_parts));
    Ok(())
}
