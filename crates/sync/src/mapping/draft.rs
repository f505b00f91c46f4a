//! A record in the making: what a module's mapping writes to.

use std::collections::{BTreeSet, HashMap};

use omnisearch_aps::rfis::Response;
use omnisearch_aps::wire::{Attachment, Comment, Stamp};
use omnisearch_core::{Assignee, Part, Place, Record};

use super::names::{COMPANIES, LOCATIONS, Lookup, MEMBERS, Table};
use super::readable::Readable;

/// Ids that a table was asked for and did not know: `(table, id)`.
pub(crate) type Missed = BTreeSet<(&'static str, String)>;

pub(crate) struct Draft<'a> {
    pub record: Record,
    pub tables: &'a HashMap<String, Table>,
    pub missed: &'a mut Missed,
    pub files: Vec<Readable>,
    /// The URNs of the files in folders that the item refers to, or of their versions.
    pub references: Vec<String>,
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

impl<'a> Draft<'a> {
    pub(crate) fn new(
        record: Record,
        tables: &'a HashMap<String, Table>,
        missed: &'a mut Missed,
    ) -> Self {
        Self { record, tables, missed, files: Vec::new(), references: Vec::new(), template: None }
    }

    pub(crate) fn head(&mut self, number: Option<&str>, title: Option<&str>, status: Option<&str>) {
        self.record.number = number.map(|number| number.trim().to_owned());
        self.record.title = title.unwrap_or("(no title)").trim().to_owned();
        self.record.status = status.map(str::to_owned);
    }

    pub(crate) fn meta(&mut self, key: &str, value: Option<&str>) {
        self.record.meta.extend(value.map(|value| (key.to_owned(), value.to_owned())));
    }

    pub(crate) fn created(&mut self, at: &Stamp) {
        self.meta("createdAt", at.0.map(|at| at.to_string()).as_deref());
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

    /// Someone whom the item is waiting for.
    pub(crate) fn assignee(&mut self, label: &str, party: Party, id: Option<&str>) {
        let Some(id) = id else { return };
        let (kind, name) = self.identify(party, id);
        self.labelled(Place::Assignee, label, name.as_deref());
        self.record.add_assignee(&Assignee::in_acc(kind, id, name.as_deref()));
        // Only the list of members says who works for the company.
        if !self.tables.contains_key(MEMBERS.name) {
            self.missed.insert((MEMBERS.name, id.to_owned()));
        }
    }

    /// Someone who answers for the item, whether or not it is waiting for them.
    pub(crate) fn responsible(&mut self, label: &str, party: Party, id: Option<&str>) {
        let name = id.and_then(|id| self.identify(party, id).1);
        self.labelled(Place::Assignee, label, name.as_deref());
    }

    /// What kind of party it is, and its name.
    fn identify(&mut self, party: Party, id: &str) -> (&'static str, Option<String>) {
        let id = Some(id);
        // The list of members also has their companies and roles, under other ids.
        match party {
            Party::User => ("user", self.person(id)),
            Party::Role => ("role", self.person(id)),
            Party::Company => ("company", self.name(&COMPANIES, id).or_else(|| self.person(id))),
            Party::Unknown => match self.person(id) {
                Some(name) => ("user", Some(name)),
                None => {
                    self.name(&COMPANIES, id).map_or(("user", None), |name| ("company", Some(name)))
                }
            },
        }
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

    /// Reviewers' words are narrow parts, and make insiders of their authors.
    pub(crate) fn responses(&mut self, responses: &[Response]) {
        for response in responses {
            let author = self.person(response.on_behalf.get().or(response.created_by.get()));
            if let Some(part) = self.text(Place::Response, response.text.get()) {
                part.label = author;
                part.at = response.created_at.0;
                part.narrow = true;
            }
            let responders = [&response.created_by, &response.on_behalf];
            self.record.insiders.extend(responders.into_iter().filter_map(|id| id.0.clone()));
        }
    }

    pub(crate) fn attachments(
        &mut self,
        attachments: &[Attachment],
        is_narrow: fn(&Attachment) -> bool,
    ) {
        for attachment in attachments {
            self.files.extend(Readable::of(attachment, is_narrow(attachment)));
            if let Some(part) = self.text(Place::Attachment, attachment.shown_name()) {
                part.narrow = is_narrow(attachment);
            }
        }
    }
}
