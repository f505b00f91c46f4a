//! A PDF or another whole file, as records.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use omnisearch_core::{Kind, Part, Place, Record, RecordId, Section, Source};
use omnisearch_pdf::{Class, Document};

use crate::table::Target;

/// Makes a record's ids from its key within the project.
pub(crate) type Identify<'a> = &'a dyn Fn(&str) -> (RecordId, String);

pub(crate) struct WholeFile<'a> {
    /// With any folders that it was found in.
    pub name: &'a str,
    pub target: Option<Target>,
    pub identify: Identify<'a>,
}

impl WholeFile<'_> {
    pub(crate) fn base_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or(self.name)
    }

    fn stem(&self) -> &str {
        self.base_name().rsplit_once('.').map_or(self.base_name(), |(stem, _)| stem)
    }

    fn record(&self, kind: Kind, key: &str, title: &str) -> Record {
        let (id, source_id) = (self.identify)(&format!("file:{}{key}", self.name));
        Record::new(
            id,
            kind,
            Source::Native,
            &source_id,
            if title.is_empty() { self.stem() } else { title },
        )
    }

    /// The file's own record, then one for each section or sheet in it.
    pub(crate) fn of_pdf(&self, pdf: &Document, warnings: &mut Vec<String>) -> Vec<Record> {
        let texts: Vec<_> = pdf.pages().collect();
        let pages = |range: RangeInclusive<u32>| -> Vec<Part> {
            let page = |page: u32| {
                Some(Part {
                    page: Some(page),
                    ..Part::new(Place::Page, *texts.get(page as usize - 1)?)
                })
            };
            range.filter_map(page).filter(|part| !part.text.trim().is_empty()).collect()
        };
        let all = 1..=texts.len() as u32;
        let class = match self.target {
            None => pdf.class(self.base_name()),
            Some(Target::Spec) => Class::Spec,
            Some(Target::Drawing) => Class::Drawing,
            Some(_) => Class::Other,
        };
        let (kind, class_name, pieces): (_, _, Vec<_>) = match class {
            Class::Spec => (
                Kind::Spec,
                "spec",
                pdf.sections(self.base_name())
                    .into_iter()
                    .map(|it| (Some(it.section.to_string()), it.title, it.pages))
                    .collect(),
            ),
            Class::Drawing => (
                Kind::Drawing,
                "drawing",
                pdf.sheets(self.base_name())
                    .into_iter()
                    .map(|it| (it.number, it.title, it.page..=it.page))
                    .collect(),
            ),
            Class::Other => (Kind::File, "other", Vec::new()),
        };
        if !pdf.has_text() {
            warnings.push(
                "it has no text, as a scan has none, so it is found by its name only".to_owned(),
            );
        } else if class == Class::Spec && pieces.is_empty() {
            warnings.push(
                "no section number was found in it or in its name, so it is only a file".to_owned(),
            );
        }
        if !pdf.unread_pages().is_empty() {
            warnings.push(format!("these pages could not be read: {:?}", pdf.unread_pages()));
        }

        let mut file = self.file(class_name, pages(all.clone()));
        let mut seen = HashMap::<String, u32>::new();
        let mut records = Vec::new();
        for (number, title, range) in pieces {
            let key = number.clone().unwrap_or_else(|| format!("page {}", range.start()));
            let repeat = *seen.entry(key.clone()).and_modify(|count| *count += 1).or_insert(1);
            let mut record = self.record(
                kind,
                &if repeat == 1 { format!("#{key}") } else { format!("#{key} ({repeat})") },
                &title,
            );
            file.owners.push((*range.start(), *range.end(), record.id.clone()));
            record.meta.insert("pageNumber".to_owned(), range.start().to_string());
            records.push(Record { number, parts: pages(range), ..record });
        }
        records.extend(self.as_target(|| pages(all)));
        [vec![file], records].concat()
    }

    /// `text` is None for a file that we cannot look into.
    pub(crate) fn of_other(&self, text: Option<String>) -> Vec<Record> {
        let parts = Vec::from_iter(text.map(|text| Part::new(Place::Description, text)));
        let mut records = Vec::from_iter(self.as_target(|| parts.clone()));
        let mut class = "other";
        if self.target == Some(Target::Spec) {
            let digits: String = self.stem().chars().take_while(|c| !c.is_alphabetic()).collect();
            let title = self.stem()[digits.len()..].trim();
            let number = Section::parse(&digits).map(|section| section.to_string());
            records.push(Record {
                number,
                parts: parts.clone(),
                ..self.record(Kind::Spec, "#section", title)
            });
            class = "spec";
        } else if self.target == Some(Target::Drawing) {
            records
                .push(Record { parts: parts.clone(), ..self.record(Kind::Drawing, "#sheet", "") });
            class = "drawing";
        }
        let mut file = self.file(class, parts);
        file.owners.extend(
            records
                .first()
                .filter(|_| class != "other")
                .map(|owner| (1, u32::MAX, owner.id.clone())),
        );
        [vec![file], records].concat()
    }

    fn file(&self, class: &str, parts: Vec<Part>) -> Record {
        let mut file = Record { parts, ..self.record(Kind::File, "", self.base_name()) };
        file.meta.insert("fileClass".to_owned(), class.to_owned());
        file
    }

    /// The whole file as one report or document, if that is what it was said to be.
    fn as_target(&self, parts: impl FnOnce() -> Vec<Part>) -> Option<Record> {
        match self.target? {
            Target::Report => {
                Some(Record { parts: parts(), ..self.record(Kind::Report, "#report", "") })
            }
            Target::Document(format) => Some(Record {
                format: Some(format),
                parts: parts(),
                ..self.record(Kind::Document, "#document", "")
            }),
            _ => None,
        }
    }
}
