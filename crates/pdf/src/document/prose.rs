//! Text that has no layout, and the specification sections in it.

use omnisearch_core::Section;
use serde::{Deserialize, Serialize};

use super::sections::named_section;
use crate::page::line_numbers;
use crate::page::section_code::codes;
use crate::page::section_marks::{CORRESPONDENCE_WORDS, is_title};
use crate::words::{capital_words, mentions_any, trim_separators};

/// Notes to the specifier, or an index, may stand between a heading and its first part.
const MOST_LINES_BEFORE_A_PART: usize = 80;
const HEAD_LINES: usize = 7;

/// The text of a Word file, an e-mail or the like.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prose {
    pub passages: Vec<Passage>,
    /// What was left out, and why.
    pub warnings: Vec<String>,
}

/// A body, a slide, a sheet of a workbook or an attachment.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Passage {
    /// It has no control characters but newlines and tabs.
    pub text: String,
    /// The name of the sheet or the attachment.
    pub label: Option<String>,
    /// The number of the slide.
    pub page: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProseSection {
    pub section: Section,
    pub title: String,
    pub text: String,
}

impl Passage {
    pub(crate) fn new(text: &str, label: Option<String>, page: Option<u32>) -> Self {
        let text = text.replace("\r\n", "\n").replace(['\r', '\u{b}', '\u{c}'], "\n");
        let text = text.replace(|c: char| c.is_control() && !"\n\t".contains(c), " ");
        Self { text: text.trim_end().trim_start_matches(['\n', ' ']).to_owned(), label, page }
    }
}

impl Prose {
    pub fn from_text(text: &str) -> Self {
        Self { passages: vec![Passage::new(text, None, None)], warnings: Vec::new() }
    }

    pub fn text(&self) -> String {
        Vec::from_iter(self.passages.iter().map(|passage| passage.text.as_str())).join("\n")
    }

    /// Empty unless it is a specification. With `is_spec`, the user has said that it is one, so a
    /// code at its top or in its name is enough. The first section has whatever stands before it.
    pub fn sections(&self, file_name: &str, is_spec: bool) -> Vec<ProseSection> {
        let [Passage { text, label: None, page: None }] = self.passages.as_slice() else {
            return Vec::new();
        };
        let outline = Outline::of(text);
        let mut starts = outline.headings();
        let named = named_section(file_name);
        if starts.len() < 3 && !is_spec && outline.is_correspondence() {
            return Vec::new();
        }
        if starts.is_empty() && (is_spec || outline.has_parts()) {
            let top =
                (0..outline.lines.len().min(2 * HEAD_LINES)).find_map(|at| outline.heading(at));
            starts.extend(top.or(named.clone()).map(|(section, title)| (0, section, title)));
        }
        let offsets = starts.iter().skip(1).map(|(at, ..)| outline.lines[*at].offset);
        let bounds = Vec::from_iter([0].into_iter().chain(offsets).chain([text.len()]));
        let sections = starts.into_iter().zip(bounds.windows(2));
        let section = |((_, section, title), bounds): ((usize, Section, String), &[usize])| {
            let by_name =
                named.clone().filter(|(code, _)| *code == section).map(|(_, title)| title);
            let title = [Some(title), by_name].into_iter().flatten().find(|it| !it.is_empty());
            let title = title.unwrap_or_else(|| format!("Section {section}"));
            ProseSection { section, title, text: text[bounds[0]..bounds[1]].trim().to_owned() }
        };
        sections.map(section).collect()
    }
}

/// The filled lines, without their numbers in the margin and the marks of Markdown.
struct Outline {
    lines: Vec<Line>,
}

struct Line {
    /// In the whole text.
    offset: usize,
    /// Only its start, if it is too long to be a heading.
    text: String,
    words: String,
}

impl Line {
    /// Word numbers the parts by itself, so "PART 1" may not be in the text.
    fn opens_part(&self, number: &str, name: &str) -> bool {
        let rest = self.words.strip_prefix("PART ").unwrap_or(&self.words);
        rest == name
            || rest.strip_prefix(number).is_some_and(|rest| rest.trim_start() == name)
            || format!("{} ", self.words).starts_with(&format!("PART {number} "))
    }

