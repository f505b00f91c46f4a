//! What one page says about the specification section it belongs to.

use serde::{Deserialize, Serialize};

use super::layout::{Layout, Run};
use super::line_numbers;
use super::section_code::{Code, codes};
use crate::words::{capital_words, mentions_any, trim_separators};

/// How many lines a page's header and a section's heading take up at most.
const HEAD_ROWS: usize = 7;
/// The share of a page's height that a header or footer keeps within.
const MARGIN: f32 = 0.12;
const MAX_TITLE_BYTES: usize = 140;
const CITING_WORDS: &[&str] = &["SEE", "REFER", "PER", "SHALL", "SPECIFIED", "UNDER", "END OF"];
pub(crate) const CORRESPONDENCE_WORDS: &[&str] =
    &["SUBMITTAL", "TRANSMITTAL", "RFI", "REQUEST FOR INFORMATION", "MEMO", "MEMORANDUM", "DEAR"];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SectionMarks {
    pub(crate) headings: Vec<Heading>,
    /// The code in the header or footer.
    pub(crate) running: Option<RunningCode>,
    /// Has a `PART 1` or an `END OF SECTION`.
    pub(crate) has_spec_structure: bool,
    /// Is headed as a submittal, an RFI or a letter is.
    pub(crate) is_correspondence: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub(crate) code: String,
    pub(crate) title: String,
    pub(crate) opens_part_one: bool,
    /// The section before it ends on the same page.
    pub(crate) is_mid_page: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RunningCode {
    pub(crate) code: String,
    pub(crate) title: String,
    /// As in `03 30 00 - 2`.
    pub(crate) numbers_the_page: bool,
}

struct Row<'a> {
    cells: &'a [Run],
    text: String,
    words: String,
    is_in_margin: bool,
}

impl<'a> Row<'a> {
    /// The upright lines of a page, without any numbers that count them.
    fn all_of(layout: &'a Layout) -> Vec<Self> {
        let line = |cells: &[Run]| Vec::from_iter(cells.iter().map(|cell| &*cell.text)).join(" ");
        let lines = Vec::from_iter(layout.rows().map(line));
        let bare = line_numbers::strip(lines.iter().map(String::as_str).collect());
        let row = |(cells, text): (&'a [Run], &str)| {
            let cells = match cells {
                [number, rest @ ..] if line(rest) == text && number.text != text => rest,
                all => all,
            };
            let height = cells[0].origin.1 / layout.size.1;
            let is_in_margin = !(MARGIN..1.0 - MARGIN).contains(&height);
            Self { cells, words: capital_words(text) + " ", text: text.to_owned(), is_in_margin }
        };
        layout.rows().zip(bare).filter(|(_, text)| !text.is_empty()).map(row).collect()
    }

    fn opens_part_one(&self) -> bool {
        ["PART 1 ", "PART I ", "PART ONE "].iter().any(|part| self.words.starts_with(part))
    }

    fn ends_section(&self) -> bool {
        self.words.starts_with("END OF SECTION") || self.words.starts_with("END OF DOCUMENT")
    }

    /// Starts with `PART`, `1.01` or `A.`.
    fn is_numbered(&self) -> bool {
        let first = self.text.split(' ').next().unwrap_or_default();
        let is_number = first.split_once('.').is_some_and(|(major, minor)| {
            major.len() == 1 && minor.len() <= 2 && minor.chars().all(|c| c.is_ascii_digit())
        });
        is_number || self.words.starts_with("PART ")
    }

    fn leading_code(&self) -> Option<Code<'_>> {
        let keywords = ["", "SECTION", "SECTION NO", "SPECIFICATION SECTION", "DOCUMENT"];
        let code = codes(&self.text).next()?;
        keywords.contains(&capital_words(code.before).as_str()).then_some(code)
    }
}

impl SectionMarks {
    pub(crate) fn find(layout: &Layout) -> Self {
        let rows = Row::all_of(layout);
        let has_spec_structure = rows.iter().any(|row| row.opens_part_one() || row.ends_section());
        let is_contents = lists_sections(&rows);
        let body_size = layout.median_type_size();
        let headings: Vec<Heading> =
            (0..rows.len()).filter_map(|at| heading(&rows, at, body_size, is_contents)).collect();
        let is_correspondence = rows
            .iter()
            .take(HEAD_ROWS)
            .take_while(|row| !row.is_numbered() && row.leading_code().is_none())
            .any(|row| mentions_any(&row.text, CORRESPONDENCE_WORDS));
        let running = running_code(&rows).filter(|code| code.numbers_the_page || !is_contents);
        Self { headings, running, has_spec_structure, is_correspondence }
    }
}

fn lists_sections(rows: &[Row]) -> bool {
    let mut listed: Vec<_> =
        rows.iter().filter_map(|row| Some(row.leading_code()?.section)).collect();
    listed.dedup();
    let is_titled = rows.iter().take(HEAD_ROWS).any(|row| row.words.contains("TABLE OF CONTENTS"));
    let is_all_list = listed.len() == 2 && rows.len() <= 4;
    is_titled || is_all_list || listed.len() >= 3 + rows.iter().filter(|r| r.ends_section()).count()
}

