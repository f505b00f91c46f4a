//! A hit, in the shape that clients are written against.

use std::collections::BTreeMap;

use omnisearch_core::{Kind, Original, Place, Record, RecordId, Section, Viewer};
use omnisearch_search::{Caption, Hit};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SearchResult {
    /// project, document, contact, drawing, spec, report or file.
    #[serde(rename = "type")]
    #[schema(value_type = String)]
    #[schemars(schema_with = "kind_schema")]
    pub kind: Kind,
    /// Stable across syncs. The whole record can be read by it.
    pub id: String,
    pub title: String,
    pub subtitle: Option<String>,
    pub project_id: Option<String>,
    pub project_name: Option<String>,
    pub meta: BTreeMap<String, Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snippet: Option<Snippet>,
    /// The start of its question or description, when the snippet shows none of its text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excerpt: Option<String>,
    /// The matches in the title, like a snippet's ranges.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub title_ranges: Vec<[usize; 2]>,
    /// The words of the query that it lacks, if it has only some of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
}

fn kind_schema(_: &mut SchemaGenerator) -> Schema {
    let names = Vec::from_iter(Kind::ALL.iter().map(|kind| kind.name()));
    json_schema!({"type": "string", "enum": names})
}

/// The passage that matched.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema, ToSchema)]
#[non_exhaustive]
pub struct Snippet {
    pub text: String,
    /// question, answer, comment, page and so on.
    #[serde(rename = "in")]
    pub place: String,
    /// The field's own name, if it is in a field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// The start and end of each match, in UTF-16 units.
    pub ranges: Vec<[usize; 2]>,
    /// Whether text was left out before it, and after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<[bool; 2]>,
}

impl SearchResult {
    pub(crate) fn of(hit: Hit, viewer: &Viewer, site: &Url) -> Self {
        let (meta, subtitle) = (meta(&hit, viewer, site), subtitle(&hit.record));
        let Hit { record, project, snippet, title_ranges, .. } = hit;
        let project = viewer.projects.get(&project);
        Self {
            kind: record.kind,
            // A project is known everywhere else by its own id.
            id: if is_project(&record, viewer) { record.source_id } else { record.id.to_string() },
            title: record.title,
            subtitle,
            project_id: project.map(|project| project.id.to_string()),
            project_name: project.map(|project| project.name.clone()),
            meta,
            snippet: snippet.map(|snippet| Snippet {
                text: snippet.text,
                place: snippet.place.name().to_owned(),
                label: None,
                ranges: snippet.ranges,
                cut: Some(snippet.cut).filter(|cut| cut.contains(&true)),
            }),
            excerpt: None,
            title_ranges,
            missing: Vec::new(),
        }
    }

    pub(crate) fn captioned(mut self, caption: Caption, has_query: bool) -> Self {
        self.excerpt = caption.excerpt;
        self.missing = caption.missing;
        if let Some(snippet) = &mut self.snippet {
            snippet.label = caption.label;
        }
        if has_query {
            let matched_by = if caption.is_by_meaning { "meaning" } else { "words" };
            self.meta.insert("matchedBy".to_owned(), Some(matched_by.to_owned()));
        }
        self
    }

    /// Every text in it that a person wrote, and that may therefore be of any length.
    pub fn texts_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let snippet = self
            .snippet
            .iter_mut()
            .flat_map(|snippet| [Some(&mut snippet.text), snippet.label.as_mut()]);
        let own = [
            Some(&mut self.title),
            self.subtitle.as_mut(),
            self.project_name.as_mut(),
            self.excerpt.as_mut(),
        ];
        own.into_iter().chain(snippet).flatten().chain(self.meta.values_mut().flatten())
    }

    /// About how much memory it holds.
    pub(crate) fn bytes(&self) -> usize {
        const PER_ENTRY: usize = 64;
        let meta = self
            .meta
            .iter()
            .map(|(key, value)| key.len() + value.as_ref().map_or(0, String::len) + PER_ENTRY);
        let snippet = self.snippet.as_ref().map_or(0, |snippet| snippet.text.len());
        let excerpt = self.excerpt.as_ref().map_or(0, String::len);
        let missing: usize = self.missing.iter().map(|word| size_of::<String>() + word.len()).sum();
        size_of::<Self>() + self.title.len() + snippet + excerpt + missing + meta.sum::<usize>()
    }
}

/// Whether it stands for a real project, and is no native record that merely has that type.
pub(crate) fn is_project(record: &Record, viewer: &Viewer) -> bool {
    record.kind == Kind::Project
        && record.id == RecordId::of_project(&viewer.org, &record.source_id)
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

fn meta(hit: &Hit, viewer: &Viewer, site: &Url) -> BTreeMap<String, Option<String>> {
    let record = &hit.record;
    let mut meta: BTreeMap<_, _> =
        record.shown_meta().map(|(key, value)| (key, Some(value.to_owned()))).collect();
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
    let has_pictures = record.original.as_ref().is_some_and(Original::has_pictures);
    meta.extend(has_pictures.then(|| ("hasPictures", Some("true".to_owned()))));
    meta.extend(record.status.clone().map(|status| ("status", Some(status))));
    meta.extend([
        ("source", Some(record.source.name().to_owned())),
        ("sourceId", Some(record.source_id.clone())),
        ("url", record.url.clone().or_else(|| original_url(record, viewer, site, page))),
        ("updatedAt", record.updated_at.map(|time| format!("{time:.3}"))),
    ]);
    meta.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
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
        // Its folder, description and attributes are not inside it.
        (Kind::File, Place::Location | Place::Field) => "name",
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
        let facts: Vec<_> = ["title", "company", "reportType", "parentTitle", "folder"]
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
