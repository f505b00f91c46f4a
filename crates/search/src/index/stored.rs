//! A record as the index stores it. Its parts' texts lie outside the JSON, so that showing one
//! page of a long PDF does not parse the others.

use std::ops::Range;

use omnisearch_core::{Place, Record};

use crate::analysis::passages::{self, Text};
use crate::error::{Error, Result};

/// Set in the byte of a part's place.
const NARROW: u8 = 0x80;

pub(crate) struct StoredPart<'a> {
    pub place: Place,
    pub page: Option<u32>,
    narrow: bool,
    /// A field's name, and empty for any other part.
    pub label: &'a [u8],
    pub bytes: &'a [u8],
}

impl<'a> StoredPart<'a> {
    pub(crate) fn text(&self) -> &'a str {
        std::str::from_utf8(self.bytes).unwrap_or_default()
    }
}

pub(crate) fn encode(record: &Record) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut put = |place: u8, page: u32, label: &str, text: &[u8]| {
        bytes.push(place);
        bytes.extend(page.to_le_bytes());
        for piece in [label.as_bytes(), text] {
            bytes.extend((piece.len() as u32).to_le_bytes());
            bytes.extend_from_slice(piece);
        }
    };
    put(0, 0, "", &serde_json::to_vec(&record.summary())?);
    for part in &record.parts {
        let label =
            part.label.as_deref().filter(|_| part.place == Place::Field).unwrap_or_default();
        let place = part.place as u8 | if part.narrow { NARROW } else { 0 };
        put(place, part.page.unwrap_or(0), label, part.text.as_bytes());
    }
    Ok(bytes)
}

/// The record without its parts, and the parts.
pub(crate) fn decode(mut bytes: &[u8]) -> Result<(Record, Vec<StoredPart<'_>>)> {
    let mut next = || {
        let (place, rest) = bytes.split_first()?;
        let (page, rest) = rest.split_first_chunk()?;
        let (label, rest) = piece(rest)?;
        let (text, rest) = piece(rest)?;
        bytes = rest;
        let page = Some(u32::from_le_bytes(*page)).filter(|page| *page > 0);
        let (narrow, place) = (place & NARROW != 0, *Place::ALL.get(usize::from(place & !NARROW))?);
        Some(StoredPart { place, page, narrow, label, bytes: text })
    };
    let summary = next().ok_or_else(|| Error::Index("a stored record is damaged".to_owned()))?;
    Ok((serde_json::from_slice(summary.bytes)?, std::iter::from_fn(next).collect()))
}

/// The part that one of a record's passages is from, and the bytes of it. None for a title alone.
pub(crate) fn passage<'a, 'b>(
    title: &str,
    parts: &'a [StoredPart<'b>],
    at: usize,
) -> Option<(&'a StoredPart<'b>, Range<usize>)> {
    let text =
        |part: &StoredPart<'b>| Text { place: part.place, text: part.text(), narrow: part.narrow };
    let (broad, narrow) = passages::cut(title, &Vec::from_iter(parts.iter().map(text)));
    let (part, bytes) = broad.into_iter().chain(narrow).nth(at)?.within?;
    Some((&parts[part], bytes))
}

/// The bytes that a length announces, and what follows them.
fn piece(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(u32::from_le_bytes(*length) as usize)
}
