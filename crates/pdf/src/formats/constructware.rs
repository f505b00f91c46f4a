//! Constructware's Data Exchange XML, as contacts and documents.
//!
//! Its header may hold a password. Only what is inside a `Doc` is read, and the file is never kept.

use jiff::civil::{Date, Time};
use jiff::tz::Offset;
use omnisearch_core::{Format, Kind, Part, Place, Record, RecordId, Source};

use super::Found;
use super::xml::{self, Tag, Token, tokens};
use crate::error::Fault;
use crate::words::one_line;

/// These say nothing that a person would look for, or are shown elsewhere.
const UNSEARCHED: &str = "DocType Number TransferID OtherRefNo Status ContactRecordState FirstName \
    LastName Subject Description";

pub(super) fn is_export(start: &[u8]) -> bool {
    let opening = xml::decode(&start[..start.len().min(4096)]);
    opening.trim_start().starts_with('<') && opening.to_ascii_uppercase().contains("<CWXML")
}

pub(super) fn read(xml: &str) -> Result<Found, Fault> {
    let (mut records, mut warnings) = (Vec::<Record>::new(), Vec::new());
    // Where the record of each open `Doc` is. A project has none.
    let mut open: Vec<Option<usize>> = Vec::new();
    for token in tokens(xml) {
        let current = open.last().copied().flatten();
        match token {
            Ok(Token::Open(tag)) if tag.name == "Doc" => {
                let parent = current.map(|at| &records[at]);
                let record = doc(&without_secrets(tag), parent);
                open.push(record.is_some().then_some(records.len()));
                records.extend(record);
            }
            Ok(Token::Open(tag)) if tag.name == "Header" => open.clear(),
            Ok(Token::Open(tag)) => {
                let part = child(&without_secrets(tag));
                current.zip(part).into_iter().for_each(|(at, part)| records[at].parts.push(part));
            }
            Ok(Token::Close(name)) if name == "Doc" => drop(open.pop()),
            Ok(_) => {}
            Err(fault) if records.is_empty() => return Err(fault),
            Err(fault) => warnings.push(format!("only its start was read, since {fault}")),
        }
    }
    Ok(Found::Records(records, warnings))
}

/// A missing quote can run a later header's attributes into those of a document.
fn without_secrets(mut tag: Tag) -> Tag {
    let is_secret = |text: &str| text.to_lowercase().contains("password");
    if tag.name == "Authentication" || tag.get("Name").is_some_and(is_secret) {
        tag.attributes.clear();
    }
    tag.attributes.retain(|(name, value)| {
        let is_name = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        is_name && !is_secret(name) && !value.to_lowercase().contains("password=")
    });
    tag
}

fn doc(tag: &Tag, parent: Option<&Record>) -> Option<Record> {
    let mut record = match tag.get("DocType")? {
        "Project" => return None,
        "Contact" | "Company" => contact(tag, parent)?,
        kind => document(tag, kind)?,
    };
    record.status = tag.get("Status").or(tag.get("ContactRecordState")).map(one_line);
    for (name, value) in tag.attributes.iter().filter(|(_, value)| !value.trim().is_empty()) {
        match (name.as_str(), day(value)) {
            ("DueDate", Some(day)) => drop(record.meta.insert("dueDate".into(), day.to_string())),
            ("Date" | "DocDate" | "CreatedDate" | "DateCreated", Some(day)) => {
                record.meta.insert("createdAt".into(), day.to_string());
                record.updated_at =
                    Offset::UTC.to_timestamp(day.to_datetime(Time::midnight())).ok();
            }
            ("Description", _) if one_line(value) != record.title => {
                record.parts.push(Part::new(Place::Description, value));
            }
            _ if UNSEARCHED.split(' ').any(|unsearched| unsearched == name) => {}
            _ => record.parts.push(field(name, value.clone())),
        }
    }
    Some(record)
}

