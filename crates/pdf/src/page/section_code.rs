//! Finds section codes in a line of text.

use omnisearch_core::Section;

/// Longest first; `9` is a digit and a space is any separator.
const SHAPES: &[&str] = &[
    "99 99 99.99 99",
    "99 99 99.99",
    "99 9999.99",
    "999999.99",
    "99 99 99",
    "99 9999",
    "999999",
    "99999",
];

pub(crate) struct Code<'a> {
    pub(crate) before: &'a str,
    pub(crate) section: Section,
    /// Written `03 30 00`, unlike a job number, a postcode or a date.
    pub(crate) is_spaced: bool,
    pub(crate) after: &'a str,
}

impl Code<'_> {
    pub(crate) fn follows_keyword(&self) -> bool {
        let word = self.before.trim_end_matches([' ', ':']).rsplit(' ').next().unwrap_or_default();
        word.eq_ignore_ascii_case("section")
    }
}

pub(crate) fn codes(text: &str) -> impl Iterator<Item = Code<'_>> {
    let mut next_start = 0;
    text.match_indices(|c: char| c.is_ascii_digit()).filter_map(move |(start, _)| {
        let (before, rest) = text.split_at(start);
        if start < next_start || before.ends_with(|c: char| c.is_alphanumeric() || "#$".contains(c))
        {
            return None;
        }
        let (written, after) = rest.split_at(SHAPES.iter().find(|shape| fits(rest, shape))?.len());
        next_start = start + written.len();
        let section = Section::parse(written)?;
        // Five-digit editions had divisions that later ones leave unused.
        let last_division = if written.len() == 5 { "17" } else { "49" };
        let is_spaced = written.contains(' ');
        (section.division() <= last_division).then_some(Code { before, section, is_spaced, after })
    })
}

fn fits(text: &str, shape: &str) -> bool {
    let mut bytes = text.bytes();
    let matches = shape.bytes().all(|wanted| {
        bytes.next().is_some_and(|byte| match wanted {
            b'9' => byte.is_ascii_digit(),
            b' ' => b" -.".contains(&byte),
            _ => byte == wanted,
        })
    });
    matches && !bytes.next().is_some_and(|byte| byte.is_ascii_alphanumeric())
}
