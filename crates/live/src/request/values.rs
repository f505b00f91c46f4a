//! How each type of parameter is read from text, and described in a schema.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use omnisearch_core::{Format, Kind, OrgId, ProjectId, Source, State};
use omnisearch_search::Sort;
use schemars::{Schema, json_schema};

use super::Parameter;

const MOST_RESULTS: i64 = 50;
const LAST_OFFSET: i64 = 1_000_000;
const LONGEST_LIST: usize = 20;
const SORTS: [(&str, Sort); 4] = [
    ("relevance", Sort::Relevance),
    ("updated", Sort::Updated),
    ("due", Sort::Due),
    ("number", Sort::Number),
];

type Read<T> = Result<Option<T>, String>;

/// How many results of each type to give. It is clamped, and never refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit(pub usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset(pub usize);

/// Values with commas between.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct List(pub Vec<String>);

/// The first digits of a spec section. A division has two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SectionStart(pub String);

impl Default for Limit {
    fn default() -> Self {
        Self(5)
    }
}

fn one_of<'a>(names: impl Iterator<Item = &'a str>) -> Schema {
    json_schema!({"type": "string", "enum": Vec::from_iter(names)})
}

/// Too large a number saturates, so that it can be clamped.
fn number(text: &str) -> Option<i64> {
    text.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number as i64)
}

impl Parameter for String {
    fn read(text: &str) -> Read<Self> {
        Ok(Some(text.to_owned()))
    }
}

/// A place in a text or a list that has no last one.
impl Parameter for usize {
    fn read(text: &str) -> Read<Self> {
        let count = number(text).and_then(|count| count.try_into().ok());
        count.map(Some).ok_or_else(|| "must be a whole number from 0 up".to_owned())
    }

    fn schema() -> Schema {
        json_schema!({"type": "integer"})
    }
}

impl Parameter for OrgId {
    fn read(text: &str) -> Read<Self> {
        Ok(Some(Self::new(text)))
    }
}

impl Parameter for ProjectId {
    fn read(text: &str) -> Read<Self> {
        Ok(Some(Self::new(text)))
    }
}

impl Parameter for Kind {
    fn read(text: &str) -> Read<Self> {
        let names = || Vec::from_iter(Self::ALL.iter().map(|kind| kind.plural())).join(", ");
        Self::from_plural(text).map(Some).ok_or_else(|| format!("must be one of: {}", names()))
    }

    fn schema() -> Schema {
        one_of(Self::ALL.iter().map(|kind| kind.plural()))
    }
}

/// Clients of the API that ours is compatible with send formats that we lack, so those are ignored.
impl Parameter for Format {
    fn read(text: &str) -> Read<Self> {
        Ok(Self::from_name(text))
    }

    fn schema() -> Schema {
        one_of(Self::ALL.iter().map(|format| format.name()))
    }
}

impl Parameter for Source {
    fn read(text: &str) -> Read<Self> {
        Self::from_name(&text.to_lowercase())
            .map(Some)
            .ok_or_else(|| "must be acc or native".to_owned())
    }

    fn schema() -> Schema {
        one_of(Self::ALL.iter().map(|source| source.name()))
    }
}

impl Parameter for List {
    fn read(text: &str) -> Read<Self> {
        let entries = text.split(',').map(str::trim).filter(|entry| !entry.is_empty());
        let entries: Vec<_> = entries.map(str::to_owned).collect();
        if entries.len() > LONGEST_LIST {
            return Err(format!("may list at most {LONGEST_LIST} values"));
        }
        Ok(Some(Self(entries)))
    }
}

impl Parameter for Limit {
    fn read(text: &str) -> Read<Self> {
        Ok(number(text).map(|limit| Self(limit.clamp(1, MOST_RESULTS) as usize)))
    }

    fn schema() -> Schema {
        usize::schema()
    }
}

impl Parameter for Offset {
    fn read(text: &str) -> Read<Self> {
        match number(text) {
            Some(offset @ ..=LAST_OFFSET) => Ok(Some(Self(offset.max(0) as usize))),
            _ => Err(format!("must be a whole number up to {LAST_OFFSET}")),
        }
    }

    fn schema() -> Schema {
        usize::schema()
    }
}

impl Parameter for bool {
    fn read(text: &str) -> Read<Self> {
        text.to_lowercase().parse().map(Some).map_err(|_| "must be true or false".to_owned())
    }

    fn schema() -> Schema {
        json_schema!({"type": "boolean"})
    }
}

impl Parameter for State {
    fn read(text: &str) -> Read<Self> {
        let state = Self::ALL.into_iter().find(|state| state.name().eq_ignore_ascii_case(text));
        state
            .map(Some)
            .ok_or_else(|| "must be open or closed. For a source's own word, use status".to_owned())
    }

    fn schema() -> Schema {
        one_of(Self::ALL.iter().map(|state| state.name()))
    }
}

impl Parameter for Sort {
    fn read(text: &str) -> Read<Self> {
        let sort = SORTS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        sort.map(|(_, sort)| Some(sort))
            .ok_or_else(|| "must be relevance, updated, due or number".to_owned())
    }

    fn schema() -> Schema {
        one_of(SORTS.iter().map(|(name, _)| *name))
    }
}

impl Parameter for Date {
    fn read(text: &str) -> Read<Self> {
        let day = text.parse().ok().filter(|_| text.len() == "2026-03-04".len());
        day.map(Some).ok_or_else(|| "must be a day, written as YYYY-MM-DD".to_owned())
    }

    fn schema() -> Schema {
        json_schema!({"type": "string", "format": "date"})
    }
}

impl Parameter for TimeZone {
    fn read(text: &str) -> Read<Self> {
        let zone = Self::get(text).ok().filter(|zone| !zone.is_unknown());
        zone.map(Some).ok_or_else(|| "must be an IANA time zone, such as America/Denver".to_owned())
    }
}

impl Parameter for SectionStart {
    fn read(text: &str) -> Read<Self> {
        let mut groups = text.split([' ', '-', '.', '_']).filter(|group| !group.is_empty());
        let digits = format!("{:0>2}{}", groups.next().unwrap_or("?"), String::from_iter(groups));
        if digits.len() > 10 || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err("must be a division or the start of a section, such as 9, 09 68 or 096813"
                .to_owned());
        }
        Ok(Some(Self(digits)))
    }
}