fn contact(tag: &Tag, parent: Option<&Record>) -> Option<Record> {
    let company = tag.get("CompanyName").or(tag.get("Name"));
    let company = company.or(parent.and_then(|parent| Some(parent.meta.get("company")?.as_str())));
    let name = joined(tag, &["FirstName", "LastName"], " ");
    let title = name.as_deref().or(company).or(tag.get("Email")).or(tag.get("Description"))?;
    let by_address = tag.get("Email").and(joined(tag, &["Email", "CompanyVendorNo"], "/"));
    let by_name = || format!("{title}/{}", company.unwrap_or_default());
    let key = tag.get("OtherRefNo").map(str::to_owned).or(by_address).unwrap_or_else(by_name);
    let key = format!("contact:~{}/{key}", tag.get("DocType")?).to_lowercase();
    let mut record = new(Kind::Contact, &key, title);
    let phone = tag.get("Phone").or(tag.get("Cellular"));
    for (key, value) in [
        ("email", tag.get("Email")),
        ("phone", phone),
        ("title", tag.get("Title")),
        ("company", company),
    ] {
        record.meta.extend(value.map(|value| (key.to_owned(), one_line(value))));
    }
    let inherited = company.filter(|_| tag.get("CompanyName").or(tag.get("Name")).is_none());
    record.parts.extend(inherited.map(|company| field("Company", company.to_owned())));
    Some(record)
}

fn document(tag: &Tag, kind: &str) -> Option<Record> {
    let number = tag.get("Number");
    let about = ["Subject", "Description", "Title", "Name"].iter().find_map(|name| tag.get(name));
    let known_by = number.or(tag.get("TransferID")).or(about)?;
    let format = match kind {
        "Issue" => Some(Format::Issue),
        "CCO" | "OCO" | "RCO" => Some(Format::ChangeOrder),
        "RFQ" => Some(Format::Quote),
        other => {
            Format::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(other))
        }
    };
    let project = tag.get("ProjectNumber").unwrap_or_default();
    let key = format!("{}:~{kind}/{project}/{known_by}", format.map_or("document", Format::name));
    let title = about.map_or_else(|| format!("{kind} {known_by}"), str::to_owned);
    let mut record = new(Kind::Document, &key, &title);
    (record.format, record.number) = (format, number.map(one_line));
    record.meta.insert("type".to_owned(), one_line(kind));
    record.parts.push(field("Type", kind.to_owned()));
    Some(record)
}

fn child(tag: &Tag) -> Option<Part> {
    let (label, text) = match tag.name.as_str() {
        "Field" => (tag.get("Name"), tag.get("Value").map(str::to_owned)),
        "Contact" => {
            (tag.get("ContactType"), joined(tag, &["FirstName", "LastName", "CompanyName"], " "))
        }
        "DocReference" => {
            (Some("Reference"), joined(tag, &["DocType", "DocNumber", "DocDescription"], " "))
        }
        _ => (None, joined(tag, &["Description", "Notes"], "\n")),
    };
    Some(field(label.unwrap_or(&tag.name), text?))
}

fn new(kind: Kind, key: &str, title: &str) -> Record {
    let cut = |text, length| String::from_iter(one_line(text).chars().take(length));
    Record::new(RecordId::new(""), kind, Source::Native, &cut(key, 300), &cut(title, 160))
}

fn field(label: &str, text: String) -> Part {
    Part { label: Some(label.to_owned()), ..Part::new(Place::Field, text) }
}

fn joined(tag: &Tag, names: &[&str], between: &str) -> Option<String> {
    let values = Vec::from_iter(names.iter().filter_map(|name| tag.get(name)));
    (!values.is_empty()).then(|| values.join(between))
}

/// The month comes first, and a time may follow.
fn day(text: &str) -> Option<Date> {
    let day = text.split_whitespace().next()?;
    let has_short_year = day.rsplit('/').next()?.len() == 2;
    Date::strptime(if has_short_year { "%m/%d/%y" } else { "%m/%d/%Y" }, day).ok()
}
