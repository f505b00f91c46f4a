//! One line of NDJSON, as the records route takes it.

use std::collections::BTreeMap;

use omnisearch_core::{
    Email, Format, Kind, OrgId, Part, Place, ProjectId, Record, RecordId, Section, Source,
};
use serde::Deserialize;
use serde_json::Value;

use crate::access::{Audience, Role};

pub(crate) const LARGEST_RECORD: usize = 8 << 20;
pub(crate) const TOO_LARGE: &str = "a record may have at most 8 MiB";
const LONGEST_ID: usize = 512;
/// The server writes these itself.
const DERIVED_KEYS: [&str; 4] = ["source", "sourceId", "matchedField", "matchedValue"];
/// Shown, but not worth finding a record by.
const QUIET_KEYS: [&str; 10] = [
    "archived",
    "createdAt",
    "dueDate",
    "divisionCode",
    "divisionTitle",
    "sectionCodeTail",
    "fileClass",
    "pageNumber",
    "specSectionId",
    "drawingRevisionId",
];

/// One record. Unknown keys are refused: a misspelt `allow` would otherwise show a record to everyone.
#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Line {
    #[schema(value_type = String)]
    id: Value,
    #[schema(value_type = String, pattern = "^(project|document|contact|drawing|spec|report|file)$")]
    r#type: Kind,
    project_id: String,
    title: String,
    text: Option<String>,
    url: Option<String>,
    #[schema(value_type = Option<BTreeMap<String, String>>)]
    meta: Option<BTreeMap<String, Value>>,
    comments: Option<Vec<String>>,
    attachments: Option<Vec<String>>,
    pages: Option<Vec<String>>,
    allow: Option<Vec<String>>,
    updated_at: Option<String>,
}

/// Whether this is a record, however faulty, rather than a row of a table.
pub(crate) fn is_record(line: &str) -> bool {
    line.contains("\"projectId\"")
        && serde_json::from_str::<Value>(line).is_ok_and(|line| {
            let has_kind = Kind::deserialize(&line["type"]).is_ok();
            line.get("projectId").is_some() && (has_kind || line["allow"].is_array())
        })
}

pub(crate) fn parse(org: &OrgId, line: &[u8]) -> Result<(ProjectId, Record), String> {
    if line.len() > LARGEST_RECORD {
        return Err(TOO_LARGE.to_owned());
    }
    let line: Line = serde_json::from_slice(line)
        .map_err(|error| error.to_string().replace(" at line 1 ", " at "))?;
    let id =
        scalar(line.id).ok().flatten().filter(|id| !id.trim().is_empty() && id.len() <= LONGEST_ID);
    let id = id.ok_or(format!("id must be a string of 1 to {LONGEST_ID} bytes"))?;
    if line.title.trim().is_empty() {
        return Err("title must not be empty".to_owned());
    }
    let mut record =
        Record::new(RecordId::of_native(org, &id), line.r#type, Source::Native, &id, &line.title);
    let email = |(at, text): (usize, &String)| {
        Email::new(text).ok_or(format!("allow[{at}] is not an e-mail address"))
    };
    record.allow =
        line.allow.map(|allow| allow.iter().enumerate().map(email).collect()).transpose()?;
    record.parts.extend(line.text.map(|text| Part::new(Place::Description, text)));
    for (key, value) in line.meta.unwrap_or_default() {
        let value = scalar(value).map_err(|()| match Role::of(&key) {
            Some(Role::List) => access_in_meta(&key),
            _ => format!("meta.{key} must be a string"),
        })?;
        record.meta.extend(
            value.filter(|_| !DERIVED_KEYS.contains(&key.as_str())).map(|value| (key, value)),
        );
    }
    refuse_access_in_meta(&record)?;
    record.url = line.url.or(record.meta.remove("url"));
    record.updated_at =
        line.updated_at.or(record.meta.remove("updatedAt")).map(|text| time(&text)).transpose()?;
    promote_meta(&mut record)?;

    record
        .parts
        .extend(line.comments.into_iter().flatten().map(|text| Part::new(Place::Comment, text)));
    record.parts.extend(
        line.attachments.into_iter().flatten().map(|name| Part::new(Place::Attachment, name)),
    );
    record.parts.extend(
        (1..)
            .zip(line.pages.into_iter().flatten())
            .map(|(page, text)| Part { page: Some(page), ..Part::new(Place::Page, text) }),
    );
    record.parts.retain(|part| !part.text.trim().is_empty());
    Ok((ProjectId::new(&line.project_id), record))
}

/// `meta` is shown and searched, and limits no one.
fn refuse_access_in_meta(record: &Record) -> Result<(), String> {
    for (key, value) in record.meta.iter().filter(|(key, _)| !is_own_key(key)) {
        match Role::in_kind(record.kind, key).map(|role| role.read(value)) {
            Some(Audience::Private) if record.allow.is_some() => {}
            Some(said) if said.is_limited() => return Err(access_in_meta(key)),
            _ => {}
        }
    }
    Ok(())
}

/// These come on most lines, and looking each up would slow a large request.
fn is_own_key(key: &str) -> bool {
    ["format", "documentId", "status", "type"].contains(&key) || QUIET_KEYS.contains(&key)
}

fn access_in_meta(key: &str) -> String {
    format!(
        "meta.{key} cannot limit who may see a record; list their addresses in allow, beside meta"
    )
}

/// Moves what search understands out of `meta`, and makes the rest searchable.
fn promote_meta(record: &mut Record) -> Result<(), String> {
    let meta = &mut record.meta;
    record.status = meta.remove("status");
    record.number = match record.kind {
        Kind::Document => meta.remove("documentId"),
        Kind::Drawing => meta.remove("drawingNumber"),
        Kind::Spec => {
            let code = format!(
                "{:0>2} {}",
                meta.get("divisionCode").map_or("", String::as_str),
                meta.get("sectionCodeTail").map_or("", String::as_str)
            );
            meta.contains_key("divisionCode").then(|| {
                Section::parse(&code)
                    .map_or_else(|| code.trim().to_owned(), |section| section.to_string())
            })
        }
        _ => None,
    };
    if let Some(name) = meta.remove("format").filter(|_| record.kind == Kind::Document) {
        let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        let format = Format::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(&name));
        record.format =
            Some(*format.ok_or(format!("meta.format must be one of: {}", names.join(", ")))?);
    }
    let searched = meta.iter().filter(|(key, _)| !QUIET_KEYS.contains(&key.as_str()));
    record.parts.extend(
        searched.map(|(key, value)| Part {
            label: Some(key.clone()),
            ..Part::new(Place::Field, value)
        }),
    );
    Ok(())
}

fn scalar(value: Value) -> Result<Option<String>, ()> {
    match value {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text)),
        Value::Bool(_) | Value::Number(_) => Ok(Some(value.to_string())),
        Value::Array(_) | Value::Object(_) => Err(()),
    }
}

fn time(text: &str) -> Result<jiff::Timestamp, String> {
    let civil = || jiff::tz::TimeZone::UTC.to_timestamp(text.parse().ok()?).ok();
    text.parse()
        .ok()
        .or_else(civil)
        .ok_or_else(|| "updatedAt must be a time such as 2026-03-01T12:00:00Z".to_owned())
}
