//! Likely duplicates. Two records are compared by their own words and vectors alone, with no weights
//! from the index, since those would depend on records that the viewer may not see.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use omnisearch_core::{Format, Kind, Place, Record};
use tantivy::Term;

use super::{Address, Linker, each_with};
use crate::analysis::citations::{is_common, own_name};
use crate::analysis::{Atoms, stem};
use crate::error::Result;
use crate::index::schema::{Zone, tag};
use crate::index::stored;
use crate::meaning::scan::{Near, Scan};
use crate::present::Hit;

const MOST_SHOWN: usize = 10;
const MOST_COMPARED: usize = 300;
const MOST_TITLE_WORDS: usize = 32;
const MOST_TEXT_BYTES: usize = 4000;
/// The share of their words, in percent, that makes two texts the same, nearly so, or related.
const SAME: usize = 95;
const NEARLY_SAME: usize = 80;
const RELATED: usize = 40;
/// A shorter title, such as `Product data`, is shared by records that have nothing in common.
const TELLING_TITLE: usize = 3;
/// A text of this many words is seldom written twice by chance.
const DISTINCTIVE: usize = 5;

/// Vectors this near say the same thing in other words.
const SAME_MEANING: f32 = 0.85;

const SIDES: [&str; 8] = ["left", "right", "north", "south", "east", "west", "upper", "lower"];

type Words = BTreeSet<String>;

#[derive(Default)]
struct Profile {
    title: Words,
    /// What in the title tells one door, level or sheet from the next, such as `060A`, `B` or `left`.
    marks: Words,
    text: Words,
    location: Words,
    section: Words,
}

impl Linker<'_> {
    pub(super) fn similar(&self, record: &Record) -> Result<Vec<Hit>> {
        if record.kind != Kind::Document {
            return Ok(Vec::new());
        }
        let parts = record.parts.iter().map(|part| (part.place, part.text.as_str()));
        let (own, name) = (Profile::new(&record.title, parts), own_name(record));
        let (mut candidates, near) =
            (self.sharing_half_the_title(record)?, self.same_in_meaning(record)?);
        let others = Vec::from_iter(near.iter().filter(|address| !candidates.contains(address)));
        candidates.extend(others);
        let mut alike = Vec::new();
        for address in candidates {
            let bytes = self.snapshot.stored(address.0, address.1)?;
            let (other, parts) = stored::decode(&bytes)?;
            let parts = parts.iter().map(|part| (part.place, part.text()));
            let is_revision = name.is_some() && own_name(&other) == name;
            let other = Profile::new(&other.title, parts);
            let likeness = own.likeness(&other, record.format, near.contains(&address));
            alike.extend(likeness.filter(|_| !is_revision).map(|likeness| (likeness, address)));
        }
        alike.sort_by_key(|(likeness, _)| Reverse(*likeness));
        alike.into_iter().take(MOST_SHOWN).map(|(_, address)| self.hit(address)).collect()
    }

    /// Documents of the same format whose title and opening are near this one's, the nearest first.
    fn same_in_meaning(&self, record: &Record) -> Result<Vec<Address>> {
        let Some(vectors) = self.vectors else { return Ok(Vec::new()) };
        let (segments, key) = (&self.snapshot.segments, self.snapshot.fields.key);
        let (mut own, mut others) = (None, Vec::new());
        for segment in segments.iter() {
            let (columns, mut editions) = (&segment.columns, Vec::new());
            each_with(segment, &Term::from_field_u64(key, self.key.0.into()), |doc| {
                editions.push(doc)
            })?;
            self.filter.keep_readable(segment, &mut editions);
            own = own.or(editions.first().and_then(|doc| vectors.first_of(columns, *doc)));
            let mut docs = columns.by_kind[Kind::Document as usize].members();
            self.keep_linkable(segment, &mut docs);
            docs.retain(|doc| columns.traits(*doc).format() == record.format);
            others.push(docs);
        }
        let Some(own) = own else { return Ok(Vec::new()) };
        let mut scan = Scan::new(vectors, &own, segments);
        (0..).zip(&others).for_each(|(segment, docs)| scan.consider(segment, docs));
        let nearest = scan.nearest(MOST_COMPARED).into_iter();
        let is_same = |near: &Near| near.passage == 0 && near.cosine >= SAME_MEANING;
        Ok(nearest.filter(is_same).map(|near| near.found.address()).collect())
    }

    /// Documents of the same format, those that share the most words first.
    fn sharing_half_the_title(&self, record: &Record) -> Result<Vec<Address>> {
        let zone = char::from(tag(Kind::Document, Zone::Head));
        let term =
            |word| Term::from_field_text(self.snapshot.fields.terms, &format!("{word}\0{zone}"));
        let words = Words::from_iter(words(&record.title));
        let terms = Vec::from_iter(words.into_iter().take(MOST_TITLE_WORDS).map(term));
        let mut found = Vec::new();
        for (place, segment) in (0..).zip(self.snapshot.segments.iter()) {
            let (mut shared, mut docs) = (vec![0_u8; segment.size()], Vec::new());
            for term in &terms {
                each_with(segment, term, |doc| {
                    shared[doc as usize] += 1;
                    if usize::from(shared[doc as usize]) == terms.len().div_ceil(2) {
                        docs.push(doc);
                    }
                })?;
            }
            self.keep_linkable(segment, &mut docs);
            docs.retain(|doc| segment.columns.traits(*doc).format() == record.format);
            let rank = |doc| (shared[doc as usize], segment.columns.recency(doc));
            found.extend(docs.into_iter().map(|doc| (rank(doc), (place, doc))));
        }
        found.sort_unstable_by_key(|(rank, _)| Reverse(*rank));
        Ok(found.into_iter().take(MOST_COMPARED).map(|(_, address)| address).collect())
    }
}

