//! The topics of a BCF file, versions 1 to 3, as issues.

use jiff::Timestamp;
use omnisearch_core::{Format, Kind, Part, Place, Record, RecordId, Source};

use super::Found;
use super::archive::{Archive, Budget};
use super::xml::{self, Tag, Token, tokens};
use crate::error::Fault;
use crate::words::one_line;

pub(super) fn read(archive: &mut Archive, budget: &mut Budget) -> Result<Found, Fault> {
    let (mut records, mut warnings) = (Vec::new(), Vec::new());
    for name in archive.names().into_iter().filter(|name| name.ends_with("markup.bcf")) {
        let markup = xml::decode(&archive.read(&name, budget)?);
        match topic(&markup, name.split(['/', '\\']).next().unwrap_or_default()) {
            Ok(record) => records.push(record),
            Err(fault) => warnings.push(format!("the topic {name} was left out: {fault}")),
        }
    }
    if records.is_empty() {
        return Err(Fault::damaged("it holds no topic that can be read"));
    }
    Ok(Found::Records(records, warnings))
}

/// `folder` is named after the topic's GUID.
fn topic(markup: &str, folder: &str) -> Result<Record, Fault> {
    let mut record = Record::new(RecordId::new(""), Kind::Document, Source::Native, folder, "");
    record.format = Some(Format::Issue);
    let (mut path, mut text) = (Vec::<String>::new(), String::new());
    let mut comment = Part::new(Place::Comment, "");
    for token in tokens(markup) {
        match token? {
            Token::Open(tag) => {
                if tag.name == "Topic" && tag.get("Guid").is_some() && record.title.is_empty() {
                    open_topic(&mut record, &tag);
                }
                path.push(tag.name);
                text.clear();
            }
            Token::Text(more) => text += &more,
            Token::Close(_) => {
                let name = path.pop().unwrap_or_default();
                let text = std::mem::take(&mut text).trim().to_owned();
                match (path.last().map_or("", String::as_str), name.as_str()) {
                    ("Comment", "Comment") => comment.text = text,
                    ("Comment", "Author") => comment.label = Some(text),
                    ("Comment", "Date") => comment.at = time(&text),
                    (_, "Comment") => {
                        record.updated_at = record.updated_at.max(comment.at);
                        let blank = Part::new(Place::Comment, "");
                        record.parts.push(std::mem::replace(&mut comment, blank));
                    }
                    ("Topic" | "Labels", _) if !text.is_empty() => set(&mut record, &name, text),
                    _ => {}
                }
            }
        }
    }
    record.parts.retain(|part| !part.text.is_empty());
    if record.title.is_empty() {
        let first = record.parts.iter().find(|part| part.place != Place::Field);
        let first = first.ok_or_else(|| Fault::damaged("it has neither a title nor any text"))?;
        record.title = one_line(&first.text).chars().take(160).collect();
    }
    record.source_id = format!("issue:~{}", record.source_id.to_lowercase());
    Ok(record)
}

fn open_topic(record: &mut Record, tag: &Tag) {
    record.source_id = tag.get("Guid").unwrap_or_default().to_owned();
    record.status = tag.get("TopicStatus").map(one_line);
    record.number = tag.get("ServerAssignedId").map(one_line);
    if let Some(kind) = tag.get("TopicType") {
        record.meta.insert("type".to_owned(), one_line(kind));
        record.parts.push(labelled(Place::Field, "Type", kind.to_owned()));
    }
}

fn set(record: &mut Record, name: &str, text: String) {
    match name {
        "Title" => record.title = one_line(&text),
        "Index" => record.number = record.number.take().or(Some(one_line(&text))),
        "Description" => record.parts.push(Part::new(Place::Description, text)),
        "AssignedTo" => record.parts.push(labelled(Place::Assignee, "Assigned to", text)),
        "Priority" | "Stage" => record.parts.push(labelled(Place::Field, name, text)),
        "Label" | "Labels" => record.parts.push(labelled(Place::Field, "Label", text)),
        "CreationAuthor" => record.parts.push(labelled(Place::Field, "Author", text)),
        "DueDate" => record.meta.extend(text.get(..10).map(|day| ("dueDate".into(), day.into()))),
        "CreationDate" | "ModifiedDate" => {
            let at = time(&text);
            record.updated_at = record.updated_at.max(at);
            let created = at.filter(|_| name == "CreationDate");
            record.meta.extend(created.map(|at| ("createdAt".to_owned(), at.to_string())));
        }
        _ => {}
    }
}

fn labelled(place: Place, label: &str, text: String) -> Part {
    Part { label: Some(label.to_owned()), ..Part::new(place, text) }
}

/// One without a zone is taken as UTC.
fn time(text: &str) -> Option<Timestamp> {
    text.parse().or_else(|_| format!("{text}Z").parse()).ok()
}
