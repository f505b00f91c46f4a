//! What the child can be asked, besides a PDF's text: both the asking and the answering.

use std::fs::File;
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

use omnisearch_core::Record;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::reader::Reader;
use crate::document::{Document, Prose};
use crate::error::{Error, Fault, MAX_OUTPUT_BYTES};
use crate::formats::grid::{self, Grid};
use crate::formats::{self, Found};
use crate::page::extract::is_pdf;
use crate::picture::canvas::Canvas;
use crate::picture::tesseract::Ocr;
use crate::picture::word::{Recognition, Word};

/// What a file holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Contents {
    /// A PDF, or a picture that may be a scan.
    Pages(Document),
    Prose(Prose),
    /// Topics, contacts or documents, with warnings. Each `source_id` is a key within the file, and
    /// each `id` is left for the caller to fill in.
    Records(Vec<Record>, Vec<String>),
    Unknown,
}

/// Pages are counted from 1.
#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    Contents { name: String },
    Grids,
    FindScans,
    Picture { page: u32, width: u32 },
    Words { page: u32 },
    Recognise { page: u32, ocr: Ocr },
}

impl Reader {
    /// Reads a file of any format. `name` is what its user calls it. Like the methods below, it
    /// blocks until the child has answered or a limit is reached.
    pub fn contents(&self, path: &Path, name: &str) -> Result<Contents, Fault> {
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(4096).read_to_end(&mut start))
            .map_err(|error| Fault::CouldNotStart(error.to_string()))?;
        let extension = formats::extension(name);
        let is_other = formats::is_document(name) || formats::is_picture(name);
        // An e-mail or an archive may have a PDF in its first kilobyte.
        if extension == "pdf" || start.starts_with(b"%PDF-") || !is_other && is_pdf(&start) {
            return self.pdf(path).map(Contents::Pages);
        }
        if !is_other && !formats::holds_records(name, &start) {
            return Ok(Contents::Unknown);
        }
        let task = Task::Contents { name: format!(".{extension}") };
        Ok(match self.ask(path, &task)?.0 {
            Found::Picture(sizes) => Contents::Pages(Document::of_picture(sizes)),
            Found::Prose(prose) => Contents::Prose(prose),
            Found::Records(records, warnings) => Contents::Records(records, warnings),
            Found::Unknown => Contents::Unknown,
        })
    }

    /// The sheets of an XLS, XLSB, XLSX or ODS workbook.
    pub fn grids(&self, path: &Path) -> Result<Vec<Grid>, Fault> {
        Ok(self.ask(path, &Task::Grids)?.0)
    }

    /// A page of a PDF or a picture, as a PNG. A very tall one is narrower than `width`.
    pub fn picture(&self, path: &Path, page: u32, width: u32) -> Result<Vec<u8>, Fault> {
        self.ask(path, &Task::Picture { page, width }).map(|((), png)| png)
    }

    /// Where the words of a page's text layer are.
    pub fn words(&self, path: &Path, page: u32) -> Result<Vec<Word>, Fault> {
        Ok(self.ask(path, &Task::Words { page })?.0)
    }

    /// Reads what a page shows and its text layer lacks, at a low priority.
    pub fn recognise(&self, path: &Path, page: u32, ocr: &Ocr) -> Result<Recognition, Fault> {
        Ok(self.ask(path, &Task::Recognise { page, ocr: ocr.clone() })?.0)
    }

    fn pdf(&self, path: &Path) -> Result<Document, Fault> {
        let mut pdf = self.read(path)?;
        if pdf.has_sparse_pages() {
            // A file that cannot be drawn still has its text.
            pdf.find_scans(self.ask(path, &Task::FindScans).ok().map(|(inks, _)| inks));
        }
        Ok(pdf)
    }

    /// The answer is a line of JSON, which bytes may follow.
    fn ask<T: DeserializeOwned>(&self, path: &Path, task: &Task) -> Result<(T, Vec<u8>), Fault> {
        let task = serde_json::to_string(task).map_err(Fault::damaged)?;
        let output = self.run_worker(path, 0, Some(task), MAX_OUTPUT_BYTES, Instant::now())?;
        let crashed = || Fault::Damaged("it crashes the reader".to_owned());
        let end = output.iter().position(|byte| *byte == b'\n').ok_or_else(crashed)?;
        let answer: Result<T, Fault> =
            serde_json::from_slice(&output[..end]).map_err(|_| crashed())?;
        Ok((answer?, output[end + 1..].to_vec()))
    }
}

impl Task {
    pub(super) fn answer(
        self,
        file: Result<Vec<u8>, Error>,
        to: &mut impl Write,
    ) -> io::Result<()> {
        // The libraries panic on some damage.
        let done = catch_unwind(AssertUnwindSafe(|| self.perform(file?)));
        let unparsed = || Err(Fault::Damaged("its structure cannot be parsed".to_owned()));
        match done.unwrap_or_else(|_| unparsed()) {
            Ok(output) => to.write_all(&output)?,
            Err(fault) => writeln!(to, "{}", serde_json::to_string(&Err::<(), _>(fault))?)?,
        }
        to.flush()
    }

    fn perform(self, file: Vec<u8>) -> Result<Vec<u8>, Fault> {
        match self {
            Self::Contents { name } => line(formats::read(&name, file)?),
            Self::Grids => line(grid::read(&file, &mut formats::Budget::default())?),
            Self::FindScans => line(Canvas::open(file)?.inks()),
            Self::Words { page } => line(Canvas::open(file)?.words(page)?),
            Self::Recognise { page, ocr } => line(ocr.recognise(&Canvas::open(file)?, page)?),
            Self::Picture { page, width } => {
                Ok([line(())?, Canvas::open(file)?.png(page, width)?].concat())
            }
        }
    }
}

fn line(answer: impl Serialize) -> Result<Vec<u8>, Fault> {
    let mut line = serde_json::to_vec(&Ok::<_, Fault>(answer)).map_err(Fault::damaged)?;
    line.push(b'\n');
    Ok(line)
}
