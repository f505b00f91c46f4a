//! Which column has a row's number, and which its title, where no header says so plainly.

use std::collections::HashSet;

use super::Target;
use super::fields::Field;
use super::layout::{Column, Layout};
use super::source::RawRow;
use super::vocabulary::{self, canonical};

const TITLING: [Field; 6] = [
    Field::Title,
    Field::Description,
    Field::Question,
    Field::FirstName,
    Field::LastName,
    Field::Email,
];

/// A column's values in the first rows.
struct Sample<'a>(Vec<&'a str>);

impl<'a> Sample<'a> {
    fn of(rows: &'a [RawRow], position: usize) -> Self {
        let cells = rows.iter().flat_map(|row| &row.cells).filter(|(at, _)| *at == position);
        Self(cells.map(|(_, text)| text.as_str()).collect())
    }

    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let distinct = HashSet::<_>::from_iter(self.0.iter().filter(|text| test(text)));
        2 * distinct.len() > self.0.len()
    }

    fn has_numbers(&self) -> bool {
        self.mostly(|text| text.contains(|c: char| c.is_ascii_digit()) && word_count(text) <= 1)
    }

    /// How many words it has in all, if they make phrases that differ from row to row.
    fn prose(&self) -> Option<usize> {
        self.mostly(|text| word_count(text) >= 3)
            .then(|| self.0.iter().map(|text| word_count(text)).sum())
    }
}

fn word_count(text: &str) -> usize {
    text.split_whitespace().filter(|word| word.contains(char::is_alphabetic)).count()
}

fn is_free(column: &Column) -> bool {
    matches!(column.field, Field::Text | Field::Comment)
        && !column.is_mapped
        && column.role.is_none()
}

impl Layout {
    pub(super) fn find_number(&mut self, rows: &[RawRow]) {
        if self.target == Target::Contact || self.has(Field::Number) {
            return;
        }
        let (is_drawing, is_titled) = (self.target == Target::Drawing, self.is_titled());
        let (first, has_id) = (self.columns.keys().next().copied(), self.has(Field::Id));
        let found =
            self.columns.iter_mut().filter(|(_, it)| is_free(it)).find(|(position, column)| {
                let is_first = Some(**position) == first;
                match canonical(&column.header).as_str() {
                    "item" | "reference" if is_first && is_titled => true,
                    // A Data Connector sheet has its number in `name`, beside a `title`.
                    "name" => is_drawing && column.rival_for.is_some(),
                    name => {
                        let is_telling = name == "item" || is_first;
                        let may_be = vocabulary::has("may be the number", name) && is_telling
                            || is_first && !is_titled && name.ends_with("number");
                        may_be && !has_id && Sample::of(rows, **position).has_numbers()
                    }
                }
            });
        if let Some((_, column)) = found {
            column.field = Field::Number;
        } else if let Some(column) = self.columns.values_mut().find(|c| c.field == Field::Id) {
            column.field = Field::Number;
        }
    }

    /// Gives whether a row can be named at all: by some text, its number, or its type and day.
    pub(super) fn find_title(&mut self, rows: &[RawRow]) -> bool {
        if self.is_titled() {
            return true;
        }
        let free = self.columns.iter_mut().filter(|(_, column)| is_free(column));
        let wordiest = free
            .filter_map(|(position, column)| {
                let is_item = canonical(&column.header) == "item";
                let words =
                    if is_item { Some(usize::MAX) } else { Sample::of(rows, *position).prose() };
                Some((words?, column))
            })
            .max_by_key(|(words, _)| *words);
        if let Some((_, column)) = wordiest {
            column.field = Field::Description;
        }
        let is_dated = self.has(Field::Created) || self.has(Field::Updated);
        self.is_titled_by_type =
            self.target == Target::Report && (is_dated || self.has(Field::Type));
        self.is_titled() || self.is_titled_by_type || self.has(Field::Number)
    }

    pub(super) fn is_titled(&self) -> bool {
        TITLING.into_iter().any(|field| self.has(field))
    }
}
