//! Tells what a file is, and has it read as rows or kept whole.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use omnisearch_pdf::{Contents, Fault, Prose};
use tokio::sync::mpsc;

use super::batch::{Batch, Entry, Namer};
use super::document::{Text, Whole};
use super::limits;
use super::line::{self, LARGEST_RECORD};
use crate::report::FileReport;
use crate::table::join::Extract;
use crate::table::{
    Lines, Refusal, TableError, TableOptions, Target, looks_like_table, stray, text_lines,
};

pub const LARGEST_FILE: u64 = 1 << 30;

/// Reads one file, on a thread that may block.
pub(crate) struct FileReader {
    pub path: PathBuf,
    pub options: TableOptions,
    pub child: omnisearch_pdf::Reader,
    pub namer: Namer,
    pub extract: Option<Extract>,
    /// The name under which a kept file is stored.
    pub key: String,
    pub report: FileReport,
    pub rows: Vec<Entry>,
    pub row_bytes: usize,
    pub batches: mpsc::Sender<Batch>,
}

pub(super) type Failure = Box<dyn std::error::Error>;

impl FileReader {
    pub(crate) fn run(mut self) -> FileReport {
        self.report.error = self.read().err().map(|error| error.to_string());
        drop(self.flush());
        self.report
    }

    fn read(&mut self) -> Result<(), Failure> {
        let file = File::open(&self.path)?;
        let size = file.metadata()?.len();
        if size > LARGEST_FILE {
            return Err("a file may have at most 1 GiB".into());
        }
        let mut start = Vec::new();
        file.take(4096).read_to_end(&mut start)?;
        let extension = self
            .report
            .name
            .rsplit_once('.')
            .map(|(_, extension)| extension.to_lowercase())
            .unwrap_or_default();
        let is_text = ["txt", "md", "markdown"].contains(&extension.as_str());
        let mut target = self.options.target;
        let is_prose = is_text && matches!(target, Some(Target::Spec | Target::Report));

        let is_pdf = extension == "pdf"
            || !looks_like_table(&self.report.name) && start.starts_with(b"%PDF-");
        // Constructware's XML may hold a password, so it is never kept, whatever it is said to be.
        if is_pdf || omnisearch_pdf::holds_records(&self.report.name, &start) {
            return self.read_document(target, &start);
        }
        let is_padding =
            |byte: &u8| byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte);
        // As in a table, a remark or a fence may come first.
        let may_be_json = start
            .iter()
            .find(|byte| !is_padding(byte))
            .is_none_or(|byte| *byte == b'{' || !is_text && b"#/`".contains(byte));
        if may_be_json
            && let Ok((mut lines, _)) = self.lines()
            && holds_records(&mut lines)
        {
            return self.read_records();
        }
        let may_be_table = looks_like_table(&self.report.name)
            || extension == "txt"
            || extension.is_empty() && target.is_some();
        let is_table = may_be_table && target != Some(Target::File) && !is_prose;
        if is_table {
            let warning = match self
                .read_rows(is_text && target.is_none() && self.options.map.is_empty())
            {
                Err(Refusal::Table(_)) if is_text && target.is_none() => None,
                Err(Refusal::Table(why @ (TableError::UnknownTarget | TableError::NoTitle(_)))) => {
                    target = Some(Target::File);
                    Some(format!(
                        "it was kept as a file with searchable text, and gave no rows: {why}"
                    ))
                }
                outcome => return Ok(outcome?),
            };
            self.report.warnings.extend(warning);
        }
        if let Some(label) = stray::in_whole_file(&self.path, &self.options) {
            return Err(limits::refusal(&label).into());
        }
        let is_packed = start.starts_with(b"PK") || start.starts_with(&[0xD0, 0xCF]);
        if !is_text && (is_packed || !may_be_table || start.trim_ascii_start().starts_with(b"<")) {
            return self.read_document(target, &start);
        }
        let text =
            self.read_prose()?.map_or(Text::Unread, |text| Text::Prose(Prose::from_text(&text)));
        let is_spec = matches!(&text, Text::Prose(it) if !it.sections(&self.key, false).is_empty());
        if is_table && is_text && target.is_none() && !is_spec {
            let advice = "it was read as plain text; if it is a table, say what it holds with --as";
            self.report.warnings.push(advice.to_owned());
        }
        self.keep(text, target)
    }

    /// In the child process. A document that is damaged is still kept, and found by its name.
    fn read_document(&mut self, target: Option<Target>, start: &[u8]) -> Result<(), Failure> {
        let name = self.report.name.to_lowercase();
        let is_parcel = name.ends_with(".zip") || omnisearch_pdf::is_picture(&name);
        let may_keep = !omnisearch_pdf::holds_records(&name, start);
        let text = match self.child.contents(&self.path, &name) {
            Ok(Contents::Pages(pages)) => Text::Pages(pages),
            Ok(Contents::Prose(prose)) => Text::Prose(prose),
            Ok(Contents::Records(records, warnings)) => return self.take_items(records, warnings),
            Ok(_) => Text::Unread,
            Err(fault) => {
                let is_spoilt = matches!(fault, Fault::Damaged(_) | Fault::Encrypted);
                if !(may_keep && (is_spoilt || is_parcel && matches!(fault, Fault::PastLimit(_)))) {
                    return Err(fault.into());
                }
                self.report.warnings.push(format!("it is found by its name only, since {fault}"));
                return self.send(Batch::File(self.whole(Text::Unread, target)));
            }
        };
        self.keep(text, target)
    }

    /// The file's lines, and any warnings about their encoding.
    pub(super) fn lines(&self) -> Result<(Lines, Vec<String>), TableError> {
        text_lines(&self.path, self.options.encoding.as_deref())
    }

    /// None if it is no text after all.
    fn read_prose(&mut self) -> Result<Option<String>, Failure> {
        let (mut lines, warnings) = match self.lines() {
            Err(TableError::Unsupported(_)) => return Ok(None),
            opened => opened?,
        };
        self.report.warnings.extend(warnings);
        let mut text = String::new();
        while let Some(chunk) = lines.next_chunk()? {
            text += chunk;
            if text.len() > LARGEST_RECORD {
                text.truncate(text.floor_char_boundary(LARGEST_RECORD));
                self.report
                    .warnings
                    .push("only its first 8 MiB of text can be searched".to_owned());
                break;
            }
        }
        Ok(Some(text))
    }

    fn whole(&self, text: Text, target: Option<Target>) -> Whole {
        Whole { name: self.key.clone(), target, namer: self.namer.clone(), text }
    }

    fn keep(&mut self, text: Text, target: Option<Target>) -> Result<(), Failure> {
        if matches!(text, Text::Unread) {
            let warning = "its contents are not read, so it is found by its name only";
            self.report.warnings.push(warning.to_owned());
        }
        self.send(Batch::File(self.whole(text, target)))
    }

    pub(super) fn send(&self, batch: Batch) -> Result<(), Failure> {
        Ok(self.batches.blocking_send(batch).map_err(|_| "it was not stored")?)
    }
}

/// One record among the lines is enough, since as a row of a table it would lose its id and type.
fn holds_records(lines: &mut Lines) -> bool {
    let is_readable = |line: &Result<_, _>| matches!(line, Ok(_) | Err(TableError::RowTooLarge(_)));
    let lines = std::iter::from_fn(|| lines.next().transpose()).take_while(is_readable);
    lines.flatten().any(|(_, text)| line::is_record(&text))
}
