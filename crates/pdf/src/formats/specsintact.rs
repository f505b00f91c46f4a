//! SpecsIntact's `.SEC`, the XML in which US federal guide specifications are kept.

use super::xml::{Token, tokens};
use crate::error::Fault;
use crate::words::one_line;

/// The page header and the notes to the editor are not printed in a project's specification.
const UNPRINTED: [&str; 3] = ["HDR", "NTE", "DEL"];
/// Each of these ends a line. Within one, the file's own line breaks mean nothing.
const BLOCKS: [&str; 13] =
    ["SCN", "STL", "DTE", "TTL", "TXT", "LST", "ITM", "ROW", "ORG", "RTL", "END", "TBL", "BRL"];
/// A measure stands twice, in metric units and in English ones, with nothing between.
const SPACED: [&str; 4] = ["MET", "ENG", "CEL", "DTA"];

/// None if it is some other format with the same extension.
pub(super) fn text(xml: &str) -> Result<Option<String>, Fault> {
    if !xml.contains("<SEC") {
        return Ok(None);
    }
    let (mut lines, mut line, mut unprinted) = (Vec::new(), String::new(), 0_u32);
    for token in tokens(xml) {
        match token? {
            Token::Open(tag) if UNPRINTED.contains(&&*tag.name) => unprinted += 1,
            Token::Close(name) if UNPRINTED.contains(&&*name) => {
                unprinted = unprinted.saturating_sub(1);
            }
            _ if unprinted > 0 => {}
            Token::Close(name) if BLOCKS.contains(&&*name) => {
                lines.push(one_line(&std::mem::take(&mut line)));
            }
            Token::Close(name) if SPACED.contains(&&*name) => line.push(' '),
            Token::Text(text) => line += &text,
            _ => {}
        }
    }
    lines.push(one_line(&line));
    lines.retain(|line| !line.is_empty());
    Ok(Some(lines.join("\n")))
}
