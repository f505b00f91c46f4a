//! How a record is laid out in the index.

use omnisearch_core::{Gate, ProjectKey, Record, RecordKey};
use tantivy::TantivyDocument;
use tantivy::schema::{FAST, Field, INDEXED, STORED, STRING, Schema, TEXT};

use crate::error::Result;
use crate::filter::Edition;

/// Raise this when the layout or the analysis changes: the index then rebuilds itself.
pub(crate) const VERSION: u32 = 1;

#[derive(Clone, Copy)]
pub(crate) struct Fields {
    pub key: Field,
    pub number: Field,
    pub title: Field,
    pub body: Field,
    pub facet: Field,
    pub record: Field,
    project: Field,
    granted: Field,
    edition: Field,
    insiders: Field,
    updated: Field,
}

pub(crate) fn build() -> (Schema, Fields) {
    let mut schema = Schema::builder();
    let fields = Fields {
        key: schema.add_u64_field("key", INDEXED | FAST),
        number: schema.add_text_field("number", TEXT),
        title: schema.add_text_field("title", TEXT),
        body: schema.add_text_field("body", TEXT),
        facet: schema.add_text_field("facet", STRING),
        record: schema.add_bytes_field("record", STORED),
        project: schema.add_u64_field("project", FAST),
        granted: schema.add_u64_field("granted", FAST),
        edition: schema.add_u64_field("edition", FAST),
        insiders: schema.add_u64_field("insiders", FAST),
        updated: schema.add_u64_field("updated", FAST),
    };
    (schema.build(), fields)
}

impl Fields {
    /// A record with narrow parts is indexed twice, with them and without.
    pub(crate) fn documents(
        &self,
        key: RecordKey,
        project: ProjectKey,
        record: &Record,
    ) -> Result<Vec<TantivyDocument>> {
        let editions = match record.has_narrow_parts() {
            true => vec![
                (Edition::Whole, record.clone()),
                (Edition::Narrowed, record.without_narrow_parts()),
            ],
            false => vec![(Edition::Only, record.clone())],
        };
        let document = |(edition, shown): (Edition, Record)| {
            let mut document = TantivyDocument::new();
            document.add_u64(self.key, key.0.into());
            document.add_u64(self.project, project.0.into());
            document.add_u64(self.granted, (record.gate() == Gate::Grant).into());
            document.add_u64(self.edition, edition as u64);
            document.add_u64(
                self.updated,
                record.updated_at.map_or(0, |time| time.as_microsecond().max(0) as u64),
            );
            record
                .insider_identities()
                .for_each(|insider| document.add_u64(self.insiders, insider.0));
            let format = record.format.map(|format| format.name());
            let facets = [
                ("kind", Some(record.kind.name())),
                ("source", Some(record.source.name())),
                ("format", format),
                ("status", record.status.as_deref()),
            ];
            for (name, value) in facets {
                value.inspect(|value| document.add_text(self.facet, facet(name, value)));
            }
            for word in [format, record.number.as_deref()].into_iter().flatten() {
                document.add_text(self.number, word);
            }
            document.add_text(self.title, &shown.title);
            shown.parts.iter().for_each(|part| document.add_text(self.body, &part.text));
            document.add_bytes(self.record, &serde_json::to_vec(&shown)?);
            Ok(document)
        };
        editions.into_iter().map(document).collect()
    }
}

pub(crate) fn facet(name: &str, value: &str) -> String {
    format!("{name}:{}", value.to_lowercase())
}
