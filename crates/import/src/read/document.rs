//! A whole file as records: its own, and one for each section or sheet in it.

use std::collections::BTreeMap;

use omnisearch_core::{Kind, Part, Record, RecordId, Source};
use omnisearch_pdf::{Class, Document, Prose, Recognition, Split};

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
        self.assemble(written.split(seen, self.base_name(), self.class()), seen.scans().to_vec())
    }

    fn of_prose(&self, prose: &Prose) -> Made {
        self.assemble(prose.split(self.base_name(), self.class()), Vec::new())
    }

    /// What the file was said to be.
    fn class(&self) -> Option<Class> {
        self.target.map(|target| match target {
            Target::Spec => Class::Spec,
            Target::Drawing => Class::Drawing,
            _ => Class::Other,
        })
    }

    fn assemble(&self, split: Split, scans: Vec<u32>) -> Made {
        let warnings = split.warnings().to_vec();
        let file = self.record(Kind::File, "", self.base_name());
        let mut records =
            split.into_records(file, |kind, key, title| self.record(kind, key, title));
        records.extend(self.as_target(&records[0].parts));
        Made { records, scans, warnings }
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
