//! What a sheet number looks like.

use crate::words::trim_separators;

/// Words that are followed by a number without being a discipline.
const NOT_DISCIPLINES: &[&str] =
    &["REV", "NO", "RFI", "ASI", "IMG", "DOC", "PDF", "SET", "OF", "VOL", "JOB", "STE", "BOX"];

/// Such as `A101`, `A-603`, `A7.16`, `AF600`, `E-101A` or `A2.1.3`.
pub(crate) fn is_sheet_number(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let discipline = &text[..text.len() - rest.len()];
    let rest = rest.strip_prefix(['-', '.']).unwrap_or(rest);
    let digits = rest.strip_suffix(|c: char| c.is_ascii_alphabetic()).unwrap_or(rest);
    let is_group =
        |group: &str| (1..=4).contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit());
    (1..=3).contains(&discipline.len())
        && !NOT_DISCIPLINES.contains(&discipline)
        && text.len() <= 12
        && digits.split(['.', '-']).all(is_group)
}

/// The number and title in `A101 - Floor Plan`, which may come after a job number.
pub(crate) fn number_and_title(text: &str) -> Option<(&str, &str)> {
    let is_edge = |c: char| " -(),".contains(c);
    let starts = std::iter::once(0).chain(text.match_indices(is_edge).map(|(at, _)| at + 1));
    starts.take(12).find_map(|start| {
        let rest = &text[start..];
        let ends = rest.match_indices(is_edge).map(|(at, _)| at).chain([rest.len()]).take(3);
        let end = ends.filter(|&end| is_sheet_number(&rest[..end])).last()?;
        let after = trim_separators(rest[end..].trim_start_matches(')'));
        let before = trim_separators(text[..start].trim_end_matches('('));
        Some((&rest[..end], if after.is_empty() { before } else { after }))
    })
}
