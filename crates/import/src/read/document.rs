//! A whole file as records: its own, and one for each section or sheet in it.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use omnisearch_core::{Kind, Part, Place, Record, RecordId, Section, Source};
use omnisearch_pdf::{Class, Document, Prose, Recognition};

use super::batch::Namer;
use super::limits;
use crate::table::Target;

/// A file that is kept.
pub(crate) struct Whole {
    /// With any folders that it was found in.
    pub name: String,
    pub target: Option<Target>,
    pub namer: Namer,
    pub text: Text,
}

pub(crate) enum Text {
    Pages(Document),
    Prose(Prose),
    Unread,
}

/// What a kept file gives.
#[derive(Default)]
pub(crate) struct Made {
    /// The file's own comes first.
    pub records: Vec<Record>,
    /// The pages that wait for OCR.
    pub scans: Vec<u32>,
    pub warnings: Vec<String>,
}

/// A section or a sheet.
struct Piece {
    key: String,
    number: Option<String>,
    title: String,
    pages: RangeInclusive<u32>,
    parts: Vec<Part>,
}

impl Whole {
    pub(crate) fn base_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or(&self.name)
    }

    pub(crate) fn is_pdf(&self) -> bool {
        matches!(&self.text, Text::Pages(pages) if !pages.is_picture())
    }

    /// `scans` has what OCR has read so far. An error is the label by which the text limits who
    /// may see it.
    pub(crate) fn make(&self, scans: &BTreeMap<u32, Option<String>>) -> Result<Made, String> {
        match &self.text {
            Text::Unread => Ok(self.of_prose(&Prose::default())),
            Text::Prose(prose) => {
                limits::in_prose(prose).map_or_else(|| Ok(self.of_prose(prose)), Err)
            }
            Text::Pages(written) => {
                let mut seen = written.clone();
                for (page, json) in scans {
                    let read = json.as_deref().map(serde_json::from_str::<Recognition>);
                    read.into_iter()
                        .for_each(|it| seen.add_recognition(*page, &it.unwrap_or_default()));
                }
                limits::in_pages(&seen).map_or_else(|| Ok(self.of_pages(written, &seen)), Err)
            }
        }
    }

    /// `seen` is `written` with what OCR added.
    fn of_pages(&self, written: &Document, seen: &Document) -> Made {
        let (name, texts) = (self.base_name(), Vec::from_iter(seen.pages()));
        let parts = |range: &RangeInclusive<u32>| -> Vec<Part> {
            let page = |page: u32| {
                Some(Part {
                    page: Some(page),
                    ..Part::new(Place::Page, *texts.get(page as usize - 1)?)
                })
            };
            range.clone().filter_map(page).filter(|part| !part.text.trim().is_empty()).collect()
        };
        let class = match self.target {
            None => seen.class(name),
            Some(Target::Spec) => Class::Spec,
            Some(Target::Drawing) => Class::Drawing,
            Some(_) => Class::Other,
        };
        let piece =
            |key, number, title, pages| Piece { key, number, title, parts: parts(&pages), pages };
        let mut pieces: Vec<_> = match class {
            Class::Spec => (seen.sections(name).into_iter())
                .map(|it| {
                    piece(it.section.to_string(), Some(it.section.to_string()), it.title, it.pages)
                })
                .collect(),
            // A sheet keeps its id when OCR finds its number.
            Class::Drawing => (written.sheets(name).into_iter().zip(seen.sheets(name)))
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
        if let ([only], true, Some(_)) = (pieces.as_mut_slice(), seen.is_picture(), self.target) {
            // This is its id where the picture was kept unread.
            only.key = if class == Class::Spec { "section" } else { "sheet" }.to_owned();
        }
        let mut records = self.assemble(class, parts(&(1..=texts.len() as u32)), pieces);
        let firsts = Vec::from_iter(records[0].owners.iter().map(|(first, ..)| *first));
        for (piece, first) in records[1..].iter_mut().zip(firsts) {
            piece.meta.insert("pageNumber".to_owned(), first.to_string());
        }
        Made { records, scans: seen.scans().to_vec(), warnings }
    }

    fn of_prose(&self, prose: &Prose) -> Made {
        let passages = prose.passages.iter().filter(|passage| !passage.text.trim().is_empty());
        let mut parts = Vec::from_iter(passages.map(|passage| {
            let place = if passage.page.is_some() { Place::Page } else { Place::Description };
            Part {
                label: passage.label.clone(),
                page: passage.page,
                ..Part::new(place, &passage.text)
            }
        }));
        let is_spec = self.target == Some(Target::Spec);
        let may_be_spec = is_spec || self.target.is_none();
        let sections =
            if may_be_spec { prose.sections(self.base_name(), is_spec) } else { Vec::new() };
        let whole = |key: &str, number, title: &str| {
            let (key, title) = (key.to_owned(), title.to_owned());
            vec![Piece { key, number, title, pages: 1..=u32::MAX, parts: parts.clone() }]
        };
        let (class, pieces) = match sections.as_slice() {
            [] if is_spec => {
                let digits: String =
                    self.stem().chars().take_while(|c| !c.is_alphabetic()).collect();
                let number = Section::parse(&digits).map(|section| section.to_string());
                (Class::Spec, whole("section", number, self.stem()[digits.len()..].trim()))
            }
            [] if self.target == Some(Target::Drawing) => {
                (Class::Drawing, whole("sheet", None, ""))
            }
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
        Made {
            records: self.assemble(class, parts, pieces),
            scans: Vec::new(),
            warnings: prose.warnings.clone(),
        }
    }

    fn assemble(&self, class: Class, parts: Vec<Part>, pieces: Vec<Piece>) -> Vec<Record> {
        let (kind, class_name) = match class {
            Class::Spec => (Kind::Spec, "spec"),
            Class::Drawing => (Kind::Drawing, "drawing"),
            Class::Other => (Kind::File, "other"),
        };
        let as_target = self.as_target(&parts);
        let mut file = Record { parts, ..self.record(Kind::File, "", self.base_name()) };
        file.meta.insert("fileClass".to_owned(), class_name.to_owned());
        let mut records = vec![file];
        let mut seen = HashMap::<String, u32>::new();
        for Piece { key, number, title, pages, parts } in pieces {
            let key = match *seen.entry(key.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("#{key}"),
                repeat => format!("#{key} ({repeat})"),
            };
            let record = Record { number, parts, ..self.record(kind, &key, &title) };
            records[0].owners.push((*pages.start(), *pages.end(), record.id.clone()));
            records.push(record);
        }
        records.extend(as_target);
        records
    }

    /// The whole file as one report or document, if that is what it was said to be.
    fn as_target(&self, parts: &[Part]) -> Option<Record> {
        let record = match self.target? {
            Target::Report => self.record(Kind::Report, "#report", ""),
            Target::Document(format) => {
                Record { format: Some(format), ..self.record(Kind::Document, "#document", "") }
            }
            _ => return None,
        };
        Some(Record { parts: parts.to_vec(), ..record })
    }

    fn stem(&self) -> &str {
        self.base_name().rsplit_once('.').map_or(self.base_name(), |(stem, _)| stem)
    }

    fn record(&self, kind: Kind, key: &str, title: &str) -> Record {
        let title = if title.is_empty() { self.stem() } else { title };
        let mut record = Record::new(RecordId::new(""), kind, Source::Native, "", title);
        self.namer.name(&mut record, &format!("file:{}{key}", self.name));
        record
    }
}
