//! A model corrects itself when it is told what it got wrong, so a call is held to its schema more
//! strictly than a query string is.

use omnisearch_core::{Code, Error};
use rmcp::model::{JsonObject, Tool};
use serde_json::Value;

/// Gives the arguments that have a value.
pub(super) fn check(tool: &Tool, mut given: JsonObject) -> Result<JsonObject, Error> {
    let wrong = |message: String| Err(Code::InvalidParameter.because(message));
    let schemas = tool.input_schema.get("properties").unwrap_or(&Value::Null);
    given.retain(|_, value| !value.is_null() && value != "");
    for (name, value) in &given {
        let Some(schema) = schemas.get(name) else {
            let known: Vec<_> =
                schemas.as_object().into_iter().flatten().map(|(name, _)| name.as_str()).collect();
            return wrong(format!(
                "{} takes only these arguments: [{}].",
                tool.name,
                known.join(", ")
            ));
        };
        // Some clients send every number with a fraction, as in 5.0.
        let number = value.as_f64().or_else(|| value.as_str()?.parse().ok());
        let is_count = number.is_some_and(|number| number >= 0.0 && number.fract() == 0.0);
        if schema["enum"].as_array().is_some_and(|choices| !choices.contains(value)) {
            return wrong(format!("{name} must be one of {}, or be left out.", schema["enum"]));
        } else if schema["type"] == "integer" && !is_count {
            return wrong(format!("{name} must be a whole number from 0 up."));
        } else if schema["type"] != "boolean" && !value.is_string() && !value.is_number() {
            return wrong(format!("{name} must be a string."));
        }
    }
    let required = tool.input_schema.get("required").and_then(Value::as_array);
    match required
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
        .find(|name| !given.contains_key(*name))
    {
        Some(name) => wrong(format!(
            "{name} is required. {}",
            schemas[name]["description"].as_str().unwrap_or_default()
        )),
        None => Ok(given),
    }
}
