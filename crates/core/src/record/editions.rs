//! A file in one of ACC's folders looks different to different people: its path begins at their own
//! top folder, and only those who may download it get its text.
//!
//! Its one record lists an edition for each such view that someone has. A person is granted the key
//! of at most one of them, and no one is granted the record itself.

use super::{Kind, Parent, Part, Place, Record, Source};
use crate::ids::RecordKey;

/// In `meta`, a line for each edition. Keys of ACC's records that begin like this are never shown.
const EDITIONS: &str = "_editions";
const STORAGE: &str = "_storage";
/// These tell of what is inside a file.
const OF_CONTENT: [&str; 3] = ["fileClass", "hasPictures", STORAGE];

struct Edition<'a> {
    grant: RecordKey,
    has_text: bool,
    folder: &'a str,
}

impl Record {
    /// Each is a key to grant, the folder's path, and whether it has the narrow parts. With none,
    /// no one sees the record.
    pub fn set_editions<'a>(&mut self, all: impl IntoIterator<Item = (RecordKey, &'a str, bool)>) {
        let line = |(grant, folder, has_text): (RecordKey, &str, bool)| {
            format!("{} {has_text} {}\n", grant.0, folder.replace(['\n', '\r'], " "))
        };
        self.meta.insert(EDITIONS.to_owned(), all.into_iter().map(line).collect());
    }

    pub fn has_editions(&self) -> bool {
        self.source == Source::Acc && self.meta.contains_key(EDITIONS)
    }

    /// Those of its editions whose key is `wanted`, each as a record whose parent is that key.
    pub fn editions(&self, wanted: impl Fn(RecordKey) -> bool) -> impl Iterator<Item = Self> {
        let lines = self.meta.get(EDITIONS).filter(|_| self.has_editions());
        let listed = lines.into_iter().flat_map(|lines| lines.lines()).filter_map(Edition::parse);
        listed.filter(move |edition| wanted(edition.grant)).map(|edition| self.as_edition(edition))
    }

    fn as_edition(&self, Edition { grant, has_text, folder }: Edition) -> Self {
        let mut shown = if has_text { self.clone() } else { self.without_narrow_parts() };
        if !has_text {
            shown.owners.clear();
            shown.meta.retain(|key, _| !OF_CONTENT.contains(&key.as_str()));
        }
        shown.meta.remove(EDITIONS);
        shown.meta.insert("folder".to_owned(), folder.to_owned());
        if self.kind == Kind::File {
            let label = Some("Folder".to_owned());
            let path = Part { label, ..Part::new(Place::Location, folder.replace('/', " / ")) };
            shown.parts.insert(0, path);
        }
        Self { parent: Some(Parent { key: grant.0, narrow: false }), ..shown }
    }

    /// Notes where ACC keeps the file whose pages can be drawn for this record.
    pub fn set_pictures_in_acc(&mut self, storage: &str) {
        self.meta.insert("hasPictures".to_owned(), "true".to_owned());
        self.meta.insert(STORAGE.to_owned(), storage.to_owned());
    }

    pub fn pictures_in_acc(&self) -> Option<&str> {
        self.meta.get(STORAGE).map(String::as_str).filter(|_| self.source == Source::Acc)
    }

    /// Its `meta`, without what is kept there for our own use.
    pub fn shown_meta(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.meta.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        all.filter(|(key, _)| self.source == Source::Native || !key.starts_with('_'))
    }
}

impl<'a> Edition<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (grant, rest) = line.split_once(' ')?;
        let (has_text, folder) = rest.split_once(' ')?;
        Some(Self {
            grant: RecordKey(grant.parse().ok()?),
            has_text: has_text.parse().ok()?,
            folder,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::RecordId;

    fn file(source: Source) -> Record {
        let mut file = Record::new(RecordId::new("a"), Kind::File, source, "a", "Bid.pdf");
        file.parts.push(Part { narrow: true, ..Part::new(Place::Page, "the price") });
        file.set_pictures_in_acc("urn:stored");
        file.set_editions([
            (RecordKey(7), "Claims/Bids", true),
            (RecordKey(8), "Bids\n9 true x", false),
        ]);
        file
    }

    #[test]
    fn an_edition_holds_nothing_of_another_and_a_folders_name_cannot_add_one() {
        let [whole, named] = &Vec::from_iter(file(Source::Acc).editions(|_| true))[..] else {
            panic!("there should be two editions")
        };
        assert_eq!((whole.meta["folder"].as_str(), whole.parts.len()), ("Claims/Bids", 2));
        assert_eq!(whole.pictures_in_acc(), Some("urn:stored"));
        let everything = format!("{named:?}");
        assert!(
            ["Claims", "price", "urn:", "hasPictures"].iter().all(|it| !everything.contains(it))
        );
    }

    #[test]
    fn a_native_record_cannot_claim_editions_or_a_file_in_acc() {
        let native = file(Source::Native);
        assert_eq!((native.editions(|_| true).count(), native.pictures_in_acc()), (0, None));
    }
}