impl Profile {
    fn new<'a>(title: &str, parts: impl Iterator<Item = (Place, &'a str)>) -> Self {
        let stems = |text: &str| words(text).into_iter().map(|word| stem(&word).to_string());
        let mut profile =
            Self { title: stems(title).collect(), marks: marks(title), ..Self::default() };
        for (place, text) in parts {
            match place {
                Place::Description | Place::Question => profile.text.extend(stems(text)),
                Place::Location => profile.location.extend(stems(text)),
                Place::Spec => profile.section.extend(stems(text)),
                _ => {}
            }
        }
        profile
    }

    /// None unless they are likely duplicates.
    fn likeness(
        &self,
        other: &Self,
        format: Option<Format>,
        means_the_same: bool,
    ) -> Option<usize> {
        // The same defect on another level, or in another room, is another defect.
        let differ =
            |one: &Words, other: &Words| !one.is_empty() && !other.is_empty() && one != other;
        if differ(&self.marks, &other.marks)
            || differ(&self.location, &other.location)
            || differ(&self.section, &other.section)
        {
            return None;
        }
        let (title, text) = (shared(&self.title, &other.title), shared(&self.text, &other.text));
        let title_words = self.title.len().min(other.title.len());
        let text_words = self.text.len().min(other.text.len());
        // A section's submittals all quote its title and its clauses, and differ in a word or two.
        if format == Some(Format::Submittal) && (title < SAME || text_words > 0 && text < SAME) {
            return None;
        }
        let texts_allow = text_words == 0 || text >= RELATED || title_words >= DISTINCTIVE;
        let by_title = title >= NEARLY_SAME && title_words >= TELLING_TITLE && texts_allow;
        let by_text = text >= NEARLY_SAME && text_words >= DISTINCTIVE && title > RELATED;
        let by_meaning = means_the_same && title_words + text_words >= TELLING_TITLE;
        (by_title || by_text || by_meaning).then_some(title + text)
    }
}

fn marks(title: &str) -> Words {
    let bare = |word: &str| word.replace(|c: char| !c.is_alphanumeric(), "");
    let is_mark = |(at, word): &(usize, String)| {
        let is_letter = *at > 0 && word.len() == 1 && word.starts_with(char::is_uppercase);
        is_letter || word.contains(char::is_numeric) || SIDES.contains(&&*word.to_lowercase())
    };
    let words = title.split_whitespace().map(bare).enumerate();
    words.filter(is_mark).map(|(_, word)| word.to_lowercase()).collect()
}

/// As the index has them.
fn words(text: &str) -> Vec<String> {
    let atoms = Atoms::new(&text[..text.floor_char_boundary(MOST_TEXT_BYTES)]);
    (0..atoms.len()).map(|at| atoms.term(at).to_string()).filter(|word| !is_common(word)).collect()
}

/// In percent of their mean size.
fn shared(one: &Words, other: &Words) -> usize {
    200 * one.intersection(other).count() / (one.len() + other.len()).max(1)
}
