//! A row that is marked as deleted, and how to find what it gave before.

use omnisearch_core::{Place, Record};

use super::fields::Field;
use super::keys::Keys;
use super::record;
use super::row::Values;
use crate::cell::whole;

#[derive(Clone)]
pub(crate) struct DeletedRow<Key> {
    pub line: u64,
    pub key: Key,
    /// Those that it would have had in a file where its number repeats, if here it does not.
    pub junior_keys: Vec<Key>,
    title: Option<String>,
    /// With its column's header.
    revision: Option<(String, String)>,
}

impl DeletedRow<String> {
    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        [&self.key].into_iter().chain(&self.junior_keys).map(String::as_str)
    }

    pub(super) fn new(values: &Values, keys: &Keys) -> Self {
        let revision = values.all(Field::Revision).next();
        Self {
            line: values.line,
            key: keys.of(values),
            junior_keys: keys.as_junior(values),
            title: values.title().map(|_| record::build(values, "").title),
            revision: revision
                .map(|(column, text)| (column.header.clone(), whole(text).to_owned())),
        }
    }
}

impl<Key> DeletedRow<Key> {
    pub(crate) fn map_keys<New>(self, convert: impl Fn(Key) -> New) -> DeletedRow<New> {
        let Self { line, key, junior_keys, title, revision } = self;
        let junior_keys = junior_keys.into_iter().map(&convert).collect();
        DeletedRow { line, key: convert(key), junior_keys, title, revision }
    }

    /// Whether `stored` has this row's title and revision, where it gives them.
    pub(crate) fn is_like(&self, stored: &Record) -> bool {
        let has_revision = |(header, text): &(String, String)| {
            let mut fields = stored.parts.iter().filter(|part| part.place == Place::Field);
            fields.any(|part| part.label.as_ref() == Some(header) && part.text == *text)
        };
        self.title.as_ref().is_none_or(|title| *title == stored.title)
            && self.revision.as_ref().is_none_or(has_revision)
    }
}
