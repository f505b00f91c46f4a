//! The sheets, sections and documents that a record cites, and the name by which it is cited.
//!
//! `tokens` cuts a text into runs of letters and of digits, and `words` knows the trade's words
//! for what a number is. `scan` walks the tokens, and `numbers` reads each sort of number into one
//! spelling. A citation is only a name: it becomes a link if the project has a record of that name.

mod numbers;
mod scan;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

use omnisearch_core::{Kind, Part, Place, Record};

use scan::Setting;
use tokens::Tokens;
pub(crate) use words::is_common;
use words::{Role, role};

/// What a record is cited as, in one spelling.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Name {
    Sheet(String),
    Section(String),
    /// A series such as `rfi`, and a number in it.
    Document(&'static str, String),
}

pub(crate) fn own_name(record: &Record) -> Option<Name> {
    let number = tokens::plain(record.number.as_deref()?);
    let tokens = Tokens::new(&number);
    match record.kind {
        Kind::Drawing => Some(Name::Sheet(match numbers::sheet(&tokens, 0) {
            Some(sheet) if sheet.end == tokens.len() => sheet.name(),
            _ => tokens.joined(0..tokens.len()),
        })),
        Kind::Spec => Some(Name::Section(tokens.joined(0..tokens.len()))),
        Kind::Document => {
            // A project's code may come first, as in `TWR-RFI-012`.
            let labelled = (0..tokens.len()).find_map(|at| {
                let Role::Series(series) = role(tokens.text(at))? else { return None };
                let start = at + 1 + usize::from(role(tokens.text(at + 1)) == Some(Role::Filler));
                (start < tokens.len()).then_some((series, start))
            });
            let (series, start) = labelled.or_else(|| Some((record.format?.name(), 0)))?;
            Some(Name::Document(series, numbers::document(&tokens, start)?.name))
        }
        _ => None,
    }
}

/// Each name once, and never the record's own. Only documents and reports cite: on a sheet, nothing
/// tells a room's number from another sheet's.
pub(crate) fn cited_by(record: &Record) -> Vec<Name> {
    let mut names = Vec::new();
    if matches!(record.kind, Kind::Document | Kind::Report) {
        scan::scan(&record.title, Setting::Prose, &mut names);
        for part in record.parts.iter().filter(|part| part.place != Place::Assignee) {
            if part.text.bytes().any(|byte| byte.is_ascii_digit()) {
                scan::scan(&part.text, setting(part), &mut names);
            }
        }
    }
    if !names.is_empty() {
        let own = own_name(record);
        names.retain(|name| Some(name) != own.as_ref());
        names.sort_unstable();
        names.dedup();
    }
    names
}

fn setting(part: &Part) -> Setting {
    // Elsewhere a label is an author's name.
    let label = part.label.as_deref();
    let label = label.filter(|_| matches!(part.place, Place::Field | Place::Location));
    match (label.and_then(words::role_of_label), part.place) {
        (Some(role), _) => Setting::Field(role),
        (None, Place::Spec) => Setting::Field(Role::Section),
        (None, Place::Location) => Setting::Location,
        (None, _) => Setting::Prose,
    }
}
