//! `2023-02-16`, `2/16/23`, `16 Feb 2023`, `Feb. 16th` and `February 2023`.

use super::counts::{self, Count, Style, digits};
use super::glossary::{Senses, senses};
use super::{Notation, Thing, carries_on_number};
use crate::analysis::{Atoms, Class, Link, sizes};

/// Of `20230216`.
pub(super) const COMPACT_LENGTH: usize = 8;
const YEARS: std::ops::Range<u32> = 1950..2100;
/// Outside these, `03-30-00` and its like are spec sections.
const SHORT_YEARS: std::ops::Range<u32> = 10..50;

#[derive(Clone, Copy)]
pub(crate) struct Date {
    pub month: u32,
    pub day: Option<u32>,
    /// Its last two digits.
    pub year: Option<u32>,
}

impl Date {
    fn new(month: u32, day: Option<u32>, year: Option<u32>) -> Option<Self> {
        let is_real = (1..=12).contains(&month) && day.is_none_or(|day| (1..=31).contains(&day));
        is_real.then(|| Self { month, day, year: year.map(|year| year % 100) })
    }

    /// The month goes first, so that a day of any year is the beginning of a term.
    pub(crate) fn term(self) -> String {
        let (start, end) = self.around_day();
        match self.day {
            Some(day) => format!("{start}{day}{end}"),
            None => start + &end,
        }
    }

    /// What stands before and after the day in its term.
    pub(crate) fn around_day(self) -> (String, String) {
        let end = self.year.map_or(".".to_owned(), |year| format!(".{year:02}"));
        (format!(":@{}.", self.month), end)
    }
}

pub(super) fn at(atoms: &Atoms, start: usize, own: &Senses) -> Option<Notation> {
    let (date, end) = match own.month {
        Some(month) => month_first(atoms, start, month),
        None if carries_on_number(atoms, start) => day_first(atoms, start),
        None => in_digits(atoms, start).or_else(|| day_first(atoms, start)),
    }?;
    Some(Notation { thing: Thing::Date(date), atoms: start..end })
}

fn in_digits(atoms: &Atoms, at: usize) -> Option<(Date, usize)> {
    let text = atoms.text(at);
    if text.len() == COMPACT_LENGTH && atoms.is(at, Class::Number) {
        let all: u32 = text.parse().ok()?;
        let year = Some(all / 10_000).filter(|year| YEARS.contains(year))?;
        return Some((Date::new(all / 100 % 100, Some(all % 100), Some(year))?, at + 1));
    }
    let Link::Mark(mark) = atoms.link(at + 1) else { return None };
    let (first, second) = (digits(atoms, at)?, digits(atoms, at + 1)?);
    // The month comes first unless it cannot.
    let either_way = |year| {
        Date::new(first, Some(second), year).or_else(|| Date::new(second, Some(first), year))
    };
    let Some(third) = digits(atoms, at + 2).filter(|_| atoms.link(at + 2) == Link::Mark(mark))
    else {
        // No one writes an eighth as `2/16`.
        let is_size = sizes::is_fraction(atoms, at) && first % 2 == 1
            || sizes::mark_length(atoms, at + 1) > 0
            || atoms.link(at + 2) == Link::Glued;
        let is_day = mark == b'/' && !is_size && atoms.link(at) != Link::Glued;
        return Some((either_way(None).filter(|_| is_day)?, at + 2));
    };
    let is_short_year =
        atoms.text(at + 2).len() == 2 && (mark == b'/' || SHORT_YEARS.contains(&third));
    let date = if YEARS.contains(&first) {
        Date::new(second, Some(third), Some(first))
    } else {
        either_way(Some(third)).filter(|_| YEARS.contains(&third) || is_short_year)
    };
    Some((date?, at + 3))
}

fn month_first(atoms: &Atoms, at: usize, month: u32) -> Option<(Date, usize)> {
    if let Some(year) = year(atoms, at + 1).filter(|_| atoms.text(at + 1).len() == 4) {
        return Some((Date::new(month, None, Some(year))?, at + 2));
    }
    let start = at + 1 + usize::from(atoms.word(at + 1) == "the");
    let day = day(atoms, start).filter(|_| is_near(atoms, at + 1))?;
    let year = year(atoms, day.end);
    Some((Date::new(month, Some(day.value), year)?, day.end + usize::from(year.is_some())))
}

fn day_first(atoms: &Atoms, at: usize) -> Option<(Date, usize)> {
    let first = day(atoms, at)?;
    let name = first.end + usize::from(atoms.word(first.end) == "of");
    let month = senses(atoms.word(name)).month.filter(|_| atoms.link(name) != Link::Apart)?;
    let next = name + 1;
    let own_day = day(atoms, next).filter(|_| is_near(atoms, next));
    let short_year = digits(atoms, next).filter(|number| {
        SHORT_YEARS.contains(number)
            && atoms.link(next) != Link::Apart
            && own_day
                .is_none_or(|day| day.style == Style::Digits && year(atoms, day.end).is_none())
    });
    let year = year(atoms, next).or(short_year);
    // In `RFI 12 March 3`, the month has a day of its own. In `2 may leak`, it is a verb.
    let is_verb = atoms.typed(name..next) == "may"
        && first.style == Style::Digits
        && atoms.is(next, Class::Word);
    if year.is_none() && (own_day.is_some() || is_verb) {
        return None;
    }
    Some((Date::new(month, Some(first.value), year)?, next + usize::from(year.is_some())))
}

fn day(atoms: &Atoms, at: usize) -> Option<Count> {
    counts::at(atoms, at)
        .filter(|day| day.value <= 31 && matches!(day.style, Style::Digits | Style::Ordinal))
}

/// Four digits, or two after a hyphen, a slash or an apostrophe.
fn year(atoms: &Atoms, at: usize) -> Option<u32> {
    let number = digits(atoms, at)?;
    let is_short = SHORT_YEARS.contains(&number)
        && (matches!(atoms.before(at), " '" | ", '")
            || matches!(atoms.before(at), "-" | "/") && atoms.before(at - 1) == atoms.before(at));
    (is_short || YEARS.contains(&number) && is_near(atoms, at)).then_some(number)
}

fn is_near(atoms: &Atoms, at: usize) -> bool {
    atoms.link(at) != Link::Apart || matches!(atoms.before(at), ". " | ", " | "," | "., ")
}
