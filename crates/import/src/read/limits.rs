//! Finds where a document says who may see it. One that does cannot be kept whole.

use std::io::Write;

use omnisearch_core::{Part, Place, Record};
use omnisearch_pdf::{Document, Passage, Prose};

use crate::access::{Audience, Role, mention_in};
use crate::table::{TableOptions, stray};

pub(super) fn in_pages(document: &Document) -> Option<String> {
    document.pages().find_map(mention_in)
}

pub(super) fn in_prose(prose: &Prose) -> Option<String> {
    prose
        .passages
        .iter()
        .find_map(|passage| mention_in(&passage.text).or_else(|| in_columns(passage)))
}

/// A sheet or an attachment may be a table of any kind. In running text, only tabs make columns.
fn in_columns(passage: &Passage) -> Option<String> {
    let lines = passage.text.lines().filter(|line| passage.label.is_some() || line.contains('\t'));
    let table = Vec::from_iter(lines).join("\n");
    if table.is_empty() {
        return None;
    }
    let file = tempfile::NamedTempFile::new()
        .and_then(|mut file| file.write_all(table.as_bytes()).map(|()| file));
    match file {
        Ok(file) => stray::in_whole_file(file.path(), &TableOptions::default()),
        // With no room to look for a column, any address may be under one.
        Err(_) => table.contains('@').then(|| "@".to_owned()),
    }
}

/// Reads a record's labelled fields as a table's columns are read, and takes out those that only
/// say who may see it. An error is why that cannot be honoured.
pub(super) fn take_audience(record: &mut Record) -> Result<Audience, String> {
    let kind = record.kind;
    let role = |part: &Part| {
        Role::in_kind(kind, part.label.as_ref().filter(|_| part.place == Place::Field)?)
    };
    let said = record
        .parts
        .iter()
        .filter_map(|part| Some((role(part)?, part.label.as_deref()?, &*part.text)));
    let audience = Audience::of_all(said)?;
    record.parts.retain(|part| role(part).is_none_or(|role| role == Role::Doubtful));
    match record.parts.iter().find_map(|part| mention_in(&part.text)) {
        Some(label) if !audience.is_limited() => {
            Err(format!("\"{label}\" within it says who may see it"))
        }
        _ => Ok(audience),
    }
}

pub(crate) fn refusal(label: &str) -> String {
    format!(
        "\"{label}\" in it limits who may see it, but kept whole it would be open to all of the \
         project's members; import it as a table or as JSON Lines with the addresses under \
         \"Allow\", or take that out"
    )
}
