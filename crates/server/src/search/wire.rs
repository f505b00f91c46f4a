//! A hit, in the shape that clients are written against.

use std::collections::BTreeMap;

use omnisearch_core::{Kind, Place, Record, Section, Viewer};
use omnisearch_search::Hit;
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SearchResult<'a> {
    r#type: Kind,
    id: &'a str,
    title: &'a str,
    subtitle: Option<String>,
    project_id: Option<&'a str>,
    project_name: Option<&'a str>,
    meta: BTreeMap<&'a str, Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    snippet: Option<Snippet<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    title_ranges: &'a [[usize; 2]],
}

#[derive(Serialize)]
struct Snippet<'a> {
    text: &'a str,
    r#in: Place,
    ranges: &'a [[usize; 2]],
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<[bool; 2]>,
}

pub(super) fn result<'a>(hit: &'a Hit, viewer: &'a Viewer) -> SearchResult<'a> {
    let record = &hit.record;
    let project = viewer.projects.get(&hit.project);
    let snippet = hit.snippet.as_ref();
    SearchResult {
        r#type: record.kind,
        // A project is known everywhere else by its own id.
        id: if record.kind == Kind::Project { &record.source_id } else { record.id.as_str() },
        title: &record.title,
        subtitle: subtitle(record),
        project_id: project.map(|project| project.id.as_str()),
        project_name: project.map(|project| project.name.as_str()),
        meta: meta(hit),
        snippet: snippet.map(|snippet| Snippet {
            text: &snippet.text,
            r#in: snippet.place,
            ranges: &snippet.ranges,
            cut: Some(snippet.cut).filter(|cut| cut.contains(&true)),
        }),
        title_ranges: &hit.title_ranges,
    }
}

/// The keys that are always present, as a string or null.
fn promised_keys(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Project => &["archived", "createdAt"],
        Kind::Document => {
            &["documentId", "type", "format", "status", "matchedField", "matchedValue"]
        }
        Kind::Contact => &["email", "phone", "title", "company"],
        Kind::Drawing => &["drawingNumber", "matchedField", "matchedValue"],
        Kind::Spec => {
            &["divisionCode", "divisionTitle", "sectionCodeTail", "matchedField", "matchedValue"]
        }
        Kind::Report => &["reportType"],
        Kind::File => {
            &["fileClass", "matchedField", "pageNumber", "specSectionId", "drawingRevisionId"]
        }
    }
}

fn meta(hit: &Hit) -> BTreeMap<&str, Option<String>> {
    let record = &hit.record;
    let mut meta: BTreeMap<_, _> =
        record.meta.iter().map(|(key, value)| (key.as_str(), Some(value.clone()))).collect();
    let section = record.number.as_deref().and_then(Section::parse);
    for &key in promised_keys(record.kind) {
        let own = match key {
            "documentId" | "drawingNumber" => record.number.clone(),
            "divisionCode" => section.as_ref().map(|section| section.division().to_owned()),
            "divisionTitle" if !record.meta.contains_key(key) => {
                section.as_ref().and_then(Section::division_title).map(str::to_owned)
            }
            "sectionCodeTail" => section.as_ref().map(Section::tail),
            "pageNumber" => {
                hit.matched.as_ref().and_then(|matched| matched.page).map(|page| page.to_string())
            }
            "format" => record.format.map(|format| format.name().to_owned()),
            "status" => record.status.clone(),
            "matchedField" => hit
                .matched
                .as_ref()
                .map(|matched| matched_field(record.kind, matched.place).to_owned()),
            "matchedValue" => hit.matched.as_ref().map(|matched| matched.text.clone()),
            _ => None,
        };
        let value = meta.entry(key).or_default();
        *value = own.or(value.take());
    }
    meta.extend([
        ("source", Some(record.source.name().to_owned())),
        ("sourceId", Some(record.source_id.clone())),
        ("url", record.url.clone()),
        ("updatedAt", record.updated_at.map(|time| format!("{time:.3}"))),
    ]);
    meta
}

fn matched_field(kind: Kind, place: Place) -> &'static str {
    match (kind, place) {
        (Kind::File, Place::Number | Place::Title | Place::Attachment) => "name",
        (_, Place::Title) => "title",
        (Kind::Drawing, Place::Number) => "drawingNumber",
        (Kind::Spec, Place::Number | Place::Spec) => "code",
        (Kind::Drawing | Kind::Spec | Kind::File, _) => "pdfContent",
        (_, Place::Number) => "documentId",
        (_, Place::Attachment) => "attachment",
        _ => "description",
    }
}

/// Such as `RFI 279`.
fn subtitle(record: &Record) -> Option<String> {
    let words: Vec<_> = [record.format.map(|format| format.label()), record.number.as_deref()]
        .into_iter()
        .flatten()
        .collect();
    let is_repeated = |number: &str| number.to_lowercase().starts_with(&words[0].to_lowercase());
    match &words[..] {
        [] => None,
        [_, number] if is_repeated(number) => Some((*number).to_owned()),
        _ => Some(words.join(" ")),
    }
}