fn heading(rows: &[Row], at: usize, body_size: f32, is_contents: bool) -> Option<Heading> {
    let (row, above, below) = (&rows[at], &rows[..at], &rows[at + 1..]);
    let code = row.leading_code()?;
    let inline_title = trim_separators(code.after);
    if page_number_follows(&code) || !(inline_title.is_empty() || is_title(inline_title)) {
        return None;
    }
    let opens_part_one = below
        .iter()
        .take(HEAD_ROWS)
        .find(|next| next.is_numbered() || next.ends_section() || next.leading_code().is_some())
        .is_some_and(Row::opens_part_one);
    let is_at_top = at < HEAD_ROWS && !above.iter().any(Row::is_numbered);
    let follows_end = above.last().is_some_and(Row::ends_section);
    let is_large = row.cells[0].size > 1.1 * body_size;
    let stands_out = match code.before.trim() {
        "" => is_large && code.is_spaced,
        keyword => is_large || is_capitals(keyword),
    };
    let title = full_title(inline_title, row, below);
    let is_listed = is_contents && !(at < 3 && mentions_any(&title, &["CONTENTS"]));
    let is_cited = above.last().is_some_and(|last| {
        ["SEE ", "REFER TO ", "SPECIFIED IN ", "WITH "].iter().any(|end| last.words.ends_with(end))
    });
    let is_bare_number = code.before.is_empty() && !code.is_spaced && inline_title.is_empty();
    let is_heading =
        opens_part_one || ((is_at_top || follows_end) && stands_out && !is_listed && !is_cited);
    (is_heading && !is_bare_number).then(|| Heading {
        code: code.section.to_string(),
        title,
        opens_part_one,
        is_mid_page: above.iter().any(|row| row.is_numbered() || row.ends_section()),
    })
}

/// A title is beside the code or under it, and may wrap.
fn full_title(inline_title: &str, heading: &Row, below: &[Row]) -> String {
    let mut title = inline_title.to_owned();
    let mut last = &heading.cells[0];
    for (at, row) in below.iter().enumerate().take(3) {
        let next = &row.cells[0];
        let is_unfinished = title.ends_with([',', '&', '-'])
            || [" AND", " FOR", " OF"].iter().any(|end| title.to_uppercase().ends_with(end));
        let wraps = is_capitals(&row.text)
            && last.has_size_of(next)
            && last.drop_to(next) < 1.5 * last.size
            && title.len() > 30
            && below.get(at + 1).is_some_and(Row::is_numbered);
        let is_other = row.is_numbered() || row.ends_section() || row.leading_code().is_some();
        if is_other || !is_title(&row.text) || !(title.is_empty() || is_unfinished || wraps) {
            break;
        }
        title = format!("{title} {}", row.text).trim().to_owned();
        last = next;
    }
    title
}

fn running_code(rows: &[Row]) -> Option<RunningCode> {
    let (header, footer) = rows.split_at(rows.len().div_ceil(2));
    let in_margin = |row: &&Row| row.is_in_margin && !row.is_numbered() && !row.ends_section();
    let header: Vec<&Row> = header.iter().take(3).take_while(in_margin).collect();
    let footer: Vec<&Row> = footer.iter().rev().take(4).take_while(in_margin).collect();
    [footer, header]
        .iter()
        .filter_map(|margin| code_in_margin(margin))
        .min_by_key(|code| (!code.numbers_the_page, code.title.is_empty()))
}

fn code_in_margin(margin: &[&Row]) -> Option<RunningCode> {
    let cells = || margin.iter().flat_map(|row| row.cells).map(|cell| cell.text.as_str());
    let is_furniture = |code: &Code| {
        let after = trim_separators(code.after);
        let is_job = mentions_any(code.before, &["JOB", "PROJECT NO", "PROJECT NUMBER"]);
        let is_named = code.is_spaced || (code.follows_keyword() && is_capitals(code.before));
        !mentions_any(code.before, CITING_WORDS)
            && (code.is_spaced || !is_job)
            && (page_number_follows(code) || (is_named && stands_apart(code, after)))
    };
    let code =
        cells().flat_map(codes).filter(is_furniture).min_by_key(|c| !page_number_follows(c))?;
    let before = code.before.trim_end();
    let before =
        before.strip_suffix("SECTION").or(before.strip_suffix("Section")).unwrap_or(before);
    let title = [code.after, before]
        .into_iter()
        .map(trim_separators)
        .chain(cells().filter(|cell| is_capitals(cell)))
        .find(|text| is_title(text) && !text.contains(|c: char| c.is_ascii_digit()));
    Some(RunningCode {
        code: code.section.to_string(),
        title: title.unwrap_or_default().to_owned(),
        numbers_the_page: page_number_follows(&code),
    })
}

/// Is not part of a sentence that happens to run into the margin.
fn stands_apart(code: &Code, after: &str) -> bool {
    let is_cited = code.follows_keyword() && !is_capitals(code.before);
    after.is_empty() && !code.after.ends_with('.') && (!is_cited || code.before.trim() == "Section")
        || is_title(after) && !is_cited
}

fn page_number_follows(code: &Code) -> bool {
    let after = code.after.trim_start();
    let number = after.strip_prefix(['-', '/']).and_then(|rest| rest.split_whitespace().next());
    number.is_some_and(|number| number.parse::<u8>().is_ok())
        || capital_words(after).starts_with("PAGE ")
}

pub(crate) fn is_title(text: &str) -> bool {
    text.len() <= MAX_TITLE_BYTES
        && text.starts_with(|c: char| c.is_uppercase() || c.is_ascii_digit())
        && text.contains(char::is_alphabetic)
        && !text.ends_with(['.', ';'])
        && !text.contains("...")
        && !mentions_any(text, &["SHALL", "SEE", "REFER"])
}

fn is_capitals(text: &str) -> bool {
    !text.contains(char::is_lowercase)
}
