//! Field types for which missing, `null` and `""` all mean "nothing".

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

macro_rules! scalar {
    ($(#[$doc:meta])* $name:ident($inner:ty), $convert:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
        #[serde(transparent)]
        pub struct $name(pub Option<$inner>);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let value = Value::deserialize(deserializer)?;
                if is_blank(&value) {
                    return Ok(Self(None));
                }
                let convert: fn(Value) -> Option<$inner> = $convert;
                let converted = convert(value).ok_or_else(|| D::Error::custom(stringify!($name)))?;
                Ok(Self(Some(converted)))
            }
        }
    };
}

scalar! {
    /// What someone wrote.
    Prose(String),
    |value| match value {
        Value::String(text) => Some(text),
        _ => None,
    }
}

scalar! {
    /// An id, code or name, which Autodesk sends now as a string and now as a number.
    Text(String),
    |value| match value {
        Value::String(text) => Some(text),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

scalar! {
    Count(u64),
    |value| value.as_u64().or_else(|| value.as_str()?.trim().parse().ok())
}

scalar! {
    Flag(bool),
    |value| value.as_bool().or_else(|| value.as_str()?.to_lowercase().parse().ok())
}

scalar! {
    /// A time without a zone is taken as UTC.
    Stamp(Timestamp),
    |value| {
        let text = value.as_str()?;
        text.parse().ok().or_else(|| TimeZone::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok())
    }
}

impl Prose {
    pub fn get(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

impl Text {
    pub fn get(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

impl Flag {
    pub fn is_set(&self) -> bool {
        self.0 == Some(true)
    }
}

/// A list. Blank entries are dropped, and a lone value counts as a list of one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct List<T>(pub Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = match Value::deserialize(deserializer)? {
            Value::Array(values) => values,
            lone => vec![lone],
        };
        let present = values.into_iter().filter(|value| !is_blank(value));
        present.map(T::deserialize).collect::<Result<_, _>>().map(Self).map_err(D::Error::custom)
    }
}

fn is_blank(value: &Value) -> bool {
    value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())
}