    fn opens_part_one(&self) -> bool {
        ["1", "I", "ONE"].iter().any(|number| self.opens_part(number, "GENERAL"))
    }

    fn ends_section(&self) -> bool {
        self.words.starts_with("END OF SECTION")
    }

    fn is_first_article(&self) -> bool {
        ["1 1 ", "1 01 "].iter().any(|number| self.words.starts_with(number))
    }
}

impl Outline {
    fn of(text: &str) -> Self {
        let raw = Vec::from_iter(text.split('\n'));
        let offsets = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let line = |(offset, raw): (usize, &str)| {
            let start = String::from_iter(raw.chars().take(300));
            let bare = start.replace(['*', '#', '|', '`', '='], " ").replace("__", " ");
            let text = crate::words::one_line(bare.trim_start_matches(['>', ' ']));
            Line { offset, words: capital_words(&text), text }
        };
        let lines = offsets.zip(line_numbers::strip(raw)).map(line);
        Self { lines: lines.filter(|line| !line.words.is_empty()).collect() }
    }

    fn has_parts(&self) -> bool {
        let has = |test: fn(&Line) -> bool| self.lines.iter().any(test);
        has(Line::ends_section)
            || has(Line::opens_part_one) && has(|line| line.opens_part("2", "PRODUCTS"))
    }

    fn is_correspondence(&self) -> bool {
        let head = (0..self.lines.len().min(HEAD_LINES))
            .take_while(|at| self.heading(*at).is_none() && !self.lines[*at].opens_part_one());
        head.map(|at| &self.lines[at].text)
            .any(|text| text.starts_with("From:") || mentions_any(text, CORRESPONDENCE_WORDS))
    }

    /// A table of contents, or a list of related sections, leads to another code and not to a part.
    fn headings(&self) -> Vec<(usize, Section, String)> {
        let mut found: Vec<(usize, Section, String)> = Vec::new();
        let mut is_in_section = false;
        for (at, line) in self.lines.iter().enumerate() {
            is_in_section &= !line.ends_section();
            let Some((section, title)) = self.heading(at) else { continue };
            let below = (at + 1..self.lines.len()).take(MOST_LINES_BEFORE_A_PART);
            let opens = below.map(|at| (at, &self.lines[at])).find_map(|(next_at, next)| {
                let is_other = || self.heading(next_at).is_some_and(|(other, _)| other != section);
                if next.opens_part_one() || next.is_first_article() {
                    // Within a section, "General" is the name of many an article.
                    Some(!is_in_section || next.words.starts_with("PART ") || next_at <= at + 3)
                } else {
                    (next.ends_section() || is_other()).then_some(false)
                }
            });
            if opens == Some(true) && found.last().is_none_or(|(_, last, _)| *last != section) {
                found.push((at, section, title));
                is_in_section = true;
            }
        }
        let has_part_word = self.lines.iter().any(|line| line.words.starts_with("PART "));
        if has_part_word || self.has_parts() { found } else { Vec::new() }
    }

    /// The code on a line that has nothing else but a title, and the title beside or under it.
    fn heading(&self, at: usize) -> Option<(Section, String)> {
        let code = codes(&self.lines[at].text).next()?;
        let is_announced = match capital_words(code.before).as_str() {
            "" => code.is_spaced,
            "SECTION" | "SECTION NO" | "SPECIFICATION SECTION" | "DOCUMENT" => true,
            _ => false,
        };
        let beside = trim_separators(code.after);
        let below = self.lines.get(at + 1).filter(|next| {
            is_title(&next.text) && !next.opens_part_one() && !next.is_first_article()
        });
        let title = match beside {
            "" => below.map_or("", |next| &next.text),
            _ => Some(beside).filter(|beside| is_title(beside))?,
        };
        is_announced.then(|| (code.section, title.to_owned()))
    }
}
