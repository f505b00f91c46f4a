//! XML as a run of tokens. It forgives what exports get wrong, and expands no entity that a
//! document declares.

use encoding_rs::Encoding;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::error::Fault;

/// Names come without their prefixes.
pub(super) enum Token {
    Open(Tag),
    Close(String),
    Text(String),
}

pub(super) struct Tag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
}

impl Tag {
    fn of(start: &BytesStart) -> Self {
        let mut attributes = start.html_attributes();
        let attributes = attributes.with_checks(false).flatten();
        let pairs =
            attributes.map(|it| (it.key.local_name().as_ref().to_owned(), plain(&it.value)));
        Self { name: start.local_name().as_ref().to_owned(), attributes: pairs.collect() }
    }

    /// None if it is empty, too.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?;
        Some(value.trim()).filter(|value| !value.is_empty())
    }
}

/// An error is the last item.
pub(super) fn tokens(xml: &str) -> impl Iterator<Item = Result<Token, Fault>> {
    let mut reader = Reader::from_str(xml);
    let config = reader.config_mut();
    config.expand_empty_elements = true;
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.allow_dangling_amp = true;
    let mut has_failed = false;
    std::iter::from_fn(move || {
        while !has_failed {
            return Some(Ok(match reader.read_event() {
                Ok(Event::Start(start)) => Token::Open(Tag::of(&start)),
                Ok(Event::End(end)) => Token::Close(end.local_name().as_ref().to_owned()),
                Ok(Event::Text(text)) => Token::Text(text.into_inner().into_owned()),
                Ok(Event::CData(text)) => Token::Text(text.into_inner().into_owned()),
                Ok(Event::GeneralRef(name)) => Token::Text(plain(&format!("&{};", &*name))),
                Ok(Event::Eof) => return None,
                Ok(_) => continue,
                // The library's own message may quote the file, and so a password.
                Err(_) => {
                    has_failed = true;
                    let before = &xml.as_bytes()[..xml.len().min(reader.error_position() as usize)];
                    let line = 1 + before.iter().filter(|byte| **byte == b'\n').count();
                    return Some(Err(Fault::Damaged(format!("its XML breaks off on line {line}"))));
                }
            }));
        }
        None
    })
}

/// Decodes `&amp;`, `&#233;` and their like. Any other `&` stays as it is.
fn plain(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_at(piece.find(';').map_or(0, |end| end + 1));
        let reference = format!("&{name}");
        plain += unescape(&reference).as_deref().unwrap_or(&reference);
        plain += rest;
    }
    plain
}

/// By its byte-order mark, its bytes if they are UTF-8, or else its declaration.
pub(super) fn decode(bytes: &[u8]) -> String {
    if bytes.starts_with(b"<\0") {
        return encoding_rs::UTF_16LE.decode(bytes).0.into_owned();
    }
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label =
        opening.split_once("encoding=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let declared = label.and_then(|label| Encoding::for_label(label.as_bytes()));
    match declared.filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8) {
        Some(encoding) if str::from_utf8(bytes).is_err() => encoding.decode(bytes).0.into_owned(),
        _ => super::decode(bytes),
    }
}
