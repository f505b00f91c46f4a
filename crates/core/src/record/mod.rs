//! Anything that can be found, in the one shape that the store and the index share.
//!
//! A [`Record`] has a title and [`Part`]s of text. `kinds` lists what a record or a part can be and
//! where it can come from, and `section` reads the numbers of specification sections. `facts` works
//! out what filters ask about, such as its `state` and each `assignee`, and `column` knows the
//! names under which sources keep those. `editions` has the views that people get of a file in ACC.

mod assignee;
mod column;
mod editions;
mod facts;
mod kinds;
mod moment;
mod section;
mod state;

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub use assignee::Assignee;
pub use column::Column;
pub use facts::Facts;
pub use kinds::{Format, Kind, Place, Source};
pub use moment::Moment;
pub use section::Section;
pub use state::State;

use crate::email::Email;
use crate::ids::{ProjectKey, RecordId, RecordKey};
use crate::viewer::{Gate, Identity};

/// Anything that can be found. Its JSON form is stored, so fields may be added but not renamed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    pub id: RecordId,
    pub kind: Kind,
    pub source: Source,
    /// The id that the source knows it by.
    pub source_id: String,
    pub title: String,
    /// What people quote: a document's number, a sheet number or a spec section code.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub number: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub updated_at: Option<Timestamp>,
    /// Further keys of a result's `meta`. Shown, not searched: searchable text goes in `parts`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub meta: BTreeMap<String, String>,
    /// All searchable text apart from the number and the title, in reading order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
    /// Autodesk ids of the people who may read the narrow parts, besides project admins.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub insiders: Vec<String>,
    /// If set, only these of the project's members see a native record.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub allow: Option<Vec<Email>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub original: Option<Original>,
    /// The file that it was read from, or the item that it is attached to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub made_from: Option<RecordId>,
    /// For an ACC attachment: the item whose grant shows it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<Parent>,
    /// For a file: the first and last page of each section or sheet in it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub owners: Vec<(u32, u32, RecordId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parent {
    pub key: u32,
    /// The whole attachment is a narrow part of its item.
    pub narrow: bool,
}

/// A stored file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Original {
    pub hash: String,
    pub name: String,
    pub size: u64,
    pub is_pdf: bool,
}

impl Original {
    /// Whether its pages can be drawn: it is a PDF, or an image file.
    pub fn has_pictures(&self) -> bool {
        let name = self.name.to_lowercase();
        self.is_pdf
            || [".png", ".jpg", ".jpeg", ".tif", ".tiff"].iter().any(|end| name.ends_with(end))
    }
}

/// One stretch of a record's text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub place: Place,
    pub text: String,
    /// A field's name or a comment's author. Shown, not searched.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<Timestamp>,
    /// Counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub page: Option<u32>,
    /// Only the record's insiders may search or read it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub narrow: bool,
}

/// One entry of the change log, as the index needs it.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Put { key: RecordKey, project: ProjectKey, record: Box<Record> },
    Delete { key: RecordKey },
}

impl Record {
    pub fn new(id: RecordId, kind: Kind, source: Source, source_id: &str, title: &str) -> Self {
        Self {
            id,
            kind,
            source,
            source_id: source_id.to_owned(),
            title: title.to_owned(),
            number: None,
            format: None,
            status: None,
            url: None,
            updated_at: None,
            meta: BTreeMap::new(),
            parts: Vec::new(),
            insiders: Vec::new(),
            allow: None,
            original: None,
            made_from: None,
            parent: None,
            owners: Vec::new(),
        }
    }

    pub fn gate(&self) -> Gate {
        match (self.source, self.kind) {
            (Source::Native, _) if self.allow.is_some() => Gate::Named,
            (Source::Native, _) | (_, Kind::Project) => Gate::Membership,
            (Source::Acc, _) if self.parent.is_some_and(|parent| parent.narrow) => {
                Gate::GrantedInsider
            }
            (Source::Acc, _) => Gate::Grant,
        }
    }

    /// The key that a viewer needs a grant to, given the record's own.
    pub fn granted_by(&self, own: RecordKey) -> RecordKey {
        self.parent.map_or(own, |parent| RecordKey(parent.key))
    }

    pub fn has_narrow_parts(&self) -> bool {
        self.parts.iter().any(|part| part.narrow)
    }

    /// The record as someone who is not an insider may read it.
    pub fn without_narrow_parts(&self) -> Self {
        let parts = self.parts.iter().filter(|part| !part.narrow).cloned().collect();
        Self { parts, ..self.summary() }
    }

    /// What a list of results shows: no parts, and nothing about who may read them.
    pub fn summary(&self) -> Self {
        Self {
            number: self.number.clone(),
            format: self.format,
            status: self.status.clone(),
            url: self.url.clone(),
            updated_at: self.updated_at,
            meta: self.meta.clone(),
            original: self.original.clone(),
            owners: self.owners.clone(),
            ..Self::new(self.id.clone(), self.kind, self.source, &self.source_id, &self.title)
        }
    }

    /// Takes a section's or sheet's pages, and the original that shows them, out of the other records
    /// of its file. A piece that the file lists no pages for has them all.
    pub fn leave_out(piece: &RecordId, rest: &mut [Self]) {
        let listed = rest.iter().flat_map(|record| &record.owners).find(|(.., id)| id == piece);
        let pages = listed.map_or(1..=u32::MAX, |(first, last, _)| *first..=*last);
        for record in rest {
            record.parts.retain(|part| match part.page {
                Some(page) => !pages.contains(&page),
                None => part.place != Place::Description,
            });
            record.owners.retain(|(.., id)| id != piece);
            record.original = None;
        }
    }

    /// Those whom the record names, as insiders or on its allow list.
    pub fn named_identities(&self) -> impl Iterator<Item = Identity> {
        self.insiders
            .iter()
            .map(|id| Identity::autodesk(id))
            .chain(self.allow.iter().flatten().map(Identity::email))
    }
}

impl Part {
    pub fn new(place: Place, text: impl Into<String>) -> Self {
        Self { place, text: text.into(), label: None, at: None, page: None, narrow: false }
    }
}
