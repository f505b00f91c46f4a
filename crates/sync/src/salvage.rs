//! What to keep of a row that came in an unexpected shape.

use omnisearch_store::Item;
use serde_json::Value;

use crate::modules::Listed;

/// Lists the fields of a stored copy that were made out from a shape we did not expect.
const SALVAGED: &str = "_salvaged";

/// The copy to store. A field that cannot be read keeps its old value, and in a row without its
/// title so does every field that is missing.
pub(crate) fn merged(row: &Listed, old: Option<&Item>, title: &str) -> String {
    let mut fields = row.fields.clone();
    let mut salvaged = row.surprises.clone();
    let is_damaged = !row.surprises.is_empty() || !fields.contains_key(title);
    if is_damaged
        && let Some(Ok(Value::Object(mut old))) = old.map(|old| serde_json::from_str(&old.item))
    {
        let was_salvaged =
            old.remove(SALVAGED).and_then(|names| serde_json::from_value(names).ok());
        let was_salvaged: Vec<String> = was_salvaged.unwrap_or_default();
        // A field that has always come in a strange shape must still be able to change.
        let is_usual = salvaged.iter().all(|name| was_salvaged.contains(name))
            && (fields.contains_key(title) || !old.contains_key(title));
        if !is_usual {
            salvaged.retain(|name| was_salvaged.contains(name) || !old.contains_key(name));
            fields.retain(|name, _| !row.surprises.contains(name) || salvaged.contains(name));
            if fields.contains_key(title) {
                old.retain(|name, _| row.surprises.contains(name));
            }
            old.extend(fields);
            fields = old;
        }
    }
    if !salvaged.is_empty() {
        fields.insert(SALVAGED.to_owned(), salvaged.into());
    }
    fields.sort_keys();
    Value::Object(fields).to_string()
}
