//! Every format but PDF. All of this runs in the child process.
//!
//! [`read`] goes by a file's extension and its first bytes. `office` has Word and PowerPoint, `grid`,
//! `cell`, `open_document` and `markup_table` spreadsheets, `mail` e-mail and `specsintact` specifications. `bcf` and
//! `constructware` give records. `archive` and `xml` serve the others.

mod archive;
mod bcf;
pub(crate) mod cell;
mod constructware;
pub(crate) mod grid;
mod mail;
mod markup_table;
mod office;
mod open_document;
mod specsintact;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};

use encoding_rs::{Encoding, WINDOWS_1252};
use omnisearch_core::{Record, html_to_text};
use serde::{Deserialize, Serialize};

use crate::document::{Passage, Prose};
use crate::error::{Fault, MAX_DEPTH};
use crate::page::extract::{Extractor, is_pdf};
use crate::picture::canvas::Canvas;
use archive::Archive;
pub(crate) use archive::Budget;

const WORD: [&str; 4] = ["docx", "docm", "dotx", "doc"];
const SLIDES: [&str; 4] = ["pptx", "pptm", "ppsx", "ppt"];
const WORKBOOKS: [&str; 5] = ["xlsx", "xlsm", "xls", "xlsb", "ods"];
const PLAIN: [&str; 5] = ["txt", "md", "markdown", "csv", "tsv"];
const OTHERS: [&str; 7] = ["odt", "eml", "msg", "sec", "htm", "html", "zip"];
const PICTURES: [&str; 5] = ["png", "jpg", "jpeg", "tif", "tiff"];
const TOPICS: [&str; 2] = ["bcf", "bcfzip"];

/// How the older Office formats, and Outlook's, begin.
const COMPOUND_FILE: &[u8] = &[0xD0, 0xCF, 0x11, 0xE0];

#[derive(Serialize, Deserialize)]
pub(crate) enum Found {
    /// With the size of each page.
    Picture(Vec<(f32, f32)>),
    Prose(Prose),
    Records(Vec<Record>, Vec<String>),
    Unknown,
}

pub(crate) fn extension(name: &str) -> String {
    let ending = name.rsplit_once('.').map(|(_, ending)| ending).filter(|ending| ending.len() < 10);
    ending.unwrap_or_default().to_lowercase()
}

/// Whether a file's name promises text that can be read without OCR.
pub fn is_document(name: &str) -> bool {
    [&["pdf"][..], &WORD, &SLIDES, &WORKBOOKS, &PLAIN, &OTHERS]
        .concat()
        .contains(&&*extension(name))
}

pub fn is_picture(name: &str) -> bool {
    PICTURES.contains(&&*extension(name))
}

/// Whether it is BCF or Constructware's XML, going by its name and its first few kilobytes.
pub fn holds_records(name: &str, start: &[u8]) -> bool {
    TOPICS.contains(&&*extension(name)) || constructware::is_export(start)
}

pub(crate) fn read(name: &str, bytes: Vec<u8>) -> Result<Found, Fault> {
    let budget = &mut Budget::default();
    if constructware::is_export(&bytes) {
        return constructware::read(&xml::decode(&bytes));
    }
    if TOPICS.contains(&&*extension(name)) {
        return bcf::read(&mut Archive::open(&bytes)?, budget);
    }
    if is_picture(name) {
        return Ok(Found::Picture(Canvas::open(bytes)?.sizes()?));
    }
    Ok(prose(name, &bytes, budget, 0)?.map_or(Found::Unknown, Found::Prose))
}

fn prose(
    name: &str,
    bytes: &[u8],
    budget: &mut Budget,
    depth: usize,
) -> Result<Option<Prose>, Fault> {
    // Its password must not become text under another name, or by way of an archive.
    if constructware::is_export(bytes) {
        return Ok(None);
    }
    let extension = extension(name);
    Ok(Some(match extension.as_str() {
        "pdf" if is_pdf(bytes) => pdf_text(bytes)?,
        "eml" | "msg" if bytes.starts_with(COMPOUND_FILE) => mail::outlook(bytes, budget, depth)?,
        "eml" | "msg" => mail::internet(bytes, budget, depth)?,
        "sec" => match specsintact::text(&xml::decode(bytes))? {
            Some(text) => Prose::from_text(&text),
            None => return Ok(None),
        },
        "odt" => Prose::from_text(&open_document::text(&mut Archive::open(bytes)?, budget)?),
        "htm" | "html" => Prose::from_text(&html_to_text(&decode(bytes))),
        "zip" => unpack(bytes, budget, depth)?,
        word if WORD.contains(&word) => office::word(bytes, budget)?,
        slides if SLIDES.contains(&slides) => office::slides(bytes, budget)?,
        book if WORKBOOKS.contains(&book) => grid::prose(&grid::read(bytes, budget)?),
        plain if PLAIN.contains(&plain) => Prose::from_text(&decode(bytes)),
        _ => return Ok(None),
    }))
}

fn pdf_text(bytes: &[u8]) -> Result<Prose, Fault> {
    let pdf = Extractor::open(bytes.to_vec())?;
    let pages = (0..pdf.page_count).filter_map(|index| Some(pdf.page(index)?.text));
    Ok(Prose::from_text(&Vec::from_iter(pages).join("\n")))
}

fn unpack(bytes: &[u8], budget: &mut Budget, depth: usize) -> Result<Prose, Fault> {
    let (mut archive, mut whole) = (Archive::open(bytes)?, Prose::default());
    let is_clutter = |name: &str| name.ends_with('/') || name.starts_with("__MACOSX/");
    for name in archive.names().into_iter().filter(|name| !is_clutter(name)) {
        let member = if is_document(&name) { archive.read(&name, budget) } else { Ok(Vec::new()) };
        let read = member.and_then(|bytes| attached(&name, &bytes, budget, depth));
        attach(&mut whole, &name, read);
    }
    Ok(whole)
}

/// The text of a file inside another, which is at `depth`.
fn attached(name: &str, bytes: &[u8], budget: &mut Budget, depth: usize) -> Result<Prose, Fault> {
    check_depth(depth)?;
    let read = catch_unwind(AssertUnwindSafe(|| prose(name, bytes, budget, depth + 1)));
    Ok(read.map_err(|_| Fault::damaged("its structure cannot be parsed"))??.unwrap_or_default())
}

fn check_depth(depth: usize) -> Result<(), Fault> {
    match depth {
        ..MAX_DEPTH => Ok(()),
        _ => Err(Fault::PastLimit(format!("it is nested deeper than the limit of {MAX_DEPTH}"))),
    }
}

/// An attachment that cannot be read costs only itself, and is still found by its name.
fn attach(whole: &mut Prose, name: &str, read: Result<Prose, Fault>) {
    let name = crate::words::one_line(name);
    let inner = read.unwrap_or_else(|fault| {
        whole.warnings.push(format!("\"{name}\" in it was not read: {fault}"));
        Prose::default()
    });
    let text = format!("{name}\n{}", inner.text());
    whole.passages.push(Passage::new(&text, Some(name), None));
    whole.warnings.extend(inner.warnings);
}

/// Text that does not name its encoding.
fn decode(bytes: &[u8]) -> String {
    match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (None, Ok(text)) => text.to_owned(),
        // A byte-order mark overrules the encoding that is named here.
        _ => WINDOWS_1252.decode(bytes).0.into_owned(),
    }
}
