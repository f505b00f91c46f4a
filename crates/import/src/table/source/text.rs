//! A text file's encoding, and its lines.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{MAX_ROW_BYTES, TableError, TableReport};

const CHUNK_BYTES: u64 = 64 << 10;
/// The detector is slow, and learns little from more.
const MAX_CHUNKS_TO_GUESS_FROM: usize = 16;

#[derive(Clone)]
pub(super) struct TextFile {
    path: PathBuf,
    encoding: &'static Encoding,
}

/// Any text file's lines, and warnings about its encoding.
pub(crate) fn text_lines(
    path: &Path,
    encoding: Option<&str>,
) -> Result<(Lines, Vec<String>), TableError> {
    let mut start = Vec::new();
    let mut report = TableReport::default();
    File::open(path)?.take(4096).read_to_end(&mut start)?;
    Ok((TextFile::open(path, &start, encoding, &mut report)?.lines()?, report.warnings))
}

impl TextFile {
    pub(super) fn open(
        path: &Path,
        start: &[u8],
        label: Option<&str>,
        report: &mut TableReport,
    ) -> Result<Self, TableError> {
        let chosen = label
            .map(|label| named(label).ok_or_else(|| TableError::UnknownEncoding(label.into())));
        if start.starts_with(&[0xFF, 0xFE, 0, 0]) || start.starts_with(&[0, 0, 0xFE, 0xFF]) {
            return Err(TableError::Unsupported("in UTF-32"));
        }
        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        let known = marked.or(chosen.transpose()?).or_else(|| unmarked_utf16(start));
        let mut file = Self { path: path.to_owned(), encoding: known.unwrap_or(UTF_8) };
        let opening = file.opening(start);
        let controls = opening.chars().filter(|c| *c < ' ' && !c.is_whitespace()).count();
        if controls > 8 && controls * 20 > opening.chars().count() {
            return Err(TableError::Unsupported("binary data, not a table"));
        }
        let (sound, broken) = file.count_beyond_ascii()?;
        if known.is_none() && broken > sound {
            file.encoding = guess(path)?;
            let name = file.encoding.name();
            report.warn(format!(
                "the file is not UTF-8, and was read as {name}; if letters look wrong, name its \
                 encoding with --encoding"
            ));
        } else if broken > 0 {
            let name = file.encoding.name();
            report.warn(format!(
                "some bytes are not {name}, and became \u{fffd}; save the file again, or name its \
                 encoding with --encoding"
            ));
        }
        Ok(file)
    }

    pub(super) fn opening(&self, start: &[u8]) -> String {
        self.encoding.decode(start).0.into_owned()
    }

    pub(super) fn lines(&self) -> Result<Lines, TableError> {
        let file = File::open(&self.path)?;
        let decoder = self.encoding.new_decoder();
        Ok(Lines {
            file,
            decoder,
            text: String::new(),
            at: 0,
            had_errors: false,
            is_drained: false,
            after_return: false,
            in_large_line: false,
            number: 0,
        })
    }

    /// How many characters outside ASCII decode, and how many do not.
    fn count_beyond_ascii(&self) -> Result<(usize, usize), TableError> {
        let mut lines = self.lines()?;
        let mut sound = 0;
        let mut broken = 0;
        while lines.refill()? {
            if !lines.text.is_ascii() {
                let replaced = lines.text.matches('\u{fffd}').count();
                sound += lines.text.chars().filter(|c| !c.is_ascii()).count() - replaced;
                broken += if lines.had_errors { replaced } else { 0 };
            }
        }
        Ok((sound, broken))
    }
}

fn named(label: &str) -> Option<&'static Encoding> {
    let label = label.to_lowercase();
    let alias = match label.as_str() {
        "utf-8-sig" => "utf-8",
        "utf16" => "utf-16",
        "latin-1" | "ansi" => "windows-1252",
        "macroman" | "mac-roman" => "macintosh",
        "cp932" => "shift_jis",
        other => other,
    };
    Encoding::for_label_no_replacement(alias.as_bytes())
}

/// Delimiters, digits and Latin letters leave a zero in every other byte.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let prevails = |these: usize, those: usize| these * 10 > start.len() && these > those * 4;
    let (even, odd) = (zeros(0), zeros(1));
    prevails(odd, even).then_some(UTF_16LE).or(prevails(even, odd).then_some(UTF_16BE))
}

fn guess(path: &Path) -> Result<&'static Encoding, TableError> {
    let file = File::open(path)?;
    let mut fed = 0;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut was_fed = false;
    while fed < MAX_CHUNKS_TO_GUESS_FROM {
        let chunk = next_chunk(&file)?;
        if chunk.is_empty() {
            break;
        }
        // The chunk after a telling one may hold the end of its last character.
        if was_fed || !chunk.is_ascii() {
            detector.feed(&chunk, false);
            fed += 1;
        }
        was_fed = !chunk.is_ascii();
    }
    Ok(detector.guess(None, Utf8Detection::Deny))
}

fn next_chunk(file: &File) -> std::io::Result<Vec<u8>> {
    let mut chunk = Vec::new();
    file.take(CHUNK_BYTES).read_to_end(&mut chunk)?;
    Ok(chunk)
}

/// Numbered lines, ended by LF, CRLF or CR.
pub(crate) struct Lines {
    file: File,
    decoder: Decoder,
    text: String,
    at: usize,
    had_errors: bool,
    is_drained: bool,
    after_return: bool,
    in_large_line: bool,
    number: u64,
}

impl Lines {
    fn refill(&mut self) -> Result<bool, TableError> {
        if self.is_drained {
            return Ok(false);
        }
        let chunk = next_chunk(&self.file)?;
        self.is_drained = chunk.is_empty();
        self.text.clear();
        self.at = 0;
        self.text.reserve(self.decoder.max_utf8_buffer_length(chunk.len()).unwrap_or(0));
        let (_, _, had_errors) =
            self.decoder.decode_to_string(&chunk, &mut self.text, self.is_drained);
        self.had_errors = had_errors;
        Ok(true)
    }

    /// The next stretch of text, however long its lines are. Not to be mixed with `next`.
    pub(crate) fn next_chunk(&mut self) -> Result<Option<&str>, TableError> {
        Ok(self.refill()?.then_some(&self.text))
    }

    /// A line that is too large is an error, after which the next can be read.
    pub(crate) fn next(&mut self) -> Result<Option<(u64, String)>, TableError> {
        while std::mem::take(&mut self.in_large_line) {
            self.number -= 1;
            match self.read_line() {
                Ok(_) | Err(TableError::RowTooLarge(_)) => {}
                Err(error) => return Err(error),
            }
        }
        self.read_line()
    }

    fn read_line(&mut self) -> Result<Option<(u64, String)>, TableError> {
        let mut line = String::new();
        self.number += 1;
        loop {
            let rest = &self.text[self.at..];
            if rest.is_empty() {
                if self.refill()? {
                    continue;
                }
                return Ok((!line.is_empty()).then_some((self.number, line)));
            }
            if std::mem::take(&mut self.after_return) && rest.starts_with('\n') {
                self.at += 1;
                continue;
            }
            let end = rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
            line.push_str(&rest[..end.unwrap_or(rest.len())]);
            if line.len() > MAX_ROW_BYTES {
                self.in_large_line = true;
                return Err(TableError::RowTooLarge(self.number));
            }
            self.at += end.map_or(rest.len(), |end| end + 1);
            if let Some(end) = end {
                self.after_return = rest[end..].starts_with('\r');
                return Ok(Some((self.number, line)));
            }
        }
    }
}
