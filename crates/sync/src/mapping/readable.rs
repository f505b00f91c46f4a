//! Which of an item's attachments have text that can be read, and how each version of one is named.

use omnisearch_aps::wire::Attachment;
use omnisearch_core::{Part, Place};
use omnisearch_pdf::{Passage, Prose};
use serde::{Deserialize, Serialize};

/// An attachment whose text is worth having.
pub(crate) struct Readable {
    pub id: String,
    pub name: String,
    /// Changes with each version, so that each is downloaded once. It has the format too, unless
    /// that is PDF.
    pub version: String,
    pub narrow: bool,
}

impl Readable {
    pub(crate) fn of(attachment: &Attachment, narrow: bool) -> Option<Self> {
        let names = [
            &attachment.display_name,
            &attachment.name,
            &attachment.file_name,
            &attachment.file_type,
        ];
        // A type may be an extension alone, or as in `application/pdf`.
        let ending =
            |name: &str| Some(format!(".{}", name.rsplit(['.', '/']).next()?.to_lowercase()));
        let endings = Vec::from_iter(names.iter().filter_map(|name| ending(name.get()?)));
        let is_pdf = endings.iter().any(|ending| ending == ".pdf");
        let format = endings.into_iter().find(|ending| omnisearch_pdf::is_document(ending))?;
        let urn = attachment.storage_urn.get().or(attachment.upload_urn.get())?;
        let version = attachment.version.get().or(attachment.urn_version.get()).unwrap_or_default();
        Some(Self {
            id: attachment.attachment_id.get().or(attachment.id.get()).unwrap_or(urn).to_owned(),
            name: attachment.shown_name()?.to_owned(),
            version: format!(
                "{version}{} {urn}",
                if is_pdf { String::new() } else { format!("/{format}") }
            ),
            narrow,
        })
    }
}

/// The storage URN within a version's key.
pub(crate) fn urn_of(version: &str) -> &str {
    version.split_once(' ').map_or(version, |(_, urn)| urn)
}

/// The extension within a version's key, with its dot.
pub(crate) fn format_of(version: &str) -> &str {
    version.split(' ').next().and_then(|start| Some(start.rsplit_once('/')?.1)).unwrap_or(".pdf")
}

/// An attachment's text as it is stored.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Text {
    Pages(Vec<String>),
    Parts { parts: Vec<Part> },
}

impl Text {
    pub(crate) fn of_prose(prose: Prose) -> Self {
        let part = |passage: Passage| {
            let place = if passage.page.is_some() { Place::Page } else { Place::Description };
            Part { label: passage.label, page: passage.page, ..Part::new(place, passage.text) }
        };
        Self::Parts { parts: prose.passages.into_iter().map(part).collect() }
    }

    pub(crate) fn into_parts(self) -> Vec<Part> {
        let page = |(page, text)| Part { page: Some(page), ..Part::new(Place::Page, text) };
        let mut parts = match self {
            Self::Pages(pages) => (1..).zip(pages).map(page).collect(),
            Self::Parts { parts } => parts,
        };
        parts.retain(|part| !part.text.trim().is_empty());
        parts
    }
}
