//! The stored copy of a row: what to keep of one that came in an unexpected shape, and how two
//! copies differ.

use omnisearch_store::Item;
use serde_json::{Map, Value};

use crate::modules::Listed;

/// Lists the fields of a stored copy that were made out from a shape we did not expect.
const SALVAGED: &str = "_salvaged";
/// Says which fields were kept when a copy was made. The first release's copies lack it.
const EDITION: &str = "_edition";
/// Raise this when an item's type gains a field.
const CURRENT_EDITION: u64 = 4;
/// Earlier editions kept this field in another shape.
const RESHAPED: &str = "linkedDocuments";
/// Earlier editions did not keep this field of an ACC RFI.
const ATTACHMENTS_COUNT: &str = "attachmentsCount";
/// These tell of new comments, attachments and responses, and may move while `updatedAt` does not.
pub(crate) const SIGNS_OF_DETAILS: [&str; 5] =
    ["commentCount", "commentsCount", "attachmentCount", ATTACHMENTS_COUNT, "respondedAt"];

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
    if row.has_narrow_parts
        && let Some(old) = old.filter(|old| Some(old.updated_at) == row.updated_at)
    {
        keep_higher_count(&mut fields, &old.item);
    }
    fields.insert(EDITION.to_owned(), CURRENT_EDITION.into());
    fields.sort_keys();
    Value::Object(fields).to_string()
}

/// An outsider may be counted fewer attachments than an insider. Taking each reader's word in turn
/// would have the details fetched at every poll.
fn keep_higher_count(fields: &mut Map<String, Value>, old: &str) {
    let Some(count) = fields.get_mut(ATTACHMENTS_COUNT) else { return };
    let old = serde_json::from_str::<Value>(old).unwrap_or_default()[ATTACHMENTS_COUNT].as_u64();
    if old > count.as_u64() {
        *count = old.into();
    }
}

/// The fields in which ACC's item has changed. One that an earlier release did not keep is new to
/// us only, and must not have the details of every item fetched again.
pub(crate) fn changed_fields(old: &str, new: &str) -> Vec<String> {
    let [old, new] =
        [old, new].map(|copy| serde_json::from_str::<Map<String, Value>>(copy).unwrap_or_default());
    let is_same_edition = old.get(EDITION) == new.get(EDITION);
    let added = new.keys().filter(|name| !old.contains_key(*name));
    let was_kept = |name: &str| SIGNS_OF_DETAILS.contains(&name) && name != ATTACHMENTS_COUNT;
    let added = added.filter(|name| is_same_edition || was_kept(name));
    let altered = old.keys().filter(|name| old.get(*name) != new.get(*name));
    let altered = altered.filter(|name| is_same_edition || *name != RESHAPED);
    altered.chain(added).filter(|name| !name.starts_with('_')).cloned().collect()
}
