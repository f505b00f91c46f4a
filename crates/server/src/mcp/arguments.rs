use crate::error::{ApiError, Result};
use omnisearch_core::Code;
use rmcp::model::{JsonObject, Tool};
use serde_json::Value;

/// A tool's arguments, checked against its schema, as text.
pub(super) struct Arguments(pub Vec<(String, String)>);

impl Arguments {
    pub(super) fn check(tool: &Tool, given: JsonObject) -> Result<Self> {
        let wrong = |message: String| ApiError::from(Code::InvalidParameter.because(message));
        let (schemas, required) =
            (&tool.input_schema["properties"], &tool.input_schema["required"]);
        let mut arguments = Self(Vec::new());
        for (name, value) in given.into_iter().filter(|(_, value)| !value.is_null() && value != "")
        {
            let Some(schema) = schemas.get(&name) else {
                let known: Vec<_> = schemas
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(|(name, _)| name.as_str())
                    .collect();
                return Err(wrong(format!(
                    "{} takes only these arguments: [{}].",
                    tool.name,
                    known.join(", ")
                )));
            };
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            match schema["enum"].as_array() {
                Some(choices) if !choices.contains(&value) => {
                    return Err(wrong(format!(
                        "{name} must be one of {}, or be left out.",
                        schema["enum"]
                    )));
                }
                _ if schema["type"] == "integer" && text.parse::<u64>().is_err() => {
                    return Err(wrong(format!("{name} must be a whole number from 0 up.")));
                }
                _ if !value.is_string() && !value.is_number() => {
                    return Err(wrong(format!("{name} must be a string.")));
                }
                _ => arguments.0.push((name, text)),
            }
        }
        match required
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
            .find(|name| arguments.get(name).is_empty())
        {
            Some(name) => Err(wrong(format!(
                "{name} is required. {}",
                schemas[name]["description"].as_str().unwrap_or_default()
            ))),
            None => Ok(arguments),
        }
    }

    pub(super) fn get(&self, wanted: &str) -> &str {
        self.0.iter().find(|(name, _)| name == wanted).map_or("", |(_, value)| value)
    }

    pub(super) fn offset(&self) -> usize {
        self.get("offset").parse().unwrap_or(0)
    }
}
