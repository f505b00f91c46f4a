//! How a record is laid out in the index.

use std::borrow::Cow;

use omnisearch_core::{Format, Kind, Part, Place, ProjectKey, Record, RecordKey, Section};
use tantivy::TantivyDocument;
use tantivy::schema::{
    FAST, Field, INDEXED, IndexRecordOption, NumericOptions, STORED, Schema, TextFieldIndexing,
    TextOptions,
};

use super::facts::FactFields;
use super::traits::{Edition, Traits};
use super::{link_terms, stored};
use crate::analysis::passages;
use crate::analysis::{Atoms, Class, PART_BREAK, VERBATIM, codes, label_format, percent_decoded};
use crate::error::Result;

/// Raise this when the layout or the analysis changes: the index then rebuilds itself.
pub(crate) const VERSION: u32 = 4;
pub(crate) const TOKENIZER: &str = "zones";

/// The title and the number, or everything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    Body,
    Head,
}

pub(crate) const FIRST_TAG: u8 = b'A';

pub(crate) fn tag(kind: Kind, zone: Zone) -> u8 {
    FIRST_TAG + 2 * kind as u8 + zone as u8
}

pub(crate) fn format_term(format: Format) -> String {
    format!("=:{}", format.name())
}

/// A length in words, on a scale that fits a byte.
pub(crate) fn length_step(words: usize) -> u8 {
    tantivy::fieldnorm::FieldNormReader::fieldnorm_to_id(words.min(1 << 30) as u32)
}

#[derive(Clone, Copy)]
pub(crate) struct Fields {
    pub key: Field,
    pub terms: Field,
    pub record: Field,
    pub links: Field,
    granted_by: Field,
    project: Field,
    traits: Field,
    shape: Field,
    insiders: Field,
    updated: Field,
    stamp: Field,
    facts: FactFields,
}

pub(crate) fn build() -> (Schema, Fields) {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(TOKENIZER)
        .set_fieldnorms(false)
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    let mut schema = Schema::builder();
    let fields = Fields {
        key: schema.add_u64_field("key", INDEXED | FAST),
        terms: schema
            .add_text_field("terms", TextOptions::default().set_indexing_options(indexing)),
        record: schema.add_bytes_field("record", STORED),
        granted_by: schema.add_u64_field("granted_by", FAST),
        project: schema.add_u64_field("project", FAST),
        traits: schema.add_u64_field("traits", FAST),
        shape: schema.add_u64_field("shape", FAST),
        insiders: schema.add_u64_field("insiders", FAST),
        updated: schema.add_u64_field("updated", FAST),
        stamp: schema.add_u64_field("stamp", FAST),
        facts: FactFields::add_to(&mut schema),
        links: schema.add_u64_field("links", NumericOptions::default().set_indexed()),
    };
    (schema.build(), fields)
}

impl Fields {
    pub(crate) fn documents(
        &self,
        key: RecordKey,
        project: ProjectKey,
        record: Record,
    ) -> Result<Vec<TantivyDocument>> {
        let mut record = as_searched(record);
        let facts = record.facts();
        record.show_facts(&facts);
        let document = |edition, shown: &Record, granted_by: RecordKey| {
            let mut document = TantivyDocument::new();
            document.add_u64(self.key, key.0.into());
            document.add_u64(self.granted_by, granted_by.0.into());
            document.add_u64(self.project, project.0.into());
            document.add_u64(self.traits, Traits::new(&record, edition).0);
            let words = |text: &str| text.split_ascii_whitespace().count().max(text.len() / 12);
            let body = shown.parts.iter().map(|part| words(&part.text)).sum();
            let shape = [length_step(words(&shown.title)), length_step(body), record.kind as u8, 0];
            document.add_u64(self.shape, u32::from_le_bytes(shape).into());
            document.add_u64(
                self.updated,
                record.updated_at.map_or(0, |time| time.as_millisecond().max(0) as u64),
            );
            record
                .named_identities()
                .for_each(|insider| document.add_u64(self.insiders, insider.0));
            document.add_u64(self.stamp, passages::stamp(&shown.title, &shown.parts).into());
            self.facts.fill(&mut document, &record, &facts);
            link_terms::terms(project, shown).for_each(|term| document.add_u64(self.links, term));
            // The body goes first, so that its positions start at 0.
            let body = shown.parts.iter().map(|part| plain(&part.text));
            document.add_text(self.terms, value(tag(record.kind, Zone::Body), body));
            document
                .add_text(self.terms, value(tag(record.kind, Zone::Head), head(shown).into_iter()));
            document.add_bytes(self.record, &stored::encode(shown)?);
            Ok(document)
        };
        let granted_by = record.granted_by(key);
        if record.has_editions() {
            let editions = record.editions(|_| true);
            editions.map(|shown| document(Edition::Only, &shown, shown.granted_by(key))).collect()
        } else if record.has_narrow_parts() {
            [
                document(Edition::Whole, &record, granted_by),
                document(Edition::Narrowed, &record.without_narrow_parts(), granted_by),
            ]
            .into_iter()
            .collect()
        } else {
            Ok(vec![document(Edition::Only, &record, granted_by)?])
        }
    }
}

/// Turns markup into text, decodes file names, and gives a spec section its division.
pub(crate) fn as_searched(mut record: Record) -> Record {
    record.strip_markup();
    if record.kind == Kind::File {
        record.title = percent_decoded(&record.title).into_owned();
    }
    for part in record.parts.iter_mut().filter(|part| part.place == Place::Attachment) {
        part.text = percent_decoded(&part.text).into_owned();
    }
    if let Some(section) =
        record.number.as_deref().filter(|_| record.kind == Kind::Spec).and_then(Section::parse)
    {
        let title =
            record.meta.get("divisionTitle").map(String::as_str).or(section.division_title());
        let text = format!("Division {} {}", section.division(), title.unwrap_or_default());
        record.parts.insert(0, Part::new(Place::Spec, text.trim_end()));
    }
    record
}

fn head(record: &Record) -> Vec<Cow<'_, str>> {
    let mut texts = vec![plain(&record.title)];
    let mut terms = Vec::new();
    terms.extend(record.format.map(format_term));
    if let Some(number) = &record.number {
        let atoms = Atoms::new(number);
        terms.extend(codes::own_number(&atoms, 0..atoms.len()));
        let is_labelled = atoms.len() > 1
            && record.format.is_some()
            && label_format(atoms.text(0)) == record.format;
        if is_labelled {
            terms.extend(codes::own_number(&atoms, 1..atoms.len()));
        }
        // As a word, a bare count would make issue 2 a match for "level 2".
        let is_count = atoms.len() == 1 + usize::from(is_labelled)
            && atoms.is(atoms.len() - 1, Class::Number)
            && number.len() < 5 + 5 * usize::from(is_labelled);
        texts.extend((!is_count).then(|| plain(number)));
    }
    texts.extend(terms.into_iter().map(|term| format!("{VERBATIM}{term}").into()));
    texts
}

fn plain(text: &str) -> Cow<'_, str> {
    let is_ours = |byte: u8| byte == PART_BREAK as u8 || byte == VERBATIM as u8;
    if text.bytes().any(is_ours) {
        // Another control character, so that the index and the snippet read the text alike.
        text.replace([PART_BREAK, VERBATIM], "\u{3}").into()
    } else {
        text.into()
    }
}

fn value<'a>(tag: u8, parts: impl Iterator<Item = Cow<'a, str>>) -> String {
    let mut value = String::from(char::from(tag));
    parts.for_each(|part| value.extend([&*part, PART_BREAK.encode_utf8(&mut [0; 4])]));
    value
}
