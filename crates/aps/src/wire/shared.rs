//! Shapes that several of Autodesk's APIs have in common.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::{Flag, List, Prose, Stamp, Text};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Comment {
    pub body: Prose,
    pub created_by: Text,
    pub created_at: Stamp,
    pub deleted_at: Stamp,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Attachment {
    pub display_name: Text,
    pub name: Text,
    pub file_name: Text,
    /// Of an RFI's attachment.
    pub attachment_type: Text,
    /// Of a submittal's attachment.
    pub category_id: Text,
    pub created_by: Text,
    pub is_deleted: Flag,
    pub id: Text,
    pub attachment_id: Text,
    pub file_type: Text,
    pub storage_urn: Text,
    pub upload_urn: Text,
    pub version: Text,
    pub urn_version: Text,
}

impl Attachment {
    pub fn shown_name(&self) -> Option<&str> {
        self.display_name.get().or(self.name.get()).or(self.file_name.get())
    }
}

/// A row of any table that gives names to ids: types, root causes, attributes, verdicts.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Named {
    id: Text,
    title: Text,
    name: Text,
    value: Text,
    subtypes: List<Named>,
    root_causes: List<Named>,
    possible_values: List<Named>,
    metadata: Value,
}

impl Named {
    /// Its own id and name, and those of everything nested in it.
    pub fn names(&self) -> Vec<(String, String)> {
        let name = self.title.get().or(self.name.get()).or(self.value.get());
        let own = self.id.get().zip(name).map(|(id, name)| (id.to_owned(), name.to_owned()));
        let options = List::<Self>::deserialize(&self.metadata["list"]["options"]);
        let options = options.unwrap_or_default();
        let nested = [&self.subtypes, &self.root_causes, &self.possible_values, &options];
        let nested = nested.into_iter().flat_map(|list| list.iter()).flat_map(Self::names);
        own.into_iter().chain(nested).collect()
    }
}

/// Something that an item refers to, of which we keep only what people would call it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct NameOf(Text);

impl NameOf {
    pub fn get(&self) -> Option<&str> {
        self.0.get()
    }
}

impl<'de> Deserialize<'de> for NameOf {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let name =
            if value.is_object() { value.get("name").unwrap_or(&value["number"]) } else { &value };
        Text::deserialize(name).map(Self).map_err(D::Error::custom)
    }
}

/// A user, company or role that an item names.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Party {
    pub id: Text,
    #[serde(rename = "type")]
    pub kind: Text,
}

impl Party {
    pub fn user_id(&self) -> Option<&str> {
        self.id.get().filter(|_| matches!(self.kind.get(), None | Some("user")))
    }
}

impl<'de> Deserialize<'de> for Party {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let id = if value.is_object() { &value["id"] } else { &value };
        let text = |value| Text::deserialize(value).map_err(D::Error::custom);
        Ok(Self { id: text(id)?, kind: text(&value["type"])? })
    }
}
