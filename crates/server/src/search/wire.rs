//! A hit, in the shape that clients are written against.

use std::collections::BTreeMap;

use omnisearch_core::{Kind, Place, Record, RecordId, Section, Viewer};
use omnisearch_search::Hit;
use serde::Serialize;
use url::Url;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SearchResult<'a> {
    #[schema(value_type = String)]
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

#[derive(Serialize, ToSchema)]
struct Snippet<'a> {
    text: &'a str,
    #[schema(value_type = String)]
    r#in: Place,
    ranges: &'a [[usize; 2]],
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<[bool; 2]>,
}

pub(crate) fn result<'a>(hit: &'a Hit, viewer: &'a Viewer, site: &Url) -> SearchResult<'a> {
    let record = &hit.record;
    let project = viewer.projects.get(&hit.project);
    let snippet = hit.snippet.as_ref();
    SearchResult {
        r#type: record.kind,
        // A project is known everywhere else by its own id.
        id: if record.kind == Kind::Project
            && record.id == RecordId::of_project(&viewer.org, &record.source_id)
        {
            &record.source_id
        } else {
            record.id.as_str()
        },
        title: &record.title,
        subtitle: subtitle(record),
        project_id: project.map(|project| project.id.as_str()),
        project_name: project.map(|project| project.name.as_str()),
        meta: meta(hit, viewer, site),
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

fn meta<'a>(hit: &'a Hit, viewer: &Viewer, site: &Url) -> BTreeMap<&'a str, Option<String>> {
    let record = &hit.record;
    let mut meta: BTreeMap<_, _> =
        record.meta.iter().map(|(key, value)| (key.as_str(), Some(value.clone()))).collect();
    let section = record.number.as_deref().and_then(Section::parse);
    let page = hit
        .matched
        .as_ref()
        .and_then(|matched| matched.page)
        .or_else(|| record.meta.get("pageNumber")?.parse().ok());
    let owner = |class: &str| {
        let owner = record
            .owners
            .iter()
            .find(|(first, last, _)| page.is_none_or(|page| (*first..=*last).contains(&page)));
        owner
            .filter(|_| record.meta.get("fileClass").is_some_and(|own| own == class))
            .map(|(.., id)| id.to_string())
    };
    for &key in promised_keys(record.kind) {
        let own = match key {
            "documentId" | "drawingNumber" => record.number.clone(),
            "divisionCode" => section.as_ref().map(|section| section.division().to_owned()),
            "divisionTitle" if !record.meta.contains_key(key) => {
                section.as_ref().and_then(Section::division_title).map(str::to_owned)
            }
            "sectionCodeTail" => section.as_ref().map(Section::tail),
            "specSectionId" => owner("spec"),
            "drawingRevisionId" => owner("drawing"),
            "fileClass" if !record.meta.contains_key(key) => Some("other".to_owned()),
            "archived" if !record.meta.contains_key(key) => Some("false".to_owned()),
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
    meta.extend(page.map(|page| ("pageNumber", Some(page.to_string()))));
    meta.extend(record.status.clone().map(|status| ("status", Some(status))));
    meta.extend([
        ("source", Some(record.source.name().to_owned())),
        ("sourceId", Some(record.source_id.clone())),
        ("url", record.url.clone().or_else(|| original_url(record, viewer, site, page))),
        ("updatedAt", record.updated_at.map(|time| format!("{time:.3}"))),
    ]);
    meta
}

fn original_url(record: &Record, viewer: &Viewer, site: &Url, page: Option<u32>) -> Option<String> {
    let mut url = record.original.as_ref().map(|_| site.clone())?;
    url.path_segments_mut().ok()?.clear().extend([
        "organizations",
        viewer.org.as_str(),
        "records",
        record.id.as_str(),
        "file",
    ]);
    url.set_fragment(page.map(|page| format!("page={page}")).as_deref());
    Some(url.into())
}

fn matched_field(kind: Kind, place: Place) -> &'static str {
    match (kind, place) {
        (Kind::File, Place::Number | Place::Title | Place::Attachment) => "name",
        (_, Place::Title) | (Kind::Drawing, Place::Field) => "title",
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
    if matches!(record.kind, Kind::Contact | Kind::Report | Kind::File) {
        let facts: Vec<_> = ["title", "company", "reportType", "parentTitle"]
            .iter()
            .filter_map(|key| record.meta.get(*key).map(String::as_str))
            .collect();
        return (!facts.is_empty()).then(|| facts.join(", "));
    }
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
