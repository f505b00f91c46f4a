//! One parameter of a request. A query string has only text, and a model may send a number for
//! text or text for a number, so every value is read from its text.

use std::borrow::Cow;

use omnisearch_core::{Code, Error};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

/// A type that a parameter can have.
pub trait Parameter: Sized {
    /// `text` is trimmed and not empty. None ignores it. An error ends the sentence that the
    /// parameter's name begins, as in `must be acc or native`.
    fn read(text: &str) -> Result<Option<Self>, String>;

    fn schema() -> Schema {
        schemars::json_schema!({"type": "string"})
    }
}

/// A parameter that may be left out. An empty value counts as a missing one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Param<T>(pub Option<T>);

impl<T> Default for Param<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Parameter> Param<T> {
    /// Gives it this value if it has none. Says whether it did.
    pub(super) fn fill(&mut self, text: &str) -> bool {
        if self.0.is_some() {
            return false;
        }
        self.0 = T::read(text).ok().flatten();
        self.0.is_some()
    }
}

impl Param<bool> {
    pub fn is_on(&self) -> bool {
        self.0 == Some(true)
    }
}

impl<T> From<T> for Param<T> {
    fn from(value: T) -> Self {
        Self(Some(value))
    }
}

impl<'de, T: Parameter> Deserialize<'de> for Param<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match Value::deserialize(deserializer)? {
            Value::Null => String::new(),
            Value::String(text) => text,
            other => other.to_string(),
        };
        match text.trim() {
            "" => Ok(Self(None)),
            text => T::read(text).map(Self).map_err(de::Error::custom),
        }
    }
}

impl<T: Parameter> JsonSchema for Param<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        std::any::type_name::<T>().into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        T::schema()
    }
}

/// Reads a struct of [`Param`]s. A refusal names the parameter that could not be read.
pub fn read_parameters<T: DeserializeOwned>(given: Map<String, Value>) -> Result<T, Error> {
    T::deserialize(&given).map_err(|fault| {
        // serde does not say where in a flattened struct it failed, so each is tried alone.
        let culprit = given.into_iter().find_map(|(name, value)| {
            let fault = T::deserialize(Map::from_iter([(name.clone(), value)])).err()?;
            Some((name, fault))
        });
        let (name, fault) = culprit.unwrap_or_else(|| ("A parameter".to_owned(), fault));
        let code = if name == "type" { Code::InvalidType } else { Code::InvalidParameter };
        code.because(format!("{name} {fault}."))
    })
}
