//! One row's values by field, or why it is no item.

use std::borrow::Cow;

use jiff::Timestamp;
use omnisearch_core::{Format, Section};

use super::fields::Field;
use super::layout::{Column, Layout};
use super::source::RawRow;
use super::{Target, dates, section, vocabulary};
use crate::cell::{self, boolean, is_digits, is_opaque, is_placeholder, one_line, whole};

const MAX_NUMBER_BYTES: usize = 200;

pub(super) enum Unfit {
    Skipped(&'static str),
    Rejected(String),
}

pub(super) struct Values<'a> {
    pub layout: &'a Layout,
    pub line: u64,
    /// In reading order. A cell under no header has no column.
    pub cells: Vec<(Option<&'a Column>, &'a str)>,
}

impl<'a> Values<'a> {
    pub(super) fn read(layout: &'a Layout, row: &'a RawRow) -> Result<Self, Unfit> {
        if let Some(fault) = &row.fault {
            return Err(Unfit::Rejected(fault.clone()));
        }
        let cells = (row.cells.iter())
            .filter(|(_, text)| !text.is_empty() && !is_placeholder(text))
            .map(|(position, text)| (layout.columns.get(position), text.as_str()))
            .collect();
        let values = Self { layout, line: row.line, cells };
        if let Some(reason) = values.reason_to_skip() {
            return Err(Unfit::Skipped(reason));
        }
        match values.get(Field::Number) {
            Some(number) if number.len() > MAX_NUMBER_BYTES => Err(Unfit::Rejected(format!(
                "its number is over the limit of {MAX_NUMBER_BYTES} bytes"
            ))),
            None if values.title().is_none() && !values.is_deleted() => {
                Err(Unfit::Rejected("it has neither a number nor a title".into()))
            }
            _ => Ok(values),
        }
    }

    fn reason_to_skip(&self) -> Option<&'static str> {
        let echoes = self.cells.iter().filter(|(column, text)| {
            column.is_some_and(|column| column.header.eq_ignore_ascii_case(text))
        });
        let first = self.cells.first().map_or("", |(_, text)| text);
        let is_numbered = self.get(Field::Number).is_some_and(|number| number != first);
        if echoes.count() * 2 > self.cells.len() {
            Some("it repeats the header")
        } else if self.is_deleted() {
            None
        } else if is_footer(first) && !is_numbered && self.get(Field::Email).is_none() {
            Some("it is a total or a footer")
        } else if self.cells.len() <= 1 && self.title().is_none() {
            Some("it is a heading, a note or an unused number")
        } else {
            None
        }
    }

    pub(super) fn is_deleted(&self) -> bool {
        let is_live = |mark: &str| boolean(mark) == Some(false) || whole(mark) == "0";
        self.all(Field::Deleted).any(|(_, mark)| !is_live(mark))
            || self.get(Field::Status).is_some_and(|status| status.eq_ignore_ascii_case("deleted"))
    }

    pub(super) fn all(&self, field: Field) -> impl Iterator<Item = (&'a Column, &'a str)> {
        self.cells
            .iter()
            .filter_map(move |(column, text)| Some((column.filter(|c| c.field == field)?, *text)))
    }

    pub(super) fn get(&self, field: Field) -> Option<&'a str> {
        self.all(field).next().map(|(_, text)| text)
    }

    /// The latest date in a field's columns.
    pub(super) fn date(&self, field: Field) -> Option<Timestamp> {
        self.all(field)
            .filter_map(|(column, text)| Some(dates::read(text)?.in_order(column.date_order)))
            .max()
    }

    /// The whole of what serves as the title, and the field it came from.
    pub(super) fn title(&self) -> Option<(Field, String)> {
        let from = |field| self.get(field).map(|text| (field, one_line(text)));
        let names: Vec<_> =
            [Field::FirstName, Field::LastName].into_iter().filter_map(|f| self.get(f)).collect();
        from(Field::Title)
            .or_else(|| (!names.is_empty()).then(|| (Field::Title, one_line(&names.join(" ")))))
            .or_else(|| {
                [Field::Company, Field::Email, Field::Description, Field::Question]
                    .into_iter()
                    .find_map(from)
            })
            .or_else(|| self.layout.is_titled_by_type.then(|| self.type_and_day())?)
    }

    /// Such as `Daily log 2025-03-04`.
    fn type_and_day(&self) -> Option<(Field, String)> {
        let day = self.date(Field::Created).or(self.date(Field::Updated));
        let day = day.filter(|_| self.layout.target == Target::Report);
        let pieces =
            [self.get(Field::Type).map(one_line), day.map(|at| at.strftime("%F").to_string())];
        let title = Vec::from_iter(pieces.into_iter().flatten()).join(" ");
        (!title.is_empty() && self.cells.len() > 1).then_some((Field::Type, title))
    }

    /// The number that people quote.
    pub(super) fn number(&self) -> Option<String> {
        self.spell_number(self.layout.section_width, |count| count)
    }

    /// The number as it stays when a spreadsheet drops its zeros.
    pub(super) fn number_for_key(&self) -> Option<String> {
        self.spell_number(6, |count| &count[count.find(|c| c != '0').unwrap_or(count.len() - 1)..])
    }

    fn spell_number(&self, width: usize, spell_count: fn(&str) -> &str) -> Option<String> {
        let text = &*without_thousands(self.get(Field::Number).filter(|text| !is_opaque(text))?);
        let count = Some(whole(text)).filter(|count| is_digits(count)).map(spell_count);
        let section = || section::code(self.get(Field::Spec)?, width);
        Some(match (self.layout.target, count) {
            (Target::Spec, _) => {
                let code = section::restore(text, width);
                Section::parse(&code).map_or_else(|| one_line(&code), |code| code.to_string())
            }
            (Target::Document(Format::Submittal), Some(count)) => {
                section().map_or_else(|| count.to_owned(), |section| format!("{section}-{count}"))
            }
            (_, Some(count)) => count.to_owned(),
            (_, None) => one_line(text),
        })
    }
}

/// `Total`, `Grand total: 12 items`, `Page 1 of 3`; but not `Total station is out of true`.
fn is_footer(text: &str) -> bool {
    let is_opener = |word: &str| vocabulary::has_written("footer openers", word);
    let is_filler = |word: &str| is_digits(word) || vocabulary::has_written("footer words", word);
    let words = cell::words(text);
    words.iter().any(|word| is_opener(word))
        && words.iter().all(|word| is_opener(word) || is_filler(word))
}

/// `1,204` is how a format with thousands shows the number 1204.
fn without_thousands(text: &str) -> Cow<'_, str> {
    let mut groups = text.split(',');
    let starts_well = groups.next().is_some_and(|first| is_digits(first) && first.len() <= 3);
    let is_grouped = starts_well && groups.all(|group| is_digits(group) && group.len() == 3);
    if is_grouped && text.contains(',') { text.replace(',', "").into() } else { text.into() }
}
