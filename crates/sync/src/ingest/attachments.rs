//! An item's PDF attachments as records of their own, which follow it wherever it goes.

use omnisearch_core::{Kind, Parent, Part, Place, Record, RecordId, RecordKey, Source};
use omnisearch_store::{Project, Tx};

use crate::fault::Result;
use crate::mapping::pdf::Pdf;

/// Queues the PDFs that are new, forgets those that are gone, and remakes the records of the rest.
pub(super) async fn follow(
    tx: &mut Tx,
    project: &Project,
    (key, parent): (RecordKey, &Record),
    pdfs: &[Pdf],
) -> Result<()> {
    let wanted: Vec<_> = pdfs.iter().map(|pdf| (pdf.version.as_str(), pdf.narrow)).collect();
    let texts = tx.want_attachments(key, &wanted).await?;
    let record = |pdf: &Pdf| {
        let pages: Vec<String> = serde_json::from_str(texts.get(&pdf.version)?).ok()?;
        let pages = (1..).zip(pages).filter(|(_, text)| !text.trim().is_empty());
        let id = RecordId::derive(&project.org.id, &[parent.id.as_str(), &pdf.id]);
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
            parts: pages
                .map(|(page, text)| Part { page: Some(page), ..Part::new(Place::Page, text) })
                .collect(),
            insiders: if pdf.narrow { parent.insiders.clone() } else { Vec::new() },
            parent: Some(Parent { key: key.0, narrow: pdf.narrow }),
            made_from: Some(parent.id.clone()),
            ..Record::new(id, Kind::File, Source::Acc, &pdf.id, &pdf.name)
        })
    };
    let records: Vec<_> =
        pdfs.iter().filter_map(record).map(|record| (project.key, record)).collect();
    let kept: Vec<_> = tx.put_records(&records).await?.into_iter().map(|(key, _)| key).collect();
    tx.delete_others_made_from(&parent.id, &kept).await?;
    Ok(())
}
