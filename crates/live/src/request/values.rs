//! How each type of parameter is read from text, and described in a schema.

use omnisearch_core::{Format, Kind, OrgId, ProjectId, Source};
use schemars::{Schema, json_schema};

use super::Parameter;

const MOST_RESULTS: i64 = 50;
const LAST_OFFSET: i64 = 1_000_000;
const MOST_STATUSES: usize = 20;

type Read<T> = Result<Option<T>, String>;

/// How many results of each type to give. It is clamped, and never refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit(pub usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statuses(pub Vec<String>);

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

impl Parameter for Statuses {
    fn read(text: &str) -> Read<Self> {
        let statuses = text.split(',').map(str::trim).filter(|status| !status.is_empty());
        let statuses: Vec<_> = statuses.map(str::to_owned).collect();
        if statuses.len() > MOST_STATUSES {
            return Err(format!("may list at most {MOST_STATUSES} values"));
        }
        Ok(Some(Self(statuses)))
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
