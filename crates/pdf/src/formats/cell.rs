//! A cell's value as its spreadsheet shows it.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::Data;
use encoding_rs::{UTF_16LE, WINDOWS_1252};
use office_oxide::cfb::CfbReader;
use office_oxide::xls::XlsDocument;
use office_oxide::xlsx::numfmt::builtin_format_code;

/// A number as its format, such as `0.00`, shows it, and a date in ISO 8601.
pub fn cell_text(value: Data, format: Option<&str>) -> String {
    match value {
        Data::Int(number) => number_text(number as f64, format),
        Data::Float(number) => number_text(number, format),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text,
        Data::Bool(flag) => flag.to_string(),
        Data::DateTime(at) if at.is_datetime() && (1.0..100_000.0).contains(&at.as_f64()) => {
            match at.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            }
        }
        Data::DateTime(at) => at.as_f64().to_string(),
        // Read as empty, a broken list of who may see a row would open it.
        Data::Error(_) => "#N/A".to_owned(),
        Data::Empty => String::new(),
    }
}

fn number_text(number: f64, format: Option<&str>) -> String {
    let has_places = |format: &&str| format.len() <= 255 && format.contains(['0', '#']);
    let shown =
        format.filter(has_places).and_then(|format| ssfmt::format_default(number, format).ok());
    // Excel shows 15 digits, which hides the error of a sum such as 0.1 + 0.2.
    let plain = || format!("{number:.14e}").parse().unwrap_or(number).to_string();
    // A format may hide a value that still counts, such as a 1 under "Private".
    shown.filter(|text| text.contains(|c: char| c.is_ascii_digit())).unwrap_or_else(plain)
}

/// The number formats of an XLS workbook. calamine tells a date from a number, but keeps no format,
/// and office_oxide gives each cell's style, but not the style's format.
pub(super) struct XlsFormats {
    book: XlsDocument,
    by_style: Vec<Option<String>>,
}

impl XlsFormats {
    pub(super) fn read(bytes: &[u8]) -> Option<Self> {
        const END: u16 = 0x0A;
        const STYLE: u16 = 0xE0;
        const FORMAT: u16 = 0x41E;
        let stream = CfbReader::new(Cursor::new(bytes)).ok()?.open_stream("Workbook").ok()?;
        let word =
            |bytes: &[u8], at: usize| Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        let (mut codes, mut ids, mut rest) = (HashMap::new(), Vec::new(), stream.as_slice());
        while word(rest, 0)? != END {
            let (record, after) = rest[2..].get(2..)?.split_at_checked(word(rest, 2)?.into())?;
            match word(rest, 0)? {
                STYLE => ids.push(word(record, 2)?),
                FORMAT => {
                    // Its id and its length are followed by whether a character takes two bytes.
                    let (is_wide, letters) = record.get(4..)?.split_first()?;
                    let encoding = if is_wide & 1 == 1 { UTF_16LE } else { WINDOWS_1252 };
                    codes.insert(word(record, 0)?, encoding.decode(letters).0.into_owned());
                }
                _ => {}
            }
            rest = after;
        }
        let code =
            |id: u16| codes.get(&id).cloned().or(builtin_format_code(id.into()).map(str::to_owned));
        Some(Self {
            book: XlsDocument::from_reader(Cursor::new(bytes)).ok()?,
            by_style: ids.into_iter().map(code).collect(),
        })
    }

    pub(super) fn of(&self, sheet: &str, row: usize, column: usize) -> Option<&str> {
        let styles = &self.book.sheets.iter().find(|it| it.name == sheet)?.xf;
        self.by_style.get(usize::from(*styles.get(row)?.get(column)?))?.as_deref()
    }
}
