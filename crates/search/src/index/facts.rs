//! A record's facts, and its place in each order, as columns.

use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use omnisearch_core::{Facts, Moment, Record, State};
use tantivy::columnar::{Column, ColumnValues, StrColumn};
use tantivy::schema::{FAST, Field, SchemaBuilder};
use tantivy::{SegmentReader, TantivyDocument};

use super::traits::status_hash;
use crate::analysis::label_format;
use crate::error::{Error, Result};

/// Sorts after every number.
const NO_NUMBER: &str = "\u{10ffff}";
const LONGEST_SORTED: usize = 64;
const SECTION_DIGITS: usize = 8;
/// Moments are counted in minutes from this many before 1970, so that 0 can mean "none".
const MINUTES_BEFORE_1970: i64 = 100 * 366 * 24 * 60;

#[derive(Clone, Copy)]
pub(crate) struct FactFields {
    standing: Field,
    due: Field,
    created: Field,
    sections: Field,
    assignees: Field,
    number: Field,
}

pub(crate) struct FactColumns {
    /// See [`Standing`].
    pub standing: Arc<dyn ColumnValues>,
    /// See [`packed`].
    pub due: Arc<dyn ColumnValues>,
    pub created: Arc<dyn ColumnValues>,
    /// Each is padded with zeros to eight digits, so that a division is a range.
    pub sections: Column,
    pub assignees: Option<StrColumn>,
    /// The order of this column's words is the order of numbers as people sort them.
    pub number: StrColumn,
}

/// The state, and a hash of the priority.
#[derive(Clone, Copy)]
pub(crate) struct Standing(pub u64);

impl Standing {
    fn new(facts: &Facts) -> Self {
        let priority = facts.priority.as_deref().map_or(0, status_hash);
        Self(u64::from(priority) << 2 | facts.state.map_or(0, |state| state as u64 + 1))
    }

    pub(crate) fn state(self) -> Option<State> {
        State::ALL.get((self.0 & 3).checked_sub(1)? as usize).copied()
    }

    pub(crate) fn priority(self) -> u32 {
        (self.0 >> 2) as u32
    }
}

/// Minutes, then a last bit that is set for a day. A day counts as its midnight in UTC.
pub(crate) fn packed(moment: Moment) -> u64 {
    let (seconds, is_day) = match moment {
        Moment::Day(day) => (midnight(day, &TimeZone::UTC), true),
        Moment::Instant(instant) => (instant.as_second(), false),
    };
    ((seconds.div_euclid(60) + MINUTES_BEFORE_1970).max(1) as u64) << 1 | u64::from(is_day)
}

/// In seconds since 1970.
pub(crate) fn midnight(day: Date, zone: &TimeZone) -> i64 {
    let beyond = if day.year() < 0 { i64::MIN / 2000 } else { i64::MAX / 2000 };
    zone.to_timestamp(day.into()).map_or(beyond, |start| start.as_second())
}

/// The second that a [`packed`] moment stands for, and whether it is a day.
#[inline]
pub(crate) fn unpacked(moment: u64) -> Option<(i64, bool)> {
    (moment != 0).then(|| (((moment >> 1) as i64 - MINUTES_BEFORE_1970) * 60, moment & 1 == 1))
}

/// The column's values for every section that begins with these digits.
pub(crate) fn sections_from(digits: &str) -> RangeInclusive<u64> {
    let padded = |filler| {
        let all = digits.chars().chain(std::iter::repeat(filler)).take(SECTION_DIGITS);
        String::from_iter(all).parse().unwrap_or(u64::MAX)
    };
    padded('0')..=padded('9')
}

/// Puts its length before each run of digits, so that 9 sorts before 10. `RFI-9` sorts as 9 does.
fn sort_key(record: &Record) -> String {
    let number = record.number.as_deref().unwrap_or_default().to_lowercase();
    let letters: Vec<char> = number.chars().take(LONGEST_SORTED).collect();
    let runs = letters.chunk_by(|a, b| {
        a.is_ascii_digit() == b.is_ascii_digit() && a.is_alphabetic() == b.is_alphabetic()
    });
    let mut key = String::new();
    for run in runs.map(String::from_iter) {
        if run.starts_with(|c: char| c.is_ascii_digit()) {
            let digits = run.trim_start_matches('0');
            key.push(char::from(b'0' + digits.len().min(48) as u8));
            key.push_str(digits);
        } else if run.starts_with(char::is_alphabetic) {
            let is_label =
                key.is_empty() && record.format.is_some() && label_format(&run) == record.format;
            if !is_label {
                key.extend([&run, " "]);
            }
        }
    }
    if key.is_empty() { NO_NUMBER.to_owned() } else { key }
}

impl FactFields {
    pub(crate) fn add_to(schema: &mut SchemaBuilder) -> Self {
        Self {
            standing: schema.add_u64_field("standing", FAST),
            due: schema.add_u64_field("due", FAST),
            created: schema.add_u64_field("created", FAST),
            sections: schema.add_u64_field("sections", FAST),
            assignees: schema.add_text_field("assignees", FAST),
            number: schema.add_text_field("number", FAST),
        }
    }

    pub(crate) fn fill(&self, document: &mut TantivyDocument, record: &Record, facts: &Facts) {
        document.add_u64(self.standing, Standing::new(facts).0);
        document.add_u64(self.due, facts.due.map_or(0, packed));
        document.add_u64(self.created, facts.created.map_or(0, packed));
        document.add_text(self.number, sort_key(record));
        for section in &facts.sections {
            document.add_u64(self.sections, *sections_from(section).start());
        }
        for assignee in &facts.assignees {
            document.add_text(self.assignees, assignee.to_line());
        }
    }
}

impl FactColumns {
    pub(crate) fn open(reader: &SegmentReader) -> Result<Self> {
        let columns = reader.fast_fields();
        let full = |name| columns.u64(name).map(|column| column.first_or_default_col(0));
        let missing = || Error::Index("a segment has no column of numbers".to_owned());
        Ok(Self {
            standing: full("standing")?,
            due: full("due")?,
            created: full("created")?,
            sections: columns.u64("sections")?,
            assignees: columns.str("assignees")?,
            number: columns.str("number")?.ok_or_else(missing)?,
        })
    }
}
