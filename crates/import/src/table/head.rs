//! Where a sheet's header is, which may take two rows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::source::RawRow;
use super::{Mapping, fields};
use crate::access::{Role, has_address};
use crate::cell::{shorten, squash};

const LONGEST_NAME: usize = 80;
const MOST_TITLES_IN_TEXT: usize = 8;

/// A sheet's header, what stands above it, and the first rows below it.
pub(super) struct Head {
    pub sheet: usize,
    pub sheet_name: Option<String>,
    pub titles: Vec<String>,
    /// With the line of its last row.
    pub header: RawRow,
    pub rows: Vec<RawRow>,
}

/// How like a header a row is: the number of known or mapped names in it.
pub(super) fn header_score(row: &RawRow, map: &[Mapping]) -> usize {
    let known = row.texts().take(200).filter(|text| is_known(text, map));
    known.collect::<BTreeSet<_>>().len()
}

fn is_known(text: &str, map: &[Mapping]) -> bool {
    let mut mapped = map.iter().flat_map(Mapping::readings);
    text.len() < LONGEST_NAME
        && (fields::is_known(text) || mapped.any(|(column, _)| squash(column) == squash(text)))
}

impl Head {
    pub(super) fn find(
        sheet: usize,
        sheet_name: Option<String>,
        mut rows: Vec<RawRow>,
        map: &[Mapping],
    ) -> Option<Self> {
        let widest = rows.iter().map(|row| row.cells.len()).max()?;
        let (at, _) = rows
            .iter()
            .map(|row| (header_score(row, map), row.cells.len()))
            .enumerate()
            .filter(|(_, (score, width))| *score >= 2 || width * 2 > widest)
            .min_by_key(|(_, (score, _))| Reverse(*score))?;
        // A log in blocks may gain a column in a later one. Its rows begin under the first.
        let is_earlier_form =
            |row: &RawRow| header_score(row, map) >= 2 && rows[at].cells.starts_with(&row.cells);
        let mut first = rows.iter().position(is_earlier_form).unwrap_or(at);
        rows[at].line = rows[first].line;
        let pairs = [at.checked_sub(1), Some(at)].into_iter().flatten().filter(|_| first == at);
        let joined = pairs.filter_map(|upper| {
            let both = join(&rows[upper], rows.get(upper + 1)?, map)?;
            let (own, alone) = (header_score(&both, map), header_score(&rows[at], map));
            (own >= alone).then_some((own, upper, both))
        });
        let mut header = match joined.max_by_key(|(score, ..)| *score) {
            Some((_, upper, both)) => {
                first = upper;
                both
            }
            None => rows[at].clone(),
        };
        for (_, text) in &mut header.cells {
            *text = shorten(text, 200);
        }
        let above = rows[..first].iter().filter_map(|row| row.texts().next());
        let titles = above.map(|text| shorten(text, 200)).collect();
        let mut rows = rows.split_off(at + 1);
        rows.retain(|row| row.line > header.line);
        Some(Self { sheet, sheet_name, titles, header, rows })
    }

    /// Whether the first rows keep to the header's columns, as sentences with commas do not.
    pub(super) fn is_regular(&self) -> bool {
        let (width, last) = (self.header.cells.len(), self.header.cells.last().map(|(at, _)| at));
        let fits = |row: &&RawRow| {
            row.cells.len() >= width.min(2) && row.cells.last().map(|(at, _)| at) <= last
        };
        header_score(&self.header, &[]) > 0
            && self.titles.len() <= MOST_TITLES_IN_TEXT
            && 3 * self.rows.iter().filter(fits).count() >= 2 * self.rows.len()
    }

    pub(super) fn name(&self) -> &str {
        self.sheet_name.as_deref().unwrap_or("")
    }

    pub(super) fn listing(&self) -> String {
        self.header.texts().take(100).map(|text| shorten(text, 60)).collect::<Vec<_>>().join(", ")
    }
}

/// Two rows as one header, if both can be: groups over their columns, or names that wrap.
fn join(upper: &RawRow, lower: &RawRow, map: &[Mapping]) -> Option<RawRow> {
    let is_label = |text: &str| {
        let digits = text.chars().filter(char::is_ascii_digit).count();
        text.len() < LONGEST_NAME
            && digits * 4 < text.len()
            && !text.ends_with(':')
            && !has_address(text)
    };
    let are_labels = |row: &RawRow| row.cells.len() >= 2 && row.texts().all(is_label);
    if lower.line != upper.line + 1 || !are_labels(upper) || !are_labels(lower) {
        return None;
    }
    let above = BTreeMap::from_iter(upper.cells.iter().map(|(at, text)| (*at, text.as_str())));
    let own = lower.cells.iter().filter(|(at, _)| !lower.inherited.contains(at));
    let below = BTreeMap::from_iter(own.map(|(at, text)| (*at, text.as_str())));
    let mut header = RawRow { line: lower.line, ..RawRow::default() };
    let (mut wrapped, mut grouped) = (0, 0);
    for at in BTreeSet::from_iter(above.keys().chain(below.keys())) {
        let group = above.range(..=at).next_back().map(|(_, text)| *text);
        let name = match (group, below.get(at)) {
            (Some(group), Some(member)) => {
                let both = format!("{group} {member}");
                wrapped += usize::from(above.contains_key(at) && is_known(&both, map));
                grouped += usize::from(!above.contains_key(at));
                name_under(group, member, both, above.contains_key(at), map)
            }
            (_, Some(member)) => (*member).to_owned(),
            (group, None) => group.unwrap_or_default().to_owned(),
        };
        header.cells.push((*at, name));
    }
    // A first item may have no digit either, but it has a value under every header that is known.
    let has_gap = above.iter().any(|(at, text)| !below.contains_key(at) && is_known(text, map));
    let is_grouped = grouped > 0 && (has_gap || header_score(lower, map) >= 2);
    (!lower.inherited.is_empty() || is_grouped || wrapped >= 2).then_some(header)
}

fn name_under(group: &str, member: &str, both: String, is_first: bool, map: &[Mapping]) -> String {
    // A name that says who may see a row must not be lost in a longer one.
    let limits = |name: &&str| Role::of(name).is_some_and(|role| role != Role::Doubtful);
    let limiting = [&*both, member].into_iter().chain(is_first.then_some(group)).find(limits);
    let turned = format!("{member} {}", group.trim_end_matches('s'));
    let known = || [&*both, &*turned, member].into_iter().find(|name| is_known(name, map));
    let is_fact = |name: &&str| omnisearch_core::Column::named(name, None).is_some();
    limiting.or_else(known).or(Some(member).filter(is_fact)).unwrap_or(&both).to_owned()
}
