//! Splits a specification into sections.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use omnisearch_core::Section;

use super::{Document, name_words};
use crate::page::section_code::codes;
use crate::page::section_marks::{Heading, SectionMarks};
use crate::words::trim_separators;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecSection {
    pub section: Section,
    pub title: String,
    /// Counted from 1. A page on which one section ends and another starts is in both.
    pub pages: RangeInclusive<u32>,
}

impl Document {
    /// In page order; empty if neither the pages nor the file's name give a code.
    pub fn sections(&self, file_name: &str) -> Vec<SpecSection> {
        let last_page = self.pages.len() as u32;
        let mut sections = self.printed_sections();
        let named = named_section(file_name);
        if let ([], Some((section, _))) = (sections.as_slice(), &named) {
            let section = section.clone();
            sections.push(SpecSection { section, title: String::new(), pages: 1..=last_page });
        }
        if let [only] = sections.as_mut_slice() {
            only.pages = 1..=last_page;
        }
        for untitled in sections.iter_mut().filter(|found| found.title.is_empty()) {
            untitled.title = match &named {
                Some((code, title)) if *code == untitled.section && !title.is_empty() => {
                    title.clone()
                }
                _ => format!("Section {}", untitled.section),
            };
        }
        sections
    }

    fn printed_sections(&self) -> Vec<SpecSection> {
        let last_page = self.pages.len() as u32;
        let false_codes = self.false_running_codes();
        let mut sections: Vec<SpecSection> = Vec::new();
        // A heading's title is better than one from a header or footer.
        let mut title_is_settled = false;
        for (page, marks) in (1..).zip(self.pages.iter().map(|page| &page.marks)) {
            for start in starts(marks, &false_codes) {
                let Some(section) = Section::parse(&start.code) else { continue };
                let is_titled = !start.title.is_empty();
                if let Some(open) = sections.last_mut() {
                    if open.section == section {
                        if is_titled && !title_is_settled {
                            title_is_settled = start.opens_part_one;
                            if start.opens_part_one || open.title.is_empty() {
                                open.title = start.title;
                            }
                        }
                        continue;
                    }
                    let first = *open.pages.start();
                    open.pages = first..=first.max(page - u32::from(!start.is_mid_page));
                }
                title_is_settled = start.opens_part_one && is_titled;
                sections.push(SpecSection { section, title: start.title, pages: page..=last_page });
            }
        }
        sections
    }

    /// A number in the margin of another section's first page is a job number or a date.
    fn false_running_codes(&self) -> HashSet<&str> {
        let marks = || self.pages.iter().map(|page| &page.marks);
        let headed: HashSet<&str> =
            marks().flat_map(|marks| &marks.headings).map(|found| found.code.as_str()).collect();
        marks()
            .filter(|marks| marks.headings.iter().any(|heading| heading.opens_part_one))
            .filter_map(|marks| Some(marks.running.as_ref()?.code.as_str()))
            .filter(|code| !headed.contains(code))
            .collect()
    }
}

/// The sections that a page claims to be in, from the top down.
fn starts(marks: &SectionMarks, false_codes: &HashSet<&str>) -> Vec<Heading> {
    let running = marks.running.as_ref().filter(|found| !false_codes.contains(found.code.as_str()));
    let is_contradicted = |heading: &Heading| {
        !heading.opens_part_one
            && !heading.is_mid_page
            && running.is_some_and(|found| found.numbers_the_page && found.code != heading.code)
    };
    let mut starts: Vec<Heading> =
        marks.headings.iter().filter(|heading| !is_contradicted(heading)).cloned().collect();
    if starts.is_empty() {
        starts.extend(running.map(|found| Heading {
            code: found.code.clone(),
            title: found.title.clone(),
            opens_part_one: false,
            is_mid_page: false,
        }));
    }
    starts
}

/// The code and title in a name such as `03 30 00 - Concrete.pdf`.
pub(crate) fn named_section(file_name: &str) -> Option<(Section, String)> {
    let name = name_words(file_name);
    let code = codes(&name).min_by_key(|code| !(code.is_spaced || code.follows_keyword()))?;
    let is_section = code.is_spaced
        || code.follows_keyword()
        || code.before.is_empty()
        || code.before.to_lowercase().contains("spec")
        || code.section.division_title().is_some() && code.after.contains(char::is_alphabetic);
    is_section.then(|| (code.section, trim_separators(code.after).to_owned()))
}
