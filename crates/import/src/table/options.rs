//! What the user may say about a table.

use std::fmt;
use std::str::FromStr;

use omnisearch_core::{Format, Kind};

use super::fields::Field;
use crate::cell::squash;

#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    pub target: Option<Target>,
    pub map: Vec<Mapping>,
    pub date_order: Option<DateOrder>,
    pub encoding: Option<String>,
}

/// What a table's rows become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Document(Format),
    Contact,
    Drawing,
    Spec,
    Report,
    File,
}

impl Target {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let others = [Self::Contact, Self::Drawing, Self::Spec, Self::Report, Self::File];
        Format::ALL.iter().copied().map(Self::Document).chain(others)
    }

    pub(super) fn names() -> String {
        Self::all().map(Self::name).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Document(format) => format.name(),
            other => other.kind().name(),
        }
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Self::Document(_) => Kind::Document,
            Self::Contact => Kind::Contact,
            Self::Drawing => Kind::Drawing,
            Self::Spec => Kind::Spec,
            Self::Report => Kind::Report,
            Self::File => Kind::File,
        }
    }
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let typed = squash(text);
        Self::all()
            .find(|target| squash(target.name()) == typed.trim_end_matches('s'))
            .ok_or_else(|| format!("unknown kind \"{text}\"; use one of: {}", Self::names()))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Whether `01/02/2024` is in February or in January.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    Dmy,
    Mdy,
}

impl FromStr for DateOrder {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match squash(text).as_str() {
            "dmy" => Ok(Self::Dmy),
            "mdy" => Ok(Self::Mdy),
            _ => Err(format!("unknown date order \"{text}\"; use dmy or mdy")),
        }
    }
}

/// `COLUMN=FIELD`, or `FIELD=COLUMN` where only that fits the file.
#[derive(Clone, Debug)]
pub struct Mapping {
    /// Never empty, and the likelier reading comes first.
    readings: Vec<(String, Field)>,
}

impl Mapping {
    /// The names that a column can be mapped to.
    pub(crate) fn fields() -> Vec<&'static str> {
        Field::names()
    }

    pub(super) fn readings(&self) -> impl Iterator<Item = (&str, Field)> {
        self.readings.iter().map(|(column, field)| (column.as_str(), *field))
    }
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let reversed = text.split_once('=').map(|(field, column)| (column, field));
        let readings: Vec<_> = [text.rsplit_once('='), reversed]
            .into_iter()
            .flatten()
            .filter(|(column, _)| !column.trim().is_empty())
            .filter_map(|(column, field)| Some((column.trim().to_owned(), Field::named(field)?)))
            .collect();
        if readings.is_empty() {
            return Err(format!(
                "\"{text}\" is not COLUMN=FIELD; the fields are: {}",
                Field::names().join(", ")
            ));
        }
        Ok(Self { readings })
    }
}
