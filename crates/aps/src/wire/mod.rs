//! Reading Autodesk's replies. Bad input gives a value plus a list of surprises, never an error.
//!
//! A [`Page`] holds a list's rows as plain JSON, and [`read`] turns one row into an API's type.
//! Such a type is built from [`Text`], [`Stamp`] and the other values here, any of which may be
//! missing.

mod page;
mod rich_text;
mod shared;
mod values;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

pub use page::Page;
pub use rich_text::RichText;
pub use shared::{Attachment, Comment, NameOf, Named, Party};
pub use values::{Count, Flag, List, Prose, Stamp, Text};

/// What could be read of one object.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading<T> {
    pub value: T,
    /// The fields whose shape we did not expect. Names only, never content.
    pub surprises: Vec<String>,
}

/// Reads `object` as a `T`, whose fields must all have defaults.
pub fn read<T: DeserializeOwned + Default>(object: &Value) -> Reading<T> {
    let Some(fields) = object.as_object() else {
        return Reading { value: T::default(), surprises: vec!["(not an object)".to_owned()] };
    };
    if let Ok(value) = T::deserialize(object) {
        return Reading { value, surprises: Vec::new() };
    }
    let fits = |name: &String, value: &Value| {
        T::deserialize(Value::Object(Map::from_iter([(name.clone(), value.clone())]))).is_ok()
    };
    let mut usable = Map::new();
    let mut surprises = Vec::new();
    for (name, value) in fields {
        if fits(name, value) {
            usable.insert(name.clone(), value.clone());
            continue;
        }
        surprises.push(name.clone());
        let text = Value::String(flatten(value));
        if name != "id" && fits(name, &text) {
            usable.insert(name.clone(), text);
        }
    }
    Reading { value: T::deserialize(Value::Object(usable)).unwrap_or_default(), surprises }
}

/// The words in a value of any shape, such as a rich-text tree.
pub fn flatten(value: &Value) -> String {
    let join = |values: &mut dyn Iterator<Item = &Value>| {
        values.map(flatten).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    };
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        Value::Array(values) => join(&mut values.iter()),
        Value::Object(fields) => {
            let is_markup = |name: &str| matches!(name, "type" | "attrs" | "marks");
            join(&mut fields.iter().filter(|(name, _)| !is_markup(name)).map(|(_, value)| value))
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::api::rfis::Item as Rfi;

    #[test]
    fn missing_null_and_empty_values_are_no_surprise() {
        for blank in [json!(null), json!("")] {
            let fields = ["title", "commentsCount", "updatedAt", "reviewers", "customAttributes"];
            let mut row = json!({"id": "r1", "status": "never-seen-before", "novel": [1]});
            for field in fields {
                row[field] = blank.clone();
            }
            let reading = read::<Rfi>(&row);
            assert_eq!(reading.surprises, [""; 0]);
            assert_eq!(reading.value.id.get(), Some("r1"));
            assert_eq!(reading.value.status.get(), Some("never-seen-before"));
        }
    }

    #[test]
    fn a_field_of_the_wrong_shape_is_named_and_costs_no_other() {
        let question = json!({"type": "doc", "content": [{"type": "text", "text": "Which bolt?"}]});
        let row = json!({"id": "r1", "title": "Bolts", "question": question, "updatedAt": "soon"});
        let mut reading = read::<Rfi>(&row);
        reading.surprises.sort();
        assert_eq!(reading.surprises, ["question", "updatedAt"]);
        assert_eq!(reading.value.title.get(), Some("Bolts"));
        assert_eq!(reading.value.question.get(), Some("Which bolt?"));
    }
}
