//! A whole file as records: its own, and one for each section or sheet in it.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use omnisearch_core::{Kind, Part, Place, Record, Section};

use super::{Class, Document, Prose};

/// A file's text, and the sections or sheets in it.
#[derive(Debug)]
pub struct Split {
    class: Class,
    parts: Vec<Part>,
    pieces: Vec<Piece>,
    has_pages: bool,
    warnings: Vec<String>,
}

/// A section or a sheet.
#[derive(Debug)]
struct Piece {
    key: String,
    number: Option<String>,
    title: String,
    pages: RangeInclusive<u32>,
    parts: Vec<Part>,
}

impl Document {
    /// `seen` is this document with what OCR has added. Its class is guessed unless it is `stated`.
    pub fn split(&self, seen: &Self, name: &str, stated: Option<Class>) -> Split {
        let texts = Vec::from_iter(seen.pages());
        let parts = |range: &RangeInclusive<u32>| -> Vec<Part> {
            let page = |page: u32| {
                Some(Part {
                    page: Some(page),
                    ..Part::new(Place::Page, *texts.get(page as usize - 1)?)
                })
            };
            range.clone().filter_map(page).filter(|part| !part.text.trim().is_empty()).collect()
        };
        let class = stated.unwrap_or_else(|| seen.class(name));
        let piece =
            |key, number, title, pages| Piece { key, number, title, parts: parts(&pages), pages };
        let mut pieces: Vec<_> = match class {
            Class::Spec => (seen.sections(name).into_iter())
                .map(|it| {
                    piece(it.section.to_string(), Some(it.section.to_string()), it.title, it.pages)
                })
                .collect(),
            // A sheet keeps its id when OCR finds its number.
            Class::Drawing => (self.sheets(name).into_iter().zip(seen.sheets(name)))
                .map(|(before, it)| {
                    let key = before.number.unwrap_or_else(|| format!("page {}", it.page));
                    piece(key, it.number, it.title, it.page..=it.page)
                })
                .collect(),
            Class::Other => Vec::new(),
        };
        let mut warnings = Vec::new();
        if !seen.has_text() && seen.scans().is_empty() {
            warnings.push("it has no text, so it is found by its name only".to_owned());
        } else if class == Class::Spec && pieces.is_empty() && seen.scans().is_empty() {
            warnings.push(
                "no section number was found in it or in its name, so it is only a file".to_owned(),
            );
        }
        if !seen.unread_pages().is_empty() {
            warnings.push(format!("these pages could not be read: {:?}", seen.unread_pages()));
        }
        if let ([only], true, Some(_)) = (pieces.as_mut_slice(), seen.is_picture(), stated) {
            // This is its id where the picture was kept unread.
            only.key = if class == Class::Spec { "section" } else { "sheet" }.to_owned();
        }
        Split { class, parts: parts(&(1..=texts.len() as u32)), pieces, has_pages: true, warnings }
    }
}

impl Prose {
    /// Its class is guessed unless it is `stated`.
    pub fn split(&self, name: &str, stated: Option<Class>) -> Split {
        let passages = self.passages.iter().filter(|passage| !passage.text.trim().is_empty());
        let mut parts = Vec::from_iter(passages.map(|passage| {
            let place = if passage.page.is_some() { Place::Page } else { Place::Description };
            Part {
                label: passage.label.clone(),
                page: passage.page,
                ..Part::new(place, &passage.text)
            }
        }));
        let is_spec = stated == Some(Class::Spec);
        let may_be_spec = is_spec || stated.is_none();
        let sections = if may_be_spec { self.sections(name, is_spec) } else { Vec::new() };
        let whole = |key: &str, number, title: &str| {
            let (key, title) = (key.to_owned(), title.to_owned());
            vec![Piece { key, number, title, pages: 1..=u32::MAX, parts: parts.clone() }]
        };
        let (class, pieces) = match sections.as_slice() {
            [] if is_spec => {
                let stem = stem(name);
                let digits: String = stem.chars().take_while(|c| !c.is_alphabetic()).collect();
                let number = Section::parse(&digits).map(|section| section.to_string());
                (Class::Spec, whole("section", number, stem[digits.len()..].trim()))
            }
            [] if stated == Some(Class::Drawing) => (Class::Drawing, whole("sheet", None, "")),
            [] => (Class::Other, Vec::new()),
            [only] => (Class::Spec, whole("section", Some(only.section.to_string()), &only.title)),
            book => {
                // Each section counts as a page, so that one can be withdrawn without the others.
                let pieces = Vec::from_iter((1..).zip(book).map(|(page, it)| Piece {
                    key: it.section.to_string(),
                    number: Some(it.section.to_string()),
                    title: it.title.clone(),
                    pages: page..=page,
                    parts: vec![Part {
                        page: Some(page),
                        ..Part::new(Place::Description, &it.text)
                    }],
                }));
                parts = pieces.iter().flat_map(|piece| piece.parts.clone()).collect();
                (Class::Spec, pieces)
            }
        };
        Split { class, parts, pieces, has_pages: false, warnings: self.warnings.clone() }
    }
}

impl Split {
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// `file` with its text, and then its pieces. `new_piece` is given a piece's kind, a key that
    /// tells it from the file's others, and its title.
    pub fn into_records(
        self,
        mut file: Record,
        new_piece: impl Fn(Kind, &str, &str) -> Record,
    ) -> Vec<Record> {
        let (kind, class_name) = match self.class {
            Class::Spec => (Kind::Spec, "spec"),
            Class::Drawing => (Kind::Drawing, "drawing"),
            Class::Other => (Kind::File, "other"),
        };
        file.parts = self.parts;
        file.meta.insert("fileClass".to_owned(), class_name.to_owned());
        let mut records = vec![file];
        let mut seen = HashMap::<String, u32>::new();
        for Piece { key, number, title, pages, parts } in self.pieces {
            let key = match *seen.entry(key.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("#{key}"),
                repeat => format!("#{key} ({repeat})"),
            };
            let title = if title.is_empty() { stem(&records[0].title) } else { &title };
            let mut record = Record { number, parts, ..new_piece(kind, &key, title) };
            if self.has_pages {
                record.meta.insert("pageNumber".to_owned(), pages.start().to_string());
            }
            records[0].owners.push((*pages.start(), *pages.end(), record.id.clone()));
            records.push(record);
        }
        records
    }
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}
