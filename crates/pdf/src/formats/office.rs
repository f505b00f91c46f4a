//! Word and PowerPoint, in their newer formats and their older ones.

use std::io::Cursor;

use office_oxide::cfb::CfbReader;
use office_oxide::{Document, DocumentFormat};

use super::COMPOUND_FILE;
use super::archive::{Archive, Budget};
use crate::document::{Passage, Prose};
use crate::error::Fault;

pub(super) fn word(bytes: &[u8], budget: &mut Budget) -> Result<Prose, Fault> {
    let document = open(bytes, DocumentFormat::Docx, DocumentFormat::Doc, budget)?;
    Ok(Prose::from_text(&document.plain_text()))
}

/// A slide is a page.
pub(super) fn slides(bytes: &[u8], budget: &mut Budget) -> Result<Prose, Fault> {
    let document = open(bytes, DocumentFormat::Pptx, DocumentFormat::Ppt, budget)?;
    let Some(deck) = document.as_pptx() else {
        return Ok(Prose::from_text(&document.plain_text()));
    };
    let texts = (0..).map_while(|index| deck.slide_plain_text(index));
    let passages = (1..).zip(texts).map(|(page, text)| Passage::new(&text, None, Some(page)));
    Ok(Prose { passages: passages.collect(), warnings: Vec::new() })
}

/// The bytes decide between the formats, since people rename files.
fn open(
    bytes: &[u8],
    newer: DocumentFormat,
    older: DocumentFormat,
    budget: &mut Budget,
) -> Result<Document, Fault> {
    let format = if bytes.starts_with(COMPOUND_FILE) {
        refuse_encrypted(bytes)?;
        older
    } else {
        Archive::open(bytes)?.charge_all(budget)?;
        newer
    };
    Document::from_reader(Cursor::new(bytes.to_vec()), format).map_err(Fault::damaged)
}

/// With a password, the newer formats are wrapped in the older one.
pub(super) fn refuse_encrypted(bytes: &[u8]) -> Result<(), Fault> {
    match CfbReader::new(Cursor::new(bytes)) {
        Ok(file) if file.has_stream("EncryptedPackage") => Err(Fault::Encrypted),
        _ => Ok(()),
    }
}
