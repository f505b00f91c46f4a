//! A record in the making: what a module's mapping writes to.

use std::collections::{BTreeSet, HashMap};

use omnisearch_aps::wire::{Attachment, Comment};
use omnisearch_core::{Part, Place, Record};

use super::names::{COMPANIES, LOCATIONS, Lookup, MEMBERS, Table};
use super::pdf::Pdf;

/// Ids that a table was asked for and did not know: `(table, id)`.
pub(crate) type Missed = BTreeSet<(&'static str, String)>;

pub(crate) struct Draft<'a> {
    pub record: Record,
    pub tables: &'a HashMap<String, Table>,
    pub missed: &'a mut Missed,
    pub pdfs: Vec<Pdf>,
    /// The id of a form's template, which its link needs.
    pub template: Option<String>,
}

/// What an assignee's id stands for.
#[derive(Clone, Copy)]
pub(crate) enum Party {
    User,
    Company,
    /// Autodesk offers no way to a role's name.
    Role,
    Unknown,
}

impl Party {
    /// Submittals give a number, and the other modules a word.
    pub(crate) fn of_type(name: Option<&str>) -> Self {
        match name {
            Some("user" | "1") => Self::User,
            Some("company" | "2") => Self::Company,
            Some("role" | "3") => Self::Role,
            _ => Self::Unknown,
        }
    }
}

impl Draft<'_> {
    pub(crate) fn head(&mut self, number: Option<&str>, title: Option<&str>, status: Option<&str>) {
        self.record.number = number.map(|number| number.trim().to_owned());
        self.record.title = title.unwrap_or("(no title)").trim().to_owned();
        self.record.status = status.map(str::to_owned);
    }

    pub(crate) fn meta(&mut self, key: &str, value: Option<&str>) {
        self.record.meta.extend(value.map(|value| (key.to_owned(), value.to_owned())));
    }

    /// Gives the new part, unless there was no text.
    pub(crate) fn text(&mut self, place: Place, text: Option<&str>) -> Option<&mut Part> {
        let text = text.map(str::trim).filter(|text| !text.is_empty())?;
        self.record.parts.push(Part::new(place, text));
        self.record.parts.last_mut()
    }

    pub(crate) fn labelled(&mut self, place: Place, label: &str, text: Option<&str>) {
        if let Some(part) = self.text(place, text) {
            part.label = Some(label.to_owned());
        }
    }

    /// Several values under one label.
    pub(crate) fn field<T: AsRef<str>>(
        &mut self,
        label: &str,
        values: impl IntoIterator<Item = T>,
    ) {
        let mut values: Vec<_> =
            values.into_iter().map(|value| value.as_ref().to_owned()).collect();
        values.dedup();
        self.labelled(Place::Field, label, Some(&values.join(", ")));
    }

    pub(crate) fn name(&mut self, lookup: &'static Lookup, id: Option<&str>) -> Option<String> {
        let (id, table) = (id?, self.tables.get(lookup.name));
        let name = table.and_then(|table| table.names.get(id)).cloned();
        if name.is_none() && !table.is_some_and(|table| table.unnamed.contains(id)) {
            self.missed.insert((lookup.name, id.to_owned()));
        }
        name
    }

    /// A custom attribute's value, which may be text or the id of an option.
    pub(crate) fn option(&mut self, lookup: &'static Lookup, value: &str) -> Option<String> {
        let is_guid = value.len() == 36 && value.split('-').count() == 5;
        if value.contains(' ') {
            return Some(value.to_owned());
        }
        self.name(lookup, Some(value)).or_else(|| (!is_guid).then(|| value.to_owned()))
    }

    pub(crate) fn person(&mut self, id: Option<&str>) -> Option<String> {
        self.name(&MEMBERS, id)
    }

    pub(crate) fn assignee(&mut self, label: &str, party: Party, id: Option<&str>) {
        // The list of members also has their companies and roles, under other ids.
        let name = match party {
            Party::User | Party::Role => self.person(id),
            Party::Company => self.name(&COMPANIES, id).or_else(|| self.person(id)),
            Party::Unknown => self.person(id).or_else(|| self.name(&COMPANIES, id)),
        };
        self.labelled(Place::Assignee, label, name.as_deref());
    }

    /// The whole path to a node in the project's tree of locations.
    pub(crate) fn location(&mut self, id: Option<&str>) {
        let path = self.name(&LOCATIONS, id);
        self.text(Place::Location, path.as_deref());
    }

    pub(crate) fn comments(&mut self, comments: &[Comment]) {
        for comment in comments {
            let author = self.person(comment.created_by.get());
            if let Some(part) = self.text(Place::Comment, comment.body.get()) {
                part.label = author;
                part.at = comment.created_at.0;
            }
        }
    }

    pub(crate) fn attachments(
        &mut self,
        attachments: &[Attachment],
        is_narrow: fn(&Attachment) -> bool,
    ) {
        for attachment in attachments {
            self.pdfs.extend(Pdf::of(attachment, is_narrow(attachment)));
            if let Some(part) = self.text(Place::Attachment, attachment.shown_name()) {
                part.narrow = is_narrow(attachment);
            }
        }
    }
}
